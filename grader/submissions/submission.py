"""What was handed in, and by whom."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime


@dataclass(frozen=True, slots=True)
class Answer:
    """An answer's text, and where it begins. In a notebook, `line` counts within the `cell`."""

    text: str
    file: str = ""
    line: int = 0
    warning: str = ""  # for the student: given twice, or a saved output that is stale or missing
    cell: int | None = None


@dataclass(frozen=True, slots=True)
class Sheet:
    """One answer file or notebook. `assignment` and `student` are what it says of itself."""

    assignment: str | None = None
    student: str | None = None
    answers: Mapping[str, Answer] = field(default_factory=dict)
    notes: tuple[str, ...] = ()  # for the student
    flags: tuple[str, ...] = ()  # for the instructor

    @property
    def answered(self) -> bool:
        return any(answer.text for answer in self.answers.values())

    @property
    def is_notebook(self) -> bool:
        return any(answer.cell for answer in self.answers.values())


@dataclass(frozen=True, slots=True)
class Submission:
    """One student's latest attempt. A part left blank is absent from `answers`, or has no text.

    A function that a code part asks for is among them as `name()`, and not by its label.
    """

    student: str
    answers: Mapping[str, Answer] = field(default_factory=dict)
    files: Mapping[str, bytes] = field(default_factory=dict)  # .py and .ipynb, read when looked up
    submitted_at: datetime | None = None
    late: bool = False  # the LMS said so
    flags: tuple[str, ...] = ()  # for the instructor
    notes: tuple[str, ...] = ()  # for the student


@dataclass(frozen=True, slots=True)
class Unmatched:
    """A file that counts for nobody. `file` is the name by which it can be assigned."""

    file: str
    reason: str


@dataclass(frozen=True, slots=True)
class Collection:
    submissions: Mapping[str, Submission]
    unmatched: tuple[Unmatched, ...] = ()
