"""`grade`'s work for one student: their result and feedback page, made anew or kept from the last run."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

from grader.course.roster import Student
from grader.errors import PolhodeError
from grader.files import digest_of, write_file
from grader.grading.counting import Counted
from grader.grading.current import crashed
from grader.grading.freshness import Basis
from grader.grading.kept import SEALED, Entry, verdicts_of
from grader.grading.marking import Rules, mark_student
from grader.grading.results_folder import link_or_copy
from grader.handouts.sealing import Sealed
from grader.judging import Judgement
from grader.reports.class_feedback import ReturnCodes
from grader.reports.facts import PartFacts, part_facts
from grader.reports.feedback import feedback_page
from grader.results import StudentResult
from grader.sandbox import Isolation


class Graded(NamedTuple):
    result: StudentResult
    entry: Entry


class Task(NamedTuple):
    student: Student
    counted: Counted | None
    basis: Basis
    known: Mapping[str, Judgement] | None = None


@dataclass(frozen=True, slots=True)
class Grader:
    """What is the same for every student."""

    rules: Rules
    prove: bool
    isolation: Isolation
    codes: ReturnCodes
    earlier: Path  # the last run's results folder
    draft: Path  # and this run's

    def reuse(self, task: Task, last: Graded | None) -> Graded | Task:
        """All of the `last` run's work, if it still holds. Otherwise the task, with any verdicts that do."""
        if last is None or last.entry.basis.work != task.basis.work:
            return task
        same = (last.entry.basis, last.entry.returned) == (task.basis, self._returned(task.student))
        if same and self._keep_pages(task.student, last.entry):
            return last
        known, key = verdicts_of(last.result), self.rules.key
        # Each edition has verdicts of its own, and with any that are known no code is run.
        usable = not key.earlier and (len(known) == len(last.result.parts) or not key.functions)
        return task._replace(known=known) if usable else task

    def grade(self, task: Task) -> Graded:
        student, counted, basis, known = task
        course, key, policy = self.rules.course, self.rules.key, self.rules.policy
        page = partial(
            feedback_page, course, key.title, dropped=policy.drop, solutions=policy.release_solutions
        )
        facts: dict[str, PartFacts] = {}
        try:
            result, problems = mark_student(
                self.rules, student, counted, self.isolation, prove=self.prove, known=known
            )
            html, facts = page(problems, result), part_facts(problems, result)
        except Exception as error:
            if isinstance(error, PolhodeError) and error.file != key.path:
                raise  # a faulty template, which is the same for everyone
            result, basis = crashed(student, counted, error), Basis("", "")
            html = page((), result)
        sealed = self.codes.seal(student.id, html)
        plain = self._write(_page(student), html)
        encrypted = self._write(_sealed(student), json.dumps(sealed)) if sealed else ""
        return Graded(result, Entry(basis, facts, plain, self._returned(student), encrypted))

    def sealed_page(self, student: Student) -> Sealed:
        return Sealed(*json.loads((self.draft / _sealed(student)).read_bytes()))

    def _write(self, name: str, text: str) -> str:
        write_file(self.draft / name, content := text.encode("utf-8", "replace"))
        return digest_of(content)

    def _returned(self, student: Student) -> str:
        codes = sorted(self.codes.own.get(student.id, ()))
        return digest_of(ascii((self.rules.policy.release_solutions, codes)).encode())[:32]

    def _keep_pages(self, student: Student, entry: Entry) -> bool:
        """Unless one has been edited or removed."""
        digests = {_page(student): entry.page} | ({_sealed(student): entry.sealed} if entry.sealed else {})
        try:
            if any(digest_of((self.earlier / name).read_bytes()) != each for name, each in digests.items()):
                return False
        except OSError:
            return False
        for name in digests:
            link_or_copy(self.earlier / name, self.draft / name)
        return True


def _page(student: Student) -> str:
    return f"feedback/{student.folder}.html"


def _sealed(student: Student) -> str:
    return f"{SEALED}/{student.folder}.json"
