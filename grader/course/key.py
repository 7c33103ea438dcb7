"""`keys/NAME.json`: every student's problems as they were handed out.

A problem is stored whole, so marking needs no exercise code. Variants of one exercise are much alike, so
each is deflated against one sample of it and unpacked only when asked for: a class of thousands loads at
once and stays small in memory.
"""

import json
import zlib
from base64 import b64decode, b64encode
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from datetime import datetime
from itertools import accumulate, pairwise, product
from pathlib import Path
from string import ascii_uppercase
from typing import Any, Self

from grader.authoring.pictures import is_picture
from grader.course.assignment import Assignment, Entry
from grader.course.course import Course
from grader.course.frozen import problem_from_json, problem_to_json
from grader.course.known_students import under_current_ids
from grader.course.roster import Student
from grader.errors import PolhodeError
from grader.files import NEWEST_FORMAT, digest_of, read_json, to_json, write_file
from grader.problem import Problem

__all__ = ["Key", "Slot", "load_key", "pictures_in", "read_key", "write_key"]

_PICTURE = "picture:"
_RESTORE = "Restore it from your backup of keys/."


@dataclass(frozen=True, slots=True)
class Slot:
    """One place in an assignment: what was asked for there, and what it is worth to every student."""

    exercises: list[str]
    parts: list[str] | None
    ranges: dict[str, list[float]]
    layouts: list[dict[str, float]] = field(default_factory=list)  # the authors' points by label, as drawn
    points: float = 0
    functions: list[str] = field(default_factory=list)  # that its code parts ask any student for
    halves: bool = False  # its parts' points come in halves; format 1 shared them out in hundredths
    text: str = ""  # of a problem that is written in the assignment
    title: str = ""  # of that one; this and its solutions may be corrected at any time
    solutions: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, entry: Entry) -> Self:
        ranges = {name: list(ends) for name, ends in entry.ranges.items()}
        parts = list(entry.parts) if entry.parts else None
        return cls(sorted(entry.exercises), parts, ranges, halves=True, text=entry.text or "")

    @property
    def subject(self) -> tuple[list[str], str]:
        """What makes it the same problem, whatever its parts and ranges."""
        return self.exercises, self.text

    def shares(self, weights: list[float]) -> list[float]:
        """Its points, shared over parts to which the author gave these weights."""
        if self.halves and _tidy(sum(weights)) != self.points:
            return _in_halves(self.points, weights) or _shares(self.points, weights)
        return _shares(self.points, weights)

    def difference(self, entry: Entry) -> str | None:
        """What `entry` asks for that is not what was drawn."""
        asked = self.of(entry)
        if asked.exercises != self.exercises:
            return f"was {' or '.join(self.exercises)} and is now {' or '.join(asked.exercises)}"
        if asked.text != self.text:
            return "has other text"
        if asked.parts != self.parts:
            return "has other parts"
        return "has other ranges" if asked.ranges != self.ranges else None


