import numpy as np
import pytest
import sympy as sp

from solutions import euler_angles
from solutions.gyroscope import weak_torque_rate
from solutions.heavy_top import Top, free_steady_cosine
from solutions.oracles import heavy_top as simulated

I_1, I_3, M, g, R, L_3, L_z, w_3 = sp.symbols("I_1 I_3 M g R L_3 L_z omega_3", positive=True)
ANGLES = phi, theta, psi = sp.symbols("phi theta psi")
RATES = dphi, dtheta, dpsi = sp.symbols("phi_dot theta_dot psi_dot")
s, c = sp.sin(theta), sp.cos(theta)
TOP = Top(I_1, I_3, M, g, R)
TOY = (2e-3, 1e-3, 0.3, 9.8, 0.04)
BODIES = {
    "toy": TOY,
    "counterweighted": (*TOY[:4], -0.04),
    "free": TOY[:2],
    "slender": (5e-3, 1e-4, 0.01, 9.8, 0.02),
}


@pytest.fixture(params=BODIES)
def twins(request):
    return Top(*BODIES[request.param]), simulated.Top(*BODIES[request.param])


def test_a_gyroscope(close):
    assert weak_torque_rate(M, g, R, I_3, w_3) == M * g * R / (I_3 * w_3)
    for spin in (40, -300, 30000):
        close(
            weak_torque_rate(1.2, 9.8, 0.1, 0.02, spin), simulated.gyroscope_rate(1.2, 9.8, 0.1, 0.02, spin)
        )


@pytest.mark.parametrize("tilt", [0.3, 1.2, 2.5])
def test_a_fast_top_precesses_alike_at_any_tilt(tilt, close):
    top, twin = Top(*TOY), simulated.Top(*TOY)
    seen = twin.nutation(tilt, 5000)
    close(weak_torque_rate(*TOY[2:], TOY[1], 5000), seen.mean_precession, 1e-4)
    frequency, depth = top.fast_nutation(tilt, 5000)
    close(frequency, 2 * np.pi / seen.period, 1e-4)
    close(depth, np.ptp(seen.turning_points), 1e-4)
    close(np.ptp(top.turning_points(tilt, 5000)), np.ptp(seen.turning_points), 1e-5)
    assert top.path(tilt, 5000) == seen.path == "cusps"
    for rough, exact in zip(top.fast_precession(tilt, 5000), twin.steady_precession(tilt, 5000), strict=True):
        close(rough, exact, 1e-4)


def test_the_lagrangian_and_its_momenta(convention):
    kinetic = euler_angles.energy((I_1, I_1, I_3), ANGLES, RATES, convention)
    assert TOP.lagrangian(theta, RATES) == kinetic - M * g * R * c
    p_psi = I_3 * (dphi * c + dpsi)
    assert list(TOP.momenta(theta, RATES)) == [I_1 * dphi * s**2 + p_psi * c, I_1 * dtheta, p_psi]


def test_results_come_out_as_a_textbook_prints_them():
    spin = L_3 / I_3
    assert (
        I_1 * TOP.tilt_acceleration(theta, spin, dphi)
        == I_1 * dphi**2 * s * c - L_3 * dphi * s + M * g * R * s
    )
    free = (L_z - L_3 * c) ** 2 / (2 * I_1 * s**2) + L_3**2 / (2 * I_3)
    assert Top(I_1, I_3).effective_potential(theta, L_z, L_3) == free
    assert TOP.effective_potential(theta, L_z, L_3) == free + M * g * R * c
    assert TOP.precession_rate(theta, L_z, L_3) == (L_z - L_3 * c) / (I_1 * s**2)
    assert TOP.steady_condition(theta, spin, dphi) == I_1 * c * dphi**2 - L_3 * dphi + M * g * R
    assert TOP.fast_precession(theta, spin) == (M * g * R / L_3, L_3 / (I_1 * c))
    assert TOP.horizontal_momentum(theta, spin, dphi) == s * (L_3 - I_1 * dphi * c)
    assert str(TOP.sleeping_spin()) == "2*sqrt(I_1*M*R*g)/I_3"
    assert (I_3 * TOP.least_steady_spin(theta)) ** 2 == 4 * M * g * R * I_1 * c
    assert free_steady_cosine(L_z, L_3) == L_3 / L_z


def test_the_cubic_of_a_top_let_go_from_rest(same):
    u = sp.Symbol("u")
    expected = (c - u) * (2 * M * g * R * (1 - u**2) / I_1 - L_3**2 * (c - u) / I_1**2)
    same(TOP.nutation_cubic(u, theta, L_3 / I_3), expected)


