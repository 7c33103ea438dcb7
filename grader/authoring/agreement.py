"""Whether two numerical answers are the same answer, by the defining property of their kind."""

from collections.abc import Sequence
from itertools import permutations
from typing import Any

import numpy as np

from grader.problem import Kind, Reference


def agree(
    kind: Kind,
    rules: Reference,
    right: Sequence[complex],
    other: Sequence[complex],
    rtol: float,
    atol: float = 0,
) -> bool:
    """Both are flat. For principal axes, `right` is the tensor and `other` three axes, one after another."""
    if len(right) != len(other):
        return False
    if kind == "unordered":
        return any(_close(right, order, rtol, atol, rules.scale) for order in permutations(other))
    if kind == "direction":
        return _parallel(np.array(right), np.array(other), rules, rtol)
    if kind == "principal_axes":
        return _diagonalises(np.reshape(right, (3, 3)), np.reshape(other, (3, 3)), rtol)
    if kind == "euler_angles":
        return bool(
            np.abs(_rotation(right, rules.convention) - _rotation(other, rules.convention)).max() <= rtol
        )
    return _close(right, other, rtol, atol, rules.scale)


def _close(
    right: Sequence[complex], other: Sequence[complex], rtol: float, atol: float, scale: float | None
) -> bool:
    least = min((abs(entry) for entry in right if entry), default=scale or 0)
    return all(abs(a - b) <= atol + rtol * (abs(a) or least) for a, b in zip(right, other, strict=True))


def _parallel(right: Any, other: Any, rules: Reference, rtol: float) -> bool:
    if not (right.any() and other.any()):
        return False
    right, other = right / np.linalg.norm(right), other / np.linalg.norm(other)
    return any(np.linalg.norm(right - sign * other) <= rtol for sign in ((1,) if rules.signed else (1, -1)))


def _diagonalises(tensor: Any, axes: Any, rtol: float) -> bool:
    if not axes.any(axis=1).all():
        return False
    axes = axes / np.linalg.norm(axes, axis=1, keepdims=True)
    turned = axes @ tensor @ axes.T
    spread = np.ptp(np.linalg.eigvalsh(tensor)) + 1e-6 * np.abs(tensor).max()
    perpendicular = np.abs(axes @ axes.T - np.eye(3)).max() <= rtol
    return bool(perpendicular and np.abs(turned - np.diag(np.diag(turned))).max() <= rtol * spread)


def _rotation(angles: Sequence[complex], convention: str) -> Any:
    rotation = np.eye(3)
    for letter, angle in zip(convention, np.real(angles), strict=True):
        cross = np.cross(np.eye(3), np.eye(3)["xyz".index(letter)])
        rotation = rotation @ (np.eye(3) + np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross)
    return rotation
