import numpy as np
import pytest
import sympy as sp

from solutions import rotations, tensors
from solutions.oracles import clouds
from solutions.principal_axes import (
    double_angle_tangent,
    in_plane,
    is_physical,
    principal_axes,
    secular_polynomial,
)

mu, lam, a, b = sp.symbols("mu lambda a b")
CORNER = mu * sp.Matrix([[8, -3, -3], [-3, 8, -3], [-3, -3, 8]])
OBLIQUE = rotations.turns(("x", 0.7), ("y", 0.4))


def test_the_cube_about_a_corner(same):
    assert secular_polynomial(CORNER, lam) == (2 * mu - lam) * (11 * mu - lam) ** 2
    found = principal_axes(CORNER)
    assert found.moments == (2 * mu, 11 * mu, 11 * mu)
    assert list(found.axes[0]) == [1 / sp.sqrt(3)] * 3
    same(found.matrix * found.diagonal * found.matrix.T, CORNER)


@pytest.mark.parametrize(
    ("tensor", "kind"),
    [
        ([[5, 0, 0], [0, 3, 0], [0, 0, 4]], "asymmetric"),
        ([[2, 0, 0], [0, 2, 0], [0, 0, 2]], "spherical"),
        ([[3, 1, 0], [1, 3, 0], [0, 0, 4]], "symmetric"),
        ([[3, 0, 1], [0, 2, 0], [1, 0, 3]], "symmetric"),
        ([[5, 1, 0], [1, 4, 0], [0, 0, 9]], "asymmetric"),  # surds
        ([[5, 1, 1], [1, 4, 2], [1, 2, 8]], "asymmetric"),  # a cubic with no tidy root
        ([[1, -1, 0], [-1, 1, 0], [0, 0, 2]], "symmetric"),  # a dumb-bell
        (
            tensors.in_axes(sp.diag(3, 4, 5), rotations.turns(("x", sp.pi / 6), ("z", sp.pi / 4))),
            "asymmetric",
        ),
        (tensors.in_axes(sp.diag(3e-30, 4e-30, 5e-30), OBLIQUE), "asymmetric"),
        (tensors.in_axes(sp.diag(3.0, 5.0, 5.0), OBLIQUE), "symmetric"),
        (tensors.in_axes(sp.diag(3.0, 3.0, 3.0), OBLIQUE), "spherical"),
    ],
)
def test_the_axes_diagonalise_the_tensor(tensor, kind, close):
    found = principal_axes(tensor)
    axes = np.array(found.matrix, dtype=float)
    close(found.moments, clouds.principal_axes(tensor)[0])
    close(axes @ np.array(found.diagonal, dtype=float) @ axes.T, tensor)
    close(axes @ axes.T, np.eye(3))
    close(np.linalg.det(axes), 1)
    close(secular_polynomial(tensor, 0), np.linalg.det(np.array(tensor, dtype=float)))
    assert found.kind == kind


def test_random_whole_tensors(rng, close):
    for _ in range(25):
        cloud = clouds.point_masses(rng.integers(1, 4, 2), rng.integers(-2, 3, (2, 3)))
        tensor = cloud.tensor().round().astype(int)
        found = principal_axes(tensor)
        axes = np.array(found.matrix, dtype=float)
        close(axes.T @ tensor @ axes, np.diag(np.linalg.eigvalsh(tensor)))


def test_directions_are_small_whole_numbers():
    found = principal_axes([[6, -2, 0], [-2, 9, 0], [0, 0, 15]])
    assert found.moments == (5, 10, 15)
    assert [list(axis) for axis in found.directions] == [[2, 1, 0], [1, -2, 0], [0, 0, -1]]


def test_a_tensor_in_several_symbols(same):
    tensor = sp.Matrix([[a, -b, 0], [-b, a, 0], [0, 0, 2 * a]])
    found = principal_axes(tensor)
    assert set(found.moments) == {a - b, a + b, 2 * a}
    same(found.matrix.T * tensor * found.matrix, found.diagonal)


@pytest.mark.parametrize("block", [(5, 9, 2), (9, 5, 2), (9, 5, -2), (7, 7, 1)])
def test_moments_and_axes_in_a_plane_agree_with_lapack(block, close):
    xx, yy, xy = block
    tensor = [[xx, xy, 0], [xy, yy, 0], [0, 0, 14]]
    for (moment, axis), expected, unit in zip(in_plane(tensor), *clouds.principal_axes(tensor), strict=False):
        close(moment, expected)
        close(abs(axis.normalized().dot(unit)), 1)


def test_a_plane_needs_a_product_of_inertia():
    with pytest.raises(ValueError, match="principal axes already"):
        in_plane(sp.diag(1, 2, 3))


@pytest.mark.parametrize("angle", [0.3, -0.6])
def test_the_double_angle_finds_how_far_a_body_was_turned(angle, close):
    tensor = tensors.in_axes(sp.diag(3, 4, 6), rotations.turn("y", angle).T)  # z leans towards x
    close(double_angle_tangent(tensor, (0, 0, 1), (1, 0, 0)), np.tan(2 * angle))


def test_the_triangle_inequality():
    assert is_physical((1, 2, 3))
    assert is_physical((0.1, 0.7, 0.8))
    assert is_physical((2 * mu, 11 * mu, 11 * mu))
    assert not is_physical((4, 1, 2))
    assert not is_physical((-1, 2, 2))


def test_what_has_no_axes_is_refused():
    with pytest.raises(ValueError, match="symmetric"):
        principal_axes([[1, 2, 0], [0, 1, 0], [0, 0, 1]])
    with pytest.raises(ValueError, match="does not factorise"):
        principal_axes([[a, 1, 1], [1, b, 2], [1, 2, 8]])
