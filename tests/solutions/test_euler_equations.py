from itertools import permutations

import numpy as np
import pytest
import sympy as sp

from solutions import euler_equations, polhodes, stability
from solutions.oracles import motion
from solutions.oracles import polhodes as traced
from solutions.oracles import stability as disturbed

MOMENTS = I_1, I_2, I_3 = sp.symbols("I_1:4", positive=True)
OMEGA = w_1, w_2, w_3 = sp.symbols("omega_1:4", positive=True)
a, b, t = sp.symbols("a b t", real=True)
PHONE = (7.2e-5, 3.0e-4, 3.7e-4)


def test_eulers_equations():
    torque = sp.symbols("Gamma_1:4")
    rates = euler_equations.omega_dot(MOMENTS, OMEGA, torque)
    assert rates[0] == (w_2 * w_3 * (I_2 - I_3) + torque[0]) / I_1
    assert rates[1] == (w_3 * w_1 * (I_3 - I_1) + torque[1]) / I_2
    assert rates[2] == (w_1 * w_2 * (I_1 - I_2) + torque[2]) / I_3
    assert euler_equations.omega_dot((I_1, I_1, I_1), OMEGA).is_zero_matrix


@pytest.mark.parametrize("omega", [(1, -2, 3), (0, 0, 0)])
def test_rates_and_torques_agree_with_the_simulation(omega, close):
    for name in ("omega_dot", "required_torque"):
        close(*(getattr(module, name)((3, 4, 6), omega, (2, 1, -4)) for module in (euler_equations, motion)))


@pytest.mark.parametrize("omega", [(1, -2, 3), (0, 0, 0)])
def test_integration_agrees_with_the_simulation(omega, close):
    def torque(time):
        return np.sin(time), 0.5, -time

    arguments = (3, 4, 6), omega, np.linspace(0, 4, 9), torque
    close(euler_equations.integrate(*arguments), motion.simulate(*arguments).omega, 1e-7)


def test_a_free_body_keeps_its_energy_and_momentum(close):
    times = np.linspace(0, 3, 5)
    path = euler_equations.integrate((3, 4, 6), (1, -2, 3), times)
    close(path, motion.free_omega((3, 4, 6), (1, -2, 3), times), 1e-7)
    close(polhodes.invariants((3, 4, 6), path[-1]), (36.5, 397))


@pytest.mark.parametrize("moments", list(permutations(PHONE)))
def test_polhodes_agree_with_the_simulation(moments, rng, close):
    for omega in rng.normal(0, 10, (4, 3)) / np.sqrt(np.array(moments) / max(moments)):
        found = polhodes.circulation(moments, omega)
        assert (found.axis, found.side, found.sense) == traced.circulation(moments, omega)
        assert (
            found.sense == {max(moments): "anticlockwise", min(moments): "clockwise"}[moments[found.axis - 1]]
        )
        close(polhodes.period(moments, omega), traced.period(moments, omega), 1e-6)
        path = polhodes.path(moments, omega)
        close([np.abs(path).min(axis=0), np.abs(path).max(axis=0)], traced.extremes(moments, omega), 1e-6)
        close(path[30], motion.omega_at(moments, path[0], polhodes.period(moments, omega) / 4), 1e-7)
        assert np.sign(path[0, found.axis - 1]) == found.side


@pytest.mark.parametrize(
    ("moments", "omega"),
    [
        (PHONE, (1e-3, 20, 0)),
        ((2, 2, 3), (1, 0, 4)),
        ((2, 3, 3), (-1, 0, 4)),
        ((305, 305.1, 306), (1e-6, 0, 1)),
    ],
)
def test_polhodes_near_the_separatrix_and_of_nearly_round_bodies(moments, omega, close):
    close(polhodes.period(moments, omega), traced.period(moments, omega), 1e-4)


def test_the_separatrix(same):
    same(polhodes.separatrix_slope(MOMENTS) ** 2, I_1 * (I_2 - I_1) / (I_3 * (I_3 - I_2)))
    slope = float(polhodes.separatrix_slope(PHONE))
    assert traced.circulation(PHONE, (1, 1, 1.01 * slope))[0] == 3
    assert traced.circulation(PHONE, (1, 1, 0.99 * slope))[0] == 1


