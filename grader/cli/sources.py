"""Where `grade` finds its submissions."""

from collections.abc import Sequence
from pathlib import Path

from grader.course.course import Course
from grader.course.key import load_key
from grader.grading.handed_in import Source
from grader.grading.merging import over_received
from grader.grading.run import collect_for
from grader.submissions.submission import Collection
from grader.web import database_path


def gather(course: Course, name: str, paths: Sequence[Path]) -> Collection:
    """What is in `paths`, with what the web page received. A rehearsal is kept apart from real work."""
    files = collect_for(course, name, paths) if paths else Collection({})
    if not database_path(course.root).exists() or Source.of(paths).simulated:
        return files
    from grader.web.received import received

    return over_received(files, received(course.root, load_key(course, name).assignment))
