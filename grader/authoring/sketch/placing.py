"""Finds each label a place near what it names: never on another label, and off the lines if it can."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from grader.authoring.sketch.geometry import TURN, Array, length
from grader.authoring.sketch.lettering import Lettering, letter
from grader.authoring.sketch.marks import Label

_ANGLES = np.arange(16) * TURN / 16
_COMPASS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_STEPS = np.array([0.0, 4.0, 9.0, 16.0, 26.0])
_MARGIN = 2.0
_WORD_SPACE = 10.0  # labels closer than this are read as one
_LEADER_FROM = 15.0


@dataclass(frozen=True, eq=False)
class Placed:
    lettering: Lettering
    size: float
    color: str
    centre: Array
    half: Array
    on_ink: bool
    leader: Array | None  # a hairline to what it names, when it had to stand well off


def place(labels: Sequence[Label], ink: Array) -> list[Placed]:
    """Labels and ink are in pixels; `ink` is points along every line, a few pixels apart."""
    placed: list[Placed] = []
    # Those with least freedom choose first.
    ordered = sorted(labels, key=lambda label: (not label.firm, len(label.anchors)))
    named = np.array([label.anchors[0] for label in ordered])
    for index, label in enumerate(ordered):
        steps = _STEPS
        while not (spot := _best(label, steps, ink, placed, np.delete(named, index, axis=0))):
            steps = steps + _STEPS[-1]
        placed.append(spot)
    return placed


def _best(label: Label, steps: Array, ink: Array, placed: list[Placed], rivals: Array) -> Placed | None:
    lettering, size = letter(label.text), 13.0 if label.small else 17.0
    half = np.array([lettering.width, lettering.ascent + lettering.descent]) * size / 2
    wish = label.toward if label.toward is not None else np.zeros(2)
    wish = wish / length(wish) if length(wish) > 1e-9 else np.array([0.6, -0.8])
    ways = _COMPASS @ np.array([wish, [-wish[1], wish[0]]])

    rank, step, way = np.indices((len(label.anchors), len(steps), len(ways))).reshape(3, -1)
    to_edge = 1 / (np.abs(ways) / np.maximum(half, 1)).max(axis=1)
    anchors, gaps = label.anchors[rank], label.gap + _MARGIN + steps[step]
    centres = anchors + ways[way] * (to_edge[way] + gaps)[:, None]
    turned = 1 - _COMPASS[way, 0]
    cost = 0.8 * rank + 0.45 * steps[step] + turned * (0.6 if label.toward is None else 2.5)

    if placed:
        others, halves = np.array([p.centre for p in placed]), np.array([p.half for p in placed])
        apart = _clearance(centres, others, half + halves).min(axis=1)
        cost += 0.8 * np.maximum(_WORD_SPACE - apart, 0)
        cost[apart < 2 * _MARGIN] = np.inf
    reach = half + _MARGIN + 2
    near = ink[((ink > centres.min(axis=0) - reach) & (ink < centres.max(axis=0) + reach)).all(axis=1)]
    if label.firm:
        cost += 20 * turned
    elif len(rivals):
        # A label that is nearer to something else would be read as that thing's name.
        cost += 0.5 * np.maximum(gaps + 4 - _clearance(centres, rivals, half).min(axis=1), 0)

    # Ink only adds to a cost, so the search can stop once no cheaper candidate is left.
    best, least, on_ink = -1, np.inf, False
    order = np.argsort(cost.round(6), kind="stable")
    for start in range(0, len(order), 32):
        batch = order[start : start + 32]
        if cost[batch[0]] >= least:
            break
        clearance = _clearance(centres[batch], near, half)
        hits = (clearance < _MARGIN).sum(axis=1)
        crowding = 9 * (hits > 0) + 0.7 * hits + 0.8 * (clearance < _MARGIN + 2).any(axis=1)
        total = (cost[batch] + (0 if label.firm else crowding)).round(6)
        if total.min() < least:
            best, least, on_ink = batch[total.argmin()], total.min(), bool(hits[total.argmin()])
    if best < 0:
        return None
    leader = anchors[best] + np.outer([label.gap - 2, gaps[best] - _MARGIN], ways[way[best]])
    far = steps[step[best]] > _LEADER_FROM
    return Placed(lettering, size, label.color, centres[best], half, on_ink, leader if far else None)


def _clearance(centres: Array, points: Array, half: Array) -> Array:
    """How far each point (a column) is outside the box about each centre (a row)."""
    across = np.abs(centres[:, :1] - points[:, 0]) - half[..., 0]
    clearance: Array = np.maximum(across, np.abs(centres[:, 1:] - points[:, 1]) - half[..., 1])
    return clearance
