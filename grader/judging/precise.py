"""A tree's value at one point, to as many digits as the numbers in it call for."""

import math
import threading
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any, Literal, TypeAlias

from grader.reading.budget import remembered, spend
from grader.reading.limits import check_magnitudes
from grader.reading.tree import DEGREE, Node
from grader.units import UNITS

Point: TypeAlias = tuple[tuple[str, float], ...]

_Known: TypeAlias = dict[Node, tuple[Any, int]]  # a value and its span

_MOST_KNOWN = 200
_BITS, _MOST_BITS = 192, 4096
_LARGEST_ARGUMENT_BITS = 24
_GROWING = {"exp", "sinh", "cosh", "tanh", "coth", "sech", "csch"}
_LOCK = threading.Lock()


class _OutOfReach(Exception):
    """The numbers at this point are too large or too small to work with."""


@cache
def _context() -> Any:
    import mpmath

    return mpmath.mp


class _Evaluation:
    """`span` is the largest binary exponent met, either way: a sum needs that many bits to lose nothing."""

    def __init__(self, point: Point, known: _Known) -> None:
        self.mp = _context()
        self.point = dict(point)
        self.span = 0
        self.known = known

    def value(self, node: Node) -> Any:
        if node.op in ("product", "sum", "neg", "inverse"):
            return self._work_out(node)
        if found := self.known.get(node):
            self.span = max(self.span, found[1])
            return found[0]
        outer, self.span = self.span, 0
        try:
            value = self._work_out(node)
            if len(self.known) < _MOST_KNOWN:
                self.known[node] = value, self.span
        finally:
            self.span = max(self.span, outer)
        return value

    def _work_out(self, node: Node) -> Any:
        op, args, text = node.op, node.args, node.text
        mp = self.mp
        if op == "symbol":
            return mp.mpf(self.point[text])
        if op == "number":
            return mp.mpf(int(text)) if text.isdigit() else mp.mpf(text)
        if op == "constant":
            return +mp.pi if text == "pi" else mp.mpc(0, 1)
        if op == "unit":
            return mp.pi / 180 if node == DEGREE else mp.mpf(UNITS[text].factor)
        values = [self.value(arg) for arg in args]
        if op == "product":
            return math.prod(values[1:], start=values[0])
        if op == "neg":
            return -values[0]
        if op == "inverse":
            return 1 / values[0]
        self.span = max(self.span, *(abs(mp.mag(value)) if value else 0 for value in values))
        if self.span > _MOST_BITS:
            raise _OutOfReach
        if op == "sum":
            return sum(values[1:], values[0])
        return self._power(values[0], values[1], args[1]) if op == "power" else self._call(text, values)

    def _power(self, base: Any, exponent: Any, written: Node) -> Any:
        if exponent and self.mp.mag(exponent) > _LARGEST_ARGUMENT_BITS:
            raise _OutOfReach
        if (
            written.op == "product"
            and not base.imag
            and base.real < 0
            and (size := check_magnitudes(written))
        ):
            # As at school, an odd root of a negative number is real.
            for root in (3, 5, 7, 9):
                if not float(size).is_integer() and abs(size * root - round(size * root)) < 1e-12:
                    return (-base) ** exponent * (-1) ** (round(size * root) % 2)
        return base**exponent

    def _call(self, name: str, values: list[Any]) -> Any:
        mp, first = self.mp, values[0]
        growth = first if name in _GROWING else first.imag
        if growth and mp.mag(growth) > _LARGEST_ARGUMENT_BITS:
            raise _OutOfReach
        if name == "eigenvalue":
            side = math.isqrt(len(values) - 1)
            matrix = mp.matrix([values[at : at + side] for at in range(1, len(values), side)])
            return sorted(root.real for root in mp.eig(matrix, right=False))[int(first)]
        if name in ("min", "max", "atan2", "cbrt"):
            if any(value.imag for value in values):
                raise ValueError(name)
            values = [value.real for value in values]
        special: dict[str, Callable[..., Any]] = {"abs": abs, "min": min, "max": max}
        result = (
            mp.sign(first) * mp.cbrt(abs(first))
            if name == "cbrt"
            else (special.get(name) or getattr(mp, name))(*values)
        )
        if not mp.isfinite(result):
            raise ValueError(name)
        return result


@lru_cache(maxsize=256)
def _known(point: Point, bits: int) -> _Known:
    """A class's answers are tried at the same points, and share their sines and powers."""
    return {}


@remembered(4096)
def _evaluate(node: Node, point: Point, bits: int) -> tuple[Any, int]:
    """The value, or None where it is undefined, and its span."""
    spend(node.size * (3 + bits // 64 + bits**2 // 100_000))
    evaluation = _Evaluation(point, _known(point, bits))
    with _LOCK, evaluation.mp.workprec(bits):
        try:
            return evaluation.value(node), evaluation.span
        except (ZeroDivisionError, ValueError):
            return None, evaluation.span


def _enough_bits(nodes: tuple[Node, ...], point: Point) -> int:
    needed = 128 + 2 * max(_evaluate(node, point, _BITS)[1] for node in nodes)
    if needed > _MOST_BITS:
        raise _OutOfReach
    return max(_BITS, 64 * math.ceil(needed / 64))


def phase(node: Node, point: Point) -> complex | None:
    """A value divided by its size: 0 if it is zero or undefined, None if it is out of reach."""
    try:
        value, _ = _evaluate(node, point, _enough_bits((node,), point))
    except _OutOfReach:
        return None
    return complex(value / abs(value)) if value else 0


def compare_at(
    answer: Node, reference: Node, point: Point, *, real: bool = True, estimate: complex | None = None
) -> Literal["equal", "different", "unknown"]:
    """`estimate` is their difference in floating point, if known."""
    mp = _context()
    try:
        bits = _enough_bits((answer, reference), point)
        value, wanted = _evaluate(answer, point, bits)[0], _evaluate(reference, point, bits)[0]
        if wanted is None or (real and abs(wanted.imag) > 1e-15 * abs(wanted)):
            return "unknown"
        if value is None:
            return "different"
        gap = mp.fsub(value, wanted, exact=True)
        if not gap or (wanted and mp.mag(gap) < mp.mag(wanted) - bits + 40):
            return "equal"
        if estimate is not None and abs(gap - estimate) < 1e-6 * abs(gap):
            return "different"
        # Rounding noise shrinks when the digits double; a true difference stays.
        value, wanted = _evaluate(answer, point, 2 * bits)[0], _evaluate(reference, point, 2 * bits)[0]
    except _OutOfReach:
        return "unknown"
    if value is None or wanted is None:
        return "different"
    finer = mp.fsub(value, wanted, exact=True)
    return "equal" if not finer or mp.mag(finer) < mp.mag(gap) - bits // 8 else "different"