@pytest.mark.parametrize("module", [polhodes, traced])
@pytest.mark.parametrize(
    ("moments", "omega"), [((3, 4, 6), (0, 0, 2)), ((3, 3, 3), (1, 2, 3)), (PHONE, (0, 0, 0))]
)
def test_steady_spin_has_no_polhode(module, moments, omega):
    with pytest.raises(ValueError, match="circles no axis"):
        module.circulation(moments, omega)


def test_the_stability_coefficient():
    assert stability.coefficient(MOMENTS, 3, w_3) == w_3**2 * (I_2 - I_3) * (I_3 - I_1) / (I_1 * I_2)
    assert str(stability.frequency(MOMENTS, 1, w_1)) == "omega_1*sqrt((I_1 - I_2)*(I_1 - I_3)/(I_2*I_3))"


@pytest.mark.parametrize("moments", list(permutations(PHONE)))
@pytest.mark.parametrize("axis", [1, 2, 3])
def test_disturbed_spin_agrees_with_the_simulation(moments, axis, close):
    stable = moments[axis - 1] != PHONE[1]
    assert stability.is_stable(moments, axis) == disturbed.is_stable(moments, axis) == stable
    for name in ["coefficient", *(["frequency"] if stable else ["growth_rate", "decaying_ratio"])]:
        close(*(getattr(module, name)(moments, axis, -12.0) for module in (stability, disturbed)), 1e-5)
    for name in ("first_order", "second_order"):
        arguments = moments, axis, -12.0, (0.3, -0.7), 0.2
        close(getattr(stability, name)(*arguments), getattr(disturbed, name)(*arguments), 1e-4)


@pytest.mark.parametrize("module", [stability, disturbed])
def test_stability_with_equal_moments(module):
    assert [module.is_stable((2, 2, 3), axis) for axis in (1, 2, 3)] == [False, False, True]
    assert module.is_stable((2, 2, 2), 1)


def test_the_spin_moves_at_second_order_and_twice_the_frequency(same):
    assert stability.second_order_rate(MOMENTS, 3, a, b) == a * b * (I_1 - I_2) / I_3
    arguments = (3, 4, 6), 3, 2, (a, b), t
    d = stability.second_order(*arguments)
    same(d.diff(t), stability.second_order_rate((3, 4, 6), 3, *stability.first_order(*arguments)))
    same(d.subs(t, t + sp.pi / stability.frequency((3, 4, 6), 3, 2)).expand(trig=True), d)


def test_nonsense_is_refused():
    with pytest.raises(ValueError, match="numbered 1, 2 or 3"):
        stability.coefficient(MOMENTS, 0, 1)
    with pytest.raises(ValueError, match="order of the moments"):
        stability.is_stable(MOMENTS, 1)
    with pytest.raises(ValueError, match="no wobble"):
        stability.first_order((2, 2, 3), 1, 1, (1, 0), t)
    with pytest.raises(ValueError, match="needs numbers"):
        polhodes.period(MOMENTS, OMEGA)


@pytest.mark.parametrize("moments", list(permutations((2, 3, 4))))
def test_a_body_that_loses_energy_settles_about_its_greatest_moment(moments, close):
    omega, greatest = (1, -2, 3), moments.index(4)
    expected = np.eye(3)[greatest] * np.linalg.norm(np.multiply(moments, omega)) / 4
    close(polhodes.settled(moments, omega, greatest + 1), expected)
    close(np.abs(traced.settled(moments, omega)), expected, 1e-5)


@pytest.mark.parametrize("axis", [1, 3])
def test_the_amplitudes_of_a_wobble(axis, close):
    start = (2e-4, -1e-4)
    greatest = traced.extremes(PHONE, np.roll([*start, 1], axis))[1]
    close(stability.amplitudes(PHONE, axis, start), np.roll(greatest, -axis)[:2], 1e-5)


@pytest.mark.parametrize("factor", [1.5, 12])
def test_the_time_for_a_disturbance_to_grow(factor, close):
    rate = stability.growth_rate(PHONE, 2, 20)
    close(stability.growth_time(rate, factor), disturbed.growth_time(PHONE, 2, 20, factor), 1e-5)


@pytest.mark.parametrize("axis", [1, 3])
def test_the_spin_ripples_at_twice_the_frequency_of_the_wobble(axis, close):
    close(disturbed.ripple_period(PHONE, axis, 20), np.pi / stability.frequency(PHONE, axis, 20), 1e-4)
