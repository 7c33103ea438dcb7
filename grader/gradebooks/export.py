"""An assignment's results as the files that an LMS takes back."""

import io
import zipfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from grader.course.course import Course
from grader.course.roster import Student
from grader.course.roster_columns import Entry, read_people_table
from grader.errors import PolhodeError
from grader.files import write_file
from grader.gradebooks.columns import find_column
from grader.gradebooks.filling import fill
from grader.grading.results import load_results, results_folder
from grader.submissions.lms import Lms, systems


@dataclass(frozen=True, slots=True)
class Exported:
    files: tuple[Path, ...]
    notes: tuple[str, ...]
    concerns: tuple[str, ...]


def export(course: Course, name: str, *, to: str, into: Path, column: str | None = None) -> Exported:
    to = to.lower()
    lms, assignment, students = _system(to), course.assignment(name), course.students()
    results, folder = load_results(course.root, assignment.name), results_folder(course.root, assignment.name)
    gradebook = folder / f"{to}{into.suffix.lower() or '.csv'}"
    if gradebook.resolve() == into.resolve():
        raise PolhodeError("This is the file that export writes.", file=into, mend=lms.gradebook)
    table = read_people_table(into.read_bytes(), str(into))
    if not table.rows:
        raise PolhodeError("It lists no students.", file=into, mend=lms.gradebook)
    target = find_column(table, lms, (assignment.name, assignment.title), column)
    scores = {row.id: row.score for row in results.students if row.score is not None}
    filled = fill(table, lms, target, students, scores, results.max_score)
    write_file(gradebook, filled.data)

    files = [gradebook]
    notes = [f'Filled in "{table.header[target.index]}" for {len(filled.rows)} of {len(results.students)}.']
    notes += filled.notes
    concerns = list(filled.concerns)
    if missing := [row.id for row in results.students if row.status == "missing"]:
        notes.append(f"Nothing was handed in, so the cell is unchanged: {', '.join(missing)}.")
    if held := [row.id for row in results.students if row.status == "held"]:
        concerns.append(f"The grade is held back, so the cell is unchanged: {', '.join(held)}.")
    if lms.feedback_folder:
        feedback = folder / f"{to}-feedback.zip"
        if numbered := {student: entry for student, entry in filled.rows.items() if entry.lms_id}:
            write_file(feedback, _feedback_zip(folder / "feedback", students, numbered, lms.feedback_folder))
            files.append(feedback)
        else:
            feedback.unlink(missing_ok=True)
            notes.append(f"There is no feedback zip, which needs participant numbers. {lms.gradebook}")
    return Exported(tuple(files), tuple(notes), tuple(concerns))


def _system(name: str) -> Lms:
    if name not in systems():
        raise PolhodeError(f'"{name}" is not an LMS that polhode knows.', mend=f"Use {', '.join(systems())}.")
    return systems()[name]


def _feedback_zip(
    pages: Path, students: tuple[Student, ...], rows: Mapping[str, Entry], folder: Callable[[str, str], str]
) -> bytes:
    names = {student.id: student.folder for student in students}
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for student, entry in rows.items():
            archive.write(
                pages / f"{names[student]}.html", f"{folder(entry.name, entry.lms_id)}/feedback.html"
            )
    return content.getvalue()
