"""A part's intermediate results, from the author's formulas to the steps in one student's key."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence

from grader.authoring.evaluation import Point, Undefined, compiled
from grader.authoring.formulas import Formula, entries_of, names_in, shape_of
from grader.authoring.parts import PartDraft, StepDraft
from grader.authoring.printing import formula_text
from grader.authoring.typesetting import array_text
from grader.problem import Form, Step
from grader.reading.readings import read_reference
from grader.reading.source import Unreadable

_SAME_NUMBER = 0.005  # a marker cannot tell numbers closer than this apart, once they are rounded


class Steps:
    """`earlier` holds the parts before this one, and `hidden` the symbols that no student knows by name."""

    def __init__(self, part: PartDraft, earlier: Sequence[PartDraft], hidden: Collection[str]) -> None:
        self._part, scope = part, part.scope
        allowed = part.allowed() if part.symbolic and part.steps else []
        self._hidden = set(hidden) - set(allowed) - scope.coefficients
        self._texts = {}
        for step in part.steps:
            with step.origin.blamed():
                self._texts[step.name] = [self._text(value) for value in step.values]
        self._known = {"the answer": part.value} | {
            f"the answer to {each.name}": each.value for each in earlier if each.has_formula
        }
        free = [name for name in scope.variables if name not in scope.valued or name in allowed]
        self._sample = scope.sample(free, "steps") if part.steps else {}

    def at(self, point: Point) -> tuple[Step, ...]:
        """A step that shows no work with these numbers is left out."""
        idle = dict(self.idle(point))
        texts = {
            name: [text(point) for text in each] for name, each in self._texts.items() if name not in idle
        }
        return tuple(
            Step(step.name, texts[step.name][0], step.hint, tuple(texts[step.name][1:]))
            for step in self._part.steps
            if step.name in texts
        )

    def idle(self, point: Point) -> Iterator[tuple[str, str]]:
        """The name of each step that a student could write down without working, and what it is."""
        if not self._part.steps:
            return
        point, scope = {**point, **self._sample}, self._part.scope
        rtol = 1e-9 if self._part.symbolic else _SAME_NUMBER
        givens = scope.valued - self._hidden - scope.coefficients
        known = {what: _numbers(value, point) for what, value in self._known.items()}
        known |= {f"the given {name}": [point[name]] for name in sorted(givens)}
        for step in self._part.steps:
            values = [_numbers(value, point) for value in step.values]
            if what := next(filter(None, (_repeats(value, known, rtol) for value in values)), None):
                yield step.name, what
            else:
                known[f"the same as the step {step.name}"] = values[0]

    def _text(self, value: Formula) -> Callable[[Point], str]:
        """A formula where a student could write one, and otherwise its numbers."""
        scope = self._part.scope
        formula = value.xreplace(
            {s: scope.definitions.get(s.name, s) for s in value.free_symbols if s.name in self._hidden}
        )
        if self._hidden.isdisjoint(names_in(formula)) and self._is_readable(formula):
            return scope.per_student(formula, formula_text)
        function = compiled(scope.numeric(formula))
        return lambda point: array_text([f"{n + 0.0:.12g}" for n in function.real(point)], function.shape)

    def _is_readable(self, formula: Formula) -> bool:
        symbols = tuple(self._part.scope.variables[name] for name in sorted(names_in(formula)))
        try:
            read_reference(
                formula_text(formula), Form("expression", shape_of(formula), symbols, complex=True)
            )
        except Unreadable:
            return False
        return True


def step_names(parts: Sequence[PartDraft]) -> dict[str, Formula]:
    """What the last part's worked solution knows as fields: its own steps, and those of earlier parts."""
    scope, names = parts[-1].scope, {}
    taken = {part.name: part.value for part in parts} | {"answer": None} | scope.names
    for step in (step for part in parts for step in part.steps):
        if taken.get(step.name, step.values[0]) != step.values[0]:
            raise step.origin.error(f"The name {step.name} already means something else.")
        names[step.name] = step.values[0]
    return names


def is_shown(step: StepDraft, printed: Collection[Formula]) -> bool:
    """Whether a text that prints these formulas shows the step, whole or entry by entry."""
    return any(
        value in printed or all(entry in printed for entry in entries_of(value) if entry.free_symbols)
        for value in step.values
        if value.free_symbols or value in printed
    )


def _numbers(formula: Formula, point: Point) -> list[complex] | None:
    try:
        return None if formula.is_Equality else compiled(formula).complex(point)
    except Undefined:
        return None


def _repeats(
    value: list[complex] | None, known: Mapping[str, list[complex] | None], rtol: float
) -> str | None:
    if value is None:
        return None
    if not any(value):
        return "zero"
    for what, other in known.items():
        alike = other is not None and len(other) == len(value)
        if alike and all(abs(a - b) <= rtol * abs(b) for a, b in zip(value, other or (), strict=True)):
            return what
    return None
