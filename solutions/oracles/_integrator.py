"""The one call to SciPy's stepper. `odeint` loops in compiled code, which keeps an oracle to milliseconds."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from solutions.oracles._arrays import Array, array


def integrate(
    rates: Callable[[float, Array], list[float]], state: Array, times: ArrayLike, sizes: Array
) -> Array:
    """The state at each time, from `state` at t = 0. `sizes` says what is large for each of its entries."""
    from scipy.integrate import odeint

    instants = np.append(0.0, array(times))
    floor: Any = 1e-14 * sizes  # SciPy takes an array here, though its stubs do not
    states, report = odeint(
        rates, state, instants, rtol=1e-12, atol=floor, mxstep=10**6, full_output=True, tfirst=True
    )
    if instants.any() and report["message"] != "Integration successful.":
        raise ValueError(f"The motion could not be integrated: {report['message']}")
    return array(states[1:])
