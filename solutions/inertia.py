"""A body's inertia: point masses, the parallel-axis theorem, composite bodies and holes."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, reduce
from operator import add

import sympy as sp

from solutions._symbolic import Matrix, Scalar, Tensor, Vector, private, put, scalar, square, tidy, vector
from solutions.tensors import in_axes

__all__ = ["Inertia", "particle_tensor", "point_masses", "swing_period"]

_POSITION = private("x y z")


@cache
def _unit_particle() -> Matrix:
    """The tensor is the quadratic form of the kinetic energy, ½ |ω × r|² for unit mass."""
    omega = private("omega_x omega_y omega_z")
    velocity = Matrix(omega).cross(Matrix(_POSITION))
    return Matrix(sp.hessian(sp.expand(velocity.dot(velocity) / 2), omega))


def particle_tensor(mass: Scalar, position: Vector) -> Matrix:
    """One particle's tensor about the origin, which is also the parallel-axis theorem's extra term."""
    return scalar(mass) * put(_unit_particle(), _POSITION, vector(position))


@dataclass(frozen=True, slots=True)
class Inertia:
    """A body's `tensor` about `point`, with its mass and its centre of mass. Products carry the minus sign.

    `a + b` joins two bodies and `a - b` cuts `b` out of `a`; both give the tensor about `a.point`.
    """

    mass: sp.Expr
    centre: Matrix
    tensor: Matrix
    point: Matrix

    @classmethod
    def from_central(cls, mass: Scalar, tensor: Tensor, centre: Vector = (0, 0, 0)) -> "Inertia":
        """A body known by its tensor about its centre of mass."""
        position = vector(centre)
        return cls(scalar(mass), position, square(tensor), position)

    def about(self, point: Vector) -> "Inertia":
        """The same body about another point. The theorem holds only from the centre, so go by way of it."""
        target = vector(point)
        central = self.tensor - particle_tensor(self.mass, self.centre - self.point)
        tensor = central + particle_tensor(self.mass, self.centre - target)
        return Inertia(self.mass, self.centre, tensor.applyfunc(tidy), target)

    def about_centre(self) -> "Inertia":
        return self.about(self.centre)

    def moved(self, shift: Vector) -> "Inertia":
        """The body carried along by `shift`, and its point with it."""
        step = vector(shift)
        return Inertia(self.mass, self.centre + step, self.tensor, self.point + step)

    def in_axes(self, axes: Tensor) -> "Inertia":
        """The same body on the axes that are the rows of `axes`. The transpose turns the body instead."""
        turn = square(axes)
        return Inertia(self.mass, turn * self.centre, in_axes(self.tensor, turn), turn * self.point)

    def with_mass(self, mass: Scalar) -> "Inertia":
        """The same shape at another density: for a body with a hole whose remaining mass is given."""
        tensor = self.tensor * scalar(mass) / self.mass
        return Inertia(scalar(mass), self.centre, tensor.applyfunc(tidy), self.point)

    def __add__(self, other: "Inertia") -> "Inertia":
        mass = tidy(self.mass + other.mass)
        if mass.is_zero:
            raise ValueError("A body with no mass has no centre of mass.")
        centre = (self.mass * self.centre + other.mass * other.centre) / mass
        tensor = self.tensor + (other if other.point == self.point else other.about(self.point)).tensor
        return Inertia(mass, centre.applyfunc(tidy), tensor.applyfunc(tidy), self.point)

    def __sub__(self, hole: "Inertia") -> "Inertia":
        return self + Inertia(-hole.mass, hole.centre, -hole.tensor, hole.point)


def point_masses(masses: Iterable[Scalar], positions: Iterable[Vector]) -> Inertia:
    """Particles on a light frame, about the origin."""
    particles = [(scalar(mass), vector(position)) for mass, position in zip(masses, positions, strict=True)]
    total = tidy(sp.Add(*(mass for mass, _ in particles)))
    if total.is_zero:
        raise ValueError("A body with no mass has no centre of mass.")
    centre = reduce(add, (mass * position for mass, position in particles)) / total
    tensor = reduce(add, (particle_tensor(mass, position) for mass, position in particles))
    return Inertia(total, centre.applyfunc(tidy), tensor.applyfunc(tidy), vector((0, 0, 0)))


def swing_period(moment: Scalar, weight: Scalar, arm: Scalar) -> sp.Expr:
    """Of small swings about a level axis, which has this `moment` and is `arm` from the centre of mass."""
    (angle,) = private("angle")
    potential = -scalar(weight) * scalar(arm) * sp.cos(angle)
    return 2 * sp.pi * sp.sqrt(scalar(moment) / potential.diff(angle, 2).subs(angle, 0))
