"""A symmetric top on a fixed pivot, from its Lagrangian. Nothing here depends on the convention.

θ is the tilt from the upward vertical. For a formula in L_3 rather than ω_3, pass `omega_3=L_3 / I_3`.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

import numpy as np
import sympy as sp

from solutions import euler_angles
from solutions._symbolic import (
    Matrix,
    Scalar,
    Vector,
    private,
    put,
    pythagoras,
    root,
    scalar,
    square_root,
    tidy,
    time_derivative,
    vector,
)
from solutions.conventions import Convention

__all__ = ["Top", "free_steady_cosine"]

_I_1, _I_3, _WEIGHT = private("I_1 I_3 MgR", positive=True)
_THETA, _SPIN, _L_Z, _L_3, _U = private("theta omega_3 L_z L_3 u")
_RATES = _PHI_DOT, _THETA_DOT, _PSI_DOT = private("phi_dot theta_dot psi_dot")
_STATE = (_THETA, _SPIN, _PHI_DOT, _THETA_DOT)
_ANGLES = (0, _THETA, 0)  # φ and ψ are cyclic


@dataclass(frozen=True, slots=True)
class Top:
    """I_1 is about the pivot, and the centre of mass is at `distance` along e_3. Weightless, it is free."""

    I_1: Scalar
    I_3: Scalar
    mass: Scalar = 0
    g: Scalar = 0
    distance: Scalar = 0

    def lagrangian(self, theta: Scalar, rates: Vector) -> sp.Expr:
        """T − V, with `rates` (φ̇, θ̇, ψ̇) and V = 0 at the height of the pivot."""
        return self._put(_lagrangian(), (_THETA, *_RATES), (theta, *vector(rates)))

    def momenta(self, theta: Scalar, rates: Vector) -> Matrix:
        """(p_φ, p_θ, p_ψ). The first is L_z and the last is L_3, and both are conserved."""
        return self._put(_momenta(), (_THETA, *_RATES), (theta, *vector(rates)))

    def vertical_momentum(self, theta: Scalar, omega_3: Scalar, phi_dot: Scalar = 0) -> sp.Expr:
        return self._at(_with_spin(_momenta()[0]), theta, omega_3, phi_dot)

    def horizontal_momentum(self, theta: Scalar, omega_3: Scalar, phi_dot: Scalar = 0) -> sp.Expr:
        """The horizontal component of L in the direction that the axle leans."""
        return self._at(_horizontal_momentum(), theta, omega_3, phi_dot)

    def energy(self, theta: Scalar, omega_3: Scalar, phi_dot: Scalar = 0, theta_dot: Scalar = 0) -> sp.Expr:
        return self._at(_energy(), theta, omega_3, phi_dot, theta_dot)

    def tilt_acceleration(self, theta: Scalar, omega_3: Scalar, phi_dot: Scalar = 0) -> sp.Expr:
        """θ̈, from the Euler-Lagrange equation."""
        return self._at(_tilt_torque() / _I_1, theta, omega_3, phi_dot)

    def precession_rate(self, theta: Scalar, L_z: Scalar, L_3: Scalar) -> sp.Expr:
        """φ̇ at any tilt that the top reaches."""
        return self._put(_precession_rate(), (_THETA, _L_Z, _L_3), (theta, L_z, L_3))

    def effective_potential(self, theta: Scalar, L_z: Scalar, L_3: Scalar) -> sp.Expr:
        """U, in E = ½ I_1 θ̇² + U. It includes the constant L_3²/(2 I_3)."""
        return self._put(_effective_potential(), (_THETA, _L_Z, _L_3), (theta, L_z, L_3))

    def nutation_cubic(
        self, u: Scalar, theta: Scalar, omega_3: Scalar, phi_dot: Scalar = 0, theta_dot: Scalar = 0
    ) -> sp.Expr:
        """u̇² as a function of u = cos θ, for this start. Its roots in [−1, 1] are the turning points."""
        in_cosine = _cubic().as_expr().xreplace({sp.sin(_THETA) ** 2: 1 - sp.cos(_THETA) ** 2})
        cubic = self._at(in_cosine, theta, omega_3, phi_dot, theta_dot)
        return tidy(put(cubic, [_U], [scalar(u) - sp.cos(scalar(theta))]))

    def turning_points(
        self, theta: Scalar, omega_3: Scalar, phi_dot: Scalar = 0, theta_dot: Scalar = 0
    ) -> tuple[float, float]:
        """The least and the greatest θ that follow from this start. Numbers only."""
        coefficients = self._at(Matrix(_cubic().all_coeffs()), theta, omega_3, phi_dot, theta_dot)
        roots = np.sort(np.roots([float(coefficient) for coefficient in coefficients]).real)
        # A third root lies beyond u = 1, or beyond u = −1 if the centre of mass is behind the pivot.
        changes = (roots[-2:] if coefficients[0] < 0 else roots[:2]) if roots.size else np.zeros(2)
        greatest, least = np.arccos(np.clip(np.cos(float(theta)) + changes, -1, 1))
        return float(least), float(greatest)

    def other_turning_cosine(self, theta: Scalar, omega_3: Scalar, phi_dot: Scalar = 0) -> sp.Expr:
        """cos θ at the far end of the nod that starts with θ̇ = 0. The top's weight must not be zero."""
        a, b, c = self.turning_quadratic(theta, omega_3, phi_dot)
        return (-b - sp.sqrt(b**2 - 4 * a * c)) / (2 * a)

    def turning_quadratic(self, theta: Scalar, omega_3: Scalar, phi_dot: Scalar = 0) -> Matrix:
        """With θ̇ = 0 at the start, u̇² = (u − cos θ)(a u² + b u + c). This is (a, b, c)."""
        return self._at(_turning_quadratic(), theta, omega_3, phi_dot)

    def path(
        self, theta: Scalar, omega_3: Scalar, phi_dot: Scalar = 0, theta_dot: Scalar = 0
    ) -> Literal["waves", "cusps", "loops"]:
        """What the tip draws: φ̇ keeps its sign, vanishes at a turning point, or reverses. Numbers only."""
        tilts = self.turning_points(theta, omega_3, phi_dot, theta_dot)
        if tilts[1] - tilts[0] < 1e-12 or min(np.sin(tilts)) < 1e-6:
            raise ValueError("The axle does not nod, or it passes through the vertical.")
        momenta = self.vertical_momentum(theta, omega_3, phi_dot), self.I_3 * omega_3
        slow, fast = sorted((float(self.precession_rate(tilt, *momenta)) for tilt in tilts), key=abs)
        return "cusps" if abs(slow) <= 1e-6 * abs(fast) else "waves" if slow * fast > 0 else "loops"

    def nutation_frequency(self, theta: Scalar, omega_3: Scalar, phi_dot: Scalar) -> sp.Expr:
        """√(U″/I_1), for small nods about steady precession at `phi_dot`."""
        return sp.sqrt(self._at(_stiffness(), theta, omega_3, phi_dot))

    def fast_nutation(self, theta: Scalar, omega_3: Scalar) -> tuple[sp.Expr, sp.Expr]:
        """The angular frequency and the full depth in θ of the nods of a fast top let go from rest."""
        stiffness = sp.Poly(_stiffness(), _SPIN).LC() * _SPIN**2
        depth = 2 * _tilt_torque().xreplace({_PHI_DOT: sp.S.Zero}) / (_I_1 * stiffness)
        return sp.sqrt(self._at(stiffness, theta, omega_3)), self._at(depth, theta, omega_3)

    def steady_condition(self, theta: Scalar, omega_3: Scalar, phi_dot: Scalar) -> sp.Expr:
        """The quadratic in φ̇ that vanishes in steady precession."""
        return self._at(_steady().as_expr(), theta, omega_3, phi_dot)

    def steady_precession(self, theta: Scalar, omega_3: Scalar) -> tuple[sp.Expr, ...]:
        """The rates φ̇, slowest first: two, one for a level axle, or none if the spin is too small.

        A spin whose sign is not known is taken to be positive.
        """
        a, b, c = self._at(Matrix(_steady().all_coeffs()), theta, omega_3)
        if _is_level(theta):
            return () if b.is_zero else (-c / b,)
        discriminant = b**2 - 4 * a * c
        if discriminant.is_negative:
            return ()
        signs = (1, -1) if b.is_positive else (-1, 1)
        return tuple((-b + sign * sp.sqrt(discriminant)) / (2 * a) for sign in signs)

    def fast_precession(self, theta: Scalar, omega_3: Scalar) -> tuple[sp.Expr, sp.Expr]:
        """The slow and the fast steady rate at large spin, where one end of the quadratic is negligible."""
        a, b, c = self._at(Matrix(_steady().all_coeffs()), theta, omega_3)
        return -c / b, -b / a

    def least_steady_spin(self, theta: Scalar) -> sp.Expr:
        """The ω_3 below which there is no steady precession at this tilt: 0 if the axle hangs down."""
        squared = self._at(_least_spin_squared(), theta, 0)
        return sp.S.Zero if squared.is_negative else square_root(squared)

    def upright_stiffness(self, omega_3: Scalar) -> sp.Expr:
        """U″ at θ = 0, for a top that was spinning upright. It sleeps if this is positive."""
        return self._put(_upright_stiffness(), (_SPIN,), (omega_3,))

    def sleeping_spin(self) -> sp.Expr:
        """The ω_3 above which upright spin is stable."""
        squared = self._put(_sleeping_spin_squared(), (), ())
        return sp.S.Zero if squared.is_negative else square_root(squared)

    def _put(self, formula: Any, symbols: tuple[sp.Symbol, ...], values: tuple[Scalar, ...]) -> Any:
        own = (self.I_1, self.I_3, self.mass * self.g * self.distance)
        return put(formula, (_I_1, _I_3, _WEIGHT, *symbols), (*own, *values))

    def _at(
        self, formula: Any, theta: Scalar, omega_3: Scalar, phi_dot: Scalar = 0, theta_dot: Scalar = 0
    ) -> Any:
        return self._put(formula, _STATE, (theta, omega_3, phi_dot, theta_dot))


