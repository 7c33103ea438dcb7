"""The free symmetric top, and its body and space cones."""

import math
from typing import Literal

import numpy as np

from exercises._drawings.space import ORIGIN, Y, Z, leaning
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
    sketch = Sketch((0, 16), size=size)
    sketch.cone(ORIGIN, math.cos(space) * Z, math.sin(space))
    sketch.cone(ORIGIN, math.cos(body) * axis, math.sin(body), color="blue")
    sketch.arrow(ORIGIN, 1.45 * Z, "L")
    sketch.arrow(ORIGIN, 1.4 * axis, "e_3", color="blue")
    sketch.arrow(ORIGIN, 1.4 * omega, "omega", color="red", front=True)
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
