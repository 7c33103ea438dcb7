"""Formulas compiled once, so that a student's numbers cost no SymPy."""

import cmath
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from math import isqrt
from typing import Any, TypeAlias

import numpy as np
import sympy as sp

from grader.authoring.formulas import Formula, as_formula, entries_of, shape_of
from grader.errors import PolhodeError

Point: TypeAlias = Mapping[str, float]  # each symbol's value, in SI units and radians

_IN_MATH = (sp.sin, sp.cos, sp.tan, sp.asin, sp.acos, sp.atan, sp.atan2, sp.exp, sp.log, sp.Abs, sp.Piecewise)
_NUDGE = 1e-9


class Undefined(PolhodeError):
    """A formula has no value at a point."""


class Eigenvalue(sp.Function):  # type: ignore[misc]
    """`Eigenvalue(k, *entries)` of a symmetric matrix, counted from the least."""

    is_real = True

    @staticmethod
    def _imp_(index: int, *entries: float) -> float:
        return float(np.linalg.eigvalsh(np.array(entries, float).reshape(isqrt(len(entries)), -1))[index])


def eigenvalues(tensor: Formula) -> Formula:
    """The eigenvalues of a symmetric matrix in ascending order, found numerically for each student."""
    matrix = as_formula(tensor)
    return sp.ImmutableMatrix([Eigenvalue(index, *matrix) for index in range(matrix.rows)])


class Compiled:
    def __init__(self, formula: Formula) -> None:
        self.shape = shape_of(formula)
        entries = entries_of(formula)
        symbols = sorted(formula.free_symbols, key=str)
        self._names = [symbol.name for symbol in symbols]
        self._lookup = [entry.name for entry in entries] if all(e.is_Symbol for e in entries) else None
        if self._lookup is None:
            plain = all(isinstance(call, (*_IN_MATH, Eigenvalue)) for call in formula.atoms(sp.Function))
            library = "math" if plain and not formula.has(sp.I) else "mpmath"
            self._function: Callable[..., list[Any]] = sp.lambdify(
                symbols, entries, library, docstring_limit=0
            )

    def holds(self, point: Point) -> bool:
        """Whether a condition is true. One that is undefined is not."""
        try:
            return bool(self._function(*self._arguments(point))[0])
        except (ArithmeticError, ValueError, TypeError):
            return False

    def complex(self, point: Point) -> list[complex]:
        """The entries, with what is only rounding error made zero."""
        arguments = self._arguments(point)
        if self._lookup is not None:
            return [point[name] for name in self._lookup]
        entries = self._at(arguments)
        try:
            nearby = self._at([value * (1 + _NUDGE * (2 + i) ** 0.5) for i, value in enumerate(arguments)])
        except Undefined:
            nearby = entries
        # Rounding error has no size to know it by, but the least nudge of the data swamps it.
        return [
            0 if abs(here) < 0.01 * abs(near) else here for here, near in zip(entries, nearby, strict=True)
        ]

    def real(self, point: Point) -> list[float]:
        entries = self.complex(point)
        if any(abs(entry.imag) > 1e-9 * abs(entry) for entry in entries):
            raise Undefined("A value is not real for some numbers.", mend="Rule them out with x.require.")
        return [entry.real for entry in entries]

    def _arguments(self, point: Point) -> list[float]:
        try:
            return [point[name] for name in self._names]
        except KeyError as error:
            raise PolhodeError(f"The symbol {error.args[0]} has no value here.") from None

    def _at(self, arguments: Sequence[float]) -> list[Any]:
        try:
            entries = [complex(entry) for entry in self._function(*arguments)]
            if all(map(cmath.isfinite, entries)):
                return entries
        except (ArithmeticError, ValueError, TypeError):
            pass
        raise Undefined("A value is undefined for some numbers.", mend="Rule them out with x.require.")


compiled = lru_cache(maxsize=4096)(Compiled)


def tidy(number: float, digits: int = 12) -> float:
    """Without the last bits, in which machines differ: 0.15000000000000002 is 0.15."""
    return float(f"{number:.{digits}g}") + 0.0
