"""The grammar of sums, products, powers and calls.

Where a product without `*` follows `/` or a function without brackets, its reach is in doubt. The tree then
holds a "doubt" node, which numbers an entry of `doubts`.
"""

import math
import re
from abc import ABC, abstractmethod
from typing import NamedTuple

from grader.reading.characters import FRACTION, RATE, ROOT, TRANSPOSE
from grader.reading.cursor import CLOSERS, Cursor
from grader.reading.functions import ELEMENTARY, INVERSES, apply
from grader.reading.source import Source, Unreadable
from grader.reading.tokens import Token
from grader.reading.tree import (
    DEGREE,
    ONE,
    Node,
    add,
    call,
    contains,
    invert,
    multiply,
    negate,
    number,
    power,
    symbol,
)
from grader.reading.vocabulary import Vocabulary
from grader.symbols import rate_name, split_name

_SIGNS = ("+", "-", "±", "∓")
_STARTERS = {"number", "atom", "function", "unknown", "|", *CLOSERS, FRACTION, ROOT, RATE}
_MOST_REACHES = 8
_MOST_DIGITS = 300
_GROUPED_DIGITS = re.compile(
    r"[1-9]\d{0,2}(?: \d{3})+(?:\.\d*)?(?:[eE][+-]?\d+)?|\d+\.\d{3}(?: \d{3})*(?: \d{1,3})"
)


class Doubt(NamedTuple):
    options: tuple[Node, ...]  # from the shortest reach to the longest
    usual: int


class _Function(NamedTuple):
    """A function that has no brackets, waiting for its argument."""

    token: Token
    name: str
    exponent: Node | None


