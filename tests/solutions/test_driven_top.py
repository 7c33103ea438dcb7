import pytest
import sympy as sp

from solutions import driven_top
from solutions.oracles import driven_top as simulated


def test_the_forced_motion_under_a_torque_fixed_in_space(same):
    I_1, I_3, spin, torque = sp.symbols("I_1 I_3 omega_3 Gamma", positive=True)
    same(driven_top.forced_amplitude(I_1, I_3, spin, sp.I * torque, -spin), -torque / (I_3 * spin))


@pytest.mark.parametrize("frequency", [0, -3, 5])
def test_the_wobble_reaches_twice_the_forced_amplitude(frequency, close):
    drive = (40, 60, 3, 2j, frequency)
    close(2 * abs(driven_top.forced_amplitude(*drive)), simulated.greatest_wobble(*drive, 3), 1e-5)
