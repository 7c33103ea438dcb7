"""The outcome of comparing a reading with a reference, and its messages. None gives the answer away."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from grader.judging.judgement import Slip
from grader.judging.lazy import Array, np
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
    slip: Slip = ""  # where this one slip accounts for the whole answer
    habit: str = ""  # the same words for the same slip in any part; none if it could recur by chance


class Finding(NamedTuple):
    credit: float
    # Explaining costs more than comparing, and only the reading that is shown needs it.
    explain: Callable[[], Reason] = lambda: Reason("", "")
    witness: Point | None = None
    identities: tuple[tuple[Node, Node], ...] = ()  # the equalities that a proof would have to show


def wrong(name: str, message: str, credit: float = 0, witness: Point | None = None) -> Finding:
    return because(Reason(name, message), credit, witness)


def because(reason: Reason, credit: float = 0, witness: Point | None = None) -> Finding:
    return Finding(credit, lambda: reason, witness)


RIGHT = Finding(1)
UNDEFINED = Reason(
    "undefined", "This has no real value. Look for a division by zero or the root of a negative number."
)
ROUNDED = Reason("rounded", "This is close, but rounded too far. Keep three significant digits.")


def credit_by_entry(right: Sequence[bool], zero: Sequence[bool]) -> float:
    """The share of entries that are right, leaving out the zeros that a blank guess would hit."""
    counted = [is_right for is_right, is_zero in zip(right, zero, strict=True) if not (is_right and is_zero)]
    return sum(counted) / len(counted) if counted else 1.0


def listed(words: Sequence[str]) -> str:
    return words[0] if len(words) == 1 else f"{', '.join(words[:-1])} and {words[-1]}"


_CONVERSIONS = {
    math.tau: Reason("two-pi", "This is off by a factor of 2π. Check whether you counted turns or radians."),
    180 / math.pi: Reason("degrees", "Degrees and radians seem to be mixed up."),
    60 / math.tau: Reason("rpm", "Turns per minute and radians per second seem to be mixed up."),
}
_SMALL_FACTORS = {2: 4, 3: 1, 4: 1, 60: 1, math.pi: 0.5, math.sqrt(2): 0.5, 1.5: 0.2}  # with their weights
_FACTOR = Reason("factor", "This is off by a constant factor. Check your numerical coefficients.", "small")
_SIGN = Reason(
    "sign", "The overall sign is wrong. Check the directions and conventions in the question.", "small"
)
_TENS = Reason(
    "power-of-ten", "This is off by a power of ten. Check your unit prefixes and exponents.", "small"
)
TRANSPOSED = Reason(
    "transposed",
    "Rows and columns are swapped. Check which way the matrix is meant to act.",
    "small",
    "transposed",
)
SWAPPED = Reason("swapped", "They have changed places.", "small")


def _telling_factors() -> Iterator[tuple[float, Reason, float]]:
    yield -1, _SIGN, 6
    for sense in (1, -1):
        for factor, reason in _CONVERSIONS.items():
            # A rate and its period are off in opposite senses by the one slip.
            yield (
                factor**sense,
                reason._replace(slip="small", habit="turns" if factor == math.tau else reason.name),
                3,
            )
        yield from ((factor**sense, _FACTOR, weight) for factor, weight in _SMALL_FACTORS.items())
        yield from ((10.0 ** (sense * tens), _TENS, 2) for tens in range(1, 13))


# The multiples of a right answer that point to a slip, each with its reason and how usual it is.
TELLING_FACTORS = tuple(_telling_factors())


def off_by_factor(values: Array, wanted: Array, tolerance: float) -> Reason | None:
    """The reason, if `values` are one multiple of `wanted`. Arrays hold a row for each entry."""
    with np.errstate(all="ignore"):
        ratios = (values / wanted)[wanted != 0]
        stray = np.abs(values[wanted == 0]) > tolerance * np.abs(values).max()
    if not len(ratios) or stray.any() or not np.isfinite(ratios).all() or not ratios.all():
        return None
    # Not np.median or np.quantile, which are slow to load and to run.
    ordered = np.sort(ratios)
    ratio = complex(ordered[len(ordered) // 2] / 2 + ordered[(len(ordered) - 1) // 2] / 2)
    with np.errstate(all="ignore"):
        agreeing = np.count_nonzero(np.abs(ratios - ratio) <= tolerance * abs(ratio))
    if agreeing < 0.9 * len(ratios) or abs(ratio - 1) <= tolerance:
        return None
    near = (reason for factor, reason, _ in TELLING_FACTORS if abs(ratio / factor - 1) <= tolerance)
    # Any other factor is no one slip: the dimensions alone would give as much.
    return next(near, _FACTOR._replace(slip="") if len(ratios) > 1 else None)


def entries_off(right: Sequence[bool], shape: tuple[int, ...], items: Sequence[str] = ()) -> str:
    """A sentence that names the wrong entries of a vector or matrix; none for a scalar."""
    off = [at for at, is_right in enumerate(right) if not is_right]
    if not shape or not off:
        return ""
    if len(off) == len(right):
        return "Every entry is off."
    noun, verb = ("Entry", "is") if len(off) == 1 else ("Entries", "are")
    if len(shape) == 2:
        names = [f"({at // shape[1] + 1}, {at % shape[1] + 1})" for at in off]
        return f"{noun} {listed(names)} {verb} off, counting (row, column)."
    names = [f"{at + 1} ({items[at]})" if items else str(at + 1) for at in off]
    return f"{noun} {listed(names)} {verb} off."


def with_entries(reason: Reason | None, sentence: str, otherwise: Reason) -> Reason:
    if reason is None:
        return Reason("entries", sentence) if sentence else otherwise
    return reason._replace(message=f"{sentence} {reason.message}".strip())


def with_dimension(reason: Reason, fault: str | None) -> Reason:
    """A wrong dimension comes first, since a student can check it. The slip behind it follows, if known."""
    if not fault:
        return reason
    return reason._replace(name="dimension", message=f"{fault} {reason.message}" if reason.slip else fault)
