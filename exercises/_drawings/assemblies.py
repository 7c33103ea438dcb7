"""Bodies made of several pieces: a roly-poly toy, a baton in flight, a satellite with wings."""

import numpy as np

from exercises._drawings.space import Array, Z
from grader import Sketch


def roly_poly(a: float, h: float, origin: float) -> Sketch:
    """A cone on a hemisphere, in section, with O this far below their join."""
    sketch, arc = Sketch.flat(size=260), np.linspace(np.pi, 2 * np.pi, 49)
    sketch.polygon(a * np.column_stack([np.cos(arc), np.sin(arc)]), fill="blue", color="blue")
    sketch.polygon([(-a, 0), (a, 0), (0, h)])
    sketch.line([(-1.8 * a, -a), (1.8 * a, -a)], color="grey")
    sketch.arrow((0, -origin), (0, h + 0.6 * a), "z", style="thin")
    sketch.point((0, -origin), "O")
    sketch.dimension((a, 0), (a, h), "h", offset=(0.4 * a, 0))
    sketch.line([(0.08 * a, h), (1.05 * a, h)], style="dotted", color="grey")
    sketch.dimension((-a, -a), (-a, 0), "a", offset=(-0.4 * a, 0))
    return sketch


def baton(light: float, heavy: float, position: Array, velocity: Array, sense: int) -> Sketch:
    """Knobs m₁ and m₂ in this ratio, on a rod that is not to scale and lies clear of both R and V."""
    sketch, size = Sketch.flat(size=250), np.linalg.norm(position)
    way = velocity / np.linalg.norm(velocity)
    between = way + position / size
    rod = between if way @ position < 0.2 * size else np.array([-between[1], between[0]])
    rod *= np.copysign(0.55 * size / np.linalg.norm(rod), rod[1])
    ends = position + np.outer([heavy, -light], rod) / (light + heavy)
    sketch.axes((position + 0.45 * size).tolist(), ("x", "y"))
    sketch.point((0, 0), "O")
    sketch.line(ends, color="blue")
    for end, share, label in zip(ends, (light, heavy), ("m_1", "m_2"), strict=True):
        sketch.point(end, label, radius=3 + share / 2, color="blue")
    sketch.line([(0, 0), position], "R", head=True, style="dashed", color="grey")
    sketch.arrow(position, position + 0.36 * size * way, "V", color="red")
    first, second = _beside(rod, [way, -position, -rod])[::sense]
    sketch.angle(position, first, second, "omega", radius=0.17 * size, head=True, color="red")
    return sketch


def _beside(line: Array, others: list[Array]) -> Array:
    """Two directions, in anticlockwise order, within the wider of the gaps between `line` and the others."""
    start, *rest = (np.arctan2(y, x) for x, y in [line, *others])
    turns = (np.array(rest) - start) % (2 * np.pi)
    gap = max(turns.min(), turns.max() - 2 * np.pi, key=abs)
    angles = np.sort(start + gap * np.array([0.17, 0.83]))
    return np.column_stack([np.cos(angles), np.sin(angles)])


def winged_satellite(radius: float, height: float, b: float, c: float, span: str, chord: str) -> Sketch:
    """A cylinder along z. Its wings reach b further along the axis `span`, and are c wide along `chord`."""
    azimuth = 22 if span == "y" else 68
    sketch = Sketch((azimuth, 24 if chord == "z" else 32), size=320)
    out, across = (np.eye(3)["xyz".index(name)] for name in (span, chord))
    top, reach, gap = height / 2 * Z, radius + b, 0.55
    wing = np.outer([radius, reach, reach, radius], out) + np.outer([c, c, -c, -c], across) / 2
    sketch.cylinder(-top, top, radius)
    for side in (wing, -wing):
        sketch.polygon(side, fill="blue", color="blue")
    sketch.axes([reach + 0.7 if name == span else 0.8 + 0.7 * reach for name in "xy"] + [height / 2 + 1.2])
    sketch.dimension(top, top + radius * out, "R", offset=gap * Z)
    if chord == "z":
        sketch.dimension(wing[0], wing[1], "b", offset=top + (gap - c / 2) * Z)
    else:
        sketch.dimension(wing[3], wing[2], "b", offset=-gap * across)
    sketch.dimension(-wing[1], -wing[2], "c", offset=-0.3 * out)
    # The wings fill both sides, so the height is marked down the front of the cylinder.
    front = np.radians(azimuth + (14 if span == "y" else -14))
    rim = radius * np.array([np.cos(front), np.sin(front), 0])
    sketch.dimension(rim - top, rim + top, "h")
    return sketch
