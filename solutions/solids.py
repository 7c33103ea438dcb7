"""Uniform solids, shells, laminas and rods, by integration. Each `Inertia` is about the origin.

A body is centred on the origin unless its docstring says otherwise. An axis of symmetry lies along z,
and a lamina in the xy plane.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import sympy as sp
from sympy.integrals.trigonometry import trigintegrate

from solutions._symbolic import Matrix, Scalar, private, put, pythagoras, scalar, tidy, vector
from solutions.inertia import Inertia, particle_tensor

__all__ = [
    "box",
    "cone",
    "cylinder",
    "disc",
    "ellipsoid",
    "hemisphere",
    "hoop",
    "rectangle",
    "rod",
    "shell",
    "sphere",
    "triangle",
    "tube",
]

_SIZES = _A, _B, _C = private("a b c", positive=True)
_U, _V, _W, _THETA, _PHI = private("u v w theta phi")
_CENTRED, _OUTWARD = (-sp.S.Half, sp.S.Half), (sp.S.Zero, sp.S.One)
_ROUND = {_PHI: (sp.S.Zero, 2 * sp.pi)}


def box(mass: Scalar, a: Scalar, b: Scalar, c: Scalar) -> Inertia:
    """Edges a, b, c along x, y, z."""
    return _body(_box, mass, a, b, c)


def rectangle(mass: Scalar, a: Scalar, b: Scalar) -> Inertia:
    """A lamina with edges a, b along x, y."""
    return box(mass, a, b, 0)


def rod(mass: Scalar, length: Scalar) -> Inertia:
    return box(mass, 0, 0, length)


def triangle(mass: Scalar, a: Scalar, b: Scalar) -> Inertia:
    """A lamina with corners at the origin, (a, 0, 0) and (0, b, 0)."""
    return _body(_triangle, mass, a, b, 0)


def tube(mass: Scalar, inner: Scalar, outer: Scalar, height: Scalar) -> Inertia:
    """Between two radii, which are equal for a thin wall."""
    return _body(_tube, mass, inner, outer, height)


def cylinder(mass: Scalar, radius: Scalar, height: Scalar) -> Inertia:
    return tube(mass, 0, radius, height)


def disc(mass: Scalar, radius: Scalar) -> Inertia:
    return tube(mass, 0, radius, 0)


def hoop(mass: Scalar, radius: Scalar) -> Inertia:
    return tube(mass, radius, radius, 0)


def cone(mass: Scalar, radius: Scalar, height: Scalar) -> Inertia:
    """Solid, with its tip at the origin and its base at z = height."""
    return _body(_cone, mass, radius, 0, height)


def ellipsoid(mass: Scalar, a: Scalar, b: Scalar, c: Scalar) -> Inertia:
    """Solid, with semi-axes a, b, c along x, y, z."""
    return _body(_ellipsoid, mass, a, b, c)


def sphere(mass: Scalar, radius: Scalar) -> Inertia:
    """A solid ball."""
    return ellipsoid(mass, radius, radius, radius)


def shell(mass: Scalar, radius: Scalar) -> Inertia:
    """A thin spherical shell."""
    return _body(_shell, mass, radius, 0, 0)


def hemisphere(mass: Scalar, radius: Scalar) -> Inertia:
    """Solid, in z ≥ 0, with the centre of its flat face at the origin."""
    return _body(_hemisphere, mass, radius, 0, 0)


@dataclass(frozen=True, slots=True)
class _Region:
    """A shape as the image of fixed ranges of coordinates, so that every integral separates."""

    position: Matrix
    element: sp.Expr  # of volume or area, up to a constant factor
    ranges: dict[sp.Symbol, tuple[sp.Expr, sp.Expr]]

    def integral(self, integrand: sp.Expr) -> sp.Expr:
        terms = list(sp.Add.make_args(sp.expand(integrand * self.element)))
        for coordinate, limits in self.ranges.items():
            parts = (term.as_independent(coordinate, as_Add=False) for term in terms if term != 0)
            terms = [constant * _integral(varying, coordinate, *limits) for constant, varying in parts]
        return sp.Add(*terms)


@cache
def _integral(monomial: sp.Expr, coordinate: sp.Symbol, low: sp.Expr, high: sp.Expr) -> sp.Expr:
    """Straight to the rule that applies: `sympy.integrate` spends most of its time choosing one."""
    if monomial.is_polynomial(coordinate):
        primitive = sp.Poly(monomial, coordinate).integrate().as_expr()
    else:
        primitive = trigintegrate(monomial, coordinate)
    return primitive.xreplace({coordinate: high}) - primitive.xreplace({coordinate: low})


@cache
def _per_unit_mass(shape: Callable[[], _Region]) -> tuple[Matrix, Matrix]:
    """The means, over the shape, of a particle's position and of its tensor."""
    region = shape()
    size = region.integral(sp.S.One)

    @cache  # the tensor is symmetric
    def mean(quantity: sp.Expr) -> sp.Expr:
        return sp.cancel(region.integral(pythagoras(quantity, _PHI)) / size)

    return region.position.applyfunc(mean), particle_tensor(1, region.position).applyfunc(mean)


def _body(shape: Callable[[], _Region], mass: Scalar, *sizes: Scalar) -> Inertia:
    if any(scalar(value).is_negative for value in (mass, *sizes)):
        raise ValueError("A mass or a length cannot be negative. To make a hole, subtract a body.")
    centre, tensor = (put(mean, _SIZES, sizes) for mean in _per_unit_mass(shape))
    return Inertia(scalar(mass), centre, (scalar(mass) * tensor).applyfunc(tidy), vector((0, 0, 0)))


def _polar(radius: sp.Expr, z: sp.Expr) -> Matrix:
    return Matrix([radius * sp.cos(_PHI), radius * sp.sin(_PHI), z])


def _outward_normal() -> Matrix:
    return _polar(sp.sin(_THETA), sp.cos(_THETA))


def _box() -> _Region:
    return _Region(Matrix([_A * _U, _B * _V, _C * _W]), sp.S.One, dict.fromkeys((_U, _V, _W), _CENTRED))


def _triangle() -> _Region:
    return _Region(Matrix([_A * _U, _B * (1 - _U) * _V, 0]), 1 - _U, dict.fromkeys((_U, _V), _OUTWARD))


def _tube() -> _Region:
    return _Region(_polar(_U, _C * _W), _U, _ROUND | {_W: _CENTRED, _U: (_A, _B)})


def _cone() -> _Region:
    return _Region(_polar(_A * _U * _W, _C * _W), _U * _W**2, _ROUND | dict.fromkeys((_U, _W), _OUTWARD))


def _ellipsoid() -> _Region:
    ranges = _ROUND | {_THETA: (sp.S.Zero, sp.pi), _U: _OUTWARD}
    return _Region(sp.diag(*_SIZES) * _U * _outward_normal(), _U**2 * sp.sin(_THETA), ranges)


def _shell() -> _Region:
    return _Region(_A * _outward_normal(), sp.sin(_THETA), _ROUND | {_THETA: (sp.S.Zero, sp.pi)})


def _hemisphere() -> _Region:
    ranges = _ROUND | {_THETA: (sp.S.Zero, sp.pi / 2), _U: _OUTWARD}
    return _Region(_A * _U * _outward_normal(), _U**2 * sp.sin(_THETA), ranges)
