"""The instructor's marking policy for one assignment: `marking/NAME.toml`."""

from collections.abc import Iterator, Mapping
from itertools import chain
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from grader.course.assignment import Moment, in_zone
from grader.course.course import Course
from grader.course.key import Key
from grader.course.toml_files import Table, did_you_mean, line_of, load_toml
from grader.errors import PolhodeError

__all__ = ["Policy", "load_policy", "max_score", "policy_path"]

STARTER = """\
# The marking policy. Each decision is one line, which may go anywhere in this file; report.html offers
# lines ready to paste. Grade again to apply them. Times are in the course's time zone.
#
# late = { percent = 10, per = "day", grace_minutes = 15, max_percent = 50 }
# extension.ada = 2030-03-05T17:00:00
# handed_in.ada = 2030-03-04T09:30:00
# override.ada.1a = { points = 0.5, comment = "The method is right." }
# accept.2a."M g R / L_3" = { points = 1, comment = "The lecture wrote it this way." }
# drop.2b = "The question was unclear."
# file."answers (3).txt" = "ada"
# release_solutions = true
#
# For `polhode serve`:
# extra_attempts.ada = 1
# release_marks = true
"""


_Points = Annotated[float, Field(ge=0, strict=True)]
_Percent = Annotated[float, Field(ge=0, le=100, strict=True)]
_Fault = tuple[tuple[str, ...], str, str]  # the place, the problem and the mend


class LateRule(Table):
    percent: _Percent
    per: Literal["day", "hour"] = "day"
    grace_minutes: Annotated[float, Field(ge=0, le=1e6)] = 0
    max_percent: _Percent = 100


class Override(Table):
    points: _Points
    comment: str = ""
    answer: str | None = None


class Accepted(Table):
    points: _Points | None = None
    comment: str = ""


class Policy(Table):
    late: LateRule | None = None
    extension: dict[str, Moment] = Field(default_factory=dict)
    handed_in: dict[str, Moment] = Field(default_factory=dict)
    override: dict[str, dict[str, Override]] = Field(default_factory=dict)
    accept: dict[str, dict[str, Accepted]] = Field(default_factory=dict)
    drop: dict[str, str] = Field(default_factory=dict)
    file: dict[str, str] = Field(default_factory=dict)
    seen: dict[str, Literal[True]] = Field(default_factory=dict)
    release_solutions: bool = False
    release_marks: bool = False
    extra_attempts: dict[str, Annotated[int, Field(ge=0, strict=True)]] = Field(default_factory=dict)


def policy_path(course_root: Path, name: str) -> Path:
    return course_root / "marking" / f"{name}.toml"


def load_policy(course: Course, key: Key) -> Policy:
    """The policy, checked against the class and the assignment, with a time zone on every time."""
    path = policy_path(course.root, key.assignment)
    if not path.exists():
        return Policy()
    policy = load_toml(path, Policy)
    check_policy(policy, course, key)
    zoned = {
        name: {student: in_zone(moment, course.timezone) for student, moment in getattr(policy, name).items()}
        for name in ("extension", "handed_in")
    }
    return policy.model_copy(update=zoned)


def max_score(policy: Policy, key: Key) -> float:
    return round(key.max_score - sum(key.points[label] for label in policy.drop), 2)


def check_policy(policy: Policy, course: Course, key: Key) -> None:
    path = policy_path(course.root, key.assignment)
    for place, problem, mend in chain(_student_faults(policy, course, key), _part_faults(policy, key)):
        raise PolhodeError(
            problem, file=path, line=line_of(path, place) if path.exists() else None, mend=mend
        )
    if policy.late and course.assignment(key.assignment).due is None:
        raise PolhodeError(
            "There is a late penalty but no due date.",
            file=path,
            line=line_of(path, ["late"]),
            mend=f"Add due = 2030-03-01 17:00:00, say, at the top of assignments/{key.assignment}.toml.",
        )


def _student_faults(policy: Policy, course: Course, key: Key) -> Iterator[_Fault]:
    students = sorted({*key.student_ids, *(student.id for student in course.students())})
    by_student = ("extension", "handed_in", "override", "extra_attempts")
    named = {(name, id_): id_ for name in by_student for id_ in getattr(policy, name)}
    for place, student in (named | {("file", name): id_ for name, id_ in policy.file.items()}).items():
        if student not in students:
            mend = did_you_mean(student, students, "Use an id from the roster.")
            yield place, f'There is no student "{student}".', mend


def _part_faults(policy: Policy, key: Key) -> Iterator[_Fault]:
    most = key.points
    pooled = policy.drop and any(len(slot.layouts) > 1 for slot in key.slots)
    variants = [_own_points(key, student) for student in key.student_ids if pooled]
    for label in policy.drop:
        yield from _misfit(("drop", label), label, None, most)
        if any(own.get(label) != most[label] for own in variants):
            problem = f"Part {label} comes from a pool, and is not worth the same to every student."
            yield ("drop", label), problem, "Give its points by overrides instead."
    for label, answers in policy.accept.items():
        for text, accepted in answers.items():
            yield from _misfit(("accept", label, text), label, accepted.points, most)
    for student, overrides in policy.override.items():
        own = _own_points(key, student) if student in key.student_ids else {}
        for label, override in overrides.items():
            yield from _misfit(("override", student, label), label, override.points, own)


def _misfit(
    place: tuple[str, ...], label: str, points: float | None, worth: Mapping[str, float]
) -> Iterator[_Fault]:
    if label not in worth:
        yield place, f'There is no part "{label}".', f"The parts are: {', '.join(worth) or 'not built yet'}."
    elif points and points > worth[label]:
        yield place, f"Part {label} is worth {worth[label]:g}, not {points:g}.", "Give at most that."


def _own_points(key: Key, student: str) -> dict[str, float]:
    return {part.label: part.points for problem in key.problems(student) for part in problem.parts}
