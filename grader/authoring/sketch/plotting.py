"""The window of a plot: its axes, its ticks, and curves cut to fit it."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from grader.authoring.sketch.geometry import Array, View, vectors
from grader.authoring.sketch.marks import COLORS, Label, Mark, Pen, Stroke
from grader.errors import PolhodeError

# Round numbers if None; or these values; or these values under these names.
Ticks = Sequence[float] | Mapping[float, str] | None
_SIDES = np.array([1.5, 1.0])


def round_ticks(low: float, high: float) -> list[float]:
    """Three to seven multiples of 1, 2 or 5 times a power of ten (or of 3, for an angle's 180 degrees)."""
    power = 10.0 ** math.floor(math.log10((high - low) / 6))
    step = next(power * m for m in (1, 2, 5, 10) if (high - low) / (power * m) < 7)
    step = 30 if high - low == 180 else step
    return [n * step for n in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]


@dataclass(frozen=True, eq=False)
class Window:
    low: Array
    high: Array

    def __post_init__(self) -> None:
        if not (self.low < self.high).all():
            raise PolhodeError("A plot's range is empty.", mend="Give each range as (least, greatest).")

    @property
    def view(self) -> View:
        return View(*np.diag([*_SIDES / (self.high - self.low), 1.0]))

    def axis(self, index: int, name: str, ticks: Ticks) -> Iterator[Mark]:
        """The bottom (0) or the left (1) side."""
        sides = vectors(np.diag((self.high - self.low) / _SIDES))
        forward, outward, corner = sides[index], -sides[1 - index], vectors([self.low])[0]
        pen, tip = Pen.of({}, "thin"), corner + forward * (_SIDES[index] + 0.08)
        yield Stroke(np.array([corner, tip]), pen, heads=1)
        if name:
            yield Label(name, np.array([tip]), pen.color, forward, firm=True)
        low, high = self.low[index], self.high[index]
        for value in round_ticks(low, high) if ticks is None else ticks:
            share = (float(value) - low) / (high - low)
            if -1e-9 <= share <= 1 + 1e-9:
                tick = corner + forward * share * _SIDES[index] + np.outer([0, 0.02], outward)
                text = (
                    ticks[value] if isinstance(ticks, Mapping) else f'"{float(value):.10g}"'.replace("-", "−")
                )
                yield Stroke(tick, pen)
                yield Label(text, tick[1:], COLORS["black"], outward, gap=2, small=True, firm=True)

    def cut(self, points: Array) -> list[Array]:
        """The stretches of a curve that lie inside; it breaks wherever a value is not finite."""
        start, step = points[:-1], np.zeros_like(points[1:])
        finite = np.isfinite(points[:-1]).all(axis=1) & np.isfinite(points[1:]).all(axis=1)
        step[finite] = points[1:][finite] - start[finite]
        span = self.high - self.low
        pace = np.where(step == 0, 1e-30 * span, step)
        a, b = (self.low - 1e-12 * span - start) / pace, (self.high + 1e-12 * span - start) / pace
        enter, leave = np.minimum(a, b).max(axis=1, initial=0), np.maximum(a, b).min(axis=1, initial=1)
        inside = np.flatnonzero(finite & (enter < leave))
        breaks = np.flatnonzero((np.diff(inside) > 1) | (leave[inside[:-1]] < 1)) + 1
        runs = [inside[i:j] for i, j in itertools.pairwise([0, *breaks, len(inside)]) if i < j]
        return [
            np.vstack(
                [start[run[0]] + enter[run[0]] * step[run[0]], start[run] + leave[run, None] * step[run]]
            )
            for run in runs
        ]
