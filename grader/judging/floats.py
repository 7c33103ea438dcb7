"""A tree's value in floating point: at many points at once with NumPy, or at one in plain Python.

What is undefined comes out as NaN or ∞.
"""

import cmath
import math
import operator
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, TypeAlias

from grader.judging.lazy import Array, np
from grader.reading.budget import spend
from grader.reading.tree import ONE, ZERO, Node, is_complex, literal
from grader.units import UNITS

Points: TypeAlias = Mapping[str, Array]
_Operations: TypeAlias = Mapping[str, Callable[..., Any]]

_NOISE = 1e-15  # of the terms of a sum, or the argument of a sine
_LARGEST_SOURCE = 1e3  # a larger term or argument counts as this large


def _eigenvalue(index: Array, *entries: Array) -> Array:
    side = math.isqrt(len(entries))
    stacked = np.stack(np.broadcast_arrays(*entries), axis=-1)
    finite = np.isfinite(stacked).all(axis=-1)
    roots = np.linalg.eigvals(np.nan_to_num(stacked).reshape(*stacked.shape[:-1], side, side))
    real = np.abs(roots.imag).max(axis=-1) <= 1e-7 * np.abs(roots).max(axis=-1)
    return np.where(finite & real, np.sort(roots.real)[..., int(index.real)], np.nan)


def _elementary(library: Any) -> dict[str, Callable[..., Any]]:
    names = "sin cos tan sinh cosh tanh asin acos atan asinh acosh atanh exp log sqrt"
    return {name: getattr(library, name) for name in names.split()} | {
        "cot": lambda x: 1 / library.tan(x),
        "sec": lambda x: 1 / library.cos(x),
        "csc": lambda x: 1 / library.sin(x),
        "coth": lambda x: 1 / library.tanh(x),
        "sech": lambda x: 1 / library.cosh(x),
        "csch": lambda x: 1 / library.sinh(x),
        "acot": lambda x: library.atan(1 / x),
        "asec": lambda x: library.acos(1 / x),
        "acsc": lambda x: library.asin(1 / x),
        "abs": abs,
        "re": lambda x: x.real,
        "im": lambda x: x.imag,
        "conj": lambda x: x.conjugate(),
        "power": operator.pow,
    }


@cache
def _on_arrays(in_complex: bool) -> _Operations:
    def real(x: Array) -> Array:
        return np.where(np.imag(x) == 0, np.real(x), np.nan)

    return _elementary(np) | {
        "number": np.complex128 if in_complex else np.float64,
        "sum": lambda *terms: sum(terms[1:], terms[0]),
        "sign": np.sign,
        "cbrt": lambda x: np.cbrt(real(x)),
        "atan2": lambda y, x: np.atan2(real(y), real(x)),
        "min": lambda *xs: np.min(np.broadcast_arrays(*map(real, xs)), axis=0),
        "max": lambda *xs: np.max(np.broadcast_arrays(*map(real, xs)), axis=0),
        "eigenvalue": _eigenvalue,
    }


@cache
def _on_numbers(in_complex: bool) -> _Operations:
    library: Any = cmath if in_complex else math

    def real(x: complex) -> float:
        if x.imag:
            raise ValueError(x)
        return x.real

    def clean(value: complex, *sources: complex) -> complex:
        """cos(90°) is 0, and not 6e-17."""
        return value * 0 if abs(value) < _NOISE * min(max(map(abs, sources)), _LARGEST_SOURCE) else value

    def total(*terms: complex) -> complex:
        value = sum(terms)
        return value if abs(value) > _NOISE * _LARGEST_SOURCE else clean(value, *terms)

    return _elementary(library) | {
        "number": complex if in_complex else float,
        "power": operator.pow if in_complex else math.pow,
        "sum": total,
        "sin": lambda x: clean(library.sin(x), x),
        "cos": lambda x: clean(library.cos(x), x),
        "tan": lambda x: clean(library.tan(x), x),
        "sign": lambda x: x and x / abs(x),
        "cbrt": lambda x: math.cbrt(real(x)),
        "atan2": lambda y, x: math.atan2(real(y), real(x)),
        "min": lambda *xs: min(map(real, xs)),
        "max": lambda *xs: max(map(real, xs)),
        "eigenvalue": lambda *xs: float(_eigenvalue(*map(np.asarray, xs))),  # only in an author's formula
    }


