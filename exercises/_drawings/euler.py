"""Turned frames: Euler angles and the line of nodes, and the bodies that carry the axes."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from exercises._drawings.space import ORIGIN, Array, X, Y, Z, clearest, floats
from grader import Sketch
from solutions.conventions import Convention

_CLEAR_ANGLES = {Convention.ZXZ: (50, 28, 42), Convention.ZYZ: (32, 30, 26)}  # in degrees
_BODY_AXES = ("e_1", "e_2", "e_3")
_CLEAR_VIEWS = {Convention.ZXZ: (24, 24), Convention.ZYZ: (76, 25)}


def _turned(frame: Array, axis: int, angle: float) -> Array:
    """The rows of `frame` after a right-handed turn about one of them."""
    first, second = (axis + 1) % 3, (axis + 2) % 3
    cosine, sine = math.cos(angle), math.sin(angle)
    turned = frame.copy()
    turned[[first, second]] = np.array([[cosine, sine], [-sine, cosine]]) @ frame[[first, second]]
    return turned


def euler_angles(
    convention: Convention | str,
    names: Sequence[str] = ("phi", "theta", "psi"),
    *,
    angles: Iterable[Any] | None = None,
    body_axes: Sequence[str] = _BODY_AXES,
    rates: bool = False,
) -> Sketch:
    """The space and body axes, by default at angles that read well. `rates` adds turning arrows."""
    convention = Convention(convention)
    node = "xyz".index(convention[1])
    phi, theta, psi = np.radians(_CLEAR_ANGLES[convention]) if angles is None else floats(angles)
    space = np.eye(3)
    tipped = _turned(_turned(space, 2, phi), node, theta)
    body, nodes = _turned(tipped, 2, psi), tipped[node]
    sketch = Sketch(_CLEAR_VIEWS[convention], size=300) if angles is None else _open_view(body, nodes)

    sketch.circle(ORIGIN, 1, fill="grey", style="thin", color="grey")
    uphill = tipped[1 - node] * math.copysign(1, tipped[1 - node, 2])
    half = np.linspace(0, math.pi, 49)[:, None]
    upper = np.cos(half) * nodes + np.sin(half) * uphill
    sketch.polygon(upper, fill="blue", style="thin", color="blue")
    sketch.line(-upper, style="dashed", color="blue")

    upright = 1.8 if rates else 1.5  # room for a turning arrow clear of the rim
    sketch.axes([*((1.4, 1.45), (1.35, 2.4))[node], upright - 0.15], style="solid")
    sketch.axes([1.4, 1.4, upright], body_axes, directions=body, style="bold", color="blue")
    far_node = (2.15 if rates else 1.6) * nodes
    sketch.line([-nodes, far_node], head=True, color="red")
    sketch.label(far_node, "line of nodes", toward=nodes, color="red")
    turns = [(space[node], nodes, Z, phi), (Z, body[2], nodes, theta), (nodes, body[node], body[2], psi)]
    for (start, end, axis, angle), name, radius in zip(
        turns, names, (0.6, (0.85, 0.58)[node], 0.68), strict=True
    ):
        sketch.angle(ORIGIN, start, end, name, radius=radius, about=axis * math.copysign(1, angle), head=True)
        if rates:
            sketch.turn((1.55 if axis is nodes else 1.38) * axis, axis, 0.14, f"{name}_dot", style="thin")
    return sketch


def _open_view(body: Array, nodes: Array) -> Sketch:
    """The view nearest the usual one in which no axes lie along each other and the body's plane is open."""
    directions = np.vstack([np.eye(3), body, nodes])
    first, second = np.triu_indices(len(directions), 1)
    distinct = (directions[first] * directions[second]).sum(axis=1) < 0.999

    def clarity(sketch: Sketch) -> float:
        tips = sketch.project(directions) @ np.array([1, 1j])
        between = np.abs(np.angle(tips[first] * tips[second].conj()))[distinct]
        opening = abs((tips[3] * tips[4].conj()).imag)
        return float(min(between.min(), 0.7 * np.abs(tips).min(), opening, 0.33))

    return clearest(
        sorted(range(-155, 205, 15), key=lambda azimuth: abs(azimuth - 30)), (25,), clarity, size=270
    )