def free_steady_cosine(p_phi: Scalar, p_psi: Scalar) -> sp.Expr:
    """cos θ where a free top's effective potential is least. Unless known otherwise, |p_ψ| < |p_φ|."""
    cosines = [put(cosine, (_L_Z, _L_3), (p_phi, p_psi)) for cosine in _free_cosines()]
    return cosines[1] if (abs(scalar(p_psi)) - abs(scalar(p_phi))).is_positive else cosines[0]


def _is_level(theta: Scalar) -> bool:
    cosine = sp.cos(scalar(theta))
    return bool(cosine.is_number and abs(cosine) < 1e-12)


@cache
def _lagrangian() -> sp.Expr:
    height = euler_angles.matrix(_ANGLES, Convention.ZXZ)[2, 2]
    return euler_angles.energy((_I_1, _I_1, _I_3), _ANGLES, _RATES, Convention.ZXZ) - _WEIGHT * height


@cache
def _momenta() -> Matrix:
    momenta = (_lagrangian().diff(rate) for rate in _RATES)
    return vector(sp.Add(*map(sp.factor, sp.Add.make_args(momentum))) for momentum in momenta)


@cache
def _with_spin(formula: sp.Expr) -> sp.Expr:
    """With ψ̇ given up for ω_3."""
    spin = euler_angles.omega_body(_ANGLES, _RATES, Convention.ZXZ)[2]
    return sp.expand(formula.xreplace({_PSI_DOT: root(spin - _SPIN, _PSI_DOT)}))


