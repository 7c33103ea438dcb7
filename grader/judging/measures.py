"""Numbers with units, converted to the part's unit."""

import math
from collections.abc import Iterator
from typing import Any

from grader.judging.floats import value_at
from grader.judging.lazy import Array, np
from grader.problem import Form
from grader.reading.budget import remembered
from grader.reading.dimensions import Mismatch, dimension_of, in_words
from grader.reading.tree import PI, Node, entries, invert, listing, literal, number, shape_of, walk
from grader.units import PURE, UNITS, parse_unit

_ANGLE_FUNCTIONS = {"asin", "acos", "atan", "atan2", "acot", "asec", "acsc"}
_TIME = (0, 0, 1)


def _outer(node: Node) -> Iterator[Node]:
    """The units and angles that the value keeps: not the degrees inside a sine."""
    if node.op == "unit" or node.text in _ANGLE_FUNCTIONS:
        yield node
    elif node.op != "call" or node.text in ("sqrt", "cbrt", "abs", "min", "max"):
        for arg in node.args:
            yield from _outer(arg)


def units_of(node: Node) -> list[str]:
    return [part.text for part in _outer(node) if part.op == "unit"]


def _plain_value(node: Node) -> float:
    if (plain := literal(node)) is not None:
        return plain
    value = value_at(node, {})
    return value.real if abs(value.imag) <= 1e-12 * abs(value) else math.nan


def _is_in_radians(node: Node) -> bool:
    """An arctangent is an angle in radians, unless the student has multiplied it by 180/π."""
    converted = any(part == invert(PI) or part.text.startswith("57.") for part in walk(node))
    return any(_outer(node)) and not converted


def _measure(node: Node, unit: str, unit_required: bool) -> float:
    if node.op == "neg" and node.args[0].op == "product":
        return 0 - _measure(node.args[0], unit, unit_required)
    if node.op == "product":
        numbers = [literal(factor) for factor in node.args]
        rest = tuple(factor for factor, plain in zip(node.args, numbers, strict=True) if plain is None)
        if (size := _size_of_units(rest, unit)) is not None:
            return math.prod(plain for plain in numbers if plain is not None) * size
    return _convert(node, unit, unit_required)


@remembered(1024)
def _size_of_units(factors: tuple[Node, ...], unit: str) -> float | None:
    """A class's numbers all differ, but what follows them is much the same."""
    product = Node("product", factors)
    return _convert(product, unit, False) if units_of(product) else None


def _convert(node: Node, unit: str, unit_required: bool) -> float:
    target, units, value = parse_unit(unit), units_of(node), _plain_value(node)
    dimension = dimension_of(node, {}) if node.args or units else PURE
    if not units:
        if target.angular and target.dimension == PURE and _is_in_radians(node):
            return value / target.factor
        if unit_required and value and (target.dimension != PURE or target.factor != 1):
            raise Mismatch("This assignment asks for a unit with every number, and this has none.")
        return value
    if dimension != target.dimension:
        asked = f"in {unit}, or another unit of that kind" if unit else "a pure number"
        raise Mismatch(
            f"The unit does not fit: it has {in_words(dimension or PURE)}, and the answer is {asked}."
        )
    turning = [UNITS[name] for name in units if UNITS[name].angular]
    if not turning and (unit.endswith("Hz") or (unit == "rpm" and units == ["min"])):
        value *= math.tau  # a plain 1/s counts turns where the part asks for hertz
    elif (
        dimension == _TIME and [each.dimension != PURE for each in turning] == [True] and PI not in walk(node)
    ):
        value *= math.tau  # one over a frequency is a period
    return value / target.factor


def measure(value: Node, form: Form) -> list[float]:
    """The entries in the part's unit, NaN where undefined. Raises Mismatch if a unit does not fit."""
    return [_measure(entry, form.unit or "", form.unit_required) for entry in entries(value)]


def numbers_of(reference: Node) -> Array:
    values = [_plain_value(entry) for entry in entries(reference)]
    if not all(map(math.isfinite, values)):
        raise ValueError("the reference is not a real number")
    return np.array(values)


def as_tree(values: Array, like: Node) -> Node:
    """Numbers as a tree of the same shape as `like`."""
    return _nested(values.reshape(shape_of(like)).tolist())


def _nested(numbers: Any) -> Node:
    return listing(map(_nested, numbers)) if isinstance(numbers, list) else number(float(numbers.real))


def within_tolerance(values: Array, wanted: Array, rtol: float, scale: float | None) -> Array:
    """An entry is held to its own size, a zero to the smallest other, and all zeros to `scale`."""
    sizes = np.abs(wanted)
    if 0 in (each := sizes.ravel().tolist()):
        sizes[sizes == 0] = min(filter(None, each), default=scale or 0)
    with np.errstate(all="ignore"):
        return np.asarray(np.abs(values - wanted) <= (rtol + 1e-12) * sizes)
