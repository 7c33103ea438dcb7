"""The sides of a script's equations, read as formulas in the problem's symbols and the student's names."""

import itertools
import re
from functools import cached_property

from grader.problem import Form, Variable
from grader.reading.budget import remembered, spend
from grader.reading.dimensions import Mismatch, dimension_of
from grader.reading.idioms import flatten_idioms
from grader.reading.readings import Reading, read_flattened
from grader.reading.source import Source, Unreadable
from grader.reading.tree import (
    Node,
    contains,
    is_complex,
    multiply,
    shape_of,
    symbol,
    symbols_in,
)
from grader.reading.vocabulary import Vocabulary, vocabulary_for
from grader.working.estimates import is_literal
from grader.working.naming import Spelt, spell
from grader.working.pieces import CLOSERS, OPENERS
from grader.working.statements import Side
from grader.working.transcript import Transcript

_WORK_PER_READING = 500
_LONG_SIDE = 600
_SPOKEN = [
    (re.compile(pattern), new)
    for pattern, new in (
        (r"\b(?:over|divided by)\b", "/"), (r"\bmultiplied by\b|(?<=[\w)] )x(?= [\w(])", "*"),
        (r"\bplus\b", "+"), (r"\bminus\b", "-"), (r" ?\bsquared\b", "^2"), (r" ?\bcubed\b", "^3"),
        (r"≒", "="), (r"\btimes\b", "*"),
    )
]  # fmt: skip
_MAY_BE_SPOKEN = re.compile("over| by| x |plus|minus|squared|cubed|≒|times")
_SPACED_LIST = re.compile(r"\[[^][,]*[\d.] +-?[\d.][^][,]*\]")
# Another textbook's letters for the principal moments and the Euler angles.
_OTHER_LETTERS = [(("I",), ("λ",)), (("φ", "θ", "ψ"), ("α", "β", "γ"))]


def _readings_of(source: Source, vocabulary: Vocabulary) -> tuple[Reading, ...]:
    try:
        return _read_plain(source.text, vocabulary)
    except Unreadable as error:
        raise Unreadable(error.message, error.span and source.origin(*error.span)) from None


@remembered(1024)
def _read_plain(text: str, vocabulary: Vocabulary) -> tuple[Reading, ...]:
    """A class writes the same sides many times, and a preview reads them again at each key."""
    return read_flattened(flatten_idioms(Source(text), vocabulary), vocabulary)