def some_axes(known: Mapping[str, Iterable[Any]]) -> Sketch:
    """The space axes and the named unit vectors, each above or below its foot in the xy plane."""
    tips = np.array([floats(tip) for tip in known.values()])
    directions = np.vstack([np.eye(3), tips])
    first, second = np.triu_indices(len(directions), 1)

    def clarity(sketch: Sketch) -> float:
        seen = sketch.project(directions) @ np.array([1, 1j])
        between = np.abs(np.angle(seen[first] * seen[second].conj()))
        return float(min(between.min(), 0.8 * np.abs(seen).min(), 0.35))

    sketch = clearest((25, 40, 55, 70, -25, -50, 115), (22, 35), clarity, size=220)
    sketch.circle(ORIGIN, 1, fill="grey", style="thin", color="grey")
    sketch.axes([1.5, 1.4, 1.2])
    for name, tip in zip(known, tips, strict=True):
        sketch.line([ORIGIN, tip * (X + Y), tip], style="dotted", color="blue")
        sketch.arrow(ORIGIN, tip, name, color="blue")
    return sketch


def block(
    sides: Iterable[Any], labels: Sequence[str] = (), *, turns: Mapping[int, str] | None = None
) -> Sketch:
    """A box with body axes through its centre. `labels` name its edges, and `turns` arrows round its axes."""
    edges = floats(sides)
    half = edges / edges.max() / 2
    reach = half + np.array([1.5, 0.7, 0.55] if turns else [1.55, 0.5, 0.45])
    corners = half * np.array(list(itertools.product((1, -1), repeat=3)))

    def clarity(sketch: Sketch) -> float:
        """How far the axes keep from the corners."""
        ways, seen = (sketch.project(points) @ np.array([1, 1j]) for points in (np.eye(3), corners))
        beside = np.outer(np.abs(ways) / ways, seen)
        return float(min(np.abs(beside.imag[beside.real > 0]).min(), 0.09))

    sketch = clearest((35, 28, 42, 22, 50), (20, 26, 15), clarity, size=220)
    sketch.box(ORIGIN, 2 * half, color="blue")
    sketch.axes(list(reach), _BODY_AXES, color="blue", style="solid")
    # The edges on the outline, where a dimension crosses nothing.
    places = [((-1, 1, -1), X, Y), ((1, -1, -1), Y, -Z), ((1, -1, -1), Z, -Y)]
    for label, (corner, edge, outward) in zip(labels, places, strict=False):
        start = half * corner
        sketch.dimension(start, start + 2 * half * edge, label, offset=0.12 * outward)
    for index, name in (turns or {}).items():
        axis = np.eye(3)[index]
        sketch.turn((reach[index] - (0.45, 0.27, 0.25)[index]) * axis, axis, 0.15, name, color="red")
    return sketch


def bearing(start: str, towards: str, angle: float, label: str, angle_label: str) -> Sketch:
    """A direction in the plane of two space axes, measured from one of them.

    As in the figure of the Euler angles, z is up and x to the left.
    """
    across, up = sorted((start, towards))
    ways = {across: np.array([-1 if across == "x" else 1, 0]), up: np.array([0, 1])}
    first, second = ways[start], ways[towards]
    direction = math.cos(angle) * first + math.sin(angle) * second
    sketch = Sketch.flat(size=140)
    sketch.arrow((0, 0), 1.2 * ways[across], across, style="thin")
    sketch.arrow((0, 0), (0, 1.2), up, style="thin")
    sketch.arrow((0, 0), direction, label, color="red")
    sketch.angle((0, 0), first, direction, angle_label, radius=0.55, head=True)
    return sketch
