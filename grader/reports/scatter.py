"""Where each part lies in the plot of discrimination against difficulty, and where its label fits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

from grader.reports.statistics import PartSummary

_Point: TypeAlias = tuple[float, float]

_LEFT, _RIGHT, _TOP, _BOTTOM = 60, 870, 15, 315
_LABEL_WIDTH, _LABEL_HEIGHT = 22, 13
_OFFSETS = [(17, 0), (-17, 0), (0, -12), (0, 12), (15, -11), (-15, -11), (15, 11), (-15, 11)]


@dataclass(frozen=True, slots=True)
class Axis:
    """Runs over whole tenths."""

    tenths: range
    start: float
    end: float

    def at(self, value: float) -> float:
        share = (10 * value - self.tenths[0]) / (len(self.tenths) - 1)
        return round(self.start + share * (self.end - self.start), 1)


@dataclass(frozen=True, slots=True)
class Scatter:
    across: Axis
    up: Axis
    dots: tuple[tuple[str, _Point, _Point], ...]  # label, centre, label's centre


def scatter(parts: Sequence[PartSummary]) -> Scatter | None:
    values = {
        part.label: (part.facility, part.discrimination) for part in parts if part.discrimination is not None
    }
    if not values:
        return None
    shares, correlations = zip(*values.values(), strict=True)
    across = Axis(range(min(math.floor(10 * min(shares)), 5), 11), _LEFT, _RIGHT)
    lowest, highest = min(math.floor(10 * min(correlations)), 1), max(math.ceil(10 * max(correlations)), 4)
    up = Axis(range(lowest, highest + 1), _BOTTOM, _TOP)
    centres = {
        label: (across.at(share), up.at(correlation)) for label, (share, correlation) in values.items()
    }
    taken, dots = list(centres.values()), []
    for label, (x, y) in centres.items():
        place = min(((x + dx, y + dy) for dx, dy in _OFFSETS), key=partial(_overlap, taken, (x, y)))
        taken.append(place)
        dots.append((label, (x, y), place))
    return Scatter(across, up, tuple(dots))


def _overlap(taken: Sequence[_Point], own: _Point, place: _Point) -> float:
    return sum(
        max(0, _LABEL_WIDTH - abs(place[0] - x)) * max(0, _LABEL_HEIGHT - abs(place[1] - y))
        for x, y in taken
        if (x, y) != own
    )
