"""What comparing one reading with one reference finds."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from grader.judging.precise import Point
from grader.problem import Form, Reference
from grader.reading.tree import Node


class Target(NamedTuple):
    """What an answer is held against: the reference, a declared mistake, or an error carried forward."""

    value: Node
    form: Form
    rules: Reference


class Reason(NamedTuple):
    name: str
    message: str


class Finding(NamedTuple):
    credit: float
    # Explaining costs more than comparing, and only the reading that is shown needs it.
    explain: Callable[[], Reason] = lambda: Reason("", "")
    witness: Point | None = None
    identities: tuple[tuple[Node, Node], ...] = ()  # the equalities that a proof would have to show


def wrong(name: str, message: str, credit: float = 0, witness: Point | None = None) -> Finding:
    return Finding(credit, lambda: Reason(name, message), witness)


RIGHT = Finding(1)
UNDEFINED = Reason(
    "undefined", "This has no real value. Look for a division by zero or the root of a negative number."
)


def credit_by_entry(right: Sequence[bool], zero: Sequence[bool]) -> float:
    """The share of entries that are right, leaving out the zeros that a blank guess would hit."""
    counted = [is_right for is_right, is_zero in zip(right, zero, strict=True) if not (is_right and is_zero)]
    return sum(counted) / len(counted) if counted else 1.0


def listed(words: Sequence[str]) -> str:
    return words[0] if len(words) == 1 else f"{', '.join(words[:-1])} and {words[-1]}"