@cache
def _energy() -> sp.Expr:
    return _with_spin(_momenta().dot(Matrix(_RATES)) - _lagrangian())


@cache
def _horizontal_momentum() -> sp.Expr:
    axes = euler_angles.matrix(_ANGLES, Convention.ZYZ)  # which leans the axle towards +x
    momentum = axes.T * euler_angles.body_momentum((_I_1, _I_1, _I_3), _ANGLES, _RATES, Convention.ZYZ)
    return tidy(_with_spin(momentum[0]))


@cache
def _tilt_torque() -> sp.Expr:
    """I_1 θ̈, from dp_θ/dt = ∂L/∂θ."""
    (acceleration,) = private("theta_ddot")
    change = time_derivative(_momenta()[1], (_THETA, _THETA_DOT), (_THETA_DOT, acceleration))
    return _with_spin(_I_1 * root(change - _lagrangian().diff(_THETA), acceleration))


@cache
def _precession_rate() -> sp.Expr:
    return tidy(root(_with_spin(_momenta()[0]) - _L_Z, _PHI_DOT).xreplace({_SPIN: _L_3 / _I_3}))


@cache
def _effective_potential() -> sp.Expr:
    return _energy().xreplace({_THETA_DOT: sp.S.Zero, _PHI_DOT: _precession_rate(), _SPIN: _L_3 / _I_3})


