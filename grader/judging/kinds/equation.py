"""Equations: the same after rearranging, and scaling by a factor that is finite and never zero.

With everything moved to the left, the factor is the ratio of the two sides. It is hunted for a change of
sign at the samples and right beside the reference's roots, and for a zero or a pole along lines through the
ranges.
"""

import cmath
from collections.abc import Sequence
from typing import Any

from grader.judging.diagnosis import Finding, Reason, Target, with_dimension
from grader.judging.equality import Symbols, decimals_in, difference, is_zero, unround
from grader.judging.floats import Points, evaluate, value_at
from grader.judging.kinds import Kind
from grader.judging.kinds.direction import are_parallel
from grader.judging.kinds.expression import symbols_astray
from grader.judging.lazy import Array, np
from grader.judging.precise import Point, phase
from grader.judging.samples import point_at, sample_points, samples_for, second_point, spread
from grader.judging.slips import Probe, in_formula, known_symbols
from grader.problem import Form, Reference
from grader.reading.dimensions import dimension_fault
from grader.reading.tree import ZERO, Node, add, invert, multiply, negate, substitute, symbols_in

_LINES_PER_SYMBOL, _GRID, _ZOOM = 3, 96, 17
_MOST_SUSPECTS, _PROBES = 6, 12


class Equation(Kind):
    needs = "an Eq(left, right) that is not always true or false"
    is_equation = True

    def scalars(self, value: Node) -> list[Node]:
        return [residual(value)]

    def hint(self, form: Form) -> str:
        return "an equation, as `… = …`"

    def canonical(self, rows: list[list[complex]]) -> list[list[complex]]:
        size = next((value for value in rows[0] if value and cmath.isfinite(value)), 1)
        return [[value / size for value in rows[0]]]

    def compare(self, value: Node, target: Target) -> Finding:
        answer, reference, symbols = residual(value), residual(target.value), target.form.symbols
        point = _fault(answer, reference, symbols)
        if point is None:
            left, right, doubled = _cross_difference(answer, reference, symbols)
            samples = samples_for(multiply(reference, right), doubled)
            with np.errstate(all="ignore"):
                spread_of_factor = np.abs(
                    evaluate(left, samples.points) / evaluate(right, samples.points) - 1
                )
            # A factor that is almost constant must be exactly so, or a tiny extra term would pass.
            if (
                not (spread_of_factor[:24] < 1e-6).all()
                or (point := difference(left, right, doubled)) is None
            ):
                return Finding(1, identities=((Node("equation", (answer,)), reference),))
        if decimals_in(answer) and not is_zero(answer, symbols) and _is_rounding(answer, reference, symbols):
            return Finding(1, identities=((Node("equation", (answer,)), reference),))
        return Finding(0, lambda: _explain(value, target), point)

    def can_be_target(self, values: Array, form: Form) -> bool:
        return bool(values.any())

    def agree(
        self,
        rules: Reference,
        right: Sequence[complex],
        other: Sequence[complex],
        rtol: float,
        atol: float = 0,
    ) -> bool:
        """The numbers are left minus right, at several points."""
        return are_parallel(right, other, rtol, signed=False)

    def spoil(self, right: list[Any], factor: Any) -> list[Any]:
        first, *others = (right[0] - right[1]).as_ordered_terms()
        return [2 * first, -sum(others) if others else 1]


KIND = Equation()


def residual(equation: Node) -> Node:
    return add(equation.args[0], negate(equation.args[1]))


class _Lines:
    """Lines through sample points, along each of which one symbol sweeps its whole range."""

    def __init__(self, reference: Node, moving: frozenset[str], symbols: Symbols) -> None:
        self.base = samples_for(reference, symbols).points
        self.variables = [variable for variable in symbols if variable.name in moving]
        count = len(self.variables) * _LINES_PER_SYMBOL
        self.all = np.arange(count)
        # The odd offset keeps the grid off 0, π/2 and other places where a ratio is 0/0.
        self.grid = np.tile((np.arange(_GRID) + 0.4142) / _GRID, (count, 1))

    def points(self, lines: Array, fractions: Array) -> Points:
        points = {
            name: np.repeat(column[lines % len(column)], fractions.shape[1]).reshape(fractions.shape)
            for name, column in self.base.items()
        }
        for index, variable in enumerate(self.variables):
            swept = lines // _LINES_PER_SYMBOL == index
            points[variable.name][swept] = spread(variable, fractions[swept], 2.3)
        return {name: values.ravel() for name, values in points.items()}

    def values(self, node: Node, lines: Array, fractions: Array) -> Array:
        return evaluate(node, self.points(lines, fractions)).reshape(fractions.shape)

    def roots(self, node: Node) -> Points:
        """Pairs of points that lie closely on either side of a change of sign."""
        signs = np.sign(self.values(node, self.all, self.grid).real)
        lines, cells = (found[:200] for found in np.nonzero(signs[:, 1:] * signs[:, :-1] < 0))
        low, high, rows = self.grid[lines, cells], self.grid[lines, cells + 1], np.arange(len(lines))
        for _ in range(6 if len(lines) else 0):
            fractions = np.linspace(low, high, _ZOOM, axis=1)
            signs = np.sign(self.values(node, lines, fractions).real)
            cells = np.maximum(np.argmax(signs != signs[:, :1], axis=1), 1)
            low, high = fractions[rows, cells - 1], fractions[rows, cells]
        return self.points(lines, np.stack([2 * low - high, 2 * high - low], axis=1))

    def zero_or_pole(self, factor: Node) -> Point | None:
        """A place where the factor keeps shrinking, or growing, however closely one looks."""
        with np.errstate(all="ignore"):
            logs = np.log(np.abs(self.values(factor, self.all, self.grid)))
            before, after = logs[:, 1:-1] - logs[:, :-2], logs[:, 1:-1] - logs[:, 2:]
            turning = (before * after > 0) & (np.abs(before + after) > 1e-6) & np.isfinite(before + after)
            lines, cells = (found[:200] for found in np.nonzero(turning))
            if not len(lines):
                return None
            sense, rows = np.sign(before[lines, cells])[:, None], np.arange(len(lines))
            low, high, levels = self.grid[lines, cells], self.grid[lines, cells + 2], []
            for _ in range(4):
                fractions = np.linspace(low, high, _ZOOM, axis=1)
                heights = np.nan_to_num(sense * np.log(np.abs(self.values(factor, lines, fractions))), nan=0)
                cells = np.clip(np.argmax(heights, axis=1), 1, _ZOOM - 2)
                low, high = fractions[rows, cells - 1], fractions[rows, cells + 1]
                levels.append(np.median(heights, axis=1))
            endless = np.flatnonzero((levels[-1] - levels[-2] > 0.5) & (levels[-2] - levels[-3] > 0.5))
        return point_at(self.points(lines, low[:, None]), endless[0]) if len(endless) else None


