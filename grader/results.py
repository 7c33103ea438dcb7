"""A class's marks as frozen values, and their form in `results.json`."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, fields
from datetime import datetime
from typing import Any, Literal, Self, TypeAlias

from grader.judging.judgement import Judgement, Line
from grader.notices import Notice, for_staff, for_student, stored_sentences

# "pending": all that is lacking is a person's mark. "held": something has gone wrong, or is in doubt.
Status: TypeAlias = Literal["graded", "missing", "held", "pending", "excused"]
_JUDGEMENT_FIELDS = tuple(field.name for field in fields(Judgement))
_LINE_FIELDS = tuple(field.name for field in fields(Line))


def points_for(credit: float, worth: float) -> float:
    """The one place where credit becomes points. Part credit is in hundredths."""
    return worth if credit == 1 else min(round(credit * worth, 2), worth)


def rescaled(points: float, out_of: float | None, worth: float) -> float:
    """A mark that was given `out_of` one number, for a part that is now `worth` another."""
    return points_for(points / out_of, worth) if out_of and out_of != worth else points


def total(points: Iterable[float | None]) -> float:
    """A sum without the noise of binary fractions. An override keeps the decimals that it was given."""
    return round(sum(each or 0 for each in points), 6)


@dataclass(frozen=True, slots=True)
class Decision:
    """A person's word on one answer, which outranks the marker's."""

    kind: Literal["override", "accept", "everyone"]
    comment: str
    answer: str  # the answer that an override was given for, or the one that was accepted
    by: str = ""
    rubric: tuple[tuple[float, str], ...] = ()  # the points and the text of each item that was applied

    @classmethod
    def from_json(cls, content: Mapping[str, Any] | None) -> Self | None:
        if not content:
            return None
        return cls(**{**content, "rubric": tuple(map(tuple, content.get("rubric", ())))})


@dataclass(frozen=True, slots=True)
class MethodMark:
    """Points that a wrong result earns for its method."""

    cause: Literal["steps", "slip"]
    points: float


@dataclass(frozen=True, slots=True)
class PartResult:
    label: str
    answer: str
    judgement: Judgement
    points: float | None  # None: dropped, or not marked
    max_points: float
    decision: Decision | None = None
    dropped: bool = False
    warning: str = ""  # from reading the file, such as a stale output
    work: str = ""  # a digest of what a person would mark: the answer, and any files that may hold it
    lapsed: Decision | None = None  # one that was made for other work, and so gives no points
    method: tuple[MethodMark, ...] = ()  # if there are any, they make up `points`

    @property
    def pending(self) -> bool:
        """Whether it waits for a person's mark."""
        waiting = self.judgement.verdict == "pending" or self.lapsed is not None
        return waiting and self.points is None and not self.dropped

    @property
    def share(self) -> float:
        """The share of the part's points that was given, or for a dropped part that was earned."""
        if self.points is None or not self.max_points:
            return self.judgement.credit
        return self.points / self.max_points

    def to_json(self) -> dict[str, Any]:
        return {
            "label": self.label,
            "answer": self.answer,
            "points": self.points,
            "max_points": self.max_points,
            **{name: getattr(self.judgement, name) for name in _JUDGEMENT_FIELDS},
            "lines": [{name: getattr(line, name) for name in _LINE_FIELDS} for line in self.judgement.lines],
            "method": list(map(asdict, self.method)),
            "decision": self.decision and asdict(self.decision),
            "dropped": self.dropped,
            "warning": self.warning,
            "work": self.work,
            "lapsed": self.lapsed and asdict(self.lapsed),
        }

    @classmethod
    def from_json(cls, content: Mapping[str, Any]) -> Self:
        judged = {name: content[name] for name in _JUDGEMENT_FIELDS if name in content}
        judged |= {name: tuple(value) for name, value in judged.items() if isinstance(value, list)}
        judged["lines"] = tuple(Line(**line) for line in content.get("lines", ()))
        return cls(
            content["label"],
            content["answer"],
            Judgement(**judged),
            content["points"],
            content["max_points"],
            Decision.from_json(content["decision"]),
            content["dropped"],
            content["warning"],
            content.get("work", ""),
            Decision.from_json(content.get("lapsed")),
            tuple(MethodMark(**mark) for mark in content.get("method", ())),
        )


