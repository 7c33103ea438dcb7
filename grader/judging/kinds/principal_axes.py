"""Principal axes: any three perpendicular eigenvectors of the tensor."""

import itertools
from collections.abc import Sequence
from typing import Any

from grader.judging.diagnosis import RIGHT, Finding, Target, listed, wrong
from grader.judging.kinds import Kind
from grader.judging.kinds.direction import (
    ROUNDING,
    has_unit_length,
    normalise,
    unit_length,
    vectors_at,
    whole_numbers,
)
from grader.judging.lazy import Array, np
from grader.judging.samples import samples_for
from grader.problem import Form, Reference
from grader.reading.printing import lists_vectors
from grader.reading.readings import Reading
from grader.reading.tree import Node
from grader.working.result import Earlier, Result

_POINTS = 24


class PrincipalAxes(Kind):
    """The reference, and each mistake, is a tensor."""

    needs = "a 3×3 tensor"
    vector = axial = True
    followable = answer_is_reference = False

    def result(self, text: str, form: Form, earlier: Earlier) -> Result:
        result = super().result(text, form, earlier)
        readings = [
            Reading(tree, value.with_text("listed") if lists_vectors(tree) else value)
            for tree, value in result.readings
        ]
        return result._replace(readings=tuple(readings))

    def hint(self, form: Form) -> str:
        return "three vectors, as `[[…], […], […]]`"

    def described(self, form: Form) -> str:
        return "three axes, each a list of 3" if form.shape == (3, 3) else super().described(form)

    def compare(self, value: Node, target: Target) -> Finding:
        samples = samples_for(target.value, target.form.symbols)
        tensors = samples.values.real.T.reshape(-1, *target.form.shape)[:_POINTS]
        if not _are_symmetric(tensors):
            raise ValueError("the tensor is not symmetric")
        rows = vectors_at(value, samples)[:_POINTS]
        ways = {"rows": rows, "columns": rows.swapaxes(1, 2)}
        if value.text == "listed":
            return _compare_axes(rows, tensors, target)
        findings = {way: _compare_axes(axes, tensors, target) for way, axes in ways.items()}
        if not (layout := target.rules.layout):
            return max(findings.values(), key=lambda finding: finding.credit)
        if findings[layout].credit < 1 and any(finding.credit == 1 for finding in findings.values()):
            return wrong(
                "transposed", f"These are principal axes, but the question asks for them as the {layout}."
            )
        return findings[layout]

    def can_be_target(self, values: Array, form: Form) -> bool:
        return _are_symmetric(values.T.reshape(-1, *form.shape))

    def fits(self, shape: tuple[int, ...]) -> bool:
        return shape == (3, 3)

    def agree(
        self,
        rules: Reference,
        right: Sequence[complex],
        other: Sequence[complex],
        rtol: float,
        atol: float = 0,
    ) -> bool:
        tensor, axes = np.reshape(right, (3, 3)), normalise(np.reshape(other, (3, 3)))
        turned = axes @ tensor @ axes.T
        spread = np.ptp(np.linalg.eigvalsh(tensor)) + 1e-6 * np.abs(tensor).max()
        perpendicular = np.abs(axes @ axes.T - np.eye(3)).max() <= rtol
        return bool(perpendicular and np.abs(turned - np.diag(np.diag(turned))).max() <= rtol * spread)

    def coincide(
        self, rules: Reference, one: Sequence[complex], other: Sequence[complex], rtol: float
    ) -> bool:
        return any(
            self.agree(rules, tensor, np.ravel(_tidy_axes(source)).tolist(), rtol)
            for tensor, source in ((one, other), (other, one))
        )

    def example(self, rules: Reference, reference: Sequence[float]) -> list[float]:
        axes = [unit_length(axis) if rules.normalised else axis for axis in _tidy_axes(reference)]
        rows = zip(*axes, strict=True) if rules.layout == "columns" else axes
        return [entry for row in rows for entry in row]

    def lists_vectors(self, rules: Reference) -> bool:
        return not rules.layout

    def spoil(self, right: list[Any], factor: Any) -> list[Any]:
        return [*right[:3], *(a + b for a, b in zip(right[:3], right[3:6], strict=True)), *right[6:]]


KIND = PrincipalAxes()


def _eigenspaces(axes: Array, tensors: Array) -> Array:
    """For each axis and each moment in ascending order, whether the axis belongs to that moment."""
    moments, directions = np.linalg.eigh(tensors)
    same = (
        np.abs(moments[:, :, None] - moments[:, None, :]) <= 1e-9 * np.abs(moments).max(axis=1)[:, None, None]
    )
    outside = np.sqrt((axes @ directions) ** 2 @ ~same)
    return (outside <= ROUNDING).all(axis=0)  # type: ignore[no-any-return]


def _compare_axes(vectors: Array, tensors: Array, target: Target) -> Finding:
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


def _are_symmetric(tensors: Array) -> bool:
    return bool(np.allclose(tensors, tensors.swapaxes(1, 2), rtol=1e-9, atol=0))


def _tidy_axes(tensor: Sequence[complex]) -> list[list[float]]:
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