def _change_of_sign(factor: Node, reference: Node, points: Points, sense: complex) -> Point | None:
    values = evaluate(factor, points)
    with np.errstate(all="ignore"):
        astray = ~(np.abs(values / np.abs(values) - sense) < 1e-6) & np.isfinite(evaluate(reference, points))
    for index in np.flatnonzero(astray)[:_MOST_SUSPECTS]:
        point = point_at(points, index)
        exact = phase(factor, point)
        if exact is not None and abs(exact - sense) > 1e-6 and phase(reference, point):
            return point
    return None


def _fault(answer: Node, reference: Node, symbols: Symbols, *, beside_roots: bool = True) -> Point | None:
    """A point where the factor between the two fails."""
    samples = samples_for(reference, symbols)
    factor = multiply(answer, invert(reference))
    sense = phase(factor, samples.point(0))
    if not sense or is_zero(answer, symbols):
        return samples.point(0)
    if (point := _change_of_sign(factor, reference, samples.points, sense)) is not None:
        return point
    lines = _Lines(reference, symbols_in(factor), symbols)
    if not lines.variables:
        return None
    places = [lines.points(lines.all, lines.grid), *([lines.roots(reference)] if beside_roots else [])]
    for points in places:
        if (point := _change_of_sign(factor, reference, points, sense)) is not None:
            return point
    return lines.zero_or_pole(factor)


def _cross_difference(answer: Node, reference: Node, symbols: Symbols) -> tuple[Node, Node, Symbols]:
    """Two trees that are equal just when the factor is a constant."""
    doubled, moved = second_point(symbols, {variable.name for variable in symbols})
    return (
        multiply(answer, substitute(reference, moved)),
        multiply(substitute(answer, moved), reference),
        doubled,
    )


def _is_rounding(answer: Node, reference: Node, symbols: Symbols) -> bool:
    """Whether true values near the answer's decimals would make it right."""
    left, right, doubled = _cross_difference(answer, reference, symbols)
    points = samples_for(right, doubled).points
    if unround(add(left, negate(right)), points, evaluate(ZERO, points)):
        return True
    roots = _Lines(reference, symbols_in(reference), symbols).roots(reference)
    nothing = evaluate(ZERO, roots)
    exact = unround(answer, roots, nothing, noise=1e-7) if len(nothing) else None
    return exact is not None and _fault(exact, reference, symbols, beside_roots=False) is None


def _explain(value: Node, target: Target) -> Reason:
    if is_zero(residual(value), target.form.symbols):
        return Reason("identity", "The two sides are always equal, so this says nothing about the problem.")
    return with_dimension(_cause(value, target), dimension_fault(value, target.form))


def _cause(value: Node, target: Target) -> Reason:
    answer, reference, symbols = residual(value), residual(target.value), target.form.symbols
    terms = [term for side in value.args for term in (side.args if side.op == "sum" else (side,))]
    left_count = len(value.args[0].args) if value.args[0].op == "sum" else 1
    moved = [term if at < left_count else negate(term) for at, term in enumerate(terms)]
    for at in range(len(moved) if len(moved) <= 8 else 0):
        if _fault(add(*moved[:at], negate(moved[at]), *moved[at + 1 :]), reference, symbols) is None:
            return Reason("sign", "The sign of one term is wrong.", "small")
    if causes := in_formula(
        answer, reference, known_symbols(symbols), lambda tree, goal: _at_roots(tree, goal, symbols)
    ):
        return causes[0]
    astray = symbols_astray([answer], [reference], symbols)
    if astray and astray.name == "missing-symbol":
        return astray
    return Reason("different", "This equation does not have the same solutions as the expected one.")


def _at_roots(tree: Node, goal: Node, symbols: Symbols) -> list[Probe]:
    """Where `goal` holds and `tree` does not: there the changed tree must vanish, however each is scaled."""
    if not symbols_in(goal) or not np.isfinite(evaluate(goal, sample_points(symbols))).any():
        return []
    roots = _Lines(goal, symbols_in(goal), symbols).roots(goal)
    count, probes = len(next(iter(roots.values()))), []
    for at in range(0, count, max(1, count // _PROBES)):
        point = dict(point_at(roots, at))
        beside = {name: value * (1 + 1e-3 * (2 + n) ** 0.5) for n, (name, value) in enumerate(point.items())}
        here = abs(value_at(tree, point))
        # A pole changes sign too, and a root that the two share says nothing.
        if abs(value_at(goal, point)) < 0.01 * abs(value_at(goal, beside)) and here > 0.1 * abs(
            value_at(tree, beside)
        ):
            probes.append(Probe(point, 0, 1e-4 * here))
    return probes
