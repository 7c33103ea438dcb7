"""Finding a slip that the author did not declare: which one change to the reference gives the answer?

Two formulas do not agree by chance. Two numbers may, so there each cause must fit within a window, and
all the windows together are too narrow for more than a few guesses in a hundred to fall into one.
"""

import cmath
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cache
from operator import itemgetter
from typing import NamedTuple

from grader.judging.diagnosis import TELLING_FACTORS, Reason
from grader.judging.floats import Batch, magnitude, value_at
from grader.judging.mutations import Known, Mutation, mutations, scaled_terms
from grader.problem import Form, Reference, Variable
from grader.reading.budget import remembered
from grader.reading.readings import read_reference
from grader.reading.tree import Node, entries, number, parts_of, substitute, symbol

_CHANCE = 0.05  # of a false cause, if wrong numbers lay everywhere as thickly as `_density` allows
_SLACK = 0.002  # what rounding along the way adds to the rounding of the result
_LARGEST = 300  # nodes. In a larger formula, one slip is not sought
_FACTOR = "#"
_IN_ANSWER = ("term-sign", "term-factor", "power", "sin-cos")  # slips whose words hold either way round
_CORRECTABLE = (*_IN_ANSWER, "term-missing")


class Probe(NamedTuple):
    """A point, and the value that the changed formula must take there."""

    point: Mapping[str, float]
    wanted: complex
    tolerance: float


def known_symbols(symbols: Iterable[Variable]) -> Known:
    return tuple((variable.name, variable.unit or "") for variable in symbols)


def in_formula(
    answer: Node,
    reference: Node,
    known: Known,
    probes: Callable[[Node, Node], Sequence[Probe]],
    view: Callable[[Node], Node] | None = None,
) -> list[Reason]:
    """The slips that turn the reference into the answer, or whose correction does the reverse.

    The student's own way of writing it is searched too, since a slip is a single change only in the form
    in which it was made. `probes(tree, goal)` says what a change to `tree` must come to, seen through `view`.
    """

    @cache
    def points_for(own: bool) -> Sequence[Probe]:
        tree, goal = (answer, reference) if own else (reference, answer)
        found = probes(tree, goal) if tree.size <= _LARGEST else ()
        return found if len(found) > 2 else ()

    def fits(tree: Node, points: Sequence[Probe]) -> bool:
        tree = view(tree) if view else tree
        if not all(
            magnitude(value_at(tree, point) - wanted) <= tolerance for point, wanted, tolerance in points
        ):
            return False
        # A change that leaves 0 = 0 would fit any equation.
        aside = {name: value * (1.01 + n / 97) for n, (name, value) in enumerate(points[0].point.items())}
        return bool(points[0].wanted) or not magnitude(value_at(tree, aside)) <= points[0].tolerance

    sides = ((False, reference), (True, answer))
    for own, tree in sides:
        points = points_for(own)
        if points and not own and not view:
            changes = _near(tree, known, points[0])
        else:
            changes = mutations(tree, known, only=_CORRECTABLE if own else ()) if points else ()
        changes = tuple(filter(None, map(_as_correction, changes))) if own else changes
        if found := [change.reason for change in changes if fits(change.tree, points)]:
            return found
    for own, tree in sides:
        points = points_for(own)
        for change in scaled_terms(tree, known, symbol(_FACTOR)) if points else ():
            size = _solve(view(change.tree) if view else change.tree, points[0])
            if size and fits(substitute(change.tree, {_FACTOR: number(size)}), points):
                return [change.reason]
    return []


@remembered(256)
def _batched(tree: Node, known: Known, *, numbers: bool = False) -> tuple[tuple[Mutation, ...], Batch]:
    """A reference's mutations serve the whole class."""
    changes = mutations(tree, known, numbers=numbers)
    return changes, Batch([change.tree for change in changes])


def _near(tree: Node, known: Known, probe: Probe) -> tuple[Mutation, ...]:
    """The mutations that fit one probe."""
    changes, batch = _batched(tree, known)
    misses = (magnitude(value - probe.wanted) for value in batch.values_at(probe.point))
    return tuple(change for change, miss in zip(changes, misses, strict=True) if miss <= probe.tolerance)


def _as_correction(change: Mutation) -> Mutation | None:
    name, message = change.reason[:2]
    if name == "term-missing" and message.endswith(" is missing."):
        return change._replace(
            reason=Reason("term-extra", message.replace("is missing", "does not belong"), "large")
        )
    return change if name in _IN_ANSWER else None


def _solve(tree: Node, probe: Probe) -> float | None:
    """The factor that gives the value wanted, by the secant method."""

    def miss(size: float) -> complex:
        return value_at(tree, {**probe.point, _FACTOR: size}) - probe.wanted

    before, size, missed = 1.0, 1.1, miss(1)
    for _ in range(10):
        now = miss(size)
        if not cmath.isfinite(now) or now == missed or abs(size - before) < 1e-12:
            break
        before, size, missed = size, (size - now * (size - before) / (now - missed)).real, now
    return size if math.isfinite(size) and size > 1e-6 else None


