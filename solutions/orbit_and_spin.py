"""L and T of a moving body, as the motion of its centre of mass plus the motion about it."""

from dataclasses import dataclass
from typing import Generic, TypeVar

import sympy as sp

from solutions import tensors
from solutions._symbolic import Matrix, Vector, tidy, vector
from solutions.inertia import Inertia

__all__ = ["Split", "angular_momentum", "kinetic_energy"]

_Quantity = TypeVar("_Quantity", bound="sp.Expr | Matrix")


@dataclass(frozen=True, slots=True)
class Split(Generic[_Quantity]):
    orbit: _Quantity
    spin: _Quantity
    total: _Quantity


def angular_momentum(body: Inertia, velocity: Vector, omega: Vector) -> Split[Matrix]:
    """About the origin, when the centre of mass moves at `velocity`: R × P + L_cm."""
    orbit = body.centre.cross(body.mass * vector(velocity)).applyfunc(tidy)
    spin = tensors.angular_momentum(body.about_centre().tensor, omega)
    return Split(orbit, spin, (orbit + spin).applyfunc(tidy))


def kinetic_energy(body: Inertia, velocity: Vector, omega: Vector) -> Split[sp.Expr]:
    """½ M V² + T_cm."""
    moving = vector(velocity)
    orbit = tidy(body.mass * moving.dot(moving) / 2)
    spin = tensors.kinetic_energy(body.about_centre().tensor, omega)
    return Split(orbit, spin, tidy(orbit + spin))
