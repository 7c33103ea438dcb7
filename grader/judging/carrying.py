"""Error carried forward: credit for a part that follows correctly from the student's own wrong answer."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

from grader.judging.diagnosis import Target, listed
from grader.judging.inspection import LazyAnswers, own_value
from grader.judging.judgement import Judgement
from grader.judging.kinds import kind_of, signs_of
from grader.judging.lazy import np
from grader.judging.marker import best_reading, judge, judgement_of
from grader.judging.measures import as_tree, numbers_of
from grader.judging.routes import follow, routes_of, sampled, sources_of
from grader.judging.worlds import Setting, true_value
from grader.problem import Form, Part, Problem
from grader.reading.dimensions import Mismatch
from grader.reading.readings import Reading
from grader.reading.tree import Node, entries, shape_of, symbols_in

_MOST_WAYS = 27
_MOST_READINGS = 2


def judge_problem(
    problem: Problem, answers: Mapping[str, str], *, prove: bool = False
) -> dict[str, Judgement]:
    """Mark each part but code, by label, with errors carried forward."""
    work = _Work(problem, answers)
    for part in problem.parts:
        if part.form.function:
            continue
        work.judgements[part.label] = judge(
            answers.get(part.label, ""),
            part.form,
            part.reference,
            prove=prove,
            setting=work.setting(part),
            reconsider=partial(work.reconsider, part),
            keep=partial(work.readings.__setitem__, part.label),
        )
    return work.judgements


class _Work:
    """One student's answers to one problem."""

    def __init__(self, problem: Problem, answers: Mapping[str, str]) -> None:
        self.problem = problem
        self.answers = answers
        self.judgements: dict[str, Judgement] = {}
        self.readings: dict[str, list[Reading]] = {}

    def setting(self, part: Part) -> Setting:
        named = {name.part for name in part.form.terms.names}
        before = [each for each in self.problem.parts[: self.problem.parts.index(part)] if each.name in named]
        earlier = LazyAnswers({each.name: partial(self._own_value, each) for each in before})
        right = LazyAnswers({each.name: partial(true_value, each.form, each.reference) for each in before})
        return Setting(earlier, right, self.problem.values)

    def _reading(self, source: Part) -> Node | None:
        """The reading that was marked."""
        kind, judgement = kind_of(source.form), self.judgements.get(source.label)
        if not judgement or not judgement.read_as or not kind.followable:
            return None
        if len(readings := self.readings[source.label]) == 1:
            return readings[0].value
        return next(reading.value for reading in readings if kind.shown(reading)[0] == judgement.read_as)

    def _own_value(self, source: Part) -> Node | None:
        value = self._reading(source)
        return value and own_value(value, source.form)

    def reconsider(self, part: Part, judgement: Judgement, readings: list[Reading]) -> Judgement:
        for labels, value, trivial in self._routes(part):
            if part.form.numeric:
                value = as_tree(numbers_of(value) / kind_of(part.form).reference_unit(part.form), value)
            reading, finding = best_reading(readings, Target(value, part.form, part.reference))
            if finding.credit <= judgement.credit:
                continue
            # A right answer is followed too, since it may be rounded, but the slip is not there.
            labels = tuple(each for each in labels if self._has_slip(each)) or labels
            source = f"your own answer to {listed(labels)}"
            if trivial:
                note = f" It follows from {source}, but that slip left nothing to work out here."
                judgement = replace(judgement, message=judgement.message.removesuffix(note) + note)
                continue
            message = f"This follows rightly from {source}, so the slip there costs nothing more here."
            if finding.credit < 1:
                message = f"Marked against {source}. {finding.explain().message}"
            judgement = judgement_of(reading, part.form, finding.credit, message, "carried-forward")
            judgement = replace(judgement, carried_from=labels)
        return self._repeated(part, judgement) if judgement.slip else judgement

    def _has_slip(self, label: str) -> bool:
        return self.judgements[label].credit < 1 or bool(self.judgements[label].carried_from)

    def _repeated(self, part: Part, judgement: Judgement) -> Judgement:
        """The slip that an earlier part was charged for, made again, costs nothing more."""
        # What comes from a part that this one follows is judged by following it.
        followed = {each.label for route in routes_of(part) for each in sources_of(self.problem, part, route)}
        declared = any(mistake.name == judgement.reason for mistake in part.reference.mistakes)
        for label, earlier in self.judgements.items():
            same_words = (earlier.reason, earlier.message) == (judgement.reason, judgement.message)
            same_habit = judgement.habit and judgement.habit == earlier.habit
            if (
                earlier.credit < 1
                and earlier.slip
                and (same_habit or (declared and same_words and label not in followed))
            ):
                message = (
                    f"This repeats the slip in {label}, so it costs nothing more here. {judgement.message}"
                )
                return replace(
                    judgement,
                    verdict="correct",
                    credit=1,
                    message=message,
                    reason="repeated-slip",
                    carried_from=(label,),
                )
        return judgement

    def _routes(self, part: Part) -> Iterator[tuple[tuple[str, ...], Node, bool]]:
        """What the part comes to, by each way through the student's own earlier answers."""
        for route in routes_of(part):
            sources = sources_of(self.problem, part, route)
            options = [
                [*self._own(source, part), *self._routes(source), ((), self._true(source), False)]
                for source in sources
            ]
            for way in itertools.islice(itertools.product(*options), _MOST_WAYS):
                labels = tuple(sorted({label for used, _, _ in way for label in used}))
                earlier = {source.name: value for source, (_, value, _) in zip(sources, way, strict=True)}
                value = follow(self.problem, part, route, earlier) if labels else None
                if not value or shape_of(value) != part.form.shape:
                    continue
                if kind_of(part.form).can_be_target(values := sampled(value, part.form), part.form):
                    vanished = not values.any() and sampled(self._true(part), part.form).any()
                    yield labels, value, bool(vanished) or any(trivial for _, _, trivial in way)

    def _true(self, part: Part) -> Node:
        return true_value(part.form, part.reference)

    def _own(self, source: Part, later: Part) -> Iterator[tuple[tuple[str, ...], Node, bool]]:
        """The student's answer in SI units. A right number counts too: it may be rounded."""
        form, judgement = source.form, self.judgements.get(source.label)
        if not judgement or (judgement.verdict == "correct" and not (form.numeric or judgement.reason)):
            return
        if not (marked := self._reading(source)):
            return
        # A wrong answer does not show which of its readings was meant. The later part may.
        others = [] if judgement.credit else [each.value for each in self.readings[source.label]]
        true = self._true(source)
        for reading in list(dict.fromkeys([marked, *others]))[:_MOST_READINGS]:
            if value := _in_si(reading, true, form):
                yield (source.label,), value, _is_trivial(value, true, form, later)


