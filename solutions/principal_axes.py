"""Principal moments and axes, from the secular equation."""

from dataclasses import dataclass
from functools import cmp_to_key
from itertools import combinations
from typing import Literal, TypeAlias

import mpmath
import sympy as sp

from solutions._symbolic import Matrix, Scalar, Tensor, Vector, private, put, square, tidy, vector

__all__ = [
    "PrincipalAxes",
    "double_angle_tangent",
    "in_plane",
    "is_physical",
    "principal_axes",
    "secular_polynomial",
]

_Pair: TypeAlias = "tuple[sp.Expr, Matrix]"
(_MOMENT,) = private("lambda")
_ROUNDING = 1e-12


@dataclass(frozen=True, slots=True)
class PrincipalAxes:
    """Moments, ascending as far as their order is known, and a right-handed set of directions for them.

    Directions are the smallest whole numbers where that is possible, such as (1, −1, 0).
    """

    moments: tuple[sp.Expr, ...]
    directions: tuple[Matrix, ...]

    @property
    def axes(self) -> tuple[Matrix, ...]:
        """The directions as unit vectors."""
        return tuple(axis / sp.sqrt(sp.expand(axis.dot(axis))) for axis in self.directions)

    @property
    def matrix(self) -> Matrix:
        """The rotation V, with the axes as its columns, for which I = V D Vᵀ."""
        return Matrix.hstack(*self.axes)

    @property
    def diagonal(self) -> Matrix:
        return Matrix(sp.diag(*self.moments))

    @property
    def kind(self) -> Literal["spherical", "symmetric", "asymmetric"]:
        equal = sum(_equal(a, b) for a, b in combinations(self.moments, 2))
        return "asymmetric" if equal == 0 else "symmetric" if equal == 1 else "spherical"


def secular_polynomial(tensor: Tensor, moment: Scalar) -> sp.Expr:
    """det(I − λ1) at λ = `moment`, factorised as a product of (root − λ) where the roots allow it."""
    determinant = sp.expand((square(tensor) - _MOMENT * sp.eye(3)).det(method="laplace"))
    if determinant.has(sp.Float):
        return put(determinant, [_MOMENT], [moment])
    _, factors = sp.factor_list(determinant)
    monic = [(sp.Poly(factor, _MOMENT).monic(), power) for factor, power in factors if factor.has(_MOMENT)]
    product = sp.Mul(*(((-1) ** factor.degree() * factor.as_expr()) ** power for factor, power in monic))
    return put(product, [_MOMENT], [moment])


def principal_axes(tensor: Tensor) -> PrincipalAxes:
    """Exact where the tensor is exact and its secular equation factorises; otherwise in decimals.

    Where moments are equal, the directions given are one choice among many.
    """
    scale, matrix = _without_scale(square(tensor))
    if not all(_equal(a, b, matrix.trace()) for a, b in zip(matrix, matrix.T, strict=True)):
        raise ValueError("An inertia tensor is symmetric, and this matrix is not.")
    pairs = sorted(_exact_pairs(matrix) or _decimal_pairs(matrix), key=cmp_to_key(_compare))
    first, second, third = (direction for _, direction in pairs)
    handedness = first.cross(second).dot(third)
    if handedness.is_number:
        third = third if handedness > 0 else -third
    else:
        third = first.cross(second).applyfunc(tidy)
    return PrincipalAxes(tuple(tidy(scale * moment) for moment, _ in pairs), (first, second, third))


def in_plane(tensor: Tensor) -> tuple[_Pair, _Pair]:
    """For a tensor with z principal and I_xy ≠ 0: the other two moments, the lesser first, with their axes.

    Unlike `principal_axes`, this knows their order even when the entries are symbols.
    """
    (xx, xy), (_, yy) = square(tensor)[:2, :2].tolist()
    if xy.is_zero:
        raise ValueError("With no product of inertia, x and y are principal axes already.")
    spread = sp.sqrt((xx - yy) ** 2 + 4 * xy**2)
    lesser, greater = ((xx + yy + sign * spread) / 2 for sign in (-1, 1))
    return (lesser, vector((-xy, xx - lesser, 0))), (greater, vector((-xy, xx - greater, 0)))


