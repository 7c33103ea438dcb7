"""The grammar of a whole answer: lists, rows, names and equations, around formulas."""

from typing import NamedTuple

from grader.reading.characters import OVER
from grader.reading.cursor import CLOSERS
from grader.reading.formula_parser import FormulaParser
from grader.reading.names import LEADING_NAMES, Entry, is_name, place
from grader.reading.source import Source
from grader.reading.tokens import NEWLINE, Token
from grader.reading.tree import Node, invert, listing, multiply
from grader.reading.vocabulary import Vocabulary

_ENDS = {"end", *CLOSERS.values()}


class Layout(NamedTuple):
    """Where white space separates the entries of a list, as it does in MATLAB and in NumPy's printouts."""

    lines: bool = False
    spaces_in_brackets: bool = False
    spaces_outside: bool = False


class Parser(FormulaParser):
    def __init__(self, source: Source, vocabulary: Vocabulary, layout: Layout) -> None:
        self.leading_names: list[str] = []
        if vocabulary.shape and (match := LEADING_NAMES.match(source.text)):
            self.leading_names = [name.strip() for name in match[1].split(",")]
            source = source.sub(LEADING_NAMES, "")
        super().__init__(source, vocabulary)
        self.layout = layout
        self.used_layout = False  # until it is, any other layout would give the same
        self.spaces = layout.spaces_outside
        self.nesting = 0
        self.has_equals = "=" in source.text

    def answer(self) -> Node:
        items = self._items()
        if self.token.kind != "end":
            raise self.unexpected()
        node = _gather(items, "")
        if node.op == "list" and len(node.args) == len(self.leading_names):
            named = [Entry((name,), item) for name, item in zip(self.leading_names, node.args, strict=True)]
            return listing(place(named, self.vocabulary), node.text)
        return node

    def bracketed(self) -> list[Node]:
        self.descend()
        outer = self.spaces, self.in_bars
        self.spaces = self.layout.spaces_in_brackets and (self.token.kind == "[" or self._holds_no_symbol())
        self.in_bars = False
        self.nesting += 1
        opener = self.advance()
        items = self._items()
        if self.token.kind == "end":
            raise self.error(f"This bracket is never closed. Add “{CLOSERS[opener.kind]}”.", opener)
        if self.token.kind in _ENDS and self.token.kind != CLOSERS[opener.kind]:
            raise self.error(f"This does not match the “{opener.kind}” that is open. Close that one first.")
        if self.token.kind not in _ENDS:
            raise self.unexpected()
        self.advance()
        self.spaces, self.in_bars = outer
        self.nesting -= 1
        self.depth -= 1
        return items

    def entry_ends(self) -> bool:
        token = self.token
        if token.kind in ("+", "-", "±", "∓") and self.peek().gap:
            return False
        self.used_layout |= token.node.op != "unit"
        if token.gap == NEWLINE and self.layout.lines:
            return token.node.op != "unit"
        if not self.spaces or token.node.op in ("unit", "basis"):
            return False
        if self.nesting or not self.vocabulary.names or token.kind in ("number", "+", "-"):
            return True
        return token.kind in CLOSERS and self.peek(-1).kind in CLOSERS.values()

    def _holds_no_symbol(self) -> bool:
        depth = 0
        for token in self.tokens[self.at : self.at + 200]:
            depth += (token.kind in CLOSERS) - (token.kind in _ENDS)
            if depth == 0 or token.node.op == "symbol":
                break
        return depth == 0

    def _items(self) -> list[Node]:
        """Entries are grouped by spaces first, then by commas, then by semicolons and line ends."""
        first = self._entry()
        if self.token.kind in _ENDS and len(first) == 1 and not first[0].names:
            return [first[0].node]  # most brackets hold one formula
        rows: list[list[list[Entry]]] = [[first]]
        while self.token.kind not in _ENDS:
            kind, gap = self.token.kind, self.token.gap
            if kind in (",", ";") or (kind == "or" and self.vocabulary.traits.any_order):
                self.advance(2 if self.peek().text == "and" else 1)
                if self.token.kind in _ENDS:
                    break
            elif not (gap and self.entry_ends()):
                break
            if kind == ";" or (kind not in (",", "or") and gap == NEWLINE and self.layout.lines):
                rows.append([self._entry()])
            elif kind in (",", "or"):
                rows[-1].append(self._entry())
            else:
                rows[-1][-1] += self._entry()
        every = [entry for row in rows for cell in row for entry in cell]
        if len(every) == 1 and self.nesting + len(every[0].names) < 2:
            return [every[0].node]
        side = self.vocabulary.shape[0] if self.vocabulary.shape else 0
        is_square = len(rows) == side > 1 and len(every) == side**2
        # A name in front of a square of entries is the whole matrix's, as MATLAB prints it.
        is_matrix = is_square and not any(entry.names for entry in every[1:])
        if not is_matrix and (any(entry.names for entry in every) or self.vocabulary.traits.any_order):
            return place(every, self.vocabulary)
        cells = [[[entry.node for entry in cell] for cell in row] for row in rows]
        if len(cells) > 1:
            return [_gather([_gather(cell, "") for cell in row], "") for row in cells]
        return [_gather(cell, "") for cell in cells[0]] if len(cells[0]) > 1 else cells[0][0]

    def _entry(self) -> list[Entry]:
        if self.vocabulary.traits.is_equation:
            return [Entry((), self._equation())]
        names = self._names() if self.has_equals else ()
        return [Entry(names, self._quotient())] * self._repeats()

    def _quotient(self) -> Node:
        """TeX's `{a + b \\over c}`, or just a sum."""
        node = self.sum()
        if self.token.kind != OVER:
            return node
        self.advance()
        return multiply(node, invert(self.sum()))

    def _repeats(self) -> int:
        """`11 (twice)`, or `11: 2` as SymPy lists an eigenvalue."""
        kind = self.token.kind
        if kind == "(" and self.peek().kind == "twice" and self.peek(2).kind == ")":
            self.advance(3)
            return 2
        if (
            kind == ":"
            and self.vocabulary.traits.any_order
            and (count := self.peek().text) in set("123456789")
        ):
            self.advance(2)
            return int(count)
        return 1

    def _equals_signs(self) -> list[int]:
        """Where the `=` signs of the entry under the cursor are."""
        found, depth = [], 0
        for at in range(self.at, len(self.tokens)):
            kind = self.tokens[at].kind
            depth += (kind in CLOSERS) - (kind in _ENDS)
            if depth < 0 or (depth == 0 and kind in (",", ";", "or")):
                break
            if depth == 0 and kind == "=":
                found.append(at)
        return found

    def _names(self) -> tuple[str, ...]:
        """Pass over all but the last member of `name = … = …`, and return those that are names."""
        names = []
        for index, equals in enumerate(self._equals_signs()):
            member = self.tokens[self.at : equals]
            text = self.source.text[self.token.start : self.tokens[equals].start].strip()
            if is_name(text, member):
                names.append(text)
            elif index == 0 and member:
                message = "Only a name may stand before “=”. Give the answer alone, or as name = answer."
                raise self.error(message, member[0], member[-1])
            elif index and (
                stray := next((t for t in member if t.kind == "illegal"), None if member else self.token)
            ):
                self.advance(self.tokens.index(stray) - self.at)
                raise self.unexpected()
            elif index:
                self._refuse_second_statement(member, equals, names)
            self.advance(equals + 1 - self.at)
        return tuple(names)

    def _refuse_second_statement(self, member: list[Token], equals: int, names: list[str]) -> None:
        """A new line that starts with `name =` may follow working, but not what could be the answer."""
        cut = max((at for at, token in enumerate(member) if at and token.gap == NEWLINE), default=0)
        name = self.source.text[member[cut].start : self.tokens[equals].start].strip()
        if not cut or not is_name(name, member[cut:]):
            return
        was_final = all(token.kind == "number" or token.node.op == "unit" for token in member[: min(cut, 2)])
        is_sibling = any(other != name and other[0] == name[0] for other in names)  # I, and then I_cm
        if was_final or is_sibling:
            message = "This starts a second answer. Keep only the one that the question asks for."
            raise self.error(message, member[cut], member[-1])

    def _equation(self) -> Node:
        # In `det(I − λ1) = … = 0` the first member only names the second.
        signs = self._equals_signs() if self.has_equals else []
        if len(signs) == 2 and any(
            token.kind == "unknown" or token.text == "det" for token in self.tokens[self.at : signs[0]]
        ):
            self.advance(signs[0] + 1 - self.at)
        left = self._quotient()
        if self.token.kind != "=":
            return left
        self.advance()
        right = self.sum()
        if self.token.kind == "=":
            raise self.error("An equation has one “=”. Keep only the one that answers the question.")
        return Node("equation", (left, right))


def _gather(items: list[Node], bracket: str) -> Node:
    return items[0] if len(items) == 1 else listing(items, bracket)
