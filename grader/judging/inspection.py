"""The preview of an answer: how it is read, without its reference. It needs only the standard library."""

import cmath
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial

from grader.judging.floats import value_at
from grader.judging.judgement import Inspection
from grader.judging.kinds import kind_of, signs_of
from grader.judging.measures import units_of
from grader.judging.samples import first_points
from grader.problem import Form
from grader.reading.budget import TooMuchWork, budget, with_own_budget
from grader.reading.readings import is_blank, read
from grader.reading.source import Unreadable
from grader.reading.tree import Node, listing, multiply
from grader.working.result import Earlier, Result
from grader.working.rivals import WAY_OUT

_POINTS = 12


def inspect_answer(text: str, form: Form, earlier: Earlier | None = None) -> Inspection:
    """Whether an answer can be read, in one way only, and has the right shape and dimension.

    `earlier` is what `own_answers` makes of the student's answers to the parts before.
    """
    if form.traits.by_hand:  # even a blank: the work may be in a photo, or on paper
        return Inspection("ok")
    if is_blank(text):
        return Inspection("blank", "No answer yet.")
    try:
        with budget():
            if form.traits.shows_working:
                return kind_of(form).inspect_working(text, form)
            result = kind_of(form).result(text, form, {} if earlier is None else earlier)
            return replace(_inspect(text, form, result), result_line=result.line)
    except TooMuchWork:
        return Inspection("unreadable", "This grows too large when it is worked out. Write it more simply.")
    except Unreadable as error:
        return Inspection("unreadable", unreadable_message(error, text), span=error.span)


class LazyAnswers(Mapping[str, Node]):
    """Earlier answers, each worked out only if it is used. One that has no value is missing."""

    def __init__(self, makers: Mapping[str, Callable[[], Node | None]]) -> None:
        self._makers = makers
        self._made: dict[str, Node | None] = {}

    def __getitem__(self, name: str) -> Node:
        if name not in self._made:
            self._made[name] = self._makers[name]()
        if (value := self._made[name]) is None:
            raise KeyError(name)
        return value

    def __iter__(self) -> Iterator[str]:
        return (name for name in self._makers if name in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)


def own_answers(parts: Iterable[tuple[str, Form, str]]) -> Earlier:
    """What each name stands for in a later part, from one problem's names, forms and answers in order."""

    def value_of(text: str, form: Form, earlier: Earlier) -> Node | None:
        with suppress(Unreadable, TooMuchWork), budget():
            return own_value(kind_of(form).result(text, form, earlier).readings[0].value, form)
        return None

    makers: dict[str, Callable[[], Node | None]] = {}
    for name, form, text in parts:
        if not is_blank(text) and kind_of(form).followable:
            makers[name] = partial(with_own_budget, partial(value_of, text, form, LazyAnswers(dict(makers))))
    return LazyAnswers(makers)


def own_value(value: Node, form: Form) -> Node | None:
    """An answer as later working may use it: a number carries its unit."""
    kind = kind_of(form)
    if kind.shape_objection(value, form) or (
        form.numeric and kind.dimension_objection(value, replace(form, unit_required=False))
    ):
        return None
    return _with_unit(signs_of(value)[0], form.unit) if form.numeric and form.unit else signs_of(value)[0]


def _with_unit(value: Node, unit: str) -> Node:
    if value.op == "list":
        return listing(_with_unit(item, unit) for item in value.args)
    return (
        value if units_of(value) else multiply(value, read(f"1 {unit}", Form("quantity", unit=unit))[0].value)
    )


def _inspect(text: str, form: Form, result: Result) -> Inspection:
    kind = kind_of(form)
    first, *others = result.readings
    read_as, latex = kind.shown(first)
    if objection := kind.shape_objection(first.value, form):
        return Inspection("shape", objection.message, read_as, latex)
    if fault := kind.dimension_objection(first.value, form):
        return Inspection("dimension", fault, read_as, latex)
    signature = _signature(first.value, form) if others else ""
    for other in others:
        if kind.dimension_objection(other.value, form):
            break
        if _signature(other.value, form) != signature:
            mend = "Add brackets to say which, and write numbers with a decimal point and no commas."
            mend = mend if "," in text else "Add brackets to say which."
            message = f"This can be read as {read_as} or as {kind.shown(other)[0]}. {mend}"
            return Inspection("doubtful", message, read_as, latex)
    if result.unsure:
        return Inspection(
            "doubtful", f"{read_as} is taken as your result. {WAY_OUT}", read_as, latex, result.span
        )
    return Inspection("ok", "", read_as, latex)


def fingerprint(text: str, form: Form) -> str | None:
    """A text that equivalent symbolic answers share. None for numbers, and for what cannot be read."""
    if form.numeric or form.function or form.traits.by_hand or form.traits.shows_working or is_blank(text):
        return None
    kind = kind_of(form)
    try:
        with budget():
            reading = kind.readings(text, form)[0]
            fits = not kind.shape_objection(reading.value, form)
            return (fits and _signature(reading.value, form)) or kind.shown(reading)[0]
    except (Unreadable, TooMuchWork):
        return None


def _signature(value: Node, form: Form) -> str:
    """Rounded values at a few sample points; empty if there are none."""
    kind, points = kind_of(form), first_points(form.symbols, _POINTS if form.symbols else 1)
    rows = [[value_at(scalar, point) for point in points] for scalar in kind.scalars(signs_of(value)[0])]
    if not any(cmath.isfinite(z) for row in rows for z in row):
        return ""
    return ";".join(
        " ".join(f"{z.real + 0:.7g},{z.imag + 0:.5g}" for z in row) for row in kind.canonical(rows)
    )


def unreadable_message(error: Unreadable, text: str) -> str:
    """The complaint, led by the place in the student's own text."""
    start, end = error.span or (0, 0)
    excerpt = text[start : min(end, start + 20)].strip()
    if not excerpt or f"“{excerpt}" in error.message[:22]:
        return error.message
    before = " ".join(text[:start].split())
    place = f"after “{'…' * (len(before) > 12)}{before[-12:]}”" if before else "at the start"
    return f"“{excerpt}”, {place}: {error.message}"
