import pytest
import sympy as sp

from solutions import orbit_and_spin, rotations, solids, tensors
from solutions.inertia import Inertia, point_masses, swing_period
from solutions.oracles import clouds, kinematics
from solutions.oracles import solids as quadrature

M, a, b, c, h, w = sp.symbols("M a b c h omega", positive=True)
CORNER = M * a**2 / 12 * sp.Matrix([[8, -3, -3], [-3, 8, -3], [-3, -3, 8]])
SIZES = {"box": 3, "cone": 2, "cylinder": 2, "disc": 1, "ellipsoid": 3, "hemisphere": 1, "hoop": 1,
         "rectangle": 2, "rod": 1, "shell": 1, "sphere": 1, "triangle": 2, "tube": 3}  # fmt: skip


@pytest.fixture
def twins(rng):
    masses, positions = rng.uniform(1, 3, 4), rng.normal(size=(4, 3))
    return point_masses(masses, positions), clouds.point_masses(masses, positions)


@pytest.mark.parametrize("name", solids.__all__)
def test_each_solid_agrees_with_quadrature(name, rng, close):
    sizes, point = sorted(rng.uniform(0.5, 2, SIZES[name])), rng.normal(size=3)
    body, cloud = (getattr(module, name)(1.7, *sizes) for module in (solids, quadrature))
    close(body.tensor, cloud.tensor())
    close(body.centre + sp.Matrix(point), cloud.centre + point)
    close(body.about(point).tensor, cloud.tensor(point))


@pytest.mark.parametrize(
    ("name", "sizes", "moments"),
    [
        ("box", (a, b, c), [M * (b**2 + c**2) / 12, M * (a**2 + c**2) / 12, M * (a**2 + b**2) / 12]),
        ("box", (a, a, a), [M * a**2 / 6] * 3),
        ("cylinder", (a, h), [M * (3 * a**2 + h**2) / 12] * 2 + [M * a**2 / 2]),
        ("cone", (a, h), [3 * M * (a**2 + 4 * h**2) / 20] * 2 + [3 * M * a**2 / 10]),
        ("ellipsoid", (a, b, c), [M * (b**2 + c**2) / 5, M * (a**2 + c**2) / 5, M * (a**2 + b**2) / 5]),
        ("shell", (a,), [2 * M * a**2 / 3] * 3),
        ("hoop", (a,), [M * a**2 / 2] * 2 + [M * a**2]),
        ("rod", (h,), [M * h**2 / 12] * 2 + [0]),
    ],
)
def test_solids_come_out_as_a_textbook_prints_them(name, sizes, moments):
    assert getattr(solids, name)(M, *sizes).tensor == sp.diag(*moments)


def test_centres_of_mass():
    assert list(solids.cone(M, a, h).centre) == [0, 0, 3 * h / 4]
    assert list(solids.hemisphere(M, a).centre) == [0, 0, 3 * a / 8]
    assert solids.hemisphere(M, a).about_centre().tensor[0, 0] == 83 * M * a**2 / 320


def test_a_lamina_obeys_the_perpendicular_axis_theorem(same):
    tensor = solids.triangle(M, a, b).tensor
    same(tensor[2, 2], tensor[0, 0] + tensor[1, 1])
    assert tensor[0, 1] == -M * a * b / 12


def test_a_cube_about_its_corner(same):
    cube = solids.box(M, a, a, a).moved([a / 2] * 3).about((0, 0, 0))
    assert cube.tensor == CORNER
    same(tensors.angular_momentum(cube.tensor, (w, 0, 0)), M * a**2 * w / 12 * sp.Matrix([8, -3, -3]))
    same(tensors.angular_momentum(cube.tensor, (w, w, w)), [M * a**2 * w / 6] * 3)
    assert tensors.moment_about(cube.tensor, (2, 2, 2)) == M * a**2 / 6


def test_a_particle_has_negative_products(same):
    r = sp.Matrix([a, b, c])
    same(point_masses([M], [r]).tensor, M * (r.dot(r) * sp.eye(3) - r * r.T))


def test_a_shift_between_two_points_goes_by_way_of_the_centre(twins, close):
    body, cloud = twins
    close(body.about((1, 2, 3)).about((-2, 0, 1)).tensor, cloud.tensor((-2, 0, 1)))