def shared_cause(causes: Iterable[Sequence[Reason]]) -> Reason | None:
    """The one slip behind several wrong entries, given the causes that fit each, the likeliest first."""
    lists = []
    for found in causes:
        if not found:
            return None
        lists.append(found)
    if same := [reason for reason in lists[0] if all(reason in others for others in lists)]:
        return same[0]
    for reason in lists[0]:  # the same slip in each entry, with that entry's own symbols
        alike = [next((each for each in others if each.name == reason.name), None) for others in lists]
        if all(alike):
            return reason._replace(message=f"{reason.message} The same kind of slip recurs.", habit="")
    return None


class Derivation(NamedTuple):
    """How a numerical reference comes from the givens."""

    formulas: list[Node]  # in SI, one for each entry
    point: dict[str, float]
    known: Known

    @classmethod
    def of(cls, rules: Reference) -> "Derivation | None":
        if rules.formula is None:
            return None
        form = Form("expression", symbols=tuple(Variable(each.name) for each in rules.inputs))
        return cls(
            entries(read_reference(rules.formula, form)),
            {each.name: each.value for each in rules.inputs},
            tuple((each.name, each.unit) for each in rules.inputs if each.unit is not None),
        )

    def gives(self, wanted: Sequence[float], unit: float) -> bool:
        values = [value_at(formula, self.point) / unit for formula in self.formulas]
        size = max(map(abs, wanted))
        return len(values) == len(wanted) and all(
            magnitude(a - b) <= 1e-3 * size for a, b in zip(values, wanted, strict=True)
        )

    def slips(self, entry: int) -> tuple[Mutation, ...]:
        formula = self.formulas[entry]
        return mutations(formula, self.known, numbers=True) if formula.size <= _LARGEST else ()

    def ratios(self, entry: int) -> Iterator[tuple[float, Reason, float]]:
        """What each slip multiplies an entry by, with its reason and weight."""
        formula = self.formulas[entry]
        if (right := value_at(formula, self.point)) and formula.size <= _LARGEST:
            changes, batch = _batched(formula, self.known, numbers=True)
            for (_, reason, weight), value in zip(changes, batch.values_at(self.point), strict=True):
                ratio = value / right
                if 1e-30 < abs(ratio.real) < 1e30 and abs(ratio.imag) < 1e-9 * abs(ratio.real):
                    yield ratio.real, reason, weight

    def rounding_error(self, entry: int) -> float:
        """The share by which an entry could be off, if each term of its sums were kept to three digits."""
        formula = self.formulas[entry]
        right = value_at(formula, self.point)
        nudged = scaled_terms(formula, (), number(1.003)) if right and formula.size <= _LARGEST else ()
        return sum(magnitude(value_at(change.tree, self.point) / right - 1) for change in nudged)


def in_number(
    ratio: float, written: Node, slips: Iterable[tuple[float, Reason, float]], rtol: float
) -> list[Reason]:
    """The causes of a number that is `ratio` times the right one, the best first."""
    rounding = last_place(written) / 2
    widest = min(2 * rounding + _SLACK, max(min(rtol, 0.01), 0.001))
    possible = [cause for cause in (*TELLING_FACTORS, *slips) if abs(cause[0] - 1) > rtol]
    if all(abs(ratio / each - 1) > 1.01 * widest for each, _, _ in possible):
        return []  # however the windows were shared out
    causes: dict[float, list[tuple[float, Reason]]] = {}
    for each, reason, weight in possible:
        causes.setdefault(float(f"{each:.9g}"), []).append((weight, reason))
    weights = {each: max(reasons, key=itemgetter(0))[0] for each, reasons in causes.items()}
    windows = _windows(weights, (min(rounding + _SLACK / 10, widest), widest))
    misses = {each: abs(ratio / each - 1) for each in causes}
    # Within the rounding of the answer, no cause is closer than another.
    fitting = sorted(
        (each for each in causes if misses[each] <= windows[each]),
        key=lambda each: (max(misses[each], rounding), -weights[each]),
    )
    return [reason for each in fitting for _, reason in sorted(causes[each], key=lambda pair: -pair[0])]


def _windows(weights: Mapping[float, float], widths: Sequence[float]) -> dict[float, float]:
    """Share out the chance of a false cause by weight, widening the windows to each of `widths` in turn."""
    chance, windows = _CHANCE, dict.fromkeys(weights, 0.0)
    prices = {ratio: 2 * _density(ratio) for ratio in weights}
    cheapest_first = sorted(weights, key=lambda ratio: prices[ratio] / weights[ratio])
    for width in widths:
        weight = sum(weights.values())
        for ratio in cheapest_first:  # what one cause cannot use goes to the others
            share = chance * weights[ratio] / max(weight, weights[ratio])
            wider = min(width - windows[ratio], share / prices[ratio])
            windows[ratio] += wider
            chance -= prices[ratio] * wider
            weight -= weights[ratio]
    return windows


def _density(ratio: float) -> float:
    """At most how thickly wrong numbers lie here, in the logarithm of their ratio to the right one."""
    distance = abs(math.log(abs(ratio)))
    density = 0.6 if distance < 0.7 else 0.25 if distance < 2.4 else 0.1 if distance < 4.7 else 0.02
    return density if ratio > 0 else density / 2


def last_place(written: Node) -> float:
    """One unit in the last digit of a number as the student wrote it, as a share of that number."""
    texts = [
        node.text.rstrip("0") if node.text.isdigit() else node.text for node in parts_of(written, "number")
    ]
    digits = [int("".join(map(str, Decimal(text or 0).as_tuple().digits[:15]))) for text in texts]
    return 1 / max([1, *digits])
