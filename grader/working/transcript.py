"""An answer cut into statements, with their places in the text and the names that they define."""

import itertools
import re
from collections.abc import Mapping
from typing import NamedTuple

from grader.problem import Form, Variable
from grader.reading.budget import remembered
from grader.reading.source import Span, Unreadable
from grader.reading.tree import Node
from grader.reading.vocabulary import Vocabulary, vocabulary_for
from grader.units import UNITS
from grader.working.moods import moods_of
from grader.working.naming import Spelt, Written, as_name, spell
from grader.working.pieces import CLOSERS, EQUALS, OPENERS, Piece, cut, flatten_script, sort_words
from grader.working.statements import Side, Statement, sentences_of

_MOST_STATEMENTS, _MOST_NAMES = 300, 80
_MOST_PIECES = 3000
_TOO_LONG = "This has too much working to follow. Keep the main steps, and end with the result."
_CONSTANT = re.compile(r"(?m)\+ ?(?:(?:an? |some )?(?:arbitrary )?const(?:ant)?s?\b|\bC(?= *(?:[.,;⟫]|$)))")


class _Names(NamedTuple):
    """A part's names, before the student has added any."""

    variables: Mapping[str, Variable]
    symbols: frozenset[str]  # those that do not stand for a formula or an earlier answer
    fixed: frozenset[str]  # those that the student cannot give a meaning of their own
    asked: tuple[Spelt, ...]
    known: Mapping[Spelt, str]
    vocabulary: Vocabulary


@remembered(256)
def _names_of(form: Form) -> _Names:
    terms, own = form.terms, {variable.name: variable for variable in form.symbols}
    variables = {name.name: Variable(name.name, unit=name.unit) for name in terms.names} | own
    borrowed = {name.name for name in terms.names if name.formula or name.part}
    symbols = frozenset(variables.keys() - borrowed | own.keys())
    words = [word for ask in terms.asks for word in re.findall(r"[A-Za-z]\w*+(?!\()", ask)]
    return _Names(
        variables,
        symbols,
        # In a formula, a symbol that is not one of the part's own may be given a meaning in those that are.
        symbols if form.numeric else frozenset(own),
        tuple(written.name for ask in terms.asks if (written := as_name(ask))),
        {spell(name): name for name in [*words, *form.items, *variables]},
        vocabulary_for(Form("expression", symbols=tuple(variables.values()))),
    )


