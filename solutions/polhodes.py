"""The path of ω in a free body, where the ellipsoids of constant T and constant L² meet.

Principal axes are numbered 1, 2, 3 and are right-handed; their moments may come in any order.
"""

from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from solutions._symbolic import Matrix, Scalar, Vector, private, put, square_root, tidy, vector
from solutions.euler_equations import omega_dot
from solutions.tensors import angular_momentum, kinetic_energy

__all__ = [
    "Circulation",
    "circulation",
    "crossing",
    "invariants",
    "path",
    "period",
    "separatrix_slope",
    "settled",
]

_MOMENTS = private("I_1 I_2 I_3", positive=True)
_ENERGY, _MOMENTUM_SQUARED = private("T L^2")


@dataclass(frozen=True, slots=True)
class Circulation:
    axis: int
    side: int  # +1 or −1: which half of that axis ω circles
    sense: Literal["anticlockwise", "clockwise"]  # as seen from the tip of that half


def invariants(moments: Vector, omega: Vector) -> tuple[sp.Expr, sp.Expr]:
    """T and L²."""
    tensor, spin = sp.diag(*vector(moments)), vector(omega)
    momentum = angular_momentum(tensor, spin)
    return kinetic_energy(tensor, spin), momentum.dot(momentum)


def crossing(moments: Vector, energy: Scalar, momentum_squared: Scalar, axis: int) -> Matrix:
    """(ω_1², ω_2², ω_3²) where the component along `axis` vanishes. One is negative if it never does."""
    symbols = (*_MOMENTS, _ENERGY, _MOMENTUM_SQUARED)
    return put(_crossing(axis), symbols, (*vector(moments), energy, momentum_squared))


def separatrix_slope(moments: Vector) -> sp.Expr:
    """|ω_3/ω_1| on the polhodes that run into e_2, which must be the middle axis."""
    principal = vector(moments)
    squares = _crossing(2).xreplace({_MOMENTUM_SQUARED: 2 * _ENERGY * _MOMENTS[1]})
    return square_root(put(tidy(squares[2] / squares[0]), _MOMENTS, principal))


def settled(moments: Vector, omega: Vector, greatest: int) -> Matrix:
    """The ω of least energy for the L² of `omega`: it is along the axis of `greatest` moment, either way."""
    size = square_root(invariants(moments, omega)[1]) / vector(moments)[greatest - 1]
    return size * Matrix(sp.eye(3)[:, greatest - 1])


def circulation(moments: Vector, omega: Vector) -> Circulation:
    """Which way ω goes round. It circles the largest moment where L² > 2T I_middle, and else the smallest."""
    principal, spin = _numbers(moments), _numbers(omega)
    axis = _roles(principal, spin)[0]
    side = 1 if spin[axis] > 0 else -1
    swept = side * spin.cross(omega_dot(principal, spin))[axis]
    return Circulation(axis + 1, side, "anticlockwise" if swept > 0 else "clockwise")


def period(moments: Vector, omega: Vector) -> float:
    """The time in which ω goes once round its polhode."""
    principal, spin = _numbers(moments), _numbers(omega)
    axis, middle, _ = _roles(principal, spin)
    start, quarter = _ends(principal, spin)
    # With ω_middle = A sin s, Euler's equation for it makes ṡ proportional to √(1 − m sin² s).
    pace = abs(omega_dot(principal, start)[middle]) / quarter[middle]
    return float(4 * sp.elliptic_k(float(1 - (quarter[axis] / start[axis]) ** 2)) / pace)


def path(moments: Vector, omega: Vector, count: int = 121) -> NDArray[np.float64]:
    """The closed polhode through `omega`, to draw: `count` rows in the order that ω visits them."""
    principal, spin = _numbers(moments), _numbers(omega)
    axis, middle, far = _roles(principal, spin)
    ends = _ends(principal, spin)
    start, quarter = (np.array(end, dtype=float).ravel() for end in ends)
    phase = np.linspace(0, 2 * np.pi, count)[:, None]
    # The conserved quantities make each component's square linear in that of any other.
    points: NDArray[np.float64] = np.hypot(start * np.cos(phase), quarter * np.sin(phase))
    points[:, axis] *= np.sign(float(spin[axis]))
    points[:, far] *= np.sign(np.cos(phase[:, 0]))
    onward = np.sign(float(omega_dot(principal, points[0])[middle]))
    points[:, middle] *= onward * np.sign(np.sin(phase[:, 0]))
    return points


@cache
def _crossing(axis: int) -> Matrix:
    if axis not in (1, 2, 3):
        raise ValueError(f"A principal axis is numbered 1, 2 or 3, not {axis!r}.")
    squares = private("s_1 s_2 s_3", positive=True)
    energy, momentum_squared = invariants(_MOMENTS, map(sp.sqrt, squares))
    conserved = Matrix([energy, momentum_squared, squares[axis - 1]]).jacobian(squares)
    solved = conserved.adjugate(method="laplace") * Matrix([_ENERGY, _MOMENTUM_SQUARED, 0])
    return (solved / conserved.det(method="laplace")).applyfunc(tidy)


def _numbers(entries: Vector) -> Matrix:
    """As exact fractions, so that a polhode near an axis or the separatrix is not lost to rounding."""
    column = vector(entries)
    if column.free_symbols:
        raise ValueError("Tracing a polhode needs numbers for the moments and for ω.")
    return column.applyfunc(lambda entry: entry if entry.is_Rational else sp.Rational(float(entry)))


def _roles(moments: Matrix, omega: Matrix) -> tuple[int, int, int]:
    """The indices of the axis that ω circles, the middle axis and the remaining one."""
    least, middle, greatest = sorted(range(3), key=lambda index: moments[index])
    energy, momentum_squared = invariants(moments, omega)
    excess = momentum_squared - 2 * energy * moments[middle]
    if excess == 0 or omega_dot(moments, omega).is_zero_matrix:
        raise ValueError("This ω circles no axis: it is steady, or on the separatrix.")
    return (greatest, middle, least) if excess > 0 else (least, middle, greatest)


def _ends(moments: Matrix, omega: Matrix) -> tuple[Matrix, Matrix]:
    """The sizes of ω's components where the middle one vanishes, and a quarter of a period later."""
    _, middle, far = _roles(moments, omega)
    conserved = invariants(moments, omega)
    start, quarter = (crossing(moments, *conserved, index + 1).evalf() for index in (middle, far))
    return start.applyfunc(sp.sqrt), quarter.applyfunc(sp.sqrt)
