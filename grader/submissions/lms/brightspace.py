"""Brightspace: `4411-902 - Ada Lovelace - Oct 9, 2026 203 PM/answers.txt`, and `HW 1 Points Grade <…>`."""

import re
from datetime import datetime

from grader.submissions.class_list import ClassList
from grader.submissions.lms import GradeColumn, Lms, Origin, number
from grader.tables import Table

_NAME = re.compile(r"(\d+)-\d+ - (.+?) - ([^-]*\d{4}[^-]*?)(?: ?- (.+))?")
_TIME = re.compile(r"(.+?),? (\d{4}) (\d{1,2})[:_.]?(\d\d)(?: ?([ap])\.?m\.?)?", re.IGNORECASE)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_COLUMN = re.compile(r"(.+) Points Grade(?: ?<(?:.*?MaxPoints:([\d.,]+))?.*>)?")


def _origin(name: str, students: ClassList) -> Origin | None:
    if not (match := _NAME.fullmatch(name)):
        return None
    account, person, when, file = match.groups(default="")
    # The number is Brightspace's own and is in none of its exports, so the name is all there is.
    namesakes = students.named(person)
    found = tuple(s for s in namesakes if account in (s.id, s.number)) or namesakes
    return Origin(account, person, found, file, when, _time(when))


def _time(text: str) -> datetime | None:
    if not (match := _TIME.fullmatch(text)):
        return None
    date, year, hour, minute, half = match.groups(default="")
    hours = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
    try:
        month = _MONTHS.index(re.sub(r"[\d\W]", "", date).lower()[:3]) + 1
        return datetime(int(year), month, int(re.sub(r"\D", "", date)), hours, int(minute))
    except ValueError:
        return None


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