def test_the_state_agrees_with_the_simulation(twins, rng, close):
    top, twin = twins
    for tilt, spin, rate, nod in rng.uniform([0.1, -90, -9, -5], [3, 90, 9, 5], (4, 4)):
        momentum = twin.momentum(tilt, spin, rate, nod)
        conserved = momentum[2], twin.I_3 * spin
        rates = rate, nod, spin - rate * np.cos(tilt)
        close(top.lagrangian(tilt, rates), twin.lagrangian(tilt, spin, rate, nod))
        close(top.momenta(tilt, rates), [conserved[0], momentum[1], conserved[1]])
        close(top.vertical_momentum(tilt, spin, rate), momentum[2])
        close(top.horizontal_momentum(tilt, spin, rate), momentum[0])
        close(top.energy(tilt, spin, rate, nod), twin.energy(tilt, spin, rate, nod))
        close(top.tilt_acceleration(tilt, spin, rate), twin.tilt_acceleration(tilt, spin, rate), 1e-6)
        close(top.precession_rate(1.0, *conserved), twin.precession_rate(1.0, *conserved))
        close(top.effective_potential(1.0, *conserved), twin.effective_potential(1.0, *conserved))
        seen = twin.nutation(tilt, spin, rate, nod)
        close(top.turning_points(tilt, spin, rate, nod), seen.turning_points, 1e-7)
        assert top.path(tilt, spin, rate, nod) == seen.path


@pytest.mark.parametrize(("rate", "path"), [(-1, "loops"), (0, "cusps"), (0.5, "waves"), (8, "loops")])
def test_the_path_of_the_tip(rate, path):
    top, twin = Top(*TOY), simulated.Top(*TOY)
    seen = twin.nutation(0.9, 120, rate)
    assert top.path(0.9, 120, rate) == seen.path == path
    x, y, _ = twin.axle_path(np.linspace(0, seen.period, 60), 0.9, 120, rate).T
    assert (np.diff(np.arctan2(y, x)) < 0).any() == (path == "loops")


@pytest.mark.parametrize("tilt", [0.4, np.pi / 2, 2.2])
@pytest.mark.parametrize("spin", [-150, 700])
def test_steady_precession_agrees_with_the_simulation(twins, tilt, spin, close):
    top, twin = twins
    rates, seen = top.steady_precession(tilt, spin), twin.steady_precession(tilt, spin)
    assert len(rates) == len(seen) == (1 if tilt == np.pi / 2 else 2)
    for rate, found in zip(map(float, rates), seen, strict=True):
        assert found == pytest.approx(rate, rel=1e-6, abs=1e-8)
        close(top.nutation_frequency(tilt, spin, rate), twin.nutation_frequency(tilt, spin, found), 1e-5)
        close(top.turning_points(tilt, spin, rate), twin.nutation(tilt, spin, found).turning_points, 1e-6)


def test_thresholds_agree_with_the_simulation(twins, close):
    top, twin = twins
    close(top.sleeping_spin(), twin.sleeping_spin(), 1e-6)
    for tilt in (0.5, 2.0):
        close(top.least_steady_spin(tilt), twin.least_steady_spin(tilt), 1e-6)


def test_a_slow_top_falls():
    top, twin = Top(*TOY), simulated.Top(*TOY)
    asleep, steady = float(top.sleeping_spin()), float(top.least_steady_spin(0.5))
    assert [twin.sleeps(factor * asleep) for factor in (0, 0.99, 1.01, -50)] == [False, False, True, True]
    assert top.steady_precession(0.5, 0.99 * steady) == twin.steady_precession(0.5, 0.99 * steady) == ()


@pytest.mark.parametrize(("p_phi", "p_psi"), [(5, 3), (5, -3), (2, 7), (-2, 7)])
def test_where_a_free_tops_potential_is_least(p_phi, p_psi, close):
    close(free_steady_cosine(p_phi, p_psi), np.cos(simulated.Top(2, 3).steady_tilt(p_phi, p_psi)), 1e-6)


def test_a_pendulum_draws_no_pattern():
    with pytest.raises(ValueError, match="through the vertical"):
        Top(*TOY).path(1.0, 0)


@pytest.mark.parametrize("body", ["toy", "counterweighted"])
@pytest.mark.parametrize(("tilt", "swing"), [(0.8, 0), (1.6, -3), (2.1, 2), (1.0, 9)])
def test_the_other_turning_point(body, tilt, swing, close):
    ends = simulated.Top(*BODIES[body]).nutation(tilt, 40, swing).turning_points
    other = max(ends, key=lambda end: abs(end - tilt))
    close(Top(*BODIES[body]).other_turning_cosine(tilt, 40, swing), np.cos(other), 1e-6)


def test_the_turning_quadratic_is_what_is_left_of_the_cubic(same):
    u, start = sp.Symbol("u"), (sp.pi / 3, w_3, dphi)
    quadratic = TOP.turning_quadratic(*start).dot([u**2, u, 1])
    same((u - sp.S.Half) * quadratic, TOP.nutation_cubic(u, *start))


def test_the_stiffness_of_an_upright_top(same):
    same(TOP.upright_stiffness(L_3 / I_3), L_3**2 / (4 * I_1) - M * g * R)
