"""The free symmetric top, and its body and space cones."""

import math
from collections.abc import Iterable
from typing import Any, Literal

import numpy as np

from exercises._drawings.space import ORIGIN, Y, Z, floats, leaning
from grader import Sketch


def symmetric_top(
    I_1: float,
    I_3: float,
    tilt: float = 0.55,
    *,
    tilt_label: str = "",
    components: tuple[str, str] = ("omega_3", "omega_perp"),
) -> Sketch:
    """The uniform spheroid that has these moments, with e_3 up and ω at `tilt` from it. L is not shown."""
    # I_1/I_3 = (1 + c²/a²)/2; a plate or a needle is drawn a little fatter than it is.
    aspect = math.sqrt(np.clip(2 * float(I_1) / float(I_3) - 1, 0.04, 9))
    a, c = np.array([1, aspect]) / max(1, aspect)
    sketch = Sketch((20, 18))
    sketch.ellipsoid(ORIGIN, (a, a, c))
    sketch.circle(ORIGIN, a, style="thin", color="grey")
    omega = 1.55 * leaning(float(tilt))
    sketch.axes(
        [a + 1.0, max(a, omega[1]) + 0.45, 1.85], ("e_1", "e_2", "e_3"), back=[0, 0, max(-omega[2], 0)]
    )
    sketch.arrow(ORIGIN, omega, "omega", color="red", front=True)
    if any(components):
        # Each side of the rectangle is labelled with its own length.
        sketch.line([omega * Y, omega], components[0], style="dashed", color="red", front=True)
        sketch.line([omega * Z, omega], components[1], style="dashed", color="red", front=True)
    if tilt_label:
        sketch.angle(ORIGIN, Z, omega, tilt_label, radius=0.6 if tilt > 0.5 else 1.15, front=True)
    return sketch


def cones(
    shape: Literal["prolate", "oblate"],
    *,
    half_angles: tuple[float, float] | None = None,
    angle_labels: tuple[str, str] = ("", ""),
    named: bool = True,
    size: float = 260,
) -> Sketch:
    """The space cone about L, which is along z, and the body cone about e_3. They touch along ω.

    `half_angles` are those of the space and the body cone. `angle_labels` name the angles from e_3 to L
    and from e_3 to ω.
    """
    space, body = map(float, half_angles or {"prolate": (0.33, 0.3), "oblate": (0.24, 0.68)}[shape])
    if shape == "oblate" and body <= space:
        raise ValueError("An oblate top's body cone is wider than its space cone, which it encloses.")
    # A prolate top's cone rolls on the outside of the space cone; an oblate top's rolls round it.
    axis, omega = leaning(space + {"prolate": body, "oblate": -body}[shape]), leaning(space)
    sketch = _touching_cones(space, body, outside=shape == "prolate", size=size)
    for other, label, radius in zip((Z, omega), angle_labels, (1.26, 1.12), strict=True):
        if label:
            sketch.angle(ORIGIN, axis, other, label, radius=radius)
    if named and shape == "prolate":
        sketch.label(0.6 * leaning(-space), "space cone", toward=-Y)
        sketch.label(
            0.6 * leaning(space + 2 * body),
            "body cone",
            toward=leaning(space + 2 * body + math.pi / 2),
            color="blue",
        )
    elif named:
        sketch.line([0.8 * leaning(0.4 * space), 0.72 * leaning(space) + 0.16 * Y], style="thin", front=True)
        sketch.label(0.72 * leaning(space) + 0.16 * Y, "space cone", toward=Y)
        sketch.label(0.5 * leaning(space - 2 * body), "body cone", toward=-Y - Z, color="blue")
    return sketch


def _touching_cones(space: float, body: float, *, outside: bool, size: float) -> Sketch:
    axis = leaning(space + body if outside else space - body)
    sketch = Sketch((0, 16), size=size)
    sketch.cone(ORIGIN, math.cos(space) * Z, math.sin(space))
    sketch.cone(ORIGIN, math.cos(body) * axis, math.sin(body), color="blue")
    sketch.arrow(ORIGIN, 1.45 * Z, "L")
    sketch.arrow(ORIGIN, 1.4 * axis, "e_3", color="blue")
    sketch.arrow(ORIGIN, 1.4 * leaning(space), "omega", color="red", front=True)
    return sketch


def cone_choices(places: Iterable[str]) -> Sketch:
    """Lettered panels with the body cone "outside", "around" or "inside" the space cone.

    No free top has it inside.
    """
    half_angles = {"outside": (0.33, 0.3), "around": (0.24, 0.62), "inside": (0.62, 0.26)}
    return Sketch.panels(
        [_touching_cones(*half_angles[place], outside=place == "outside", size=170) for place in places]
    )


def plate(tilt: float, tilt_label: str) -> Sketch:
    """A rimmed plate whose axis is at `tilt` to L, which is along z."""
    axis = leaning(float(tilt))
    sketch = Sketch((12, 20), size=220)
    sketch.circle(ORIGIN, 1, axis, fill="blue", style="bold", color="blue")
    sketch.line([ORIGIN, leaning(float(tilt) + math.pi / 2)], "a", style="thin")
    rim = leaning(float(tilt) - math.pi / 2)
    sketch.label(rim, "ring", toward=rim, color="blue")
    sketch.label(0.55 * rim, "disc", color="blue")
    sketch.arrow(ORIGIN, 1.4 * Z, "L")
    sketch.arrow(ORIGIN, 1.3 * axis, "e_3", color="blue")
    sketch.angle(ORIGIN, Z, axis, tilt_label, radius=0.9)
    sketch.point(ORIGIN)
    return sketch


def wandering_pole(towards: Iterable[Any]) -> Sketch:
    """A flattened globe whose ω leans along a unit vector (e_1, e_2), and a map of the ground at its pole."""
    way = floats(towards)
    globe = Sketch((40, 18), size=210)
    globe.ellipsoid(ORIGIN, (1, 1, 0.88), color="blue")
    globe.circle(ORIGIN, 1, style="thin", color="grey")
    globe.axes([1.75, 1.6, 1.6], ("e_1", "e_2", "e_3"))
    spin = np.append(0.42 * way, 1)
    globe.arrow(ORIGIN, 1.3 * spin, "omega", color="red")
    globe.point(0.88 * Z, "N")
    globe.point(spin / np.linalg.norm(spin / (1, 1, 0.88)), "P", color="red")

    ground = Sketch.flat(size=170)
    ground.axes(1.4, ("e_1", "e_2"), back=1.25)
    ground.point((0, 0), "N")
    ground.point(way, "P", radius=3.5, color="red")
    ground.dimension((0, 0), way, "d", offset=-0.2 * np.abs(way[::-1]))
    return Sketch.panels([globe, ground], ["the Earth, greatly exaggerated", "from above N"])
