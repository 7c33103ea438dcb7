"""The instructor's marking policy for one assignment: `marking/NAME.toml`."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from functools import cache
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from grader.course.assignment import Moment, in_zone
from grader.course.course import Course
from grader.course.key import Key
from grader.decoding import decode
from grader.errors import PolhodeError
from grader.grading.paper_marks import complete_marks
from grader.results import rescaled, total
from grader.submissions.class_list import ClassList
from grader.toml_files import Place, Table, did_you_mean, line_of, load_toml

__all__ = ["Policy", "load_policy", "max_score", "policy_path"]


_Points = Annotated[float, Field(ge=0, strict=True)]
_Percent = Annotated[float, Field(ge=0, le=100, strict=True)]
_Change = Annotated[float, Field(strict=True)]
BY_STUDENT = ("extension", "handed_in", "override", "extra_attempts", "variant", "excuse")
_MOST_FAULTY_LINES = 50
_Fault = tuple[tuple[str, ...], str, str]  # the place, the problem and the fix


class LateRule(Table):
    percent: _Percent
    per: Literal["day", "hour"] = "day"
    grace_minutes: Annotated[float, Field(ge=0, le=1e6)] = 0
    max_percent: _Percent = 100


class RubricItem(Table):
    points: _Change  # added to the mark, so a deduction is negative
    text: str


class Override(Table):
    """A person's mark for one part: either `points`, or items of the part's `rubric` and an `adjust`."""

    points: _Points | None = None
    comment: str = ""
    answer: str | None = None
    rubric: tuple[str, ...] | None = None
    adjust: _Change = 0
    work: str = ""  # a digest of the answer and files that were marked. For any other work, it lapses.
    by: str = ""
    out_of: Annotated[float, Field(gt=0, strict=True)] | None = None  # the part's points when it was marked

    @model_validator(mode="after")
    def _points_or_rubric(self) -> Self:
        if self.points is None and self.rubric is None:
            raise ValueError('"points" is missing. Add it.')
        if self.points is not None and (self.rubric is not None or self.adjust):
            raise ValueError("Give either points, or rubric with adjust, and not both.")
        return self


class Accepted(Table):
    points: _Points | None = None
    comment: str = ""


class Policy(Table):
    late: LateRule | None = None
    method_marks: Annotated[float, Field(ge=0, le=1, strict=True)] = 0
    extension: dict[str, Moment] = Field(default_factory=dict)
    handed_in: dict[str, Moment] = Field(default_factory=dict)
    override: dict[str, dict[str, Override]] = Field(default_factory=dict)
    accept: dict[str, dict[str, Accepted]] = Field(default_factory=dict)
    drop: dict[str, str] = Field(default_factory=dict)
    full_marks: dict[str, str] = Field(default_factory=dict)
    excuse: dict[str, str] = Field(default_factory=dict)
    rubric: dict[str, dict[str, RubricItem]] = Field(default_factory=dict)
    from_zero: dict[str, bool] = Field(default_factory=dict)  # a part's rubric starts from no points
    variant: dict[str, str] = Field(default_factory=dict)
    file: dict[str, str] = Field(default_factory=dict)
    seen: dict[str, Literal[True] | str] = Field(default_factory=dict)
    release_solutions: bool = False
    release_marks: bool = False
    closed: bool = False  # the server takes no hand-ins, whether or not the marks are showing
    extra_attempts: dict[str, Annotated[int, Field(ge=0, strict=True)]] = Field(default_factory=dict)

    def items_of(self, label: str, override: Override) -> list[RubricItem]:
        return [item for name, item in self.rubric.get(label, {}).items() if name in (override.rubric or ())]

    def points_of(self, label: str, override: Override, worth: float) -> float:
        if override.points is not None:
            return rescaled(override.points, override.out_of, worth)
        start = 0 if self.from_zero.get(label) else worth
        earned = min(max(total([start, *(item.points for item in self.items_of(label, override))]), 0), worth)
        return min(max(total([earned, override.adjust]), 0), worth)


def policy_path(course_root: Path, name: str) -> Path:
    return course_root / "marking" / f"{name}.toml"


def load_policy(course: Course, key: Key) -> Policy:
    """The policy, checked against the class and the assignment, with a time zone on every time."""
    path = policy_path(course.root, key.assignment)
    policy = checked(load_toml(path, Policy), course, key) if path.exists() else Policy()
    overrides = dict(policy.override)
    for student, marks in complete_marks(policy, course, key).items():  # the policy's own lines outrank them
        on_paper = {label: Override(points=points) for label, points in marks.items()}
        overrides[student] = on_paper | overrides.get(student, {})
    return policy.model_copy(update={"override": overrides})


def policy_without_faults(course: Course, key: Key) -> Policy:
    """The lines that are sound, so that a server can go on taking work. It shows no marks."""
    path = policy_path(course.root, key.assignment)
    # With no such file, the fault is in the marks for paper.
    lines = decode(path.read_bytes(), str(path)).split("\n") if path.exists() else []
    with TemporaryDirectory() as folder:
        copy = Path(folder, path.name)
        for _ in range(_MOST_FAULTY_LINES):
            copy.write_text("\n".join(lines), encoding="utf-8")
            try:
                policy = checked(load_toml(copy, Policy), course, key, copy)
            except PolhodeError as error:
                if error.file != copy or not error.line:
                    break
                lines[error.line - 1] = ""
            else:
                closed = policy.closed or policy.release_marks
                return policy.model_copy(update={"closed": closed, "release_marks": False})
    return load_policy(course, key)


def max_score(policy: Policy, key: Key) -> float:
    most, lost = key.points, []
    for slot, labels in zip(key.slots, _problems(key).values(), strict=False):
        dropped = [most[label] for label in labels if label in policy.drop]
        lost += [slot.points] if len(dropped) == len(labels) else dropped
    return total([key.max_score, *(-points for points in lost)])


def student_ids(policy: Policy, course: Course, key: Key, path: Path) -> dict[str, str]:
    """Today's id for each name that the policy gives a student."""
    students = cache(lambda: ClassList(course.students()))
    return {
        name: name if name in key.variants else _student_id(name, place, path, students(), key)
        for place, name in _named(policy)
    }


