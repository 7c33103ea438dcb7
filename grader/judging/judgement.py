"""What the marker says of one answer."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

Verdict: TypeAlias = Literal["correct", "partial", "incorrect", "unreadable", "blank", "error"]


@dataclass(frozen=True, slots=True)
class Judgement:
    """`message` is plain text for the student; `note` is for the instructor alone."""

    verdict: Verdict
    credit: float = 0.0  # the share of the part's points, from 0 to 1
    message: str = ""
    read_as: str = ""
    latex: str = ""  # the reading, printed by us: it holds none of the student's raw text
    reason: str = ""  # a declared mistake's name, or a general one such as "sign"
    carried_from: tuple[str, ...] = ()  # labels of the student's own earlier answers that this one follows
    note: str = ""  # a doubtful reading, or the cause of an error
    span: tuple[int, int] | None = None  # where in the answer the reading stopped
    witness: Mapping[str, float] | None = None  # a point where a wrong formula differs
    evidence: Literal["", "sampled", "proved"] = ""


@dataclass(frozen=True, slots=True)
class Inspection:
    """What can be said of an answer without its reference. `message` is plain text."""

    status: Literal["ok", "blank", "unreadable", "shape", "dimension", "doubtful"]
    message: str = ""
    read_as: str = ""
    latex: str = ""
    span: tuple[int, int] | None = None
