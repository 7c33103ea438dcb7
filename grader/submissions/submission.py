"""The values that every channel produces: what was handed in, by whom and when."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import UTC, datetime
from typing import Any, Self

from grader.course.roster import Student
from grader.notices import Notice, for_student

LONG_AGO = datetime(1970, 1, 2, tzinfo=UTC)


@dataclass(frozen=True, slots=True)
class Answer:
    """An answer's text, and where it begins. In a notebook, `line` counts within the `cell`."""

    text: str
    file: str = ""
    line: int = 0
    warning: str = ""  # for the student: given twice, or a saved output that is stale or missing
    cell: int | None = None

    @property
    def unsaved(self) -> bool:
        """Whether a notebook computes it, but does not hold its value."""
        return bool(self.cell and self.warning and not self.text)


@dataclass(frozen=True, slots=True)
class Sheet:
    """One answer file or notebook. `assignment`, `student` and `stamp` are what it says of itself."""

    assignment: str | None = None
    student: str | None = None
    answers: Mapping[str, Answer] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()
    stamp: str = ""  # of the handout that it came with
    return_code: str = ""  # from the class page, without its dashes

    @property
    def notes(self) -> tuple[str, ...]:
        return for_student(self.notices)

    @property
    def answered(self) -> bool:
        return any(answer.text for answer in self.answers.values())

    @property
    def is_notebook(self) -> bool:
        return any(answer.cell for answer in self.answers.values())


@dataclass(frozen=True, slots=True)
class Attempt:
    """Work that one student handed in at one time. A blank part is absent from `answers`, or has no text.

    A function that a code part asks for is among the answers as `name()`, and not by its label.
    """

    student: str
    answers: Mapping[str, Answer] = field(default_factory=dict)
    files: Mapping[str, bytes] = field(default_factory=dict)  # .py and .ipynb, read when looked up
    attachments: Mapping[str, bytes] = field(default_factory=dict)  # the other files that hold no answers
    id: str = ""  # the same whenever this hand-in is read again
    source: str = ""  # an LMS's name, "web", "git" or "Gradescope"; empty for a loose file
    name: str = ""  # its main file, to show where it has no time
    account: str = ""  # the LMS's number for the student
    time: datetime | None = None  # when it came, if the source says
    not_before: datetime | None = None  # if the source knows only that it came between this and `time`
    late: bool | None = None  # the word of an LMS that gives no time
    sequence: int = 0  # the source's own order, greater for a later attempt
    seen: datetime = LONG_AGO  # when polhode first saw its bytes; for ordering only
    rank: tuple[float, ...] = ()  # settles the order of files that were first seen together
    standing: int = 0  # 1: the instructor chose it. -1: it lies under another student's name
    simulated: bool = False
    lost: bool = False  # the source says that it came, but no longer gives its answers
    stamp: str = ""  # of the handout that it was done on, if it says
    notices: tuple[Notice, ...] = ()
    return_codes: tuple[str, ...] = ()  # of all its files

    @property
    def texts(self) -> dict[str, str]:
        return {label: answer.text for label, answer in self.answers.items() if answer.text}

    @property
    def unsaved(self) -> list[str]:
        return [label for label, answer in self.answers.items() if answer.unsaved]

    @property
    def holds_answers(self) -> bool:
        return bool(self.texts or self.unsaved or self.lost)

    def to_json(self) -> dict[str, Any]:
        """All but the files, which each store keeps in its own way."""
        return {
            **{name: getattr(self, name) for name in _PLAIN},
            **{name: (time := getattr(self, name)) and time.isoformat() for name in _TIMES},
            "answers": {
                label: {name: getattr(answer, name) for name in _OF_AN_ANSWER}
                for label, answer in self.answers.items()
            },
            "rank": self.rank,
            "return_codes": self.return_codes,
            "notices": [notice.to_json() for notice in self.notices],
        }

    @classmethod
    def from_json(cls, content: Mapping[str, Any], **files: Mapping[str, bytes]) -> Self:
        known = {name: content[name] for name in _PLAIN}
        known |= {name: content[name] and datetime.fromisoformat(content[name]) for name in _TIMES}
        known["answers"] = {label: Answer(**answer) for label, answer in content["answers"].items()}
        known |= {"rank": tuple(content["rank"]), "notices": tuple(map(Notice.from_json, content["notices"]))}
        known |= {"return_codes": tuple(content.get("return_codes", ())), **files}
        return cls(**known)


_OF_AN_ANSWER = tuple(each.name for each in fields(Answer))
_TIMES = ("time", "not_before", "seen")
_PLAIN = [
    "student",
    "id",
    "source",
    "name",
    "account",
    "late",
    "sequence",
    "standing",
    "simulated",
    "lost",
    "stamp",
]


@dataclass(frozen=True, slots=True)
class Unmatched:
    """A file that counts for nobody. `file` is the name by which it can be assigned."""

    file: str
    reason: str
    digest: str = ""


@dataclass(frozen=True, slots=True)
class Collection:
    """What a channel brings in."""

    attempts: tuple[Attempt, ...] = ()
    unmatched: tuple[Unmatched, ...] = ()
    extensions: tuple[tuple[str, datetime], ...] = ()  # that a platform gave, each with its student
    notices: tuple[Notice, ...] = ()  # about the class
    # Each student whose extension a worksheet would show, with when that worksheet was first seen.
    listed: tuple[tuple[str, datetime], ...] = ()

    def for_class(self, students: Sequence[Student]) -> "Collection":
        """Under today's ids, whichever id each attempt was stored with."""
        today = {student.id for student in students}
        current = {old: student.id for student in students for old in student.former if old not in today}
        return replace(
            self,
            attempts=tuple(
                replace(a, student=current[a.student]) if a.student in current else a for a in self.attempts
            ),
            extensions=tuple((current.get(id_, id_), time) for id_, time in self.extensions),
        )

    def by_student(self) -> dict[str, list[Attempt]]:
        attempts: dict[str, list[Attempt]] = {}
        for attempt in self.attempts:
            attempts.setdefault(attempt.student, []).append(attempt)
        return attempts

    def __add__(self, other: "Collection") -> "Collection":
        return Collection(
            self.attempts + other.attempts,
            self.unmatched + other.unmatched,
            self.extensions + other.extensions,
            self.notices + other.notices,
            self.listed + other.listed,
        )
