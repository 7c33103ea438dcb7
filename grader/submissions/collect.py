"""Files, folders and archives in; each student's submission out, with a reason for whatever is left."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, tzinfo
from pathlib import Path

from grader.course.roster import Student
from grader.course.roster_columns import entries, letters, read_people_table
from grader.errors import PolhodeError
from grader.submissions.attempts import assemble
from grader.submissions.class_list import ClassList
from grader.submissions.documents import find_source, open_document
from grader.submissions.identity import Claim, assigned_to, identify
from grader.submissions.lms import english_time
from grader.submissions.submission import Collection, Unmatched
from grader.submissions.uploads import Upload, find_uploads


def collect(
    paths: Iterable[Path],
    *,
    assignment: str,
    students: Iterable[Student],
    labels: Sequence[str],
    functions: Sequence[str] = (),
    assigned: Mapping[str, str] | None = None,
    timezone: tzinfo | None = None,
) -> Collection:
    """`functions` are those that code parts ask for. `assigned` gives files to students by name.

    `timezone` is that of the times in an LMS's file names.
    """
    class_list, zone, paths = ClassList(students), timezone or UTC, list(paths)
    assigned = {name.replace("\\", "/").strip("/"): student for name, student in (assigned or {}).items()}
    paths = [path for path in paths if not _learn_from_gradebook(path, class_list)]
    sourced = [(upload, find_source(upload, class_list, assignment)) for upload in find_uploads(paths, zone)]
    index_files = {source.lms.index_file for _, source in sourced if source}

    def is_assigned(upload: Upload) -> bool:
        return assigned_to(upload, assigned) is not None

    documents = [
        open_document(
            upload,
            source,
            assignment=assignment,
            labels=labels,
            assigned=is_assigned(upload),
            functions=functions,
        )
        for upload, source in sourced
        if source or upload.parts[-1] not in index_files
    ]
    claims: dict[str, list[Claim]] = {}
    unmatched: list[Unmatched] = []
    for outcome in identify(documents, class_list, assigned):
        if isinstance(outcome, Claim):
            claims.setdefault(outcome.student.id, []).append(outcome)
        else:
            unmatched.append(outcome)
    submissions = {key: assemble(claims[key], zone) for key in class_list.by_id if key in claims}
    return Collection(submissions, tuple(sorted(unmatched, key=lambda item: item.file)))


def _learn_from_gradebook(path: Path, students: ClassList) -> bool:
    """A Moodle worksheet or Canvas gradebook, given as a path, says whose the numbers in the archive are."""
    if path.suffix.lower() not in (".csv", ".tsv", ".xlsx") or not path.is_file():
        return False
    try:
        table = read_people_table(path.read_bytes(), path.name)
        rows = [entry for entry in entries(table) if entry.lms_id]
    except (PolhodeError, OSError):  # then it is some other file, and is reported with the rest
        return False
    timed = [
        at for at, heading in enumerate(table.header.cells) if letters(heading) == "lastmodifiedsubmission"
    ]
    for entry in rows:
        students.learn(entry, english_time(entry.row[timed[0]]) if timed else None)
    return bool(rows)
