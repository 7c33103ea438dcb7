"""What follows from an inertia tensor and an angular velocity given on the same axes."""

import sympy as sp

from solutions._symbolic import Matrix, Scalar, Tensor, Vector, scalar, square, tidy, vector

__all__ = ["angular_momentum", "bearing_force", "in_axes", "kinetic_energy", "moment_about", "steady_torque"]


def angular_momentum(tensor: Tensor, omega: Vector) -> Matrix:
    """L = I ω."""
    return (square(tensor) * vector(omega)).applyfunc(tidy)


def kinetic_energy(tensor: Tensor, omega: Vector) -> sp.Expr:
    """T = ½ ω·L."""
    spin = vector(omega)
    return tidy(spin.dot(square(tensor) * spin) / 2)


def moment_about(tensor: Tensor, axis: Vector) -> sp.Expr:
    """The moment about a line through the tensor's point. The axis may have any length."""
    direction = vector(axis)
    length_squared = direction.dot(direction)
    if length_squared.has(sp.sin):
        length_squared = sp.trigsimp(length_squared)
    if length_squared.is_zero:
        raise ValueError("The zero vector is no axis.")
    return tidy(2 * kinetic_energy(tensor, direction) / length_squared)


def in_axes(tensor: Tensor, axes: Tensor) -> Matrix:
    """I′ = A I Aᵀ, where the rows of A are the new axes, as in `rotations.turn`."""
    turn = square(axes)
    return (turn * square(tensor) * turn.T).applyfunc(tidy)


def steady_torque(tensor: Tensor, omega: Vector) -> Matrix:
    """The torque that keeps ω fixed while the body carries L round it: ω × L."""
    spin = vector(omega)
    return spin.cross(square(tensor) * spin).applyfunc(tidy)


def bearing_force(force: Vector, torque: Vector, at: Scalar, other: Scalar) -> Matrix:
    """The force across the z axis from the bearing at z = `at`, when the other is at z = `other`.

    Together they supply `force`, and `torque` about the origin, as far as these lie across the axis.
    """
    here, there, axis = scalar(at), scalar(other), vector((0, 0, 1))
    if (here - there).is_zero:
        raise ValueError("Two bearings at one place can supply no torque.")
    about_other = vector(torque) - there * axis.cross(vector(force))
    return about_other.cross(axis) / (here - there)