class Transcript:
    """`earlier` holds the student's own answers to earlier parts, by the part's name, in SI units."""

    def __init__(self, text: str, form: Form, earlier: Mapping[str, Node]) -> None:
        self.text, self.form, self.earlier = text, form, earlier
        self.variables, self.symbols, self.fixed, self.asked, self.known, self._problem = _names_of(form)
        self.relations = {name.name: name.formula for name in form.terms.names if name.formula}
        flattened = flatten_script(
            text, form.shape[0] if len(form.shape) == 2 and not form.traits.axial else 0
        )
        self.source = flattened.sub(_CONSTANT, "") if "C" not in self.variables else flattened
        self.has_constant = self.source is not flattened
        pieces = cut(self.source.text)
        for dash, piece in itertools.pairwise(pieces):
            if (
                dash.text == "-"
                and piece.gap
                and text[self.source.origin(dash.start, dash.end)[1] :][:1] == "\\"
            ):
                piece.gap = 0  # the space is ours, so the dash of `-\vec L` is no bullet
        self._defined = {
            a.text for a, b in itertools.pairwise(pieces) if a.sort == "name" and b.text in EQUALS
        }
        signs = sum(piece.text in EQUALS or piece.sort == "stop" for piece in pieces)
        if len(pieces) > _MOST_PIECES or signs > 3 * _MOST_STATEMENTS:
            raise Unreadable(_TOO_LONG)
        sort_words(pieces, self.source.text, self._is_formula)
        self.sentences = sentences_of(self.source.text, self._with_equals(pieces), form.shape, "\\\\" in text)
        self.statements = [statement for sentence in self.sentences for statement in sentence.statements]
        self.place = {statement: at for at, statement in enumerate(self.statements)}
        self.moods, self.retractions = moods_of(self.sentences)
        self.own: dict[Spelt, str] = {}
        self.definitions: dict[str, list[Statement]] = {}
        self._read: dict[Span, list[Node] | Unreadable] = {}
        self._written: dict[tuple[int, int, int], Written | None] = {}
        self._names: dict[Statement, list[Written]] = {}
        self._squares: dict[str, Statement] = {}
        self._meant: dict[Statement, list[Node]] = {}
        self._gather_names()
        if sum(len(each.sides) for each in self.statements) > _MOST_STATEMENTS or len(self.own) > _MOST_NAMES:
            raise Unreadable(_TOO_LONG)

    def _with_equals(self, pieces: list[Piece]) -> list[Piece]:
        """`theta 45` gives θ its value, where θ is asked for as a number."""
        wanted = {*self.asked, *map(spell, self.form.items)} if self.form.numeric else set()
        found: list[Piece] = []
        for at, piece in enumerate(pieces):
            found.append(piece)
            if piece.sort != "name" or spell(piece.text) not in wanted:
                continue
            value = [each for each in pieces[at + 1 : at + 3] if each.text != "-"][:1]
            is_alone = (
                not at
                or pieces[at - 1].sort in ("stop", "word")
                or (pieces[at - 1].sort == "number" and len(wanted) > 1 and "=" not in self.source.text)
            )
            if is_alone and value and value[0].sort == "number":
                after = pieces[at + 1]
                if after.gap and (after is value[0] or not value[0].gap):
                    comma = [Piece("stop", ",", piece.start, piece.start, 0)] * (
                        at > 0 and pieces[at - 1].sort == "number"
                    )
                    found[-1:] = [*comma, piece, Piece("sign", "=", piece.end, piece.end, 1)]
        return found

    def _is_formula(self, word: str) -> bool:
        """Whether a run of letters is a name of the student's, or a product of the problem's symbols."""
        if (word in self._defined and len(word) < 4) or (
            spell(word) in self.known and not spell(word).is_word
        ):
            return True
        if word == "i":
            return self.form.complex
        words = self._problem.cut(word, "") or ()
        leaves = [meaning for _, (meaning, _, _) in words if isinstance(meaning, Node)]
        is_real = all(leaf.text in self.variables or leaf.text == "pi" for leaf in leaves)
        is_exact = not any(each.cost for _, each in words) or not re.search("[aeiou]", word, re.IGNORECASE)
        return bool(leaves) and is_real and is_exact and len(set(leaves)) == len(leaves)

    def text_of(self, side: Side) -> str:
        """With spaces in place of any remark that stood inside it."""
        text, at, parts = self.source.text, side.start, []
        for piece in side.pieces:
            gap = text[at : piece.start]
            parts += [gap if gap in ("", " ") else re.sub(r"\S", " ", gap), text[piece.start : piece.end]]
            at = piece.end
        return "".join(parts)

    def span(self, first: Side, last: Side | None = None) -> Span:
        return self.source.origin(first.start, (last or first).end)

    def line(self, side: Side) -> int:
        """Counted from 1, in the student's own text."""
        return len(re.findall(r"\r\n?|\n", self.text[: self.span(side)[0]])) + 1

    def written(self, side: Side) -> Written | None:
        """The name that a side is, if it is only that. `Ma` and `IΩ` are products."""
        if (key := (side.start, side.end, len(side.pieces))) not in self._written:
            self._written[key] = self._as_name(self.unit_in_name(side)[0])
        return self._written[key]

    def _as_name(self, side: Side) -> Written | None:
        written = as_name(self.text_of(side)) if len(side.pieces) < 16 else None
        if not written or written.name in self.known:
            return written
        if (
            written.word not in self._defined
            and len(written.word) > 1
            and set(written.word) <= self._defined | self.variables.keys()
        ):
            return None
        if (
            re.search(r"[^_{\W]_?\{?\d\}?[^\W\d_]|[^_{][α-ωΩ]|[a-zA-Z\d](?:[oO]mega|theta)", written.word)
            and "dot" not in written.word
        ):
            return None if written.word[0] not in "dΔδ" else written
        words = self._problem.cut(written.word, "") or ()
        is_product = (
            len(words) > 1 and not any(each.cost for _, each in words) and self._is_formula(written.word)
        )
        leaves = [meaning for _, (meaning, _, _) in words]
        return (
            None
            if is_product and all(isinstance(leaf, Node) and leaf.text in self.variables for leaf in leaves)
            else written
        )

    def unit_in_name(self, side: Side) -> tuple[Side, Side | None]:
        """`Ω (rpm)` as its name and its unit."""
        pieces = side.pieces
        if (
            (
                len(pieces) > 3
                and pieces[0].sort == "name"
                and pieces[1].text in OPENERS
                and pieces[-1].text in CLOSERS
            )
            and (pieces[2].text in UNITS or pieces[2].sort == "unit")
            and (
                len(pieces[2].text) > 1
                or (pieces[1].gap and spell(pieces[2].text) not in self.known and pieces[2].text != "t")
            )
        ):
            return Side(pieces[:1], side.sign), Side(pieces[2:-1])
        return side, None

    def names_of(self, statement: Statement) -> list[Written]:
        """The names that a statement gives a value to: those that it starts with, or one at its end."""
        if statement not in self._names:
            self._names[statement] = self._names_in(statement.sides)
        return self._names[statement]

    def _names_in(self, sides: list[Side]) -> list[Written]:
        names = list(itertools.takewhile(bool, map(self.written, sides[:-1])))
        last = self.written(sides[-1]) if len(sides) > 1 else None
        if last and (
            last.name in self.asked
            or (not names and last.name not in self.known and last.word not in self._defined)
        ):
            names.append(last)
        return [name for name in names if name]

    def values_of(self, statement: Statement) -> list[Side]:
        names = self.names_of(statement)
        return [side for side in statement.sides if self.written(side) not in names]

    def heads_list(self, statement: Statement) -> bool:
        """As `λ = 1` does in `λ = 1, 2, 3`."""
        following = self.statements[self.place[statement] + 1 : self.place[statement] + 2]
        before = self.statements[: self.place[statement]][-1:]
        is_unpacked = any(len(each.sides) == 1 and statement.follows(each) for each in before)
        return bool(self.form.shape or is_unpacked) and any(
            len(each.sides) == 1
            and each.follows(statement)
            and not (self.written(each.sides[0]) and each.trail)
            for each in following
        )

    def symbol_for(self, name: Spelt) -> str:
        return self.known.get(name) or self.own.get(name) or name.symbol

    def _gather_names(self) -> None:
        for statement in self.statements:
            square = re.fullmatch(r"(.+?)(?:\^|\*\*)[({]?2[)}]?", self.text_of(statement.sides[0]))
            if (
                square
                and len(statement.sides) > 1
                and (root := as_name(square[1]))
                and root.name not in self.known
                and not self._problem.cut(root.word, "")
            ):
                self._squares[self.own.setdefault(root.name, root.name.symbol)] = statement
            for written in self.names_of(statement):
                if written.name not in self.known:
                    self.own.setdefault(written.name, written.name.symbol)
                if (
                    self.moods[statement].force != "void"
                    and not written.is_size
                    and not self.heads_list(statement)
                ):
                    self.definitions.setdefault(self.symbol_for(written.name), []).append(statement)

    @property
    def own_symbols(self) -> set[str]:
        return set(self.own.values())