class Sides(Transcript):
    """A side may be numbers with units or a formula, and a single value or a list."""

    @cached_property
    def _aliases(self) -> dict[str, Node]:
        stems = {name.stem for name in self.known}
        aliases: dict[str, Node] = {}
        order = [name for name in self.variables if name in ("phi", "psi")]
        for letter, index in zip("ABC", "123", strict=True):
            if letter in self.variables and self.variables[letter].unit == "kg m^2":
                spelt = (Spelt(stem, index) for stem in "Iλ")
                aliases |= {each.symbol: symbol(letter) for each in spelt if each not in self.known}
        # Where ψ is the first turn, α does not say which angle it is.
        for pair in _OTHER_LETTERS[: 1 if order == ["psi", "phi"] else 2]:
            for ours, theirs in (pair, pair[::-1]):
                for name, spelling in self.known.items():
                    if name.stem in ours and (len(ours) > 1 or name.subscript in ("1", "2", "3")):
                        other = name._replace(stem=theirs[ours.index(name.stem)])
                        if other not in self.known and (len(ours) == 1 or stems.isdisjoint(theirs)):
                            aliases[other.symbol] = symbol(spelling)
        return aliases

    @cached_property
    def all_symbols(self) -> tuple[Variable, ...]:
        # An I that nobody has defined is a moment of inertia, not the imaginary unit.
        spare = [] if self.form.complex or len(self.form.shape) == 2 else ["I"]
        names = [*spare, *self._aliases, *self.own.values(), *self.known.values()]
        return tuple(
            self.variables.get(name) or Variable(name) for name in dict.fromkeys([*names, *self.variables])
        )

    @cached_property
    def _vocabularies(self) -> dict[tuple[tuple[int, ...], bool], Vocabulary]:
        return {}

    def vocabulary(self, shape: tuple[int, ...] = (), *, numeric: bool = False) -> Vocabulary:
        if (shape, numeric) not in self._vocabularies:
            self._vocabularies[shape, numeric] = self._vocabulary(shape, numeric)
        return self._vocabularies[shape, numeric]

    def _vocabulary(self, shape: tuple[int, ...], numeric: bool) -> Vocabulary:
        form = self.form
        traits = form.traits
        kind = (
            form.kind
            if shape == form.shape != () and (traits.any_order or traits.axial or traits.named_entries)
            else None
        )
        if numeric:
            return vocabulary_for(Form(kind or "quantity", shape, (), form.unit or "", form.items))
        kind = None if traits.named_entries else kind
        return vocabulary_for(
            Form(kind or "expression", shape, self.all_symbols, None, form.items, complex=form.complex)
        )

    def read(self, side: Side) -> list[Node]:
        """Each honest reading of a side, in the names that the student wrote. Raises Unreadable."""
        key = side.start, side.end
        if key not in self._read:
            try:
                self._read[key] = self._read_side(side)
            except Unreadable as error:
                start, end = error.span or (0, side.end - side.start)
                span = self.source.origin(side.start + start, side.start + end)
                self._read[key] = Unreadable(error.message, span)
        found = self._read[key]
        if isinstance(found, Unreadable):
            raise found.copy()
        return found

    def read_text(self, text: str) -> list[Node]:
        return self._parse(Source(text), False)

    def _read_side(self, side: Side) -> list[Node]:
        if len(side.pieces) > _LONG_SIDE:
            raise Unreadable("This is too long for a line of working. Give it alone, with nothing before it.")
        source = self._in_our_names(side)
        has_unit = any(piece.sort == "unit" or piece.text == "°" for piece in side.pieces)
        has_unit |= self.form.numeric and _has_letter_after_list(side)
        has_name = any(piece.sort == "name" for piece in side.pieces)
        has_own = not has_unit and any(
            piece.sort == "name" and spell(piece.text) in self.own for piece in side.pieces
        )
        has_own |= any(piece.sort == "name" and piece.text == "t" for piece in side.pieces)  # no tonne
        numeric_first = self.form.numeric or not self.form.symbols
        found: list[Node] = []
        errors: list[Unreadable] = []
        for numeric in (numeric_first, not numeric_first):
            starts_with_name = side.pieces[0].sort == "name" and (
                not numeric_first or spell(side.pieces[0].text) in {*self.known, *self.own}
            )
            if (
                (found and not has_unit)
                or (numeric and (starts_with_name or has_own))
                or (found and not numeric and not self.variables)
            ):
                continue
            try:
                trees = self._parse(source, numeric)
                is_misread = (
                    numeric and has_name and not has_unit and self._takes_names_for_units(side, trees)
                )
                found += [] if is_misread else trees
            except Unreadable as error:
                errors.append(error.copy())
        is_doubtful = (
            has_unit
            and not self.form.numeric
            and any(p.sort == "unit" and p.text not in self.variables for p in side.pieces)
        )
        if found := [*self._with_unit(side), *found] if is_doubtful or not found else found:
            return list(dict.fromkeys(found))
        raise errors[0].copy() if errors else Unreadable("This cannot be read.")

    def _takes_names_for_units(self, side: Side, trees: list[Node]) -> bool:
        """Letters that no number comes before are no units in `m g`, nor in `1 - h/40`."""
        if not any(contains(tree, "unit") for tree in trees):
            return False
        if all(self._is_formula(piece.text) for piece in side.pieces if piece.sort == "name"):
            return True
        try:
            dimension_of(trees[0], {})
        except Mismatch:
            return not contains(trees[0], "list")
        return False

    def _in_our_names(self, side: Side) -> Source:
        source = Source(self.text_of(side))
        for pattern, new in _SPOKEN if _MAY_BE_SPOKEN.search(source.text) else ():
            source = (
                source.sub(pattern, new)
                if "x" not in self.variables or "x" not in pattern.pattern
                else source
            )
        for piece in {piece.text: piece for piece in side.pieces}.values():
            name = spell(piece.text) if piece.sort == "name" else None
            if name and (name in self.own or name in self.asked) and not self._problem.cut(piece.text, ""):
                source = source.sub(
                    re.compile(rf"(?<![^\W\d]){re.escape(piece.text)}(?![\w\u0300-\u036f])"),
                    self.symbol_for(name),
                )
        return source

    def _parse(self, source: Source, numeric: bool) -> list[Node]:
        """As a single value, or else as a list."""
        error: Unreadable | None = None
        spend(_WORK_PER_READING + 30 * len(source.text))
        misfit: list[Node] = []
        shapes = [(), self.form.shape or (3,), *([(3,)] if len(self.form.shape) == 2 else [])]
        for shape in (
            shapes[1:] + shapes[:1]
            if _SPACED_LIST.search(source.text) or (self.form.shape and "\n" in source.text)
            else shapes
        ):
            vocabulary = self.vocabulary(shape, numeric=numeric)
            try:
                readings = _readings_of(source, vocabulary)
            except Unreadable as failure:
                error = failure.copy() if shape == self.form.shape or not error else error
                continue
            value = readings[0].value
            is_two = self.form.traits.any_order and contains(value, "plusminus")
            if self.form.complex or not is_complex(value):
                if shape_of(value) == shape and (shape or not is_two):
                    return [reading.tree for reading in readings]
                misfit = misfit or [readings[0].tree] * bool(shape)
        if misfit:
            return misfit
        raise error.copy() if error else Unreadable("This has an i or a j that cannot be read.")

    def _with_unit(self, side: Side) -> list[Node]:
        """A formula followed by a unit."""
        pieces = side.pieces
        for at in range(max(1, len(pieces) - 14), len(pieces)):
            may_start = pieces[at].gap and pieces[at].sort != "number" and pieces[at - 1].ends_value
            if may_start and (units := self.read_unit(Side(pieces[at:]))):
                try:
                    trees = self._parse(self._in_our_names(Side(pieces[:at])), False)
                except Unreadable:
                    continue
                return [Node("product", (tree, units), "unit") for tree in trees if symbols_in(tree)]
        return []

    def read_unit(self, side: Side) -> Node | None:
        text = self.text_of(side)
        if side.pieces[0].text not in (*OPENERS, "/") and not side.pieces[0].is_operand and text != "°":
            return None
        try:
            tree = self._parse(Source(f"1 {text}"), True)[0]
        except Unreadable:
            return None
        return (
            multiply(*tree.args[1:])
            if tree.op == "product" and contains(tree, "unit") and is_literal(tree)
            else None
        )


def _has_letter_after_list(side: Side) -> bool:
    """In `[3, 4] N` the letter may be a unit, even where the problem has a quantity of that name."""
    numbers = [each.text for each in itertools.takewhile(lambda piece: piece.sort != "name", side.pieces)]
    return len(numbers) < len(side.pieces) and "," in numbers and numbers[-1] in CLOSERS
