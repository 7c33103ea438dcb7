"""Plain floats, whatever kind of number the caller holds."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]


def array(values: ArrayLike) -> Array:
    return np.asarray(values, dtype=float)


def vector(values: ArrayLike) -> Array:
    """Three components, from a row or a column."""
    return array(values).reshape(3)


def angle_between(a: Array, b: Array) -> float:
    return float(np.arctan2(np.linalg.norm(np.cross(a, b)), a @ b))
