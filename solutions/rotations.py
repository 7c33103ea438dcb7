"""Passive turns: the matrix takes a fixed vector's old components to its new ones."""

from typing import Literal

import sympy as sp

from solutions._symbolic import Matrix, Scalar, Tensor, Vector, scalar, square, vector

__all__ = ["classify", "next_axis", "order_defect", "plane_turn", "turn", "turns"]


def plane_turn(angle: Scalar) -> Matrix:
    """Axes in a plane turned anticlockwise. The rows are the new axes, a quarter turn apart."""
    cosine, sine = sp.cos(scalar(angle)), sp.sin(scalar(angle))
    return Matrix([[cosine, sine], [-sine, cosine]])


def turn(axis: str, angle: Scalar) -> Matrix:
    """Axes turned about their own "x", "y" or "z", anticlockwise as seen from its tip."""
    if axis not in ("x", "y", "z"):
        raise ValueError(f'The axis of a turn is "x", "y" or "z", not {axis!r}.')
    fixed = "xyz".index(axis)
    cyclic = [(index - fixed - 1) % 3 for index in range(3)]
    return Matrix(sp.diag(plane_turn(angle), 1).extract(cyclic, cyclic))


def turns(*steps: tuple[str, Scalar]) -> Matrix:
    """Turns made in the order given, each about an axis as the turns before have left it."""
    matrix = Matrix.eye(3)
    for axis, angle in steps:
        matrix = turn(axis, angle) * matrix
    return matrix


def order_defect(first: tuple[str, Scalar], second: tuple[str, Scalar]) -> Matrix:
    """`turns(first, second) - turns(second, first)` for small angles, to second order."""
    angle = sp.Dummy(real=True)
    one, other = (turn(axis, angle).diff(angle).subs(angle, 0) * scalar(by) for axis, by in (first, second))
    return other * one - one * other


def next_axis(first: Vector, second: Vector) -> Matrix:
    """The axis of a right-handed frame that comes after these two, in cyclic order."""
    return vector(first).cross(vector(second))


def classify(matrix: Tensor) -> Literal["rotation", "reflection", "neither"]:
    """An orthogonal matrix with determinant −1 counts as a reflection, though it may also turn."""
    candidate = square(matrix)
    if not all(map(_vanishes, candidate * candidate.T - sp.eye(candidate.rows))):
        return "neither"
    return "rotation" if _vanishes(candidate.det(method="laplace") - 1) else "reflection"


def _vanishes(entry: sp.Expr) -> bool:
    return bool(abs(entry.evalf()) < 1e-12 if entry.is_number else sp.trigsimp(sp.expand(entry)) == 0)
