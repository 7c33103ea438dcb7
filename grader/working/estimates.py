"""A formula's value at one point, with how far it may be off for the digits that were shown."""

import cmath
import math
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from grader.reading.budget import spend
from grader.reading.functions import INVERSES
from grader.reading.tree import Node, contains, entries, shape_of, walk
from grader.units import UNITS

_NOISE = 1e-9
_FUNCTIONS: dict[str, Callable[..., complex]] = {
    name: getattr(cmath, name)
    for name in (*INVERSES.keys() - {"cot", "sec", "csc"}, "asin", "acos", "atan", "exp", "log", "sqrt")
} | {
    "abs": abs,
    "cot": lambda z: 1 / cmath.tan(z),
    "sec": lambda z: 1 / cmath.cos(z),
    "csc": lambda z: 1 / cmath.sin(z),
    "re": lambda z: z.real,
    "im": lambda z: z.imag,
    "conj": lambda z: z.conjugate(),
    "sign": lambda z: z and z / abs(z),
    "cbrt": lambda z: math.cbrt(z.real),
    "atan2": lambda y, x: math.atan2(y.real, x.real),
    "min": lambda *zs: min(z.real for z in zs),
    "max": lambda *zs: max(z.real for z in zs),
}  # fmt: skip
_ARITHMETIC: dict[str, Any] = {
    "product": lambda *factors: math.prod(factors),
    "neg": lambda z: 0 - z,
    "inverse": lambda z: 1 / z,
    "power": lambda base, exponent: complex(base) ** exponent,
}


class Estimate(NamedTuple):
    value: complex
    slack: float = 0.0

    def scaled(self, factor: float) -> "Estimate":
        return Estimate(self.value * factor, self.slack * abs(factor))

    def meets(self, other: "Estimate", rtol: float = 0) -> bool:
        size = max(abs(self.value), abs(other.value))
        return abs(self.value - other.value) <= self.slack + other.slack + (rtol + _NOISE) * size


def is_literal(node: Node) -> bool:
    """Whether this is just a number as one writes a result: with a sign, a power of ten and a unit."""
    if node.op in ("neg", "list"):
        return all(map(is_literal, node.args))
    factors = node.args if node.op == "product" else (node,)
    rest = [f for f in factors if not _is_unit(f) and not (f.op == "power" and f.args[0].text == "10")]
    return len(rest) == 1 and (
        rest[0].op == "number" or (rest[0] is not node and rest[0].op != "product" and is_literal(rest[0]))
    )


def _is_unit(node: Node) -> bool:
    if node.op in ("power", "inverse"):
        return _is_unit(node.args[0])
    return node.op == "unit" or (node.op == "product" and all(map(_is_unit, node.args)))


def digits_of(text: str) -> int:
    return len(text.partition("e")[0].replace(".", "").lstrip("0"))


def is_rounded(node: Node) -> bool:
    return any(part.op == "number" and "." in part.text and digits_of(part.text) > 1 for part in walk(node))


@lru_cache(maxsize=4096)
def _last_place(text: str, alone: bool) -> float:
    """What a number may be off by. Inside a formula, whole numbers and the likes of 0.5 are exact."""
    mantissa, _, exponent = text.partition("e")
    digits, scale = digits_of(text), 10.0 ** int(exponent or 0)
    if "." in mantissa:
        is_exact = not alone and (digits < 2 or mantissa in ("0.25", "0.75", "1.5", "2.5"))
        share = 1 if digits > 2 else 0.5  # a long number may have been cut short
        return 0 if is_exact or not digits else share * scale * 10.0 ** -len(mantissa.partition(".")[2])
    zeros = min(len(mantissa) - len(mantissa.rstrip("0")), max(digits - 2, 0))
    return 0.5 * scale * 10.0**zeros if digits > (1 if alone else 3) else 0


def estimate(
    node: Node, point: Mapping[str, complex], *, in_degrees: bool = False, units: bool = True
) -> list[Estimate] | None:
    """One for each entry, in SI units. None where it has no value. With no `units`, each counts as 1."""
    spend(node.size)
    try:
        found = [
            Estimate(*_at(entry, is_literal(entry), point, in_degrees, units)) for entry in entries(node)
        ]
    except (ArithmeticError, ValueError, KeyError):
        return None
    return found if all(cmath.isfinite(each.value) and math.isfinite(each.slack) for each in found) else None


def _at(
    node: Node, alone: bool, point: Mapping[str, complex], in_degrees: bool, units: bool
) -> tuple[complex, float]:
    op = node.op
    if op == "number":
        return float(node.text), _last_place(node.text, alone)
    if op == "symbol":
        return point[node.text], 0.0
    if op == "unit":
        return UNITS[node.text].factor if units else 1, 0.0
    if op == "constant":
        return math.pi if node.text == "pi" else 1j, 0.0
    alone = alone and op in ("neg", "product")
    values, slacks = [], []
    for arg in node.args:
        value, slack = _at(arg, alone, point, in_degrees, units)
        values.append(value)
        slacks.append(slack)
    if op == "sum":
        return sum(values), sum([s + _NOISE * abs(v) for v, s in zip(values, slacks, strict=True)])
    if op == "power":
        slacks[1] = 0
    function = _ARITHMETIC.get(op) or _function(node, in_degrees)
    value, spread = function(*values), 0.0
    for n, slack in enumerate(slacks) if any(slacks) else ():
        spread += abs(function(*values[:n], values[n] + slack, *values[n + 1 :]) - value) if slack else 0
    return value, spread + 1e-15 if op == "call" else spread


def _function(node: Node, in_degrees: bool) -> Callable[..., complex]:
    function = _FUNCTIONS[node.text]
    if (
        in_degrees
        and node.text in ("sin", "cos", "tan", "cot")
        and not contains(node, "unit")
        and not contains(node, "symbol")
    ):
        return lambda z: function(z * math.pi / 180)
    return function


def agree(one: Node, other: Node, point: Mapping[str, complex], rtol: float = 0) -> bool:
    """Whether two values are the same at a point, as far as their digits tell."""
    if one == other:
        return True
    first, second = estimate(one, point), estimate(other, point)
    if not first or not second or shape_of(one) != shape_of(other):
        return False
    return all(a.meets(b, rtol) for a, b in zip(first, second, strict=True))


def are_parallel(one: Node, other: Node, point: Mapping[str, complex]) -> bool:
    first, second = ([each.value for each in estimate(node, point) or ()] for node in (one, other))
    if not first or len(first) != len(second):
        return False
    overlap = abs(sum(a * b.conjugate() for a, b in zip(first, second, strict=True)))
    return overlap > 0.9999 * math.hypot(*map(abs, first)) * math.hypot(*map(abs, second))
