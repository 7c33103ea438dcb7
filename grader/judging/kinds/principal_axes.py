"""Principal axes: any three perpendicular eigenvectors of the tensor."""

import itertools

import numpy as np

from grader.judging.finding import RIGHT, Finding, Target, listed, wrong
from grader.judging.floats import Array
from grader.judging.kinds.direction import ROUNDING, has_unit_length, normalise, vectors_at
from grader.judging.samples import samples_for
from grader.reading.tree import Node

_POINTS = 24


def compare(value: Node, target: Target) -> Finding:
    samples = samples_for(target.value, target.form.symbols)
    tensors = samples.values.real.T.reshape(-1, *target.form.shape)[:_POINTS]
    if not np.allclose(tensors, tensors.swapaxes(1, 2), rtol=1e-9, atol=0):
        raise ValueError("the tensor is not symmetric")
    rows = vectors_at(value, samples)[:_POINTS]
    ways = {"rows": rows, "columns": rows.swapaxes(1, 2)}
    if value.text == "listed":
        return _compare(rows, tensors, target)
    findings = {way: _compare(axes, tensors, target) for way, axes in ways.items()}
    if not (layout := target.rules.layout):
        return max(findings.values(), key=lambda finding: finding.credit)
    if findings[layout].credit < 1 and any(finding.credit == 1 for finding in findings.values()):
        return wrong(
            "transposed", f"These are principal axes, but the question asks for them as the {layout}."
        )
    return findings[layout]


def _eigenspaces(axes: Array, tensors: Array) -> Array:
    """For each axis and each moment in ascending order, whether the axis belongs to that moment."""
    moments, directions = np.linalg.eigh(tensors)
    same = (
        np.abs(moments[:, :, None] - moments[:, None, :]) <= 1e-9 * np.abs(moments).max(axis=1)[:, None, None]
    )
    outside = np.sqrt((axes @ directions) ** 2 @ ~same)
    return (outside <= ROUNDING).all(axis=0)  # type: ignore[no-any-return]


def _compare(vectors: Array, tensors: Array, target: Target) -> Finding:
    axes, count, rules = normalise(vectors), vectors.shape[1], target.rules
    if not np.isfinite(axes).all():
        return wrong("zero", "One of these is zero or undefined, and so has no direction.")
    belongs = _eigenspaces(axes, tensors)
    principal = np.flatnonzero(belongs.any(axis=1)).tolist()
    skew = np.abs(axes @ axes.swapaxes(1, 2)).max(axis=0) > 2 * ROUNDING
    skewed = [(a, b) for a, b in itertools.combinations(range(count), 2) if skew[a, b]]
    if len(principal) < count or skewed:
        return _partly(principal, skewed, tensors)
    if rules.ordered and not belongs.diagonal().all():
        return wrong("order", "These are principal axes, but not in the order of their moments.", 0.5)
    if rules.normalised and not has_unit_length(vectors):
        return wrong("not-normalised", "These are principal axes, but the question asks for length 1.", 0.5)
    if rules.right_handed and (np.linalg.det(axes) < 0).any():
        return wrong("left-handed", "These are principal axes, but they form a left-handed set.", 0.5)
    return RIGHT


def _partly(principal: list[int], skewed: list[tuple[int, int]], tensors: Array) -> Finding:
    count = tensors.shape[1]
    good = max(
        size
        for size in range(len(principal) + 1)
        for chosen in itertools.combinations(principal, size)
        if not any(a in chosen and b in chosen for a, b in skewed)
    )
    # A coordinate axis that is principal would be hit by a blind guess, and earns nothing.
    guessed = int(_eigenspaces(np.eye(count)[None], tensors).any(axis=1).sum())
    credit = max(0, good - guessed) / max(1, count - guessed)
    others = [str(at + 1) for at in range(count) if at not in principal]
    if not others:
        first, second = skewed[0]
        return wrong("not-perpendicular", f"Axes {first + 1} and {second + 1} are not perpendicular.", credit)
    subject = (
        f"Axis {others[0]} is not a principal axis"
        if len(others) == 1
        else f"Axes {listed(others)} are not principal"
    )
    also = " The axes are also not all perpendicular." if skewed else ""
    return wrong(
        "not-principal", f"{subject}: the tensor must turn each into a multiple of itself.{also}", credit
    )
