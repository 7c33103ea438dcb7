"""The directions that the drawings share, and the choice of a viewpoint."""

import itertools
import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from grader import Sketch

Array = NDArray[np.float64]
ORIGIN = np.zeros(3)
X, Y, Z = np.eye(3)


def floats(values: Iterable[Any]) -> Array:
    """Numbers of any kind, a SymPy column included."""
    return np.array([float(value) for value in values])


def leaning(tilt: float) -> Array:
    """The unit vector `tilt` away from z, towards y."""
    return np.array([0.0, math.sin(tilt), math.cos(tilt)])


def clearest(
    azimuths: Iterable[float],
    elevations: Iterable[float],
    clarity: Callable[[Sketch], float],
    size: float = 260,
) -> Sketch:
    """An empty sketch from the view with most clarity; of equals, the first."""
    sketches = (Sketch(view, size=size) for view in itertools.product(azimuths, elevations))
    return max(sketches, key=lambda sketch: round(clarity(sketch), 9))
