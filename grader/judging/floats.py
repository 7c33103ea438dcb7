"""A tree's value at many points at once, in floating point. What is undefined comes out as NaN or ∞."""

import math
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from grader.reading.tree import Node, is_complex, literal
from grader.units import UNITS

Array: TypeAlias = NDArray[Any]
Points: TypeAlias = Mapping[str, Array]


def _eigenvalue(index: Array, *entries: Array) -> Array:
    side = math.isqrt(len(entries))
    stacked = np.stack(np.broadcast_arrays(*entries), axis=-1)
    finite = np.isfinite(stacked).all(axis=-1)
    roots = np.linalg.eigvals(np.nan_to_num(stacked).reshape(*stacked.shape[:-1], side, side))
    real = np.abs(roots.imag).max(axis=-1) <= 1e-7 * np.abs(roots).max(axis=-1)
    return np.where(finite & real, np.sort(roots.real)[..., int(index.real)], np.nan)


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    name: getattr(np, name)
    for name in [
        "sin",
        "cos",
        "tan",
        "sinh",
        "cosh",
        "tanh",
        "asin",
        "acos",
        "atan",
        "asinh",
        "acosh",
        "atanh",
        "exp",
        "log",
        "sqrt",
        "abs",
        "sign",
        "conj",
    ]
}
_FUNCTIONS |= {
    "cot": lambda x: 1 / np.tan(x),
    "sec": lambda x: 1 / np.cos(x),
    "csc": lambda x: 1 / np.sin(x),
    "coth": lambda x: 1 / np.tanh(x),
    "sech": lambda x: 1 / np.cosh(x),
    "csch": lambda x: 1 / np.sinh(x),
    "acot": lambda x: np.atan(1 / x),
    "asec": lambda x: np.acos(1 / x),
    "acsc": lambda x: np.asin(1 / x),
    "re": np.real,
    "im": np.imag,
    "cbrt": lambda x: np.cbrt(_real(x)),
    "atan2": lambda y, x: np.atan2(_real(y), _real(x)),
    "min": lambda *xs: np.min(np.broadcast_arrays(*map(_real, xs)), axis=0),
    "max": lambda *xs: np.max(np.broadcast_arrays(*map(_real, xs)), axis=0),
    "eigenvalue": _eigenvalue,
}


def _real(x: Array) -> Array:
    return np.where(np.imag(x) == 0, np.real(x), np.nan)


def evaluate(node: Node, points: Points) -> Array:
    """A scalar tree's value at each point, in SI units. With no symbols there is one point."""
    size = len(next(iter(points.values()))) if points else 1
    if (plain := literal(node)) is not None:
        return np.array([plain] * size)
    with np.errstate(all="ignore"):
        if is_complex(node):
            value = _value(node, {name: values + 0j for name, values in points.items()}, np.complex128)
        else:
            value = _value(node, points, np.float64)
    return value if value.shape == (size,) else np.full(size, value)


def _value(node: Node, points: Points, scalar: Callable[[Any], Any]) -> Any:
    op, args, text = node
    if op == "symbol":
        return points[text]
    if op == "number":
        return scalar(float(text))
    if op == "product":
        result = _value(args[0], points, scalar)
        for arg in args[1:]:
            if arg.op == "inverse":
                result = result / _value(arg.args[0], points, scalar)
            else:
                result = result * _value(arg, points, scalar)
        return result
    if op == "constant":
        return scalar(math.pi if text == "pi" else 1j)
    if op == "unit":
        return scalar(UNITS[text].factor)
    values = [_value(arg, points, scalar) for arg in args]
    if op == "sum":
        return sum(values[1:], values[0])
    if op == "neg":
        return 0 - values[0]  # not -x, whose imaginary part of -0 would pick the other square root
    if op == "power":
        return values[0] ** values[1]
    if op == "inverse":
        return 1 / values[0]
    return np.asarray(_FUNCTIONS[text](*values))
