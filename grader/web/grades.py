"""Helpers for the staff pages: running `grade`, finding unmarked work, and looking up a student's part."""

import math
import subprocess
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from grader.course.roster import Student
from grader.errors import PolhodeError
from grader.files import digest_of
from grader.grading.editions import problems_of
from grader.grading.history import Keys
from grader.grading.marking import work_digest
from grader.grading.policy import Override, Policy
from grader.grading.policy_editing import OutdatedError
from grader.problem import Part, Problem
from grader.reports.feedback import feedback_page
from grader.results import PartResult, Results, ReviewItem, StudentResult
from grader.web.catalogue import Offer

_LONGEST_RUN_SECONDS = 600


def run_grade(offer: Offer) -> None:
    """In a process of its own, so that a class being marked does not slow a class that is typing."""
    if offer.has_code:
        mend = f"Run `polhode grade {offer.name}` in the course's folder."
        raise PolhodeError(
            "This assignment has code parts, and the server runs no student's code.", mend=mend
        )
    command = [sys.executable, "-P", "-c", "from grader.cli import main; main()", "grade", "--", offer.name]
    done = subprocess.run(
        command, cwd=offer.course.root, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8",
        errors="replace", timeout=_LONGEST_RUN_SECONDS,
    )  # fmt: skip
    # Python too exits with 1 when it crashes.
    if done.returncode not in (0, 1) or "Traceback (most recent call last):" in done.stderr.splitlines():
        last = done.stderr.strip().rpartition("\n")[2]
        raise PolhodeError(f"Grading failed. {last.removeprefix('polhode: ')}")


def feedback_html(offer: Offer, result: StudentResult) -> str:
    policy = offer.policy
    problems = problems_of(offer.key, result) if result.id in offer.key.variants else ()
    return feedback_page(
        offer.course,
        offer.key.title,
        problems,
        result,
        dropped=policy.drop,
        solutions=policy.release_solutions,
    )


def fingerprint(*values: object) -> str:
    """Goes into a form, so that a form which was filled in for something else decides nothing."""
    return digest_of(ascii(values).encode())[:16]


def number_in(text: str) -> float:
    try:
        if math.isfinite(number := float(text.replace(",", ".").replace("−", "-").replace(" ", ""))):
            return number
    except ValueError:
        pass
    raise PolhodeError("Points must be a number, such as 0.5.")


def waiting(results: Results) -> dict[str, set[str]]:
    """By label, the students whose part a person has yet to look at."""
    found: dict[str, set[str]] = {label: set() for label in results.labels}
    for item in results.review:
        if item.student and item.label in found:
            found[item.label].add(item.student)
    for student in results.students:
        unread = student.status == "held" and not any(part.answer for part in student.parts)
        for part in student.parts:
            if part.pending or (unread and not part.decision and not part.dropped):
                found[part.label].add(student.id)
    return found


@dataclass(frozen=True, slots=True)
class Paper:
    """One part of one student's work, as a marker is shown it."""

    offer: Offer
    student: Student
    result: StudentResult
    problems: tuple[Problem, ...]
    problem: Problem
    part: Part
    concerns: tuple[ReviewItem, ...]

    @classmethod
    def of(cls, offer: Offer, results: Results, student: Student, label: str) -> "Paper | None":
        if student.id not in offer.key.variants or not (result := results.student(student.id)):
            return None
        problems = problems_of(offer.key, result) if offer.key.earlier else offer.problems(student.id)
        concerns = tuple(item for item in results.review if (item.student, item.label) == (student.id, label))
        found = ((problem, part) for problem in problems for part in problem.parts if part.label == label)
        return next((cls(offer, student, result, problems, *each, concerns) for each in found), None)

    @property
    def marked(self) -> PartResult | None:
        """None if nothing was handed in."""
        return next((part for part in self.result.parts if part.label == self.part.label), None)

    @property
    def override(self) -> Override | None:
        return self.override_in(self.offer.policy)

    @property
    def work(self) -> str:
        return self.marked.work if self.marked else work_digest("", ())

    @property
    def requests(self) -> list[ReviewItem]:
        return [item for item in self.concerns if item.kind == "regrade"]

    @property
    def version(self) -> str:
        """Changes with the work, with its mark, and with what the student has asked."""
        return fingerprint(self.work, self.override, self.requests)

    def override_in(self, policy: Policy) -> Override | None:
        return policy.override.get(self.student.id, {}).get(self.part.label)

    def changes(self, policy: Policy, mark: Mapping[str, Any] | None, by: str) -> dict[Keys, Any]:
        """The lines that give this `mark`, or none at all, and answer any request for another look."""
        if self.override_in(policy) != self.override:
            raise OutdatedError("Someone else has just marked this, so yours was not saved.")
        line = mark and {
            **mark,
            "answer": self.marked.answer if self.marked else "",
            **({"out_of": self.part.points} if self.part.points else {}),
            "work": self.work,
            "by": by,
        }
        reply = (mark or {}).get("comment") or True
        return {
            ("override", self.student.id, self.part.label): line,
            **{("seen", request.seen_key): reply for request in self.requests},
        }