@dataclass(frozen=True, slots=True)
class Key:
    path: Path
    assignment: str
    title: str
    notation: str
    practice: bool
    require_units: bool
    stamp: str  # of the exercises' source when it last agreed with every reference here
    slots: tuple[Slot, ...]
    samples: Mapping[str, str]  # by exercise
    variants: Mapping[str, Sequence[str]]  # by student: a packed problem for each slot
    earlier: tuple["Key", ...] = ()  # the editions that `--reissue` replaced, the oldest first
    replaced: datetime | None = None  # of one of those
    versions: int | None = None  # they are dealt out in turn, in the order of `variants`
    pictures: Mapping[str, str] = field(default_factory=dict)  # from files, by their names in `variants`

    @property
    def student_ids(self) -> tuple[str, ...]:
        """Everyone who was ever given this assignment, whether or not still on the roster."""
        return tuple(self.variants)

    @property
    def labels(self) -> tuple[str, ...]:
        """Every label, in order. Where a pool's exercises differ in length, a student may lack some."""
        return tuple(self.points)

    @property
    def functions(self) -> tuple[str, ...]:
        """The names of the functions that code parts ask for. Most assignments have none."""
        return tuple(dict.fromkeys(name for slot in self.slots for name in slot.functions))

    @property
    def points(self) -> dict[str, float]:
        """The most that each label is worth to any student."""
        most: dict[str, float] = {}
        for slot in self.slots:
            for layout in slot.layouts:
                for label, share in zip(layout, slot.shares(list(layout.values())), strict=True):
                    most[label] = max(share, most.get(label, 0))
        return most

    @property
    def max_score(self) -> float:
        """The most that a student can score, which is the same for all."""
        return _tidy(sum(slot.points for slot in self.slots))

    def problems(self, student_id: str) -> tuple[Problem, ...]:
        if student_id not in self.variants:
            raise PolhodeError(
                f'The student "{student_id}" has not been given {self.assignment}.',
                file=self.path,
                mend=f"Put them on the roster and run `polhode build {self.assignment}`.",
            )
        drawn = map(self.unpack, self.variants[student_id])
        return tuple(self._as_set(problem, slot) for problem, slot in zip(drawn, self.slots, strict=True))

    def version_of(self, student_id: str) -> str:
        """Its letter. Empty where each student has their own numbers."""
        return ascii_uppercase[self.student_ids.index(student_id) % self.versions] if self.versions else ""

    def editions(self, student_id: str) -> list["Key"]:
        """This key, then each earlier one that gave the student other problems, at today's points."""
        found = [self]
        for old in reversed(self.earlier):
            packed = list(old.variants.get(student_id, ()))
            same = packed == list(found[-1].variants[student_id][: len(packed)])
            if packed and not (same and old.require_units == found[-1].require_units):
                found.append(old._worth_as_much_as(self))
        return found

    def _places_in(self, other: "Key") -> list[int]:
        """Where each of our problems stands in a key with as many: it may have been moved, or replaced."""
        places: dict[int, int] = {}
        pairs = sorted(product(range(len(self.slots)), repeat=2), key=lambda pair: pair[0] != pair[1])
        for must_match in (True, False):
            for old, new in pairs:
                is_same = self.slots[old].subject == other.slots[new].subject
                if (is_same or not must_match) and old not in places and new not in places.values():
                    places[old] = new
        return [places[old] for old in range(len(self.slots))]

    def _worth_as_much_as(self, other: "Key") -> "Key":
        if len(self.slots) == len(other.slots):
            points = [other.slots[place].points for place in self._places_in(other)]
        else:
            points = _shares(other.max_score, [slot.points for slot in self.slots])
        return replace(
            self, slots=tuple(replace(s, points=p) for s, p in zip(self.slots, points, strict=True))
        )

    def for_class(self, students: Sequence[Student]) -> "Key":
        """With each student's problems under the id that they have today."""
        earlier = tuple(old.for_class(students) for old in self.earlier)
        return replace(self, variants=under_current_ids(self.variants, students), earlier=earlier)

    def holding(self, pictures: Mapping[str, str]) -> Self:
        return replace(self, pictures={**self.pictures, **pictures})

    def without_unused_pictures(self) -> Self:
        """One that was replaced must not stay in the class page."""
        used: dict[str, str] = {}
        for packed in {each for row in self.variants.values() for each in row} if self.pictures else ():
            used |= pictures_in(self.unpack(packed))
        return replace(self, pictures={name: svg for name, svg in self.pictures.items() if name in used})

    def pack(self, problem: Problem) -> str:
        packer = zlib.compressobj(zdict=self.samples[problem.exercise].encode())
        data = packer.compress(self.sample(self.with_picture_named(problem)).encode()) + packer.flush()
        return f"{problem.exercise}:{b64encode(data).decode()}"

    def unpack(self, packed: str) -> Problem:
        """A problem as its exercise drew it, with the author's points."""
        exercise, _, data = packed.rpartition(":")
        try:
            unpacker = zlib.decompressobj(zdict=self.samples[exercise].encode())
            text = unpacker.decompress(b64decode(data))
            if not unpacker.eof:  # the checksum comes last
                raise ValueError
            problem = problem_from_json(json.loads(text))
            if problem.figure and problem.figure.svg.startswith(_PICTURE):
                return replace(problem, figure=replace(problem.figure, svg=self.pictures[problem.figure.svg]))
            return problem
        except (zlib.error, ValueError, LookupError, TypeError) as error:
            raise PolhodeError("A problem in this key is damaged.", file=self.path, mend=_RESTORE) from error

    def with_picture_named(self, problem: Problem) -> Problem:
        """A picture that this key holds is stored once, and each problem only names it."""
        for name in pictures_in(problem):
            if problem.figure and name in self.pictures:
                problem = replace(problem, figure=replace(problem.figure, svg=name))
        return problem

    @staticmethod
    def sample(problem: Problem) -> str:
        return json.dumps(problem_to_json(problem), separators=(",", ":"), allow_nan=False)

    def edits(self, assignment: Assignment, notation: str) -> list[str]:
        """How the course's files now contradict what was handed out. A problem added at the end does not."""
        settings = {
            "notation": (self.notation, notation),
            "practice": (self.practice, assignment.practice),
            "require_units": (self.require_units, assignment.require_units),
            "versions": (self.versions or "not set", assignment.versions or "not set"),
        }
        edits = [
            f"{name} was {json.dumps(old)} and is now {json.dumps(new)}"
            for name, (old, new) in settings.items()
            if old != new
        ]
        for number, slot in enumerate(self.slots, 1):
            if number > len(assignment.problems):
                edits.append(f"problem {number} is gone")
            elif difference := slot.difference(assignment.problems[number - 1]):
                edits.append(f"problem {number} {difference}")
        return edits

    def weighted(self, assignment: Assignment) -> Self:
        """This key with the assignment's title, and its points for each problem that is still the same."""
        slots = list(self.slots)
        for index, (slot, entry) in enumerate(zip(self.slots, assignment.problems, strict=False)):
            if not slot.difference(entry):
                default = max(sum(layout.values()) for layout in slot.layouts)
                points = _tidy(default if entry.points is None else entry.points)
                slots[index] = replace(
                    slot, points=points, title=entry.title, solutions=list(entry.solutions)
                )
        return replace(self, assignment=assignment.name, title=assignment.title, slots=tuple(slots))

    def _as_set(self, problem: Problem, slot: Slot) -> Problem:
        parts = []
        shares = slot.shares([part.points for part in problem.parts])
        for part, points in zip(problem.parts, shares, strict=True):
            form = part.form
            if self.require_units and form.numeric and form.unit:
                form = replace(form, unit_required=True)
            parts.append(replace(part, points=points, form=form))
        if slot.solutions:
            parts = [replace(part, working=text) for part, text in zip(parts, slot.solutions, strict=True)]
        return replace(problem, title=slot.title or problem.title, parts=tuple(parts))