def test_momentum_energy_and_torque_agree_with_sums_over_particles(twins, rng, close):
    body, cloud = twins
    omega = rng.normal(size=3)
    close(tensors.angular_momentum(body.tensor, omega), cloud.momentum(omega))
    close(tensors.kinetic_energy(body.tensor, omega), cloud.energy(omega))
    close(tensors.steady_torque(body.tensor, omega), cloud.steady_torque(omega))
    close(tensors.moment_about(body.tensor, omega), cloud.moment_about(omega))
    close(clouds.with_tensor(body.tensor).momentum(omega), cloud.momentum(omega))


def test_two_bearings_share_a_load_by_the_lever_rule(same):
    load = sp.Matrix([a, b, 0])
    torque = sp.Matrix([0, 0, 1]).cross(load)  # it acts at z = 1
    same(tensors.bearing_force(load, torque, 4, -1), 2 * load / 5)
    same(tensors.bearing_force(load, torque, -1, 4), 3 * load / 5)
    with pytest.raises(ValueError, match="at one place"):
        tensors.bearing_force(load, torque, h, h)


def test_a_rod_swings_like_a_pendulum_of_two_thirds_its_length(same):
    g = sp.Symbol("g", positive=True)
    moment = solids.rod(M, h).about((0, 0, h / 2)).tensor[0, 0]
    same(swing_period(moment, M * g, h / 2), 2 * sp.pi * sp.sqrt(2 * h / (3 * g)))


def test_orbit_and_spin_add_up(twins, rng, close):
    body, cloud = twins
    velocity, omega = rng.normal(size=(2, 3))
    momentum, energy = cloud.in_flight(velocity, omega)
    close(orbit_and_spin.angular_momentum(body, velocity, omega).total, momentum)
    close(orbit_and_spin.angular_momentum(body, velocity, omega).spin, cloud.momentum(omega, cloud.centre))
    close(orbit_and_spin.kinetic_energy(body, velocity, omega).total, energy)
    close(orbit_and_spin.kinetic_energy(body, velocity, omega).spin, cloud.energy(omega, cloud.centre))


def test_new_axes_carry_the_centre_and_the_point(twins, close):
    body, cloud = twins
    steps = ("x", 0.4), ("z", -1.1)
    turned = body.about((1, 2, 3)).in_axes(rotations.turns(*steps))
    close(turned.about((0, 1, 0)).tensor, cloud.in_axes(kinematics.turns(*steps)).tensor((0, 1, 0)))


def test_turning_axes_keeps_the_trace_and_the_determinant(same):
    turned = tensors.in_axes(CORNER, rotations.turn("z", sp.pi / 6))
    same([turned.trace(), turned.det()], [CORNER.trace(), CORNER.det()])


def test_a_disc_with_a_hole():
    plate = (solids.disc(4, a) - solids.disc(1, a / 2).moved((a / 2, 0, 0))).with_mass(M)
    assert list(plate.centre) == [-a / 6, 0, 0]
    assert plate.tensor[2, 2] == 13 * M * a**2 / 24


def test_a_composite_body_agrees_with_quadrature(close):
    body, cloud = (
        module.cone(3, 1, 2).moved((0, 1, 0)) + module.rod(2, 3).moved((1, 0, 2)) - module.sphere(1, 0.2)
        for module in (solids, quadrature)
    )
    close(body.centre, cloud.centre)
    close(body.tensor, cloud.tensor((0, 1, 0)))


def test_a_body_given_by_its_central_tensor():
    assert Inertia.from_central(M, M * a**2 / 6 * sp.eye(3), [a / 2] * 3).about((0, 0, 0)).tensor == CORNER


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: point_masses([], []), "no mass"),
        (lambda: solids.disc(1, 2) - solids.disc(1, 1), "no mass"),
        (lambda: solids.disc(1, -2), "negative"),
        (lambda: point_masses([1], [(1, 2)]), "three components"),
        (lambda: tensors.moment_about(CORNER, (0, 0, 0)), "no axis"),
        (lambda: tensors.in_axes([[1, 2, 3]], CORNER), "square"),
    ],
)
def test_nonsense_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
