"""A body as a cloud of particles, whose momenta and energies are simply added up."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from solutions.oracles._arrays import Array, array, vector

__all__ = ["Cloud", "point_masses", "principal_axes", "with_tensor"]

_ORIGIN = (0.0, 0.0, 0.0)


@dataclass(frozen=True, slots=True, eq=False)
class Cloud:
    """`a + b` joins two bodies and `a - b` cuts `b` out of `a`.

    Where a method takes `omega`, the body turns about the fixed point `about`.
    """

    masses: Array
    positions: Array  # a row for each particle

    @property
    def mass(self) -> float:
        return float(self.masses.sum())

    @property
    def centre(self) -> Array:
        return self.masses @ self.positions / self.mass

    def momentum(self, omega: ArrayLike, about: ArrayLike = _ORIGIN) -> Array:
        arms = self.positions - vector(about)
        return self.masses @ np.cross(arms, np.cross(vector(omega), arms))

    def energy(self, omega: ArrayLike, about: ArrayLike = _ORIGIN) -> float:
        velocities = np.cross(vector(omega), self.positions - vector(about))
        return float(self.masses @ (velocities**2).sum(axis=1) / 2)

    def tensor(self, about: ArrayLike = _ORIGIN) -> Array:
        """Each column is L for a unit spin about one axis."""
        return np.column_stack([self.momentum(axis, about) for axis in np.eye(3)])

    def moment_about(self, axis: ArrayLike, through: ArrayLike = _ORIGIN) -> float:
        """Σ m d², with d the distance from the line."""
        direction = vector(axis) / np.linalg.norm(vector(axis))
        arms = self.positions - vector(through)
        return float(self.masses @ ((arms - np.outer(arms @ direction, direction)) ** 2).sum(axis=1))

    def steady_torque(self, omega: ArrayLike, about: ArrayLike = _ORIGIN) -> Array:
        """The torque of the centripetal forces that keep every particle on its circle."""
        spin, arms = vector(omega), self.positions - vector(about)
        return self.masses @ np.cross(arms, np.cross(spin, np.cross(spin, arms)))

    def in_flight(self, velocity: ArrayLike, omega: ArrayLike) -> tuple[Array, float]:
        """L about the origin, and T, when the centre of mass moves at `velocity`."""
        velocities = vector(velocity) + np.cross(vector(omega), self.positions - self.centre)
        energy = float(self.masses @ (velocities**2).sum(axis=1) / 2)
        return self.masses @ np.cross(self.positions, velocities), energy

    def moved(self, shift: ArrayLike) -> "Cloud":
        return Cloud(self.masses, self.positions + vector(shift))

    def in_axes(self, axes: ArrayLike) -> "Cloud":
        """The same particles on the axes that are the rows of `axes`."""
        return Cloud(self.masses, self.positions @ array(axes).T)

    def with_mass(self, mass: float) -> "Cloud":
        return Cloud(self.masses * float(mass) / self.mass, self.positions)

    def __add__(self, other: "Cloud") -> "Cloud":
        return Cloud(np.append(self.masses, other.masses), np.vstack([self.positions, other.positions]))

    def __sub__(self, hole: "Cloud") -> "Cloud":
        return self + Cloud(-hole.masses, hole.positions)


def point_masses(masses: ArrayLike, positions: ArrayLike) -> Cloud:
    weights = array(masses).ravel()
    return Cloud(weights, array(positions).reshape(len(weights), 3))


def principal_axes(tensor: ArrayLike) -> tuple[Array, Array]:
    """Ascending moments, and the unit axes as rows, by LAPACK's iteration."""
    moments, columns = np.linalg.eigh(array(tensor))
    return moments, columns.T


def with_tensor(tensor: ArrayLike) -> Cloud:
    """Three dumb-bells centred on the origin that have this tensor, for a body known by nothing else."""
    moments, axes = principal_axes(tensor)
    bells = [Cloud(np.ones(2), np.array([axis, -axis])) for axis in axes]
    masses = np.linalg.solve([[bell.moment_about(axis) for bell in bells] for axis in axes], moments)
    return Cloud(np.repeat(masses, 2), np.vstack([bell.positions for bell in bells]))