def _conserved() -> dict[sp.Symbol, sp.Expr]:
    return {_L_Z: _with_spin(_momenta()[0]), _L_3: _with_spin(_momenta()[2])}


def _potential_in_cosine() -> sp.Expr:
    return _effective_potential().xreplace({sp.cos(_THETA): _U, sp.sin(_THETA): sp.sqrt(1 - _U**2)})


@cache
def _cubic() -> sp.Poly:
    """u̇² = 2 (1 − u²)(E − U)/I_1, in powers of u − cos θ, where a fast top's close roots survive rounding."""
    terms = sp.Add.make_args(_energy() - _potential_in_cosine())
    cubic = sp.Add(*(sp.cancel(2 * (1 - _U**2) * term / _I_1) for term in terms))
    shifted = cubic.xreplace(_conserved() | {_U: sp.cos(_THETA) + _U})
    return sp.Poly(pythagoras(shifted, _THETA), _U, domain=sp.EX)


@cache
def _turning_quadratic() -> Matrix:
    """With θ̇ = 0 the cubic in u − cos θ has no constant term."""
    *coefficients, _ = (each.xreplace({_THETA_DOT: sp.S.Zero}) for each in _cubic().all_coeffs())
    quotient = sum(each * (_U - sp.cos(_THETA)) ** (2 - n) for n, each in enumerate(coefficients))
    expanded = sp.expand(quotient)
    return vector(expanded.coeff(_U, power) for power in (2, 1, 0))


@cache
def _stiffness() -> sp.Expr:
    """U″/I_1."""
    return pythagoras(_effective_potential().diff(_THETA).diff(_THETA).xreplace(_conserved()) / _I_1, _THETA)


@cache
def _steady() -> sp.Poly:
    return sp.Poly(sp.expand(_tilt_torque() / sp.sin(_THETA)), _PHI_DOT)


@cache
def _least_spin_squared() -> sp.Expr:
    return root(_steady().discriminant().xreplace({_SPIN**2: _U}), _U)


@cache
def _upright_stiffness() -> sp.Expr:
    """Upright, L_z = L_3. Near there u = 1 − θ²/2, so U″ is −dU/du."""
    potential = _potential_in_cosine().xreplace({_L_Z: _I_3 * _SPIN, _L_3: _I_3 * _SPIN})
    return sp.expand(-sp.cancel(potential).diff(_U).xreplace({_U: sp.S.One}))


@cache
def _sleeping_spin_squared() -> sp.Expr:
    return root(_upright_stiffness().xreplace({_SPIN**2: _U}), _U)


@cache
def _free_cosines() -> list[sp.Expr]:
    """The two stationary points, p_ψ/p_φ and p_φ/p_ψ, of which only one is a cosine."""
    slope = sp.numer(sp.together(_potential_in_cosine().xreplace({_WEIGHT: sp.S.Zero}).diff(_U)))
    cosines = [root(factor, _U) for factor, _ in sp.factor_list(slope)[1] if factor.has(_U)]
    return sorted(cosines, key=lambda cosine: sp.denom(cosine) != _L_Z)