def double_angle_tangent(tensor: Tensor, start: Vector, towards: Vector) -> sp.Expr:
    """tan 2δ, where turning two perpendicular unit axes by δ in their plane makes their product vanish."""
    (angle,), first, second = private("delta"), vector(start), vector(towards)
    cosine, sine = sp.cos(angle), sp.sin(angle)
    product = (first * cosine + second * sine).dot(square(tensor) * (second * cosine - first * sine))
    # It is a sum of cos 2δ and sin 2δ, whose coefficients are its values at 0 and π/4.
    return tidy(-product.subs(angle, 0) / product.subs(angle, sp.pi / 4))


def is_physical(moments: Vector) -> bool:
    """Whether some body has these principal moments: none is more than the sum of the other two."""
    _, numbers = _without_scale(sp.diag(*vector(moments)))
    half = numbers.trace() / 2
    return all(_equal(moment, half) or bool(moment < half) for moment in numbers.diagonal())


def _equal(a: sp.Expr, b: sp.Expr, size: Scalar = 0) -> bool:
    difference = sp.expand(a - b)
    if difference.is_Float and a.is_number:
        return bool(abs(difference) <= _ROUNDING * (abs(a) + abs(size)))
    return bool(difference == 0)


def _without_scale(matrix: Matrix) -> tuple[sp.Expr, Matrix]:
    """Split off a common factor such as M a², which is positive because the trace is."""
    if not matrix.free_symbols or matrix.trace() == 0:
        return sp.S.One, matrix
    _, scale = sp.factor(matrix.trace()).as_independent(*matrix.free_symbols, as_Add=False)
    numbers = (matrix / scale).applyfunc(sp.cancel)
    return (sp.S.One, matrix) if numbers.free_symbols else (scale, numbers)


def _compare(one: _Pair, other: _Pair) -> int:
    difference = tidy(one[0] - other[0])
    return -1 if difference.is_negative else 1 if difference.is_positive else 0


def _exact_pairs(matrix: Matrix) -> list[_Pair]:
    """Each moment with a direction; none if the secular equation has no tidy roots."""
    if matrix.is_diagonal():
        return [(matrix[index, index], Matrix.eye(3)[:, index]) for index in range(3)]
    if matrix.has(sp.Float):
        return []
    roots = sp.roots(secular_polynomial(matrix, _MOMENT), _MOMENT, cubics=False)
    if sum(roots.values()) < 3 or any(moment.has(sp.I) for moment in roots):
        return []
    return [
        (moment, _whole(direction))
        for moment, repeats in roots.items()
        for direction in _null_directions((matrix - moment * sp.eye(3)).expand(), repeats)
    ]


def _null_directions(singular: Matrix, count: int) -> list[Matrix]:
    """Perpendicular directions that are normal to every row."""
    rows = [singular[index, :].T for index in range(3)]
    if count == 1:
        return [_first_nonzero([a.cross(b) for a, b in combinations(rows, 2)])]
    normal = _first_nonzero(rows)
    first = _first_nonzero([normal.cross(Matrix.eye(3)[:, index]) for index in (2, 0)])
    return [first, normal.cross(first)]


def _first_nonzero(candidates: list[Matrix]) -> Matrix:
    return next(column for column in candidates if any(_nonzero(entry) for entry in column))


def _nonzero(entry: sp.Expr) -> bool:
    return bool((sp.trigsimp(entry) if entry.has(sp.sin, sp.cos) else sp.expand(entry)) != 0)


def _whole(direction: Matrix) -> Matrix:
    """Scaled to have no denominators and a positive first entry."""
    lead = next(entry for entry in direction if _nonzero(entry))
    ratios = [sp.cancel(sp.radsimp(sp.cancel(entry / lead))) for entry in direction]
    common = sp.lcm_list([sp.denom(sp.together(ratio)) for ratio in ratios])
    return vector(sp.cancel(ratio * common) for ratio in ratios)


def _decimal_pairs(matrix: Matrix) -> list[_Pair]:
    if matrix.free_symbols:
        raise ValueError("This tensor's secular equation does not factorise. Give its symbols exact values.")
    moments, axes = mpmath.eigsy(mpmath.matrix(matrix.evalf().tolist()))
    return [(sp.Float(moments[index]), vector(map(float, axes[:, index]))) for index in range(3)]
