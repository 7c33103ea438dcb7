"""What a sketch holds, in the author's coordinates, and the pens that draw it."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Literal, TypedDict, TypeVar

from grader.authoring.sketch.geometry import Array
from grader.authoring.sketch.solids import Solid
from grader.errors import PolhodeError

_T = TypeVar("_T")
Color = Literal["black", "grey", "blue", "red", "green"]
Style = Literal["solid", "bold", "thin", "dashed", "dotted"]

# Okabe and Ito's blue, vermilion and bluish green, darkened to carry small text and to print in grey.
COLORS = {"black": "#1a1a1a", "grey": "#6e6e6e", "blue": "#005a9c", "red": "#c04a00", "green": "#007a5a"}
STYLES = {
    "solid": (1.3, ""),
    "bold": (2.0, ""),
    "thin": (0.8, ""),
    "dashed": (0.8, "4 3.5"),
    "dotted": (1.1, ".1 3.2"),
}


def check_names(names: Iterable[str], known: Collection[str]) -> None:
    for name in names:
        if name not in known:
            raise PolhodeError(f"A figure has no {name!r} here.", mend=f"Choose from {', '.join(known)}.")


def pick(table: Mapping[str, _T], name: str) -> _T:
    check_names([name], table)
    return table[name]


class PenOptions(TypedDict, total=False):
    style: Style
    color: Color
    front: bool  # no solid hides it


class SolidOptions(TypedDict, total=False):
    color: Color
    opaque: bool  # what it hides is left out, not dashed


@dataclass(frozen=True)
class Pen:
    color: str
    width: float
    dashes: str
    front: bool = False

    @staticmethod
    def of(options: PenOptions, style: Style = "solid") -> "Pen":
        check_names(options, PenOptions.__annotations__)
        color = pick(COLORS, options.get("color", "black"))
        return Pen(color, *pick(STYLES, options.get("style", style)), options.get("front", False))


@dataclass(frozen=True, eq=False)
class Stroke:
    points: Array
    pen: Pen
    heads: Literal[0, 1, 2] = 0  # none, at the end, at both ends
    bridges: bool = False  # lines break where they pass behind it, which shows its near side


@dataclass(frozen=True, eq=False)
class Patch:
    points: Array
    color: str


@dataclass(frozen=True, eq=False)
class Dot:
    at: Array
    radius: float  # in pixels
    color: str


@dataclass(frozen=True, eq=False)
class Label:
    """Text beside one of its anchors: the first, and on the side `toward`, unless something is there."""

    text: str
    anchors: Array
    color: str
    toward: Array | None = None
    gap: float = 3.0
    small: bool = False
    firm: bool = False  # keeps to its side whatever lines are there, as a tick's number must


Mark = Stroke | Patch | Dot | Label | Solid
