"""Bodies that fly free, with their principal axes e_1, e_2, e_3. An axis is named by its number."""

import numpy as np

from exercises._drawings.free_top import symmetric_top
from exercises._drawings.space import ORIGIN, Array, clearest, floats
from grader import Sketch

_AXES = np.eye(3)
# For each axis, the middle of an edge along it that lies on a box's outline, in half-sides.
_OUTLINE = np.array([(0, 1, -1), (1, 0, -1), (1, -1, 0)])


def phone(sides: Array, axis: int) -> Sketch:
    """A slab with a screen on its broad face, spinning about `axis`."""
    sides = sides / sides.max()
    thin, wide, long = _AXES[np.argsort(sides)]
    sketch = _spinning_box(sides, axis, f"omega_{axis}", reach=0.5)
    corners = [(1, 1), (1, -1), (-1, -1), (-1, 1)]
    sketch.polygon([sides / 2 * (thin + 0.88 * (p * long + q * wide)) for p, q in corners], style="thin")
    _mark_edges(sketch, sides)
    return sketch


def probe(moments: Array, axis: int) -> Sketch:
    """The uniform box that has these moments, spinning about `axis`."""
    return _spinning_box(_sides(moments), axis, "omega_0", reach=0.9)


def thruster_pair(moments: Array, arm: int, push: int) -> Sketch:
    """Booms along the axis `arm`. The force on the positive one is along the axis `push`."""
    sides = _sides(moments)
    sketch = _box(sides, reach=1.45, size=300)
    boom, force = (_AXES[axis - 1] * (1.5 if axis == 1 else 1) for axis in (arm, push))
    for side in (1, -1):
        end = side * 1.35 * boom
        sketch.line([side * sides / 2 * _AXES[arm - 1], end], style="bold", color="blue")
        sketch.point(end, radius=4, color="blue")
        sketch.arrow(end, end + side * 0.65 * force, "F", color="red", front=True)
    # Opposite that boom's force, or else beyond the tip of one that points into the page.
    aside = 0.85 * force if push != 1 else {2: 0.85 * _AXES[2], 3: 1.4 * _AXES[1]}[arm]
    sketch.dimension(ORIGIN, -1.35 * boom, "d", offset=aside)
    return sketch


def driven_spheroid(I_1: float, I_3: float, torque: complex) -> Sketch:
    """Spinning about e_3, with an arrow in the direction of `torque`, which is Γ_1 + iΓ_2."""
    sketch, way = symmetric_top(I_1, I_3, 0.0, components=("", "")), torque / abs(torque)
    tip = (1.4 * way.real, 1.15 * way.imag, 0)
    sketch.arrow(ORIGIN, tip, "Gamma", color="green", style="bold", front=True)
    return sketch


def _mark_edges(sketch: Sketch, sides: Array) -> None:
    """Letter the edges a, b, c from the longest down, each on the outline of the box."""
    for axis, letter in zip(np.argsort(-sides), "abc", strict=True):
        corner = sides / 2 * _OUTLINE[axis]
        half, outward = sides / 2 * _AXES[axis], _OUTLINE[axis] * (_AXES[1] if axis != 1 else _AXES[2])
        sketch.dimension(corner - half, corner + half, letter, offset=0.12 * outward)


def _sides(moments: Array) -> Array:
    """The longest is 1."""
    squares = moments.sum() - 2 * moments
    return floats(np.sqrt(squares / squares.max()))


def _box(sides: Array, reach: float, size: float = 280) -> Sketch:
    """Its axes stand `reach` clear of its faces, and the foreshortened one further."""
    # From some azimuths the nearest edge would cover e_3.
    sketch = clearest((32, 22, 42), [22], lambda view: min(abs(view.project([sides])[0, 0]), 0.2), size)
    sketch.box(ORIGIN, sides, color="blue")
    sketch.axes((sides / 2 + reach * np.array([1.7, 1, 1])).tolist(), ("e_1", "e_2", "e_3"))
    sketch.point(ORIGIN, radius=2)
    return sketch


def _spinning_box(sides: Array, axis: int, label: str, reach: float) -> Sketch:
    sketch, along = _box(sides, reach), _AXES[axis - 1]
    clear = reach * (1.2 if axis == 1 else 0.65)
    sketch.turn(along * (sides / 2 + clear), along, 0.22 * reach, label, color="red")
    return sketch
