"""Brightspace: `4411-902 - Ada Lovelace - Oct 9, 2026 203 PM/answers.txt`, and `HW 1 Points Grade <…>`."""

import re

from grader.submissions.class_list import ClassList
from grader.submissions.lms import GradeColumn, Lms, Origin, english_time, number
from grader.tables import Table

_NAME = re.compile(r"(\d+)-\d+ - (.+?) - ([^-]*\d{4}[^-]*?)(?: ?- (.+))?")
_COLUMN = re.compile(r"(.+) Points Grade(?: ?<(?:.*?MaxPoints:([\d.,]+))?.*>)?")


def _origin(name: str, students: ClassList) -> Origin | None:
    if not (match := _NAME.fullmatch(name)):
        return None
    account, person, when, file = match.groups(default="")
    # The number is Brightspace's own and is in none of its exports, so the name is all there is.
    namesakes = students.named(person)
    found = tuple(s for s in namesakes if account in (s.id, s.number)) or namesakes
    return Origin(account, person, found, file, when, english_time(when))


def _grade_columns(table: Table) -> list[GradeColumn]:
    return [
        GradeColumn(index, match[1], number(match[2] or ""))
        for index, heading in enumerate(table.header.cells)
        if (match := _COLUMN.fullmatch(heading))
    ]


LMS = Lms(
    "Brightspace",
    _origin,
    _grade_columns,
    "Create the grade item in Brightspace, then export the grades with Points grade ticked.",
    index_file="index.html",
)
