"""Seeded points across the symbols' whole ranges. They depend on nothing but each symbol's name and range."""

import random
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from grader.judging.floats import Array, Points, evaluate
from grader.judging.precise import Point
from grader.problem import Variable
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


def spread(variable: Variable, fractions: Array, decades: float) -> Array:
    """Map fractions between 0 and 1 onto a range. An endless one is covered to so many powers of ten."""
    low, high, centred = variable.low, variable.high, 2 * fractions - 1
    if low is not None and high is not None:
        return low + (high - low) * fractions
    if low is None and high is None:
        return np.sinh(centred * np.asinh(10**decades))  # type: ignore[no-any-return]
    distance: Array = 10 ** (decades * centred)
    return low + distance if low is not None else (high or 0) - distance


@lru_cache(maxsize=2048)
def _column(variable: Variable, count: int) -> Array:
    generator = random.Random(f"{variable.name} {count}")

    def strata(size: int) -> Array:
        order = sorted(range(size), key=lambda _: generator.random())
        return np.array([(stratum + 0.02 + 0.96 * generator.random()) / size for stratum in order])

    ordinary, wide = strata(2 * count // 3), strata(count // 3)
    if variable.low is not None and variable.high is not None:
        wide = wide**2 * (3 - 2 * wide)  # crowd towards the ends
    values = np.concatenate([spread(variable, ordinary, 0.9), spread(variable, wide, 3.5)])
    # Rounding hides the last-digit differences between machines' exp and sinh.
    return np.array([float(f"{value:.11g}") for value in values.tolist()])


def sample_points(symbols: tuple[Variable, ...], count: int = _COUNT) -> Points:
    return {variable.name: _column(variable, count) for variable in symbols}


@lru_cache(maxsize=1024)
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
