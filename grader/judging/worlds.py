"""The values of a problem's quantities, against which a line of working is checked."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, field

from grader.judging.kinds import kind_of
from grader.judging.measures import as_tree, numbers_of
from grader.problem import Form, Reference, Variable
from grader.reading.readings import Reading, read_reference
from grader.reading.source import Unreadable
from grader.reading.tree import Node, add, negate, number, substitute, symbols_in, walk
from grader.working.estimates import agree, digits_of, estimate
from grader.working.naming import as_name
from grader.working.result import Earlier
from grader.working.script import Script, sample

_POINTS = 3
Point = dict[str, complex]


@dataclass(frozen=True, slots=True)
class Setting:
    """What the rest of a problem adds to one part. Only `earlier` may be used before marks are released."""

    earlier: Earlier = field(default_factory=dict)
    right: Mapping[str, Node] = field(default_factory=dict)  # the earlier parts' references, in SI units
    values: Mapping[str, float] = field(default_factory=dict)


def true_value(form: Form, reference: Reference) -> Node:
    """A reference in SI units."""
    kind = kind_of(form)
    value = kind.reference(reference.value, form)
    return as_tree(numbers_of(value) * kind.reference_unit(form), value) if form.numeric else value


def relations_of(form: Form) -> dict[str, Node]:
    """What the statement says some of a part's symbols are, in terms of the others."""
    own, scalar = {variable.name for variable in form.symbols}, Form("expression", symbols=form.symbols)
    related = [name for name in form.terms.names if name.formula and name.name in own]
    return {name.name: read_reference(name.formula, scalar) for name in related}


def with_numbers_put_in(
    readings: list[Reading], form: Form, reference: Reference, setting: Setting
) -> Reading | None:
    """The reading that is the reference with some of the problem's numbers in place of symbols."""
    if (
        form.numeric
        or not form.traits.vector
        or form.traits.axial
        or not (setting.values or form.terms.names)
    ):
        return None
    wanted = true_value(form, reference)
    for reading in readings[:8]:
        kept = symbols_in(reading.value)
        gone = symbols_in(wanted) - kept
        values = {name: setting.values[name] for name in gone if name in setting.values}
        written = {float(part.text) for part in walk(reading.value) if part.op == "number"}
        # A small whole number could stand in a wrong formula by chance.
        is_shown = all(
            value in written and not (value % 1 == 0 and abs(value) < 13) for value in values.values()
        )
        has_digits = any(
            part.op == "number" and "." in part.text and digits_of(part.text) > 2
            for part in walk(reading.value)
        )
        if kept and gone and gone == values.keys() and (is_shown or has_digits) and 1 not in values.values():
            points = [sample(form.symbols, n) | values for n in range(_POINTS)]
            if all(agree(reading.value, wanted, point) for point in points):
                return reading
    return None


class World:
    """The value of each name that the problem gives one, and points at which its symbols may be tried."""

    def __init__(self, script: Script, reference: Reference, setting: Setting, *, knows_answer: bool) -> None:
        self.script, self.form = script, script.form
        self.names = {
            name.name: value
            for name in self.form.terms.names
            if name.name not in script.symbols
            and (value := self._named(name.formula, name.part, name.entry, setting))
        }
        self.answer = true_value(self.form, reference)
        self.asked = self._asked() if knows_answer and not reference.up_to_constant else {}
        given: Point = {**setting.values, **{each.name: each.value for each in reference.inputs}}
        self.given = {name: value for name, value in given.items() if name in script.symbols}
        self._unnamed = {
            name: number(value.real)
            for name, value in given.items()
            if name not in self.given and name not in self.names
        }
        self.bound = frozenset[str]()  # the symbols that the answer ties together
        if self.form.numeric or (not self.form.symbols and self.given):
            points = [dict(self.given)]
        else:
            free = tuple(script.variables[name] for name in sorted(script.symbols))
            points = [sample(free, n) for n in range(_POINTS * 3)]
            # A symbol that this part's formulas lack may depend on those that they have.
            points = [{each.name: point[each.name] for each in self.form.symbols} for point in points]
        self.free_points = points[:_POINTS]
        constrained = (point for point in map(self._constrained, points) if point is not None)
        self.points = list(itertools.islice(constrained, _POINTS)) if knows_answer else self.free_points

    def formula(self, text: str) -> Node:
        return read_reference(text, Form("expression", symbols=self.script.all_symbols))

    def step(self, text: str) -> Node | None:
        """A datum that the student knows by no name is put in as its number. None if it cannot be read."""
        symbols = {name: Variable(name) for name in self._unnamed} | {
            v.name: v for v in self.script.all_symbols
        }
        try:
            tree = read_reference(text, Form("expression", symbols=tuple(symbols.values())))
            return substitute(substitute(tree, self.names), self._unnamed)
        except Unreadable:
            return None

    def _named(self, formula: str, part: str, entry: int | None, setting: Setting) -> Node | None:
        if formula:
            return self.formula(formula)
        value = setting.right.get(part)
        return value.args[entry] if value and entry is not None else value

    def _asked(self) -> dict[str, Node]:
        """An axis can be written in many ways, and a root has no fixed place."""
        script, traits = self.script, self.form.traits
        if traits.axial or traits.any_order or traits.is_equation:
            return {}
        asked = {script.symbol_for(name): self.answer for name in script.asked}
        asked |= dict(zip(self.form.items, self.answer.args, strict=False))
        for name, spelling in script.own.items():
            places = [int(digit) - 1 for digit in name.axes]
            is_entry = any(name[::2] == each[::2] and not each.subscript for each in script.asked)
            if is_entry and len(places) == len(self.form.shape) > 0 and max(places) < min(self.form.shape):
                row = self.answer.args[places[0]]
                asked[spelling] = row.args[places[1]] if row.args and len(places) == 2 else row
        return asked

    def _constrained(self, point: Point) -> Point | None:
        """The point, moved until it meets the equation that is asked for, or gives `h/a` its value."""
        formulas = [ask for ask in self.form.terms.asks if not as_name(ask)]
        if self.form.traits.is_equation:
            left, right = self.answer.args
        elif formulas and not self.form.shape:
            try:
                left, right = self.formula(formulas[0]), self.answer
            except Unreadable:
                return point
        else:
            return point
        gap = substitute(add(left, negate(right)), self.names)
        self.bound = symbols_in(gap) if self.form.traits.is_equation else symbols_in(left)
        if self.form.numeric or not self.bound <= point.keys():
            return {name: value for name, value in point.items() if name not in self.bound}
        return next(filter(None, (_solved(gap, name, point) for name in sorted(self.bound))), None)


def _solved(gap: Node, name: str, point: Point) -> Point | None:
    """The point with one symbol moved to a real root, by the secant method. It keeps its sign."""

    def at(x: complex) -> complex:
        found = estimate(gap, point | {name: x})
        return found[0].value if found else complex("nan")

    x, y = point[name], point[name] * 1.1
    for _ in range(40):
        here, there = at(x), at(y)
        if here == there or there != there:
            break
        x, y = y, y - there * (y - x) / (there - here)
    is_root = abs(at(y)) < 1e-11 and abs(y.imag) < 1e-12 and (y / point[name]).real > 1e-3
    return point | {name: y} if is_root else None
