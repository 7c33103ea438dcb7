"""Seeded points across the symbols' whole ranges. They depend on nothing but each symbol's name and range."""

import math
import random
from functools import lru_cache
from typing import Any, NamedTuple

from grader.judging.floats import Points, evaluate
from grader.judging.lazy import Array, np
from grader.judging.precise import Point
from grader.problem import Variable
from grader.reading.budget import remembered
from grader.reading.tree import Node, entries, symbols_in

_COUNT, _COUNT_FOR_NARROW_DOMAINS, _FEWEST = 192, 6000, 32


class Samples(NamedTuple):
    """Points where a reference is defined, ordinary sizes first, and its entries' values there."""

    points: Points
    values: Array  # a row for each entry

    def point(self, index: int) -> Point:
        return point_at(self.points, index)


def point_at(points: Points, index: int) -> Point:
    return tuple((name, float(values[index])) for name, values in points.items())


def spread(variable: Variable, fractions: Any, decades: float) -> Any:
    """Map a fraction, or an array of them, onto a range. An endless one is covered to so many decades."""
    low, high, centred = variable.low, variable.high, 2 * fractions - 1
    if low is not None and high is not None:
        return low + (high - low) * fractions
    if low is None and high is None:
        rising = math.exp(math.asinh(10**decades)) ** centred
        return (rising - 1 / rising) / 2
    distance = 10 ** (decades * centred)
    return low + distance if low is not None else (high or 0) - distance


@lru_cache(maxsize=2048)
def _numbers(variable: Variable, count: int) -> list[float]:
    generator = random.Random(f"{variable.name} {count}")

    def strata(size: int) -> list[float]:
        order = sorted(range(size), key=lambda _: generator.random())
        return [(stratum + 0.02 + 0.96 * generator.random()) / size for stratum in order]

    ordinary, wide = strata(2 * count // 3), strata(count // 3)
    if variable.low is not None and variable.high is not None:
        wide = [each**2 * (3 - 2 * each) for each in wide]  # crowd towards the ends
    values = [spread(variable, each, 0.9) for each in ordinary] + [
        spread(variable, each, 3.5) for each in wide
    ]
    # Rounding hides the last-digit differences between machines' powers.
    return [float(f"{value:.11g}") for value in values]


@lru_cache(maxsize=2048)
def _column(variable: Variable, count: int) -> Array:
    return np.array(_numbers(variable, count))


def sample_points(symbols: tuple[Variable, ...], count: int = _COUNT) -> Points:
    return {variable.name: _column(variable, count) for variable in symbols}


def first_points(symbols: tuple[Variable, ...], count: int) -> list[dict[str, float]]:
    """The first few sample points, one by one and without NumPy."""
    return [{variable.name: _numbers(variable, _COUNT)[at] for variable in symbols} for at in range(count)]


@remembered(512)
def samples_for(reference: Node, symbols: tuple[Variable, ...]) -> Samples:
    for count in (_COUNT, _COUNT_FOR_NARROW_DOMAINS):
        points = sample_points(symbols, count)
        values = np.array([evaluate(entry, points) for entry in entries(reference)])
        defined = np.flatnonzero(np.isfinite(values).all(axis=0))[:_COUNT]
        if len(defined) >= _FEWEST or not symbols_in(reference):
            break
    if not len(defined):
        raise ValueError("the reference is not defined and real anywhere in its symbols' ranges")
    return Samples({name: column[defined] for name, column in points.items()}, values[:, defined])


def second_point(
    symbols: tuple[Variable, ...], names: set[str]
) -> tuple[tuple[Variable, ...], dict[str, Node]]:
    """`symbols` with an independent copy of each one named, and the substitution that moves a tree there."""
    copies = [Variable(f"{v.name}'", v.low, v.high, v.unit) for v in symbols if v.name in names]
    return (*symbols, *copies), {copy.name[:-1]: Node("symbol", (), copy.name) for copy in copies}
