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
    sketch.dimension((-a, -a), (-a, 0), "a", offset=(-0.4 * a, 0))
    return sketch


def baton(light: float, heavy: float, position: Array, velocity: Array, sense: int) -> Sketch:
    """Knobs of these multiples of m, on a rod that is not to scale and lies clear of both R and V."""
    sketch, size = Sketch.flat(size=250), np.linalg.norm(position)
    way = velocity / np.linalg.norm(velocity)
    between = way + position / size
    rod = between if way @ position < 0.2 * size else np.array([-between[1], between[0]])
    rod *= np.copysign(0.55 * size / np.linalg.norm(rod), rod[1])
    ends = position + np.outer([heavy, -light], rod) / (light + heavy)
    sketch.axes((position + 0.45 * size).tolist(), ("x", "y"))
    sketch.point((0, 0), "O")
    sketch.line(ends, color="blue")
    for end, share in zip(ends, (light, heavy), strict=True):
        sketch.point(end, f"{share:g}m", radius=3 + share / 2, color="blue")
    sketch.line([(0, 0), position], "R", head=True, style="dashed", color="grey")
    sketch.arrow(position, position + 0.36 * size * way, "V", color="red")
    side = 0.7 * sense * np.array([-rod[1], rod[0]])
    sketch.angle(position, rod - side, rod + side, "omega", radius=0.2 * size, head=True, color="red")
    return sketch


def winged_satellite(radius: float, height: float, b: float, c: float, span: str, chord: str) -> Sketch:
    """A cylinder along z. Its wings reach b further along the axis `span`, and are c wide along `chord`."""
    sketch = Sketch((22 if span == "y" else 68, 24 if chord == "z" else 32), size=280)
    out, across = (np.eye(3)["xyz".index(name)] for name in (span, chord))
    top = height / 2 * Z
    wing = np.outer([radius, radius + b, radius + b, radius], out) + np.outer([c, c, -c, -c], across) / 2
    sketch.cylinder(-top, top, radius)
    for side in (wing, -wing):
        sketch.polygon(side, fill="blue", color="blue")
    reach = radius + b
    sketch.axes([reach + 0.9 if name == span else 0.8 + 0.7 * reach for name in "xy"] + [height / 2 + 1.4])
    sketch.dimension(wing[0], wing[1], "b", offset=(0.3 if chord == "z" else 0.45) * across)
    sketch.dimension(-wing[1], -wing[2], "c", offset=-0.3 * out)
    sketch.dimension(top, top + radius * out, "R", offset=0.7 * Z)
    sketch.dimension(-top - radius * out, top - radius * out, "h", offset=-(b + 0.9) * out)
    return sketch