def evaluate(node: Node, points: Points) -> Array:
    """A scalar tree's value at each point, in SI units. With no symbols there is one point."""
    size = len(next(iter(points.values()))) if points else 1
    if (plain := literal(node)) is not None:
        return np.array([plain] * size)
    spend(node.size * (1 + size // 300))
    if in_complex := is_complex(node):
        points = {name: values + 0j for name, values in points.items()}
    with np.errstate(all="ignore"):
        value = np.asarray(_value(node, points, _on_arrays(in_complex)))
    return value if value.shape == (size,) else np.full(size, value)


def value_at(node: Node, point: Mapping[str, float]) -> complex:
    """A scalar tree's value at one point, in SI units. It needs no NumPy."""
    spend(node.size)
    try:
        value: complex = _value(node, point, _on_numbers(is_complex(node)))
    except (ArithmeticError, ValueError):
        return math.nan
    return _tidied(value)


class Batch:
    """Many trees that are much alike, such as a formula's mutations. What they share is worked out once."""

    def __init__(self, trees: Sequence[Node]) -> None:
        self._trees = trees
        self._steps: dict[tuple[Any, ...], int] = {}  # a leaf, or a function and the places of its arguments
        self._is_real = not any(map(is_complex, trees))
        seen: dict[int, int] = {}
        self._results = [self._place(tree, seen) for tree in trees]
        self._work = sum(tree.size for tree in trees)

    def values_at(self, point: Mapping[str, float]) -> list[complex]:
        """What `value_at` gives for each tree, and at the same charge."""
        if not self._is_real:
            return [value_at(tree, point) for tree in self._trees]
        spend(self._work)
        operations, values = _on_numbers(False), list[Any]()
        for step in self._steps:
            try:
                if len(step) == 3:
                    values.append(step[0](values[step[1]], values[step[2]]))
                elif len(step) == 1:
                    values.append(_value(step[0], point, operations))
                else:
                    values.append(step[0](*[values[place] for place in step[1:]]))
            except (ArithmeticError, ValueError, TypeError, AttributeError):  # or an argument is None
                values.append(None)
        return [math.nan if values[place] is None else _tidied(values[place]) for place in self._results]

    def _place(self, node: Node, seen: dict[int, int]) -> int:
        if (place := seen.get(id(node))) is not None:
            return place
        op, args, text = node.op, node.args, node.text
        if not args:
            place = self._step(node)
        elif op == "product":
            place = self._place(args[0], seen)
            for arg in args[1:]:
                by, factor = (operator.truediv, arg.args[0]) if arg.op == "inverse" else (operator.mul, arg)
                place = self._step(by, place, self._place(factor, seen))
        elif op in ("neg", "inverse"):
            by, first = (operator.sub, ZERO) if op == "neg" else (operator.truediv, ONE)
            place = self._step(by, self._step(first), self._place(args[0], seen))
        else:
            function = _on_numbers(False)[text if op == "call" else op]
            place = self._step(function, *[self._place(arg, seen) for arg in args])
        seen[id(node)] = place
        return place

    def _step(self, *step: Any) -> int:
        return self._steps.setdefault(step, len(self._steps))


def _tidied(value: complex) -> complex:
    if type(value) is float:
        return value if -math.inf < value < math.inf else math.nan
    if not magnitude(value) < math.inf:
        return math.nan
    return value if value.imag else value.real


def magnitude(value: complex) -> float:
    """As `abs`, which can raise for a complex number that is huge or undefined."""
    return math.hypot(value.real, value.imag)


def _value(node: Node, points: Mapping[str, Any], operations: _Operations) -> Any:
    op, args, text = node.op, node.args, node.text
    if op == "symbol":
        return points[text]
    if op == "number":
        return operations[op](float(text))
    if op == "product":
        result = _value(args[0], points, operations)
        for arg in args[1:]:
            if arg.op == "inverse":
                result = result / _value(arg.args[0], points, operations)
            else:
                result = result * _value(arg, points, operations)
        return result
    if op == "constant":
        return operations["number"](math.pi if text == "pi" else 1j)
    if op == "unit":
        return operations["number"](UNITS[text].factor)
    values = [_value(arg, points, operations) for arg in args]
    if op == "neg":
        return 0 - values[0]  # not -x, whose imaginary part of -0 would pick the other square root
    if op == "inverse":
        return 1 / values[0]
    return operations[text if op == "call" else op](*values)
