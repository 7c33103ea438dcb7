"""Nutation: the effective potential, and the paths that the tip of a top can trace."""

import math
from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np

from exercises._drawings.space import ORIGIN, Array, Z
from grader import Sketch

Path = Literal["waves", "cusps", "loops"]

# φ̇ goes as 1 − swing·cos t, least at the top of each nod: there it stays positive, stops, or reverses.
_SWINGS = {"waves": -0.45, "cusps": 1.0, "loops": 2.4}
_HIGHEST, _LOWEST = 0.84, 1.16
_NODS_A_TURN = 9


def effective_potential(
    potential: Callable[[Array], Array],
    energy: float,
    *,
    angle_label: str = "theta",
    potential_label: str = "U_eff",
    energy_label: str = "E",
    turning_labels: tuple[str, str] = ("theta_1", "theta_2"),
    unit: str = "",
) -> Sketch:
    """The well of `potential`, a function of an array of radians, plotted against degrees.

    The axes carry numbers only if the energy's `unit` is given, since turning points can be read off them.
    """
    energy = float(energy)
    degrees = np.linspace(0, 180, 3601)[1:-1]
    values = np.asarray(potential(np.radians(degrees)), dtype=float)
    floor = np.nanmin(values)
    if not floor < energy:
        raise ValueError(f"The energy, {energy:g}, must lie above the least of the potential, {floor:g}.")
    depth = energy - floor
    bottom, top = floor - 0.3 * depth, energy + 0.9 * depth
    left, right = degrees[values <= top][[0, -1]]
    margin = 0.2 * (right - left) + 0.1
    span = max(left - margin, 0), min(right + margin, 180)
    ticks = None if unit else ()
    names = (
        (f"{angle_label} (deg)", f"{potential_label} ({unit})") if unit else (angle_label, potential_label)
    )
    sketch = Sketch.plot(span, (bottom, top), *names, x_ticks=ticks, y_ticks=ticks, size=210)
    fine = np.linspace(*span, 242)[1:-1]
    sketch.line(np.column_stack([fine, potential(np.radians(fine))]), style="bold", color="blue")
    sketch.line([(span[0], energy), (span[1], energy)], color="red")
    sketch.label((span[1], energy), energy_label, toward=(1, 0), color="red")
    allowed = np.flatnonzero(values <= energy)
    for inner, outer, label in zip(allowed[[0, -1]], allowed[[0, -1]] + (-1, 1), turning_labels, strict=True):
        if label and 0 <= outer < len(degrees):  # at a pole the axis passes through, and does not turn
            angle = np.interp(energy, values[[inner, outer]], degrees[[inner, outer]])
            sketch.line([(angle, energy), (angle, bottom)], style="dashed", color="grey")
            sketch.point((angle, energy), color="red")
            sketch.label(
                (angle, bottom),
                label,
                toward=(0.02 * (outer - inner) * margin, 0.01 * depth) if unit else (0, -1),
            )
    return sketch


def well_from_rest(I_1: float, weight: float, L_z: float, L_3: float, start: float, label: str) -> Sketch:
    """The well of a top that starts to dip at the tilt `start`. `weight` is MgR, and `label` names θ."""

    def potential(tilts: Array) -> Array:
        swing = (L_z - L_3 * np.cos(tilts)) ** 2 / (2 * I_1 * np.sin(tilts) ** 2)
        return np.asarray(swing + weight * np.cos(tilts))

    energy, ends = potential(np.array([start]))[0], (f"{label}_0", f"{label}_1")
    return effective_potential(potential, energy, angle_label=label, potential_label="U", turning_labels=ends)


def tip_path(kind: Path) -> Array:
    """Three nods of the tip on the unit sphere, advancing anticlockwise about z past the x-axis."""
    t = np.linspace(-3 * math.pi, 3.1 * math.pi, 200)
    theta = (_HIGHEST + _LOWEST - (_LOWEST - _HIGHEST) * np.cos(t)) / 2
    phi = (t - _SWINGS[kind] * np.sin(t)) / _NODS_A_TURN
    return np.column_stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])


def nutation_paths(kinds: Sequence[Path] = ("waves", "cusps", "loops")) -> Sketch:
    """Lettered panels in the order given, with no word of which is which."""
    return Sketch.panels([_on_sphere(kind) for kind in kinds])


def _on_sphere(kind: Path) -> Sketch:
    sketch = Sketch((0, 28), size=190)
    sketch.sphere(ORIGIN, 1, opaque=True)
    sketch.arrow(Z, 1.45 * Z, "z", style="thin")
    for theta in _HIGHEST, _LOWEST:
        sketch.circle(math.cos(theta) * Z, math.sin(theta), style="dashed", color="grey")
    sketch.line(tip_path(kind), head=True, color="blue")
    return sketch