def _in_si(value: Node, true: Node, form: Form) -> Node | None:
    kind = kind_of(form)
    if kind.shape_objection(value, form):
        return None
    value = signs_of(value)[0]
    if not form.numeric:
        return value
    try:
        numbers = kind.numbers(value, form) * kind.reference_unit(form)
    except Mismatch:
        return None
    if not np.isfinite(numbers).all():
        return None
    if kind.any_order:
        numbers = np.sort(numbers)[np.argsort(np.argsort(numbers_of(true)))]
    return as_tree(numbers, value)


def _is_trivial(own: Node, true: Node, form: Form, later: Part) -> bool:
    """Whether a slip took away the work: a zero, a formula without its symbols, a tensor already diagonal."""

    def simplicity(value: Node) -> list[bool]:
        values = sampled(value, form)
        is_copied = all(each.op == "symbol" or not symbols_in(each) for each in entries(value))
        traits = [not values.any(), not symbols_in(value), is_copied]
        if len(form.shape) == 2 and form.shape[0] == form.shape[1]:
            on_diagonal = np.eye(form.shape[0], dtype=bool).ravel()
            diagonal = not values[~on_diagonal].any()
            diagonalises = not kind_of(later.form).answer_is_reference or "eigenvalues" in (
                later.reference.follows or ""
            )
            traits += [diagonal and diagonalises, diagonal and bool((values[on_diagonal] == values[0]).all())]
        return traits

    return any(mine and not right for mine, right in zip(simplicity(own), simplicity(true), strict=True))
