"""Recognising a student whose id has changed, so that they keep their numbers and their work.

An id changes when a spreadsheet drops its leading zeros, or when another export has other columns.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from itertools import chain
from pathlib import Path
from typing import TypeVar

from grader.course.roster import Student
from grader.course.roster_columns import letters
from grader.errors import PolhodeError
from grader.files import NEWEST_FORMAT, read_json, to_json, write_file

Value = TypeVar("Value")
_IDENTIFIERS = ("email", "number", "login", "lms_id")


def known_path(course_root: Path) -> Path:
    return course_root / "keys" / "class" / "students.json"


def recognise(roster: Sequence[Student], course_root: Path) -> tuple[Student, ...]:
    """Today's students, each with their former ids and with any identifier that only an older roster had."""
    known = {student.id: student for student in _known(course_root)}
    today = {student.id for student in roster}
    _refuse_reused_ids(roster, known, course_root)
    before, now = _holders(known.values()), _holders(roster)
    links = {
        (new[0].id, old[0].id)
        for mark, new in now.items()
        if len(new) == len(old := before.get(mark, [])) == 1
        and new[0].id not in known
        and old[0].id not in today
    }
    sure = {new: old for new, old in links if sum(new == a or old == b for a, b in links) == 1}
    return tuple(_joined(each, known.get(sure.get(each.id, each.id))) for each in roster)


def _refuse_reused_ids(roster: Sequence[Student], known: Mapping[str, Student], course_root: Path) -> None:
    """Numbers, work and marks are stored by id, so one that changes hands would give them to another."""
    today = {student.id: _personal(student) for student in roster}
    before = {id_: _personal(student) for id_, student in known.items()}
    holders_today, holders_before = ({*chain.from_iterable(each.values())} for each in (today, before))
    for student in roster:
        own, old = today[student.id], before.get(student.id, frozenset())
        comparable = {sort for sort, _ in own} & {sort for sort, _ in old}
        if comparable and not own & old and (own & holders_before or old & holders_today):
            was, now = (
                each.name if each.name != each.id else each.email for each in (known[student.id], student)
            )
            raise PolhodeError(
                f'The id "{student.id}" belonged to {was}, and the roster now gives it to {now}.',
                mend="Give each student the id that they had, and new students new ids. If the earlier "
                f"roster was the wrong one, delete {known_path(course_root)}.",
            )


def _personal(student: Student) -> frozenset[tuple[str, str]]:
    """What tells who has an id, apart from the id itself."""
    facts = {"name": student.name, "email": student.email, "login": student.login}
    return frozenset((sort, text.casefold()) for sort, text in facts.items() if text not in ("", student.id))


def remember(students: Sequence[Student], course_root: Path) -> None:
    """Those who have left stay on the list, in case they return."""
    known = _known(course_root)
    here = {id_ for student in students for id_ in (student.id, *student.former)}
    everyone = [*students, *(student for student in known if student.id not in here)]
    if everyone != known or not known_path(course_root).exists():
        content = {"format": NEWEST_FORMAT, "students": list(map(asdict, everyone))}
        write_file(known_path(course_root), to_json(content), private=True, durable=True)


def under_current_ids(stored: Mapping[str, Value], students: Iterable[Student]) -> dict[str, Value]:
    """What was stored by id, with each former id replaced by today's."""
    current = {old: each.id for each in students if each.id not in stored for old in each.former}
    return {current.get(id_, id_): value for id_, value in stored.items()}


def identifiers(student: Student) -> set[str]:
    """In a form that neither letter case nor a spreadsheet's dropping of leading zeros changes."""
    texts = (student.id, student.email, student.number, student.login, *student.former)
    return {text.lstrip("0") if text.isdigit() else text.casefold() for text in texts} - {""}


def _known(course_root: Path) -> list[Student]:
    if not (path := known_path(course_root)).exists():  # format 1 knew its students only by the keys' ids
        keys = sorted((course_root / "keys").glob("*.json"))
        return [Student(id_) for id_ in dict.fromkeys(id_ for key in keys for id_ in _ids_in(key))]
    try:
        return [Student(**each | {"former": tuple(each["former"])}) for each in read_json(path)["students"]]
    except (LookupError, TypeError) as error:
        mend = "Restore it from your backup of keys/."
        raise PolhodeError("It is damaged or has been edited.", file=path, mend=mend) from error


def _ids_in(key: Path) -> list[str]:
    try:
        return list(read_json(key).get("variants", ()))
    except PolhodeError:  # it is reported when its own assignment is used
        return []


def _holders(students: Iterable[Student]) -> dict[str, list[Student]]:
    holders = defaultdict(list)
    for student in students:
        marks = identifiers(student)
        # Moodle gives out its participant numbers again for each assignment.
        marks.add(student.lms_id and f"{student.lms_id} {letters(student.name)}")
        for mark in filter(None, marks):
            holders[mark].append(student)
    return holders


def _joined(student: Student, old: Student | None) -> Student:
    if old is None:
        return student
    kept = {name: getattr(student, name) or getattr(old, name) for name in _IDENTIFIERS}
    return replace(student, former=tuple(id_ for id_ in (*old.former, old.id) if id_ != student.id), **kept)