@dataclass(frozen=True, slots=True)
class StudentResult:
    id: str
    name: str
    status: Status
    score: float | None = None  # None unless the status is "graded"
    parts: tuple[PartResult, ...] = ()  # none if nothing was handed in
    submitted_at: datetime | None = None
    due: datetime | None = None  # this student's own, with any extension
    late: bool = False
    penalty_percent: float | None = 0  # None: a penalty is due, but the time of hand-in is unknown
    notices: tuple[Notice, ...] = ()
    attempt: str = ""  # the id of the one that counts
    attempts: tuple[str, ...] = ()  # the ids of all that it was picked from
    stamp: str = ""  # of the handout that it was marked against

    @property
    def flags(self) -> tuple[str, ...]:
        return for_staff(self.notices)

    @property
    def notes(self) -> tuple[str, ...]:
        return for_student(self.notices)

    @property
    def earned(self) -> float:
        """The points before any late penalty."""
        return total(part.points for part in self.parts)

    @property
    def after_penalty(self) -> float:
        """The score, as far as the parts have been marked."""
        return points_for(1 - (self.penalty_percent or 0) / 100, self.earned)

    def to_json(self) -> dict[str, Any]:
        content = {name: getattr(self, name) for name in (*(f.name for f in fields(self)), "flags", "notes")}
        content |= {name: content[name] and content[name].isoformat() for name in ("submitted_at", "due")}
        return content | {name: [each.to_json() for each in content[name]] for name in ("parts", "notices")}

    @classmethod
    def from_json(cls, content: Mapping[str, Any]) -> Self:
        known = {field.name: content[field.name] for field in fields(cls) if field.name in content}
        known |= {
            name: known[name] and datetime.fromisoformat(known[name]) for name in ("submitted_at", "due")
        }
        known["parts"] = tuple(map(PartResult.from_json, content["parts"]))
        known["attempts"] = tuple(content.get("attempts", ()))
        known["notices"] = (
            tuple(map(Notice.from_json, content["notices"]))
            if "notices" in content
            else stored_sentences(content["flags"], content["notes"])
        )
        return cls(**known)


@dataclass(frozen=True, slots=True)
class Change:
    """A score that is not what the run before gave."""

    student: str
    before: float | None
    after: float | None
    reasons: tuple[str, ...]


ReviewKind: TypeAlias = Literal[
    "error", "reference", "unmatched", "submission", "late", "override", "regrade", "pending", "policy",
    "doubtful", "unreadable",
]  # fmt: skip


@dataclass(frozen=True, slots=True)
class ReviewItem:
    """Something that needs a person, with a line of marking policy that would settle it."""

    kind: ReviewKind
    message: str
    student: str = ""
    label: str = ""
    answer: str = ""
    line: str = ""
    seen_key: str = ""  # what a `seen` line would name, if one can settle it


@dataclass(frozen=True, slots=True)
class Results:
    assignment: str
    title: str
    max_score: float
    labels: tuple[str, ...]
    students: tuple[StudentResult, ...]
    review: tuple[ReviewItem, ...] = ()
    changes: tuple[Change, ...] = ()
    notices: tuple[str, ...] = ()  # what this run did that is worth knowing, and needs no one
    basis: str = ""  # a digest of all that the scores rest on, by which stale ones are known
    returnable: int = 0  # how many students can open their feedback in class-feedback.html

    @property
    def settled(self) -> bool:
        """Whether nothing needs a person."""
        return not self.review and all(student.status not in ("held", "pending") for student in self.students)

    def student(self, student_id: str) -> StudentResult | None:
        return next((student for student in self.students if student.id == student_id), None)

    def to_json(self) -> dict[str, Any]:
        return {
            "assignment": self.assignment,
            "title": self.title,
            "max_score": self.max_score,
            "labels": self.labels,
            "review": [asdict(item) for item in self.review],
            "changes": [asdict(change) for change in self.changes],
            "notices": self.notices,
            "basis": self.basis,
            "returnable": self.returnable,
            "students": [student.to_json() for student in self.students],
        }

    @classmethod
    def from_json(cls, content: Mapping[str, Any]) -> Self:
        return cls(
            content["assignment"],
            content["title"],
            content["max_score"],
            tuple(content["labels"]),
            tuple(map(StudentResult.from_json, content["students"])),
            tuple(ReviewItem(**item) for item in content["review"]),
            tuple(Change(**change | {"reasons": tuple(change["reasons"])}) for change in content["changes"]),
            tuple(content["notices"]),
            content.get("basis", ""),
            content.get("returnable", 0),
        )


def points_text(points: float | None) -> str:
    """`2`, `0.67`, or nothing."""
    return "" if points is None else f"{points:.6f}".rstrip("0").rstrip(".")
