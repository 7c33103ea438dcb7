"""Whether a variant renders, and tells the student what they need."""

import html
import re
from collections.abc import Iterator
from dataclasses import replace
from xml.etree import ElementTree

from grader.course.roster import Student
from grader.handouts.handout import Handout
from grader.handouts.templating import render
from grader.verification.trial import Fault, Trial

_NOT_TYPESET = re.compile(r"<merror><mtext>(.*?)</mtext>", re.DOTALL)


def check_pages(trial: Trial) -> Iterator[Fault]:
    problem = replace(trial.problem, figure=trial.blueprint.figure(trial.outcome.point))
    student = Student(id="ada", name="Ada", email="")
    worked = Handout("Course", "trial", "Trial", False, None, len(problem.parts), student, (problem,))
    for template in ("answers.txt", "handout.html"):
        render(trial.course_root, template, handout=worked.without_answers())
    page = render(trial.course_root, "solution.html", handout=worked)
    if found := _NOT_TYPESET.search(page):
        yield Fault("page", f"the LaTeX `{html.unescape(found[1])}` cannot be typeset.")
    if problem.figure:
        try:
            ElementTree.fromstring(problem.figure.svg)
        except ElementTree.ParseError as error:
            yield Fault("page", f"the figure is not valid SVG: {error}.")

    told = trial.blueprint.scope.told
    for datum in trial.blueprint.data:
        if datum.shown and told.isdisjoint(datum.symbols):
            message = f"the value of {datum.name} is in no statement or prompt. Show it, or use x.hidden."
            yield Fault("page", message, datum.origin)
