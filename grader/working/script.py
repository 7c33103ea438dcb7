"""A student's answer as a script, in which each name stands for its value."""

import itertools
import random
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property, lru_cache

from grader.problem import Form, Variable
from grader.reading.arrays import expand
from grader.reading.limits import check_magnitudes
from grader.reading.readings import read_reference
from grader.reading.source import Unreadable
from grader.reading.tree import (
    Node,
    call,
    contains,
    multiply,
    substitute,
    symbols_in,
    walk,
)
from grader.units import UNITS
from grader.working.english import SUPPORTING
from grader.working.pieces import Piece
from grader.working.sides import Sides
from grader.working.statements import Side, Statement

_MOST_MEANINGS = 8


class Script(Sides):
    """A name stands for its own definition, or else for what the statement or an earlier answer says."""

    def definition(self, name: str, user: Statement) -> Statement | None:
        """A `where` just after the use, or else the latest before it, or else the first after it."""
        at = self.place[user]
        found = [each for each in self.definitions.get(name, ()) if each is not user]
        firm = [
            each for each in found if self.moods[each].force == "firm" or SUPPORTING.intersection(each.before)
        ]
        before = [each for each in firm or found if self.place[each] < at]
        after = [each for each in firm or found if self.place[each] > at]
        if after and (not before or ("where" in after[0].before and self.place[after[0]] - at < 4)):
            return after[0]
        return before[-1] if before else None

    def meanings(self, side: Side, user: Statement, keep: frozenset[str] = frozenset()) -> list[Node]:
        """A side's readings with the names put in, but for those to `keep`. Raises Unreadable."""
        found = []
        for tree in self.read(side)[: _MOST_MEANINGS * 4]:
            options = {
                name: self._meaning(name, user) for name in sorted(symbols_in(tree) - self.fixed - keep)
            }
            options = {name: trees for name, trees in options.items() if trees}
            for choice in itertools.islice(itertools.product(*options.values()), _MOST_MEANINGS):
                values = dict(zip(options, choice, strict=True))
                if not self.multiplies_vectors(tree, values):
                    found.append(_put_in(tree, values))
        if not found:
            raise Unreadable(
                "A product of two named vectors cannot be read. Give its components.", self.span(side)
            )
        return found[: _MOST_MEANINGS * 4]

    def multiplies_vectors(self, tree: Node, values: Mapping[str, Node]) -> bool:
        """By now a × and a · look alike."""
        vectors = {
            name for name, value in values.items() if contains(value, "list") or contains(value, "basis")
        }
        return (
            bool(vectors)
            and "×" in self.source.text
            and any(
                part.op == "product" and sum(arg.op == "list" or arg.text in vectors for arg in part.args) > 1
                for part in walk(tree)
            )
        )

    def _meaning(self, name: str, user: Statement) -> list[Node]:
        definition = self.definition(name, user)
        if definition and (own := self.value_given(definition)):
            return own
        if not definition and name in self._squares and user is not self._squares[name]:
            return [call("sqrt", tree) for tree in self.value_given(self._squares[name])]
        if definition and name in self.own.values():
            return []
        return self.borrowed(name, user)

    def borrowed(self, name: str, user: Statement) -> list[Node]:
        """What a name from the statement, an earlier part or another notation stands for."""
        for known in self.form.terms.names:
            if known.name == name and known.formula:
                return [read_reference(known.formula, Form("expression", symbols=self.all_symbols))]
            if known.name == name and known.part and (answer := self.earlier.get(known.part)):
                return [answer] if known.entry is None else list(answer.args[known.entry : known.entry + 1])
        alias = self._aliases.get(name)
        return (
            (self._meaning(alias.text, user) if alias.text not in self.symbols else [alias]) if alias else []
        )

    def value_given(self, statement: Statement) -> list[Node]:
        """What a definition says its name is: its last side that holds only the problem's symbols."""
        if statement not in self._meant:
            self._meant[statement] = []  # a definition that leads back to itself gives nothing
            usable = []
            for side in self.values_of(statement) if not statement.is_broken else ():
                try:
                    trees = self.meanings(side, statement)
                except Unreadable:
                    continue
                usable += [trees] if symbols_in(trees[0]) <= self.fixed else []
            if not self.form.numeric:
                usable = [trees for trees in usable if symbols_in(trees[0])] or usable
            self._meant[statement] = usable[-1] if usable else []
        return self._meant[statement]

    def names_used(self, statement: Statement) -> set[str]:
        used: set[str] = set()
        for side in self.values_of(statement):
            with suppress(Unreadable):
                used |= symbols_in(self.read(side)[0])
        return used

    def needs(self, tree: Node) -> frozenset[str]:
        """The symbols of a tree, but for the t of a derivative."""
        used = symbols_in(tree)
        return symbols_in(self.multiplied_out(tree)) if "t" in used and "t" not in self.variables else used

    def multiplied_out(self, tree: Node) -> Node:
        if (value := self._multiplied_out.get(tree)) is None:
            value = expand(tree, self.vocabulary(self.form.shape))
            check_magnitudes(value)
            self._multiplied_out[tree] = value
        return value

    @cached_property
    def _multiplied_out(self) -> dict[Node, Node]:
        return {}

    @cached_property
    def point(self) -> dict[str, complex]:
        """Values for telling two formulas apart. They depend on nothing but names and ranges."""
        return sample(self.all_symbols, 0)


def _put_in(tree: Node, values: Mapping[str, Node]) -> Node:
    """A unit after a formula is dropped if its names bring their own."""
    if tree.op != "product" or tree.text != "unit":
        return substitute(tree, values)
    formula, unit = substitute(tree.args[0], values), tree.args[1]
    is_si = all(UNITS[part.text].factor == 1 for part in walk(unit) if part.op == "unit")
    if contains(formula, "unit") and is_si:
        return formula
    return Node("product", (formula, unit), "unit") if symbols_in(formula) else multiply(formula, unit)


def sample(variables: tuple[Variable, ...], number: int) -> dict[str, complex]:
    point: dict[str, complex] = {}
    for variable in variables:
        share = _share(variable.name, number)
        low, high = variable.low, variable.high
        if low is not None and high is not None:
            point[variable.name] = low + share * (high - low)
        else:
            point[variable.name] = high - 2 * share if high is not None else (low or 0) + 0.3 + 1.2 * share
    return point


@lru_cache(maxsize=4096)
def _share(name: str, number: int) -> float:
    return random.Random(f"{name} {number}").uniform(0.1, 0.9)


def is_mention(side: Side) -> bool:
    """Whether a side is a lone name or unit."""
    pieces: tuple[Piece, ...] = side.pieces
    return all(piece.sort != "number" for piece in pieces[:1]) and (
        len(pieces) == 1 or pieces[0].sort == "unit"
    )