def checked(policy: Policy, course: Course, key: Key, path: Path | None = None) -> Policy:
    """With each student under today's id, a time zone on every time, and a problem's parts for its number."""
    path = path or policy_path(course.root, key.assignment)
    ids = student_ids(policy, course, key, path)
    for place, problem, mend in chain(_twice_named(policy, ids), _part_faults(policy, key, ids)):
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
    tables: dict[str, dict[str, Any]] = {table: {} for table in BY_STUDENT}
    for table, entries in tables.items():
        for name, value in getattr(policy, table).items():
            if isinstance(value, datetime):
                value = in_zone(value, course.timezone, path, (table, name))
            entries[ids[name]] = entries.get(ids[name], {}) | value if table == "override" else value
    tables["file"] = {file.replace("\\", "/").strip("/"): ids[name] for file, name in policy.file.items()}
    problems = _problems(key)
    for table in ("drop", "full_marks"):
        reasons = getattr(policy, table).items()
        tables[table] = {label: why for name, why in reasons for label in problems.get(name, [name])}
    return policy.model_copy(update=tables)


def _problems(key: Key) -> dict[str, list[str]]:
    """Each problem's labels, by its number. A number that only an earlier handout has is still one."""
    return {
        str(number): list(dict.fromkeys(label for layout in slot.layouts for label in layout))
        for edition in (*key.earlier, key)
        for number, slot in enumerate(edition.slots, 1)
    }


def _named(policy: Policy) -> Iterator[tuple[tuple[str, str], str]]:
    """Each place in the file that names a student, with the name."""
    yield from (((table, name), name) for table in BY_STUDENT for name in getattr(policy, table))
    yield from ((("file", file), name) for file, name in policy.file.items())


def _student_id(name: str, place: Place, path: Path, students: ClassList, key: Key) -> str:
    """A login, an email address or a former id will do for an id."""
    if len(found := students.identified(name)) == 1:
        return found[0].id
    raise PolhodeError(
        f'"{name}" fits more than one student.' if found else f'There is no student "{name}".',
        file=path,
        line=line_of(path, place) if path.exists() else None,
        mend=did_you_mean(name, sorted({*key.student_ids, *students.by_id}), "Use an id from the roster."),
    )


def _twice_named(policy: Policy, ids: Mapping[str, str]) -> Iterator[_Fault]:
    places = [(table, name) for table in BY_STUDENT if table != "override" for name in getattr(policy, table)]
    overrides = [("override", name, label) for name, parts in policy.override.items() for label in parts]
    first: dict[tuple[str, ...], str] = {}
    for place in (*places, *overrides):
        table, name, *rest = place
        if (other := first.setdefault((table, ids[name], *rest), name)) != name:
            yield place, f'"{name}" and "{other}" are the same student.', "Remove one of the two lines."


def _part_faults(policy: Policy, key: Key, ids: Mapping[str, str]) -> Iterator[_Fault]:
    most, problems = key.points, _problems(key)
    ever = {label: points for old in key.earlier for label, points in old.points.items()} | most
    pooled = any(len(slot.layouts) > 1 for slot in key.slots)
    for table in ("drop", "full_marks", "rubric", "from_zero"):
        for label in getattr(policy, table):
            if label not in problems or table in ("rubric", "from_zero"):
                yield from _misfit((table, label), label, None, ever)
    for label in (label for label in policy.drop if pooled and label in most):
        if any(_own_points(key, student).get(label) != most[label] for student in key.student_ids):
            problem = f"Part {label} comes from a pool, and is not worth the same to every student."
            yield ("drop", label), problem, "Drop the whole problem by its number, or use full_marks."
    for label, answers in policy.accept.items():
        for text, accepted in answers.items():
            yield from _misfit(("accept", label, text), label, accepted.points, ever)
    for student, overrides in policy.override.items():
        own: dict[str, float] = {}
        for edition in key.editions(ids[student]) if ids[student] in key.variants else ():
            # Unpacking a student's problems is slow, and needed only where their points can differ.
            worth = _own_points(edition, ids[student]) if pooled or edition is not key else most
            own |= {n: max(p, own.get(n, 0)) for n, p in worth.items()}
        for label, override in overrides.items():
            worth = own | {label: override.out_of} if override.out_of and label in own else own
            yield from _misfit(("override", student, label), label, override.points, worth)
            for item in set(override.rubric or ()) - policy.rubric.get(label, {}).keys():
                problem = f'The rubric of {label} has no item "{item}", but {student} is marked with it.'
                yield ("override", student, label), problem, "Put the item back, or take it out of this mark."


def _misfit(
    place: tuple[str, ...], label: str, points: float | None, worth: Mapping[str, float]
) -> Iterator[_Fault]:
    if label not in worth:
        yield place, f'There is no part "{label}".', f"The parts are: {', '.join(worth) or 'not built yet'}."
    elif points and points > worth[label]:
        yield place, f"Part {label} is worth {worth[label]:g}, not {points:g}.", "Give at most that."


def _own_points(key: Key, student: str) -> dict[str, float]:
    return {part.label: part.points for problem in key.problems(student) for part in problem.parts}
