"""Marking a student's code parts. It needs only the key, and none of the exercises' code."""

from collections.abc import Sequence

from grader.judging import Judgement
from grader.problem import Problem
from grader.sandbox import Isolation
from grader.sandbox.marking import mark_functions
from grader.submissions.functions import Workbook
from grader.submissions.submission import Submission

__all__ = ["judge_code"]


def judge_code(
    problems: Sequence[Problem], submission: Submission, isolation: Isolation
) -> dict[str, Judgement]:
    """By label, to pass to `mark_student` as `judged`. Without code parts nothing is read or run."""
    parts = [part for problem in problems for part in problem.parts]
    return mark_functions(parts, Workbook(submission), isolation)
