"""What the server received, as submissions for `grade`."""

from collections.abc import Mapping
from contextlib import closing
from pathlib import Path

from grader.submissions.submission import Submission
from grader.web.database import Database
from grader.web.store import Store
from grader.web.work import HandIn


def received(course_root: Path, assignment: str) -> dict[str, Submission]:
    """Each student's latest hand-in. A draft is not one."""
    with closing(Database(course_root)) as database:
        store = Store(database, assignment)
        return {
            student: as_submission(
                hand_in, {name: store.file(student, digest) for name, digest in hand_in.work.files.items()}
            )
            for student, hand_in in store.latest().items()
        }


def as_submission(hand_in: HandIn, files: Mapping[str, bytes]) -> Submission:
    work = hand_in.work
    return Submission(hand_in.student, work.answers, files, hand_in.received_at, flags=work.flags)