def pictures_in(problem: Problem) -> dict[str, str]:
    svg = problem.figure.svg if problem.figure else ""
    return {_PICTURE + digest_of(svg.encode()): svg} if is_picture(svg) else {}


def _shares(total: float, weights: list[float]) -> list[float]:
    """Share out `total` in proportion, in hundredths that add up to it."""
    weights = weights if any(weights) else [1.0] * len(weights)
    cuts = [min(total, round(total * so_far / sum(weights), 2)) for so_far in accumulate(weights[:-1])]
    return [_tidy(high - low) for low, high in pairwise([0, *cuts, total])]


def _in_halves(total: float, weights: list[float]) -> list[float] | None:
    """As near to the proportions as halves can be. None if a part that has weight would get nothing."""
    weights = weights if any(weights) else [1.0] * len(weights)
    exact = [2 * total * weight / sum(weights) for weight in weights]
    halves = [max(int(share), 1) if share else 0 for share in exact]
    if 2 * total % 1 or 2 * total < sum(map(bool, weights)):
        return None
    while missing := 2 * total - sum(halves):
        # Of equals, the later part gets more.
        owed = [(share - has, at) for at, (share, has) in enumerate(zip(exact, halves, strict=True)) if share]
        _, at = max(owed) if missing > 0 else min(each for each in owed if halves[each[1]] > 1)
        halves[at] += 1 if missing > 0 else -1
    return [_tidy(count / 2) for count in halves]


def _tidy(points: float) -> float:
    points = round(points, 9)
    return int(points) if points == int(points) else points


def read_key(path: Path) -> Key:
    """A key on its own, as it was last built."""
    try:
        return _from_json(read_json(path), path)
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise PolhodeError("Part of this key is missing.", file=path, mend=_RESTORE) from error


def write_key(key: Key) -> None:
    write_file(
        key.path, to_json({"format": NEWEST_FORMAT, **_to_json(key)}, indent=1), private=True, durable=True
    )


_PLAIN_FIELDS = [
    field.name for field in fields(Key) if field.name not in ("path", "slots", "earlier", "replaced")
]


def _from_json(content: Mapping[str, Any], path: Path) -> Key:
    key = Key(
        path=path,
        slots=tuple(Slot(**slot) for slot in content["slots"]),
        earlier=tuple(_from_json(old, path) for old in content.get("earlier", ())),
        replaced=datetime.fromisoformat(content["replaced"]) if content.get("replaced") else None,
        **{name: content[name] for name in _PLAIN_FIELDS if name in content},
    )
    if any(len(packed) != len(key.slots) for packed in key.variants.values()):
        raise LookupError
    return key


def _to_json(key: Key) -> dict[str, Any]:
    return {
        "slots": list(map(asdict, key.slots)),
        **{name: getattr(key, name) for name in _PLAIN_FIELDS},
        "earlier": list(map(_to_json, key.earlier)),
        "replaced": key.replaced and key.replaced.isoformat(),
    }


def load_key(course: Course, name: str) -> Key:
    """What was handed out, with the title and points that the assignment's file gives today."""
    built = [path.stem for path in (course.root / "keys").glob("*.json")]
    if name in built and name not in course.assignment_names():
        return read_key(course.key_path(name)).for_class(course.students())
    assignment = course.assignment(name)
    path = course.key_path(assignment.name)
    if assignment.name not in built:
        mend = f"Run `polhode build {assignment.name}`; if it was handed out, restore keys/ from your backup."
        raise PolhodeError("This assignment has no key.", file=path, mend=mend)
    return read_key(path).for_class(course.students()).weighted(assignment)
