"""Blackboard: `HW 1_ada_attempt_2026-10-09-14-03-55_answers.txt`, and `HW 1 [Total Pts: 10 Score] |1281`."""

import re
from datetime import datetime

from grader.submissions.class_list import ClassList
from grader.submissions.lms import GradeColumn, Lms, Origin, number
from grader.tables import Table

_NAME = re.compile(r"(.+?_.+?)_attempt_(\d{4}(?:-\d\d){5})(?:_(.+)|\.txt)")
_COLUMN = re.compile(r"(.+?)(?: ?\[[^\[\]]*?: ?(?:(\d[\d.,]*)[^\[\]]*|([^\[\]]*))\])? ?\|\d+")


def _origin(name: str, students: ClassList) -> Origin | None:
    if not (match := _NAME.fullmatch(name)):
        return None
    # The title and the username may both hold underscores: take the longest ending that is on the roster.
    words = match[1].split("_")
    logins = ["_".join(words[start:]) for start in range(1, len(words))]
    login = next((login for login in logins if students.with_login(login)), logins[-1])
    try:
        time = datetime.strptime(match[2], "%Y-%m-%d-%H-%M-%S")
    except ValueError:
        time = None
    found = students.with_login(login)
    return Origin(match[1], login, found, match[3] or "", match[2], time, receipt=not match[3])


def _grade_columns(table: Table) -> list[GradeColumn]:
    # A total, whose points are "up to" some number, is calculated and takes no grades.
    return [
        GradeColumn(index, match[1], number(match[2] or ""))
        for index, heading in enumerate(table.header.cells)
        if (match := _COLUMN.fullmatch(heading)) and not match[3]
    ]


LMS = Lms(
    "Blackboard",
    _origin,
    _grade_columns,
    "Create the assignment in Blackboard, then download the Grade Center with Work Offline.",
    ungraded=("needs grading", "needs marking", "in progress"),
)
