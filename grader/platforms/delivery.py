"""A folder of files whose owner a platform vouches for, read as that student's submission."""

from collections.abc import Iterable
from datetime import UTC
from pathlib import Path

from grader.course.key import Key
from grader.course.roster import Student
from grader.submissions.attempts import assemble
from grader.submissions.class_list import ClassList
from grader.submissions.documents import Document, open_document
from grader.submissions.identity import Authority, Claim
from grader.submissions.submission import Submission
from grader.submissions.uploads import find_uploads


def answer_files(assignment: str) -> tuple[str, ...]:
    return "answers.txt", "answers.py", f"{assignment}.ipynb"


def open_folder(folder: Path, key: Key) -> list[Document]:
    return [
        open_document(
            upload,
            None,
            assignment=key.assignment,
            labels=key.labels,
            functions=key.functions,
            assigned=False,
        )
        for upload in (find_uploads([folder], UTC) if folder.is_dir() else ())
    ]


def signers(documents: Iterable[Document], students: ClassList) -> list[Student]:
    """Whom the files say that they are from."""
    names = [document.sheet.student for document in documents if document.sheet.student]
    return [student for name in names for student in students.called(name)]


def submission_of(student: Student, documents: Iterable[Document], students: ClassList) -> Submission:
    """It is this student's, whatever name the files carry."""
    claims = [_claim(student, document, students) for document in documents]
    if not claims:
        return Submission(student.id, notes=("No file was handed in.",), flags=("No file was handed in.",))
    return assemble(claims, UTC)


def _claim(student: Student, document: Document, students: ClassList) -> Claim:
    named = signers([document], students)
    if not named or student in named:
        return Claim(document, student, Authority.LMS)
    flag = f"{document.name} names {named[0].id}, but came from {student.id}, by whose numbers it was marked."
    note = f"{document.name} names another student. It is marked against your own numbers."
    return Claim(document, student, Authority.LMS, flag, note)
