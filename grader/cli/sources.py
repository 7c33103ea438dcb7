"""Where `grade` finds its submissions."""

from collections.abc import Sequence
from pathlib import Path

from grader.course.course import Course
from grader.grading.run import collect_for
from grader.submissions.submission import Collection


def gather(course: Course, name: str, paths: Sequence[Path]) -> Collection:
    return collect_for(course, name, paths) if paths else Collection({})
