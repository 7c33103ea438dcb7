"""One right set of principal axes, as a person would write it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

_LARGEST_TIDY_ENTRY = 30


def principal_axes(tensor: Sequence[float]) -> list[list[float]]:
    """Right-handed, in order of ascending moment, and in whole numbers where they can be."""
    moments, columns = np.linalg.eigh(np.reshape(tensor, (3, 3)))
    low_pair, high_pair = np.diff(moments) <= 1e-9 * np.abs(moments).max()
    first, second = columns.T[:2]
    # Where moments are equal any pair in their plane will do: take the same one on every machine.
    if low_pair and high_pair:
        first, second = np.eye(3)[:2]
    elif low_pair:
        first = _across(columns.T[2])
        second = np.cross(columns.T[2], first)
    elif high_pair:
        second = _across(first)
    first, second = (axis * np.sign(axis[np.abs(axis) > 1e-9][0]) for axis in (first, second))
    return [whole_numbers(list(axis)) for axis in (first, second, np.cross(first, second))]


def _across(axis: Any) -> Any:
    return np.cross(axis, np.eye(3)[np.argmin(np.abs(axis).round(9))])


def whole_numbers(direction: Sequence[float]) -> list[float]:
    """The same direction in small whole numbers, or else of length 1."""
    largest = max(map(abs, direction))
    for size in range(1, _LARGEST_TIDY_ENTRY + 1):
        scaled = [entry * size / largest for entry in direction]
        if all(abs(entry - round(entry)) < 1e-7 for entry in scaled):
            return [float(round(entry)) for entry in scaled]
    return unit_length(direction)


def unit_length(direction: Sequence[float]) -> list[float]:
    length = sum(entry**2 for entry in direction) ** 0.5
    return [float(entry / length) if abs(entry) > 1e-12 * length else 0.0 for entry in direction]
