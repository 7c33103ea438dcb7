"""Marks for work on paper: they come in spreadsheets, stay in `marking/NAME.csv`, and count as overrides."""

import re
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from grader.course.corrections import some_of
from grader.course.course import Course
from grader.course.key import Key, load_key
from grader.course.roster import Student
from grader.course.roster_columns import Entry, entries, read_people_table
from grader.errors import PolhodeError
from grader.files import write_file
from grader.notices import Notice
from grader.results import points_text, rescaled
from grader.submissions.class_list import ClassList
from grader.tables import Table, csv_text

if TYPE_CHECKING:
    from grader.grading.policy import Policy

__all__ = ["complete_marks", "incomplete_marks", "take_marks"]

Marks: TypeAlias = dict[str, dict[str, float]]  # by student and label

_LABEL = re.compile(r"(?:(?:part|q) ?)?(\d{1,3}) ?\(?([a-z]{1,2})\b.*")
_OUT_OF = re.compile(r"\(out of (\d{1,6}(?:\.\d+)?)\)")
_POINTS = re.compile(r"(?=.)([0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)? ?(½)?")


def take_marks(course: Course, name: str, sheets: Sequence[Path]) -> list[str]:
    """Add these sheets to the marks that are kept, or none if any has a mistake. Returns notes."""
    key = load_key(course, name)
    given: Marks = {}
    other_version = []
    for path in sheets:
        for student, row, version in _rows(course, key, path):
            for label, points in row.items():
                if given.setdefault(student, {}).setdefault(label, points) != points:
                    problem = (
                        f"{student} has two marks for {label}: {given[student][label]:g} and {points:g}."
                    )
                    raise PolhodeError(problem, file=path, mend="Remove one of them.")
            if key.versions and version not in ("", key.version_of(student)):
                other_version.append(student)
    if not given:
        raise PolhodeError("It has no marks.", file=sheets[0], mend="Fill it in, and save it.")
    kept = _kept(course, key)
    marks = {student: kept.get(student, {}) | given.get(student, {}) for student in sorted({*kept, *given})}
    rows = [
        [student, *(points_text(row.get(label)) for label in key.labels)] for student, row in marks.items()
    ]
    headings = [f"{label} (out of {points_text(points)})" for label, points in key.points.items()]
    write_file(path := _path(course, key), csv_text([["id", *headings], *rows]), durable=True)
    students = f"{len(given)} student{'s' * (len(given) != 1)}"
    notes = [f"The marks of {students} are kept in {path.relative_to(course.root)}."]
    if other_version:
        notes.append(f"They sat another version than their feedback shows: {some_of(other_version)}.")
    return notes


def complete_marks(policy: "Policy", course: Course, key: Key) -> Marks:
    """An empty cell is never a zero, so a student's marks count only once every part has one."""
    return {id_: row for id_, row in _kept(course, key).items() if not _lacking(policy, key, id_, row)}


def incomplete_marks(policy: "Policy", course: Course, key: Key) -> Iterator[Notice]:
    for student, row in _kept(course, key).items():
        if lacking := _lacking(policy, key, student, row):
            yield Notice.of("incomplete-marks", student, parts=", ".join(lacking))


def _path(course: Course, key: Key) -> Path:
    return course.root / "marking" / f"{key.assignment}.csv"


def _kept(course: Course, key: Key) -> Marks:
    path = _path(course, key)
    return {student: row for student, row, _ in _rows(course, key, path)} if path.exists() else {}


def _lacking(policy: "Policy", key: Key, student: str, marked: Collection[str]) -> list[str]:
    settled = {*marked, *policy.drop, *policy.override.get(student, ())}
    return [label for label in _worth(key, student) if label not in settled]


def _worth(key: Key, student: str) -> dict[str, float]:
    if all(len(slot.layouts) == 1 for slot in key.slots):  # the same for everyone, and quick
        return key.points
    return {part.label: part.points for problem in key.problems(student) for part in problem.parts}


def _rows(course: Course, key: Key, path: Path) -> Iterator[tuple[str, dict[str, float], str]]:
    """Each student who has any mark, with their marks and the version that the sheet gives them."""
    table = read_people_table(path.read_bytes(), str(path))
    columns, headings = _columns(table, key), [heading.lower() for heading in table.header.cells]
    scales = {label: _scale(headings[index], key.points[label]) for label, index in columns.items()}
    roster = {student.id: student for student in course.students()}
    students = ClassList([*roster.values(), *(Student(id_) for id_ in key.variants if id_ not in roster)])
    for entry in entries(table):
        if any(entry.row[index] for index in columns.values()):
            student = _student(table, entry, students, key)
            today, row = _worth(key, student), {}
            worth = {label: round(most / scales.get(label, 1), 6) for label, most in today.items()}
            for label in (label for label, index in columns.items() if entry.row[index]):
                points = _points(table, entry, label, entry.row[columns[label]], worth)
                row[label] = rescaled(points, worth[label], today[label])
            yield student, row, entry.row[headings.index("version")].upper() if "version" in headings else ""


def _scale(heading: str, worth: float) -> float:
    """Marks under "1a (out of 2)" count double once the part is worth 4."""
    out_of = float(match[1]) if (match := _OUT_OF.search(heading)) else 0
    return worth / out_of if out_of and worth else 1


def _columns(table: Table, key: Key) -> dict[str, int]:
    columns: dict[str, int] = {}
    mend = f"Give it a column for each part that is marked: {', '.join(key.labels)}."
    for index, heading in enumerate(table.header.cells):
        if match := _LABEL.fullmatch(heading.lower()):
            if (label := match[1] + match[2]) not in key.labels or label in columns:
                problem = f"{label} has two columns." if label in columns else f"There is no part {label}."
                raise PolhodeError(problem, file=table.name, line=table.header.line, mend=mend)
            columns[label] = index
    if not columns:
        raise PolhodeError(
            "No column is headed by a part.", file=table.name, line=table.header.line, mend=mend
        )
    return columns


def _student(table: Table, entry: Entry, students: ClassList, key: Key) -> str:
    # A spreadsheet drops an id's leading zeros, and may keep the apostrophe that we put before a sign.
    found = students.called(entry.id) or students.called(entry.id.removeprefix("'"))
    found = found if entry.id else students.in_row(entry)
    if len(found) == 1 and found[0].id in key.variants:
        return found[0].id
    who = entry.id or entry.name or entry.email
    problem = (
        f'"{who}" fits more than one student.' if found[1:] else f'"{who}" was not given {key.assignment}.'
    )
    mend = "Use an id from the roster, and remove any row that is not a student's, such as a total."
    raise PolhodeError(
        problem if who else "This row has marks, but no student.",
        file=table.name,
        line=entry.row.line,
        mend=mend,
    )


def _points(table: Table, entry: Entry, label: str, text: str, worth: dict[str, float]) -> float:
    if match := _POINTS.fullmatch(text):
        points = round(float((match[1] or "0").replace(",", ".")) + 0.5 * bool(match[2]), 6)
        if points <= worth.get(label, 0):
            return points
    problem = f'"{text}" is not a mark for {label}, which is out of {worth.get(label, 0):g}.'
    mend = "Write a number, or leave the cell empty if it is not marked yet."
    raise PolhodeError(problem, file=table.name, line=entry.row.line, mend=mend)
