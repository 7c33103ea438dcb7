"""Flat bodies: a disc with a hole, a triangle, a panel that has been turned, a section with four mounts."""

from collections.abc import Sequence

import numpy as np

from exercises._drawings.space import ORIGIN, Array
from grader import Sketch
from solutions.oracles.kinematics import turns

_CORNERS = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)])
# For each turn, a view from which the panel is not edge on.
_PANEL_VIEWS = {("x", 1): (25, 50), ("x", -1): (25, 25), ("y", 1): (62, 32), ("y", -1): (65, 52)}


def drilled_disc(
    radius: float, hole: Array, hole_radius: float, pivot: Array, labels: Sequence[str]
) -> Sketch:
    """Centred on O, with the hole at H and the pivot at P. `labels` name the two radii."""
    sketch, turn = Sketch.flat(size=300), np.linspace(0, 2 * np.pi, 73)
    ring, outward = np.column_stack([np.cos(turn), np.sin(turn)]), np.sign(hole) / np.sqrt(2)
    sketch.shade(np.vstack([radius * ring, hole + hole_radius * ring[::-1]]), "blue")
    sketch.circle((0, 0), radius, color="blue")
    sketch.circle(hole, hole_radius, color="blue")
    sketch.axes(1.3 * radius, ("x", "y"), back=1.1 * radius)
    sketch.point((0, 0), "O")
    sketch.point(hole, "H")
    sketch.point(pivot, "P", color="red")
    sketch.line([(0, 0), -radius * outward], labels[0], head=True, style="thin")
    sketch.line([hole, hole + hole_radius * outward], labels[1], head=True, style="thin")
    return sketch


def right_triangle(wide: float, tall: float, labels: Sequence[str]) -> Sketch:
    """With its right angle at O. It lies to the left if `wide` is negative."""
    sketch, gap = Sketch.flat(), 0.12 * max(abs(wide), tall)
    sketch.polygon([(0, 0), (wide, 0), (0, tall)], fill="blue", color="blue")
    sketch.axes([max(wide, 0) + 2 * gap, tall + 2 * gap], ("x", "y"), back=[max(gap - wide, 0), 0])
    sketch.dimension((0, 0), (wide, 0), labels[0], offset=(0, -gap))
    sketch.dimension((0, 0), (0, tall), labels[1], offset=(-gap * np.sign(wide), 0))
    sketch.point((0, 0), "O")
    return sketch


def turned_panel(a: float, b: float, axis: str, sense: int) -> Sketch:
    """A rectangle and its primed axes, turned about a space axis by an angle δ that is not to scale."""
    sketch = Sketch.flat(size=250) if axis == "z" else Sketch(_PANEL_VIEWS[axis, sense], size=280)
    own = turns((axis, sense * np.radians(25)))
    corners = _CORNERS * (a / 2, b / 2) @ own[:2]
    reach, moved = 0.85 * a, [i for i in range(3) if "xyz"[i] != axis]
    sketch.polygon(corners, fill="blue", color="blue")
    sketch.axes(reach, [f"{name} = {name}'" if name == axis else name for name in "xyz"])
    sketch.axes(reach, [f"{'xyz'[i]}'" for i in moved], directions=own[moved], color="blue")
    sketch.angle(ORIGIN, np.eye(3)[moved[1]], own[moved[1]], "delta", radius=0.75 * reach, head=True)
    near = 1 if axis == "y" else -1  # the long edge that fewest axes cross
    start, end = corners[near * _CORNERS[:, 1] > 0]
    sketch.dimension(start, end, "a", offset=0.09 * near * a * own[1])
    sketch.dimension(corners[1], corners[2], "b", offset=-0.09 * a * own[0])
    return sketch


def mounts(b: float, h: float, across: str, letters: str) -> Sketch:
    """A rectangle of 2b by 2h in the plane of `across` and z, lettered anticlockwise from the top right."""
    sketch, corners = Sketch.flat(size=250), _CORNERS * (b, h)
    sketch.polygon(corners)
    sketch.axes([1.6 * b, h + 0.6 * b], (across, "z"), back=[1.1 * b, h + 0.1 * b])
    sketch.point((0, 0), "O")
    for corner, letter in zip(corners, letters, strict=True):
        sketch.point(corner, letter, radius=4, color="blue")
    sketch.dimension(corners[2], corners[3], "2b", offset=(0, -0.35 * b))
    sketch.dimension(corners[1], corners[2], "2h", offset=(-0.35 * b, 0))
    return sketch