class FormulaParser(Cursor, ABC):
    def __init__(self, source: Source, vocabulary: Vocabulary) -> None:
        super().__init__(source, vocabulary)
        self.doubts: dict[Doubt, int] = {}
        self.in_bars = False

    @abstractmethod
    def bracketed(self) -> list[Node]:
        """The items between the bracket under the cursor and its partner."""

    @abstractmethod
    def entry_ends(self) -> bool:
        """Whether the white space before the cursor separates two entries of a list."""

    def sum(self) -> Node:
        terms = [self._signed_term() if self.token.kind in _SIGNS else self._term()]
        while self.token.kind in _SIGNS and not (self.token.gap and self.entry_ends()):
            terms.append(self._signed_term())
        return add(*terms)

    def _signs(self) -> list[str]:
        signs = []
        while self.token.kind in _SIGNS:
            signs.append(self.advance().kind)
        if len(signs) > 4:
            raise self.error("There are too many signs in a row here.", self.peek(-len(signs)), self.peek(-1))
        return signs

    def _signed_term(self) -> Node:
        signs = self._signs()
        return _signed(signs, self._term())

    def _term(self) -> Node:
        factors = [ONE] if self.token.text == "per" else self._run()
        while self.token.kind in ("*", "×", "/"):
            operator = self.advance().kind
            signs = self._signs() if self.token.kind in _SIGNS else None
            run = self._run()
            if signs:
                run[0] = _signed(signs, run[0])
            if operator == "/":
                factors.append(self._divisor(run))
            elif operator == "×" and factors[-1].op == run[0].op == "list":
                factors[-1:] = [call("cross", factors[-1], run[0]), *run[1:]]
            else:
                factors += run
        return multiply(*factors)

    def _goes_on(self) -> bool:
        kind = self.token.kind
        if kind not in _STARTERS or (self.token.gap and self.entry_ends()):
            return False
        if kind == "|" and self.in_bars and not self._opens_inner_bars():
            return False
        if kind == "(" and self.peek().kind == "twice":
            return False
        if kind == "number" and self.peek(-1).kind == "number" and self.peek(-2).kind != "^":
            message = "Two numbers stand side by side. Put a sign, or a comma, between them."
            raise self.error(message, self.peek(-1), self.token)
        return True

    def _opens_inner_bars(self) -> bool:
        """As the second bar of |a + 2|b|| does: the next two bars stand together, and end a factor."""
        kinds = [token.kind for token in self.tokens[self.at + 1 : self.at + 60]]
        at = kinds.index("|") if "|" in kinds else 0
        closes_twice = kinds[at + 1 : at + 2] == ["|"] and _STARTERS.isdisjoint(kinds[at + 2 : at + 3])
        return at > 0 and kinds[0] in _STARTERS and closes_twice

    def _run(self) -> list[Node]:
        """Factors that stand side by side, with no sign between them."""
        factors: list[Node] = []
        item = self._factor()
        while True:
            if isinstance(item, Node):
                factors.append(item)
                following = self._factor() if self._goes_on() else None
            else:
                reach, following = self._reach()
                factors.append(self._unbracketed(item, reach))
            if following is None:
                return factors
            item = following

    def _reach(self) -> tuple[list[Node], _Function | None]:
        """What follows a function without brackets, up to the next function."""
        reach = [self._signed_factor()]
        while self._goes_on():
            item = self._factor()
            if not isinstance(item, Node):
                return reach, item
            reach.append(item)
        return reach, None

    def _unbracketed(self, function: _Function, reach: list[Node]) -> Node:
        most = next((at for at, item in enumerate(reach) if at and _ends_reach(item)), len(reach))
        least = 1
        if function.name not in ("sqrt", "cbrt"):
            # Nobody means sin(2)·θ by sin 2θ.
            while (
                least < most
                and _is_coefficient(reach[least - 1])
                and reach[least].op in ("symbol", "constant")
            ):
                least += 1
        usual = least + (least < most and reach[least] == symbol("t"))
        cuts = _cuts(least, most)
        options = [multiply(self._call(function, [multiply(*reach[:cut])]), *reach[cut:]) for cut in cuts]
        return self._doubt(options, cuts.index(usual))

    def _divisor(self, run: list[Node]) -> Node:
        runs = [run]
        if run[0].op == "doubt":
            inner = list(self.doubts)[int(run[0].text)].options
            runs = [[*(option.args if option.op == "product" else [option]), *run[1:]] for option in inner]
        options = [multiply(invert(multiply(*r[:cut])), *r[cut:]) for r in runs for cut in _cuts(1, len(r))]
        # 1/2 I ω² usually stops at the number, and MgR/I ω usually goes on to the end.
        stops = _is_coefficient(run[0]) or run[-1].op in ("list", "basis")
        return self._doubt(options, 0 if stops else len(options) - 1)

    def _doubt(self, options: list[Node], usual: int) -> Node:
        if len(options) == 1:
            return options[0]
        return Node("doubt", (), str(self.doubts.setdefault(Doubt(tuple(options), usual), len(self.doubts))))

    def _signed_factor(self) -> Node:
        """One factor, as an exponent is."""
        self.descend()
        signs = self._signs()
        item = self._factor()
        node = item if isinstance(item, Node) else self._call(item, [self._signed_factor()])
        self.depth -= 1
        return _signed(signs, node)

    def _factor(self) -> Node | _Function:
        node = self._function() if self.token.kind == "function" else self._atom()
        if not isinstance(node, Node):
            return node
        depth = self.depth
        while self.token.kind in ("^", "'", "°", TRANSPOSE):
            kind = self.advance().kind
            if kind == "^":
                node = power(node, self._signed_factor())
                continue
            self.descend()
            if kind == "°":
                node = multiply(node, DEGREE)
            elif kind == TRANSPOSE or contains(node, "list"):
                node = call("transpose", node)
            elif not contains(node, "symbol") and not contains(node, "doubt"):
                message = "A prime marks a symbol's rate. Remove it, or spell out a unit such as arcmin."
                raise self.error(message, self.peek(-1))
            else:
                node = _rate(node)
                self._skip_time_argument(node)
        self.depth = depth
        return node

    def _atom(self) -> Node:
        kind = self.token.kind
        if kind == "atom":
            node = self.advance().node
            self._skip_time_argument(node)
            return node
        if kind == "number":
            return self._number()
        if kind in CLOSERS:
            items = self.bracketed()
            return items[0] if len(items) == 1 else Node("list", tuple(items), kind)
        if kind not in ("|", FRACTION, ROOT, RATE):
            raise self.unexpected()
        self.descend()
        opener = self.advance()
        if kind == "|":
            node = self._between_bars(opener)
        elif kind == RATE:
            node = _rate(self._signed_factor())
        elif kind == FRACTION:
            node = multiply(self._atom(), invert(self._atom()))
        else:
            degree = self._atom()
            node = apply("root", [self._atom(), degree])
        self.depth -= 1
        return node

    def _between_bars(self, opener: Token) -> Node:
        outer, self.in_bars = self.in_bars, True
        node = self.sum()
        self.in_bars = outer
        if self.token.kind != "|":
            raise self.error("This bar is never closed. Write abs(…) for a size.", opener)
        self.advance()
        return call("abs", node)

    def _number(self) -> Node:
        is_exponent = self.peek(-1).kind == "^"
        first = self.advance()
        if first.text.isdigit() and len(first.text) < _MOST_DIGITS and self.token.kind != "number":
            return Node("number", (), first.text)
        text = first.text
        while self.token.kind == "number" and self.token.gap and not is_exponent and not self.entry_ends():
            if not _GROUPED_DIGITS.fullmatch(f"{text} {self.token.text}"):
                break
            text += f" {self.advance().text}"
        text = text.replace(" ", "").lower()
        mantissa, _, exponent = text.partition("e")
        if len(text) > _MOST_DIGITS or abs(int(exponent or 0)) > _MOST_DIGITS or math.isinf(float(text)):
            raise self.error("This number is too large, or too long, to mean anything.", first)
        return number(f"0{text}" if mantissa.startswith(".") else text)

    def _skip_time_argument(self, node: Node) -> None:
        """Pass over the (t) of θ(t), unless it could be a product with the problem's own t."""
        if self.token.kind not in CLOSERS or node.op != "symbol":
            return
        brackets = 2 if self.peek().kind in CLOSERS else 1
        closed = all(self.peek(brackets + step).kind in CLOSERS.values() for step in range(1, brackets + 1))
        is_time = self.peek(brackets).node == symbol("t") and closed
        if is_time and ("t" not in self.vocabulary.names or self.vocabulary.varies(node.text)):
            self.advance(2 * brackets + 1)

    def _function(self) -> Node | _Function:
        token = self.advance()
        name, exponent = token.node.text, None
        if self.token.kind == "^":
            self.advance()
            signs = self._signs()
            exponent = _signed(signs, self._atom())
            if exponent == negate(ONE) and name in INVERSES:
                name, exponent = INVERSES[name], None
        function = _Function(token, name, exponent)
        if self.token.kind in CLOSERS:
            mathematica = self.token.kind == "[" and token.text[0].isupper()
            braced, args = self.token.kind == "{", self.bracketed()
            if braced and name in ("atan2", "min", "max") and args[0].op == "list":
                args = [*args[0].args, *args[1:]]
            return self._call(function, args, mathematica=mathematica)
        if self.token.kind not in _STARTERS and self.token.kind not in _SIGNS:
            raise self.error(f"{token.text} has nothing to act on. Write {name}(…).", token)
        return function

    def _call(self, function: _Function, args: list[Node], *, mathematica: bool = False) -> Node:
        try:
            node = apply(function.name, args, mathematica=mathematica)
        except Unreadable as error:
            raise self.error(error.message, function.token) from None
        if node.op == "call" and node.text == "dt":
            node = _rate(node.args[0])
        return power(node, function.exponent) if function.exponent else node


def _signed(signs: list[str], node: Node) -> Node:
    for sign in reversed(signs):
        node = node if sign == "+" else negate(node) if sign == "-" else Node("plusminus", (node,), sign)
    return node


def _rate(node: Node) -> Node:
    if node.op == "call" and node.text == "dt":
        node = _rate(node.args[0])
    if node.op == "symbol":
        return symbol(rate_name(node.text, split_name(node.text).order + 1))
    return call("dt", node)


def _ends_reach(node: Node) -> bool:
    """Nobody means sin(θ cos(ψ)) by sin θ cos(ψ)."""
    node = node.args[0] if node.op == "power" else node
    return node.op == "call" and node.text in ELEMENTARY and node.text != "sqrt"


def _is_coefficient(node: Node) -> bool:
    if node.op in ("number", "constant"):
        return True
    is_arithmetic = node.op in ("neg", "product", "inverse", "power") or (
        node.op == "call" and node.text == "sqrt"
    )
    return is_arithmetic and all(_is_coefficient(arg) for arg in node.args)


def _cuts(least: int, most: int) -> list[int]:
    return [*range(least, min(most, least + _MOST_REACHES)), most]
