"""Canvas: `lovelaceada_LATE_1042_77031_answers.txt`, and gradebook columns such as `Homework 1 (5512)`."""

import re

from grader.course.roster_columns import find_columns
from grader.submissions.class_list import ClassList, Found
from grader.submissions.lms import GradeColumn, Lms, Origin, number
from grader.tables import Table

_AFTER_NAME = re.compile(r"(?=(_LATE|_late)?_(\d+)_(?:(\d+)_(.+)|((?:text|link)\.html))$)")


def _origin(name: str, students: ClassList) -> Origin | None:
    # A name and a file's name may both hold digits between underscores, so the roster settles the split.
    origins = [
        Origin(
            account=split[2],
            person=person,
            students=_students(person, split[2], students),
            file=split[4] or split[5],
            sequence=int(split[3] or 0),
            late=bool(split[1]),
            typed=split[5] == "text.html",
        )
        for split in _AFTER_NAME.finditer(name)
        if re.fullmatch(r"[^\sA-Z.]+", person := name[: split.start()]) and person != "anon"
    ]
    return max(origins, key=lambda origin: bool(origin.students), default=None)


def _students(person: str, user_id: str, students: ClassList) -> Found:
    namesakes = tuple(student for student in students.named(person) if not student.lms_id)
    return students.with_lms_id(user_id) or tuple(s for s in namesakes if s.id == user_id) or namesakes


def _grade_columns(table: Table) -> list[GradeColumn]:
    # The row of points possible, whose title is translated, is the one with numbers and no student's ID.
    ids = find_columns(table).get("canvas", 1)
    points = next((row for row in table.rows if not row[ids] and any(map(number, row.cells))), None)
    return [
        GradeColumn(index, match[1], number(points[index]) if points else None)
        for index, heading in enumerate(table.header.cells)
        if (match := re.fullmatch(r"(.+) \(\d+\)", heading))
    ]


LMS = Lms("Canvas", _origin, _grade_columns, "Create the assignment in Canvas, then export the gradebook.")
