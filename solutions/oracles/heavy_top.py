"""A symmetric top on a fixed pivot, by integrating dL/dt = torque in the space frame.

The direction of the axle is all the orientation that a symmetric body's tensor depends on. So the spin
about it need not be followed, and a fast top costs no more than a slow one.
"""

from dataclasses import dataclass, fields
from math import atan2, cos, hypot, pi, sin, sqrt
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from solutions.oracles._arrays import Array, array
from solutions.oracles._integrator import integrate
from solutions.oracles.clouds import with_tensor

__all__ = ["Nutation", "Top", "gyroscope_rate"]

_UP = array([0, 0, 1])


@dataclass(frozen=True, slots=True)
class Nutation:
    """What was seen in one nod of the axle."""

    turning_points: tuple[float, float]  # the least and the greatest θ
    period: float
    mean_precession: float
    path: Literal["waves", "cusps", "loops"]


@dataclass(frozen=True, slots=True)
class Top:
    """I_1 is about the pivot, and the centre of mass is at `distance` along the axle. Weightless by default.

    A motion starts at tilt `theta` from the upward vertical, with spin `omega_3` about the axle.
    """

    I_1: float
    I_3: float
    mass: float = 0.0
    g: float = 0.0
    distance: float = 0.0

    def __post_init__(self) -> None:
        for field in fields(self):
            object.__setattr__(self, field.name, float(getattr(self, field.name)))

    def momentum(self, theta: float, omega_3: float, phi_dot: float = 0.0, theta_dot: float = 0.0) -> Array:
        """L in space, at the moment when the axle leans towards +x: so L_z is the last entry."""
        return self._start(theta, omega_3, phi_dot, theta_dot)[3:]

    def energy(self, theta: float, omega_3: float, phi_dot: float = 0.0, theta_dot: float = 0.0) -> float:
        """T + V, with V = 0 at the height of the pivot."""
        axle, omega = _axle_and_omega(theta, omega_3, phi_dot, theta_dot)
        return with_tensor(self._tensor(axle)).energy(omega) + self._weight * float(axle[2])

    def lagrangian(self, theta: float, omega_3: float, phi_dot: float = 0.0, theta_dot: float = 0.0) -> float:
        return self.energy(theta, omega_3, phi_dot, theta_dot) - 2 * self._weight * cos(theta)

    def precession_rate(self, theta: float, L_z: float, L_3: float) -> float:
        """The φ̇ that gives these momenta, between two trials."""
        trial = (abs(L_z) + abs(L_3)) / self.I_1 or 1.0
        still, moving = (self.momentum(theta, L_3 / self.I_3, rate)[2] for rate in (0.0, trial))
        return float(trial * (L_z - still) / (moving - still))

    def effective_potential(self, theta: float, L_z: float, L_3: float) -> float:
        """The energy of a top with these momenta that is not nodding."""
        return self.energy(theta, L_3 / self.I_3, self.precession_rate(theta, L_z, L_3))

    def steady_tilt(self, L_z: float, L_3: float) -> float:
        """The θ at which the effective potential is least."""
        from scipy.optimize import minimize_scalar

        best = minimize_scalar(
            lambda theta: self.effective_potential(theta, L_z, L_3),
            bounds=(0.0, pi),
            method="bounded",
            options={"xatol": 1e-7},
        )
        return float(best.x)

    def axle_path(
        self, times: ArrayLike, theta: float, omega_3: float, phi_dot: float = 0.0, theta_dot: float = 0.0
    ) -> Array:
        """e_3 in space, a row for each time. It starts by leaning towards +x."""
        return self._run(self._start(theta, omega_3, phi_dot, theta_dot), times)[:, :3]

    def tilt_acceleration(self, theta: float, omega_3: float, phi_dot: float = 0.0) -> float:
        """θ̈, from θ̇ just before and just after."""
        state = self._start(theta, omega_3, phi_dot, 0.0)
        step = 1e-2 / self._pace(state)
        after, before = (
            array([self._angle_rates(later)[1] for later in self._run(state, [h, 2 * h])])
            for h in (step * sin(theta), -step * sin(theta))
        )
        return float(array([8, -1]) @ (after - before) / (12 * step * sin(theta)))

    def steady_precession(self, theta: float, omega_3: float) -> tuple[float, ...]:
        """The rates φ̇ at which θ̈ = 0, slowest first: two, one for a level axle, or none."""
        reach = self._pace(self._start(theta, omega_3, 0.0, 0.0))
        # Any acceleration is quadratic in the velocities, so three trials show where to look.
        trials = [self.tilt_acceleration(theta, omega_3, reach * x) for x in (-1, 0, 1)]
        curve = np.polyfit([-1, 0, 1], trials, 2)
        curve[np.abs(curve) < 1e-7 * np.abs(curve).max() * array([1, 1, 0])] = 0
        rates = []
        for guess in np.roots(curve):
            if not guess.imag:
                rate, slope = reach * guess.real, np.polyval(np.polyder(curve), guess.real) / reach
                rates.append(float(rate - self.tilt_acceleration(theta, omega_3, rate) / slope))
        return tuple(sorted(rates, key=abs))

    def least_steady_spin(self, theta: float) -> float:
        """The ω_3 below which the top falls at every rate of precession."""
        from scipy.optimize import brentq

        reach = sqrt(abs(self._weight) / self.I_1)

        def least_fall(spin: float) -> float:
            trials = [self.tilt_acceleration(theta, spin, reach * x) for x in (-1, 0, 1)]
            curve = np.polyfit([-1, 0, 1], trials, 2)
            return float(np.polyval(curve, np.roots(np.polyder(curve))[0]))

        if self._weight * cos(theta) <= 1e-12 * abs(self._weight):  # level or hanging: it need not spin
            return 0.0
        ample = 4 * reach * self.I_1 / self.I_3
        return brentq(least_fall, 0.0, ample, xtol=1e-9 * ample)

    def nutation(
        self, theta: float, omega_3: float, phi_dot: float = 0.0, theta_dot: float = 0.0
    ) -> Nutation:
        from scipy.integrate import solve_ivp

        def rising(time: float, state: Array) -> float:
            return self._rates(time, state)[2]

        setattr(rising, "terminal", 3)  # noqa: B010 (SciPy reads this: stop at the third turning point)
        state = self._start(theta, omega_3, phi_dot, theta_dot)
        pace = self._pace(state)
        run = solve_ivp(
            self._rates,
            (0.0, 1e3 / pace),
            state,
            method="DOP853",
            events=rising,
            dense_output=True,
            max_step=0.5 / pace,
            rtol=1e-11,
            atol=1e-14 * self._sizes(state),
        )
        if run.status != 1 or run.t_events is None or run.y_events is None or run.sol is None:
            raise ValueError("The axle never turned back, so this motion has no nutation to measure.")
        (start, _, end), turns = run.t_events[0], run.y_events[0][:2]
        x, y = run.sol(np.linspace(start, end, 257))[:2].real
        azimuth = np.unwrap(np.arctan2(y, x))
        least, greatest = sorted(atan2(hypot(*turn[:2]), turn[2]) for turn in turns)
        slow, fast = sorted((self._angle_rates(turn)[0] for turn in turns), key=abs)
        return Nutation(
            turning_points=(least, greatest),
            period=float(end - start),
            mean_precession=float((azimuth[-1] - azimuth[0]) / (end - start)),
            path="cusps" if abs(slow) <= 1e-6 * abs(fast) else "waves" if slow * fast > 0 else "loops",
        )

    def nutation_frequency(self, theta: float, omega_3: float, phi_dot: float) -> float:
        """The angular frequency of the nodding after a light tap on a top that precesses steadily."""
        tap = 1e-4 * sin(theta) * self._pace(self._start(theta, omega_3, phi_dot, 0.0))
        return 2 * pi / self.nutation(theta, omega_3, phi_dot, tap).period

    def sleeps(self, omega_3: float) -> bool:
        """Whether upright spin is stable."""
        return self._restlessness(omega_3) < 0

    def sleeping_spin(self) -> float:
        """The ω_3 above which upright spin is stable."""
        from scipy.optimize import brentq

        if self._weight <= 0:
            return 0.0
        ample = 4 * sqrt(self._weight * self.I_1) / self.I_3
        return brentq(self._restlessness, 0.0, ample, xtol=1e-9 * ample)

    def _restlessness(self, omega_3: float) -> float:
        """Negative if both small motions about the vertical only circle it; positive if one grows."""
        upright = self._start(0.0, omega_3, 0.0, 0.0)
        pace = self._pace(upright)
        sizes = 1e-5 * array([1, self.I_1 * pace])
        ends = [self._run(upright + nudge, [1 / pace])[0] for nudge in np.eye(6)[[0, 3]] * sizes[:, None]]
        # The top looks the same from every side, so x + iy holds both horizontal components.
        response = np.array([[end[0] + 1j * end[1], end[3] + 1j * end[4]] for end in ends]) / sizes
        one, other = np.linalg.eigvals(response)
        return float((np.log(one / other) ** 2).real)

    @property
    def _weight(self) -> float:
        return self.mass * self.g * self.distance

    def _tensor(self, axle: Array) -> Array:
        along = np.outer(axle, axle)
        return self.I_1 * (np.eye(3) - along) + self.I_3 * along

    def _start(self, theta: float, omega_3: float, phi_dot: float, theta_dot: float) -> Array:
        """The state is e_3 followed by L."""
        axle, omega = _axle_and_omega(theta, omega_3, phi_dot, theta_dot)
        return np.append(axle, self._tensor(axle) @ omega)

    def _rates(self, _: float, state: Array) -> list[float]:
        """ė_3 = ω × e_3, to which only the part of L across the axle contributes; and the weight's torque."""
        x, y, z, a, b, c = state.tolist()
        across, weight = self.I_1, self._weight
        return [
            (b * z - c * y) / across,
            (c * x - a * z) / across,
            (a * y - b * x) / across,
            -weight * y,
            weight * x,
            0,
        ]

    def _angle_rates(self, state: Array) -> tuple[float, float]:
        """φ̇ and θ̇, from the velocity of the axle's tip."""
        x, y, z = state[:3].tolist()
        dx, dy, dz = self._rates(0.0, state)[:3]
        radius = hypot(x, y)
        return (x * dy - y * dx) / radius**2, z * (x * dx + y * dy) / radius - radius * dz

    def _pace(self, state: Array) -> float:
        """About the quickest that the axle can turn, which sets the time steps."""
        return float(np.linalg.norm(state[3:])) / self.I_1 + sqrt(abs(self._weight) / self.I_1) or 1.0

    def _sizes(self, state: Array) -> Array:
        return array(np.repeat([1, self.I_1 * self._pace(state)], 3))

    def _run(self, state: Array, times: ArrayLike) -> Array:
        return integrate(self._rates, state, times, self._sizes(state))


def _axle_and_omega(theta: float, omega_3: float, phi_dot: float, theta_dot: float) -> tuple[Array, Array]:
    axle = array([sin(theta), 0, cos(theta)])
    swing = float(phi_dot) * _UP + array([0, theta_dot, 0])
    return axle, swing + (float(omega_3) - swing @ axle) * axle


def gyroscope_rate(mass: float, g: float, distance: float, I_3: float, omega_3: float) -> float:
    """The steady precession of a thin wheel on a level axle, where its I_1 makes no difference.

    For the exact rate at another tilt, which does depend on I_1, use `Top.steady_precession`.
    """
    top = Top(I_3 / 2 + mass * distance**2, I_3, mass, g, distance)
    return top.steady_precession(pi / 2, omega_3)[0]
