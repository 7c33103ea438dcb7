"""`polhode mark`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from grader.cli.options import NoBrowser, Port
from grader.cli.progress import progress
from grader.cli.serve import require_web_extra


def command(
    assignment: Annotated[str, typer.Argument(help="The assignment's name, such as hw1.")],
    paths: Annotated[
        list[Path] | None, typer.Argument(help="Files, folders or zip archives to grade first.")
    ] = None,
    name: Annotated[
        str | None, typer.Option("--as", metavar="TA", help="Mark as a TA, under this name.")
    ] = None,
    port: Port = 0,
    no_browser: NoBrowser = False,
) -> None:
    """Mark by hand in your browser, with a rubric.

    It runs only on this computer. Each mark is saved in marking/ as you give it. When you press Ctrl-C, the
    class is graded again.

    Example: polhode mark hw1 submissions.zip
    """
    require_web_extra()
    from grader.api import open_course
    from grader.course.course import find_course
    from grader.grading.marking import Rules
    from grader.grading.summary import summary
    from grader.web.links import THE_INSTRUCTOR, assistant
    from grader.web.local_marking import mark_locally

    course, staff = open_course(progress=progress), THE_INSTRUCTOR if name is None else assistant(name)
    key = Rules.of(find_course(), assignment).key
    if paths:
        print(summary(course.grade(assignment, paths)), file=sys.stderr)
    if mark_locally(find_course(), key.assignment, staff, port, browser=not no_browser):
        print(summary(course.results(assignment), course.root), file=sys.stderr)
