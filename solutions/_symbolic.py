"""Between the caller's values and the private symbols that each result is derived on."""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import sympy as sp

Scalar: TypeAlias = "sp.Expr | float"
Vector: TypeAlias = "sp.MatrixBase | Iterable[Scalar]"
Tensor: TypeAlias = "sp.MatrixBase | Iterable[Iterable[Scalar]]"
Matrix: TypeAlias = sp.ImmutableMatrix

_MOST_SYMBOLS_FACTORISED = 10  # beyond that it takes seconds, and nobody reads the result


def scalar(value: Scalar) -> sp.Expr:
    return sp.sympify(value, strict=True)


def vector(entries: Vector) -> Matrix:
    column = [scalar(entry) for entry in entries]
    if len(column) != 3:
        raise ValueError(f"A vector has three components, not {len(column)}.")
    return Matrix(column)


def square(rows: Tensor) -> Matrix:
    if isinstance(rows, sp.MatrixBase):
        matrix = Matrix(rows)
    else:
        matrix = Matrix([[scalar(entry) for entry in row] for row in rows])
    if not matrix.is_square:
        raise ValueError(f"Expected a square matrix, not {matrix.rows} by {matrix.cols}.")
    return matrix


def private(names: str, **assumptions: bool) -> tuple[sp.Dummy, ...]:
    """Real symbols that cannot clash with a caller's."""
    return tuple(sp.Dummy(name, real=True, **assumptions) for name in names.split())


def put(formula: Any, symbols: Sequence[sp.Symbol], values: Iterable[Scalar]) -> Any:
    """The formula, or matrix of formulas, with the values in place of the symbols, all at once."""
    return formula.xreplace(dict(zip(symbols, map(scalar, values), strict=True)))


def tidy(formula: sp.Expr) -> sp.Expr:
    """Factorised, with a leading minus taken into a difference: (b − a) c rather than −(a − b) c."""
    if formula.is_number:
        return sp.expand(formula)
    if len(formula.free_symbols) > _MOST_SYMBOLS_FACTORISED:
        return formula
    if formula.has(sp.Float):  # factorising would scale every coefficient by the first
        return sp.expand_mul(formula)
    factored = sp.factor(formula)
    coefficient, factors = factored.as_coeff_mul()
    if coefficient < 0:
        for index, factor in enumerate(factors):
            if factor.is_Add and any(term.could_extract_minus_sign() for term in factor.args):
                return sp.Mul(-coefficient, *factors[:index], -factor, *factors[index + 1 :])
    return factored


def square_root(formula: sp.Expr) -> sp.Expr:
    """With one radical, 2√(a b), where SymPy would give each positive symbol its own."""
    factors = sp.Mul.make_args(sp.sqrt(formula))
    radicals, rest = sp.sift(factors, lambda f: bool(f.is_Pow and abs(f.exp) == sp.S.Half), binary=True)
    if len(radicals) < 2 or formula.is_number:
        return sp.Mul(*factors)
    radicand = sp.Mul(*(radical.base ** (2 * radical.exp) for radical in radicals))
    return sp.Mul(*rest, sp.Pow(radicand, sp.S.Half, evaluate=False), evaluate=False)


def pythagoras(formula: sp.Expr, *angles: sp.Symbol) -> sp.Expr:
    """Expanded, with cos² = 1 − sin² used throughout: a normal form, and far quicker than `trigsimp`."""
    formula = sp.expand(formula)
    cosines = {sp.cos(angle): sp.sin(angle) for angle in angles}
    lowered = {
        power: power.base ** (power.exp % 2) * (1 - cosines[power.base] ** 2) ** (power.exp // 2)
        for power in formula.atoms(sp.Pow)
        if power.base in cosines and power.exp > 1
    }
    return sp.expand(formula.xreplace(lowered))


def root(linear: sp.Expr, unknown: sp.Symbol) -> sp.Expr:
    """Where a formula of the first degree in the unknown vanishes."""
    return -linear.xreplace({unknown: sp.S.Zero}) / linear.diff(unknown)


def time_derivative(formula: Any, variables: Iterable[sp.Symbol], rates: Iterable[sp.Expr]) -> Any:
    """The chain rule, for variables that are plain symbols."""
    first, *rest = (formula.diff(variable) * rate for variable, rate in zip(variables, rates, strict=True))
    return sum(rest, first)
