import numpy as np
import pytest
import sympy as sp

from solutions import driven_top, free_top
from solutions.oracles import driven_top as driven
from solutions.oracles import free_top as simulated
from solutions.oracles import kinematics, motion

I_1, I_3, w_3, L, torque, t = sp.symbols("I_1 I_3 omega_3 L Gamma t", positive=True)
theta, chi = sp.symbols("theta chi")
BODY_RATE = w_3 * (I_3 - I_1) / I_1
EARTH = (8.0e37, 8.0e37 * 306 / 305, 7.292e-5, 1e-10)


def test_the_rates(same):
    assert free_top.body_rate(I_1, I_3, w_3) == BODY_RATE
    assert free_top.space_rate_at_tilt(I_1, I_3, w_3, theta) == I_3 * w_3 / (I_1 * sp.cos(theta))
    same(
        free_top.angle_rates(I_1, I_3, L, theta).subs(sp.cos(theta), I_3 * w_3 / L), [L / I_1, 0, -BODY_RATE]
    )
    same(I_3 * sp.tan(free_top.momentum_tilt(I_1, I_3, chi)), I_1 * sp.tan(chi))
    same(I_1 * sp.tan(free_top.omega_tilt(I_1, I_3, theta)), I_3 * sp.tan(theta))


@pytest.mark.parametrize("top", [(2, 3, 5, 1), (2, 3, -5, 7), (50, 1, 900, 2), (2, 2.001, 1, 1), EARTH])
def test_free_precession_agrees_with_the_simulation(top, close):
    close(free_top.body_rate(*top[:3]), simulated.body_rate(*top), 1e-6)
    close(free_top.space_rate(*top), simulated.space_rate(*top), 1e-6)
    cones = free_top.cones(*top)
    close([cones.theta, cones.chi, cones.space], simulated.cone_angles(*top))
    omega, time = (top[3], -2 * top[3], top[2]), 3 / top[2]
    expected = motion.omega_at((top[0], *top[:2]), omega, time)
    close(free_top.omega_at(*top[:2], omega, time)[:2], expected[:2], 1e-6)


def test_the_angle_rates_hold_in_either_convention(convention, close):
    angles = (0.3, 0.8, -2.0)
    omega = kinematics.matrix(angles, convention) @ (0, 0, 7) / (2, 2, 3)
    close(free_top.angle_rates(2, 3, 7, 0.8), kinematics.rates_from_omega(angles, omega, convention))


@pytest.mark.parametrize("tilt", [0.3, 2.2])
def test_the_simulated_angle_rates(tilt, close):
    close(simulated.angle_rates(2, 3, 7, tilt), [3.5, 0, -7 / 6 * np.cos(tilt)], 1e-7)


@pytest.mark.parametrize("module", [free_top, simulated])
def test_real_bodies(module, close):
    close(module.wobble_period(*EARTH[:3]), 305 * 2 * np.pi / EARTH[2], 1e-6)
    close(module.space_rate(1, 2, 10, 0), 20, 1e-6)


def test_a_driven_top(same):
    expected = torque * (sp.exp(sp.I * BODY_RATE * t) - sp.exp(-sp.I * w_3 * t)) / (I_3 * w_3)
    assert driven_top.eta(I_1, I_3, w_3, sp.I * torque, -w_3, t) == expected
    same(driven_top.eta_dot(I_1, I_3, w_3, chi, torque), sp.I * BODY_RATE * chi + torque / I_1)


@pytest.mark.parametrize("frequency", [-10, 0, 3.3, 5, 5.0], ids=str)  # 5 is resonant
@pytest.mark.parametrize("start", [0, 0.2 - 0.1j])
def test_a_driven_top_agrees_with_the_simulation(frequency, start, close):
    arguments = 2, 3, 10, 0.3 + 0.4j, frequency, 1.7, start
    close(driven_top.eta(*arguments), driven.eta(*arguments), 1e-7)
