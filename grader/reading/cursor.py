"""The parser's position among the tokens, and its messages for unexpected ones."""

import difflib
from functools import lru_cache

from grader.reading.budget import spend
from grader.reading.source import Source, Unreadable
from grader.reading.tokens import Token, tokenise
from grader.reading.vocabulary import Vocabulary
from grader.symbols import split_name
from grader.units import UNIT_SPELLINGS, UNITS

MAX_DEPTH = 50  # the parser takes about ten of Python's frames for each level
CLOSERS = {"(": ")", "[": "]", "{": "}"}
TWO_ANSWERS = "This offers more than one answer. Choose one."
_EVERYDAY_UNITS = [
    text for text, unit in UNIT_SPELLINGS.items() if unit[0] not in "TGMdunpf" or unit[1:] not in UNITS
]


@lru_cache(maxsize=4096)
def _close_units(name: str) -> tuple[str, ...]:
    """Remembered, since each side of a line of working is tried as numbers with units."""
    return tuple(difflib.get_close_matches(name, _EVERYDAY_UNITS, 1, 0.8))


def unknown_name(name: str, vocabulary: Vocabulary) -> str:
    shown = name if len(name) <= 30 else f"{name[:30]}…"
    if name.lower() in ("nan", "inf", "infinity", "oo", "zoo"):
        return f"“{shown}” is not a number. Look for a division by zero in your working."
    if vocabulary.has_units:
        spend(1000)
        close = _close_units(shown)
        mend = (
            f"Did you mean {close[0]}?" if close else "Give numbers, with a unit if you like, and no symbols."
        )
        return f"“{shown}” is not a unit or a function that can be read. {mend}"
    if name in UNIT_SPELLINGS and len(name) > 1:
        return f"“{shown}” is a unit, and this answer needs none. Take the unit away."
    if not vocabulary.names:
        return f"“{shown}” cannot be read: this answer needs no symbols."
    mend = ""
    if shown[-1].isdigit() and shown[:-1] in vocabulary.names and not split_name(shown[:-1]).subscript:
        mend = f" For a power, write {shown[:-1]}^{shown[-1]}."
    return f"“{shown}” is not made of this part's symbols, which are {', '.join(vocabulary.names)}.{mend}"


class Cursor:
    def __init__(self, source: Source, vocabulary: Vocabulary) -> None:
        spend(20 + 8 * len(source.text))
        self.source = source
        self.vocabulary = vocabulary
        self.tokens = tokenise(source.text, vocabulary)
        self.at, self.last = 0, len(self.tokens) - 1
        self.token = self.tokens[0]
        self.depth = 0

    def advance(self, steps: int = 1) -> Token:
        token = self.token
        at = self.at + steps
        self.at = at = at if at < self.last else self.last
        self.token = self.tokens[at]
        return token

    def peek(self, steps: int = 1) -> Token:
        at = self.at + steps
        return self.tokens[0 if at < 0 else at if at < self.last else self.last]

    def descend(self) -> None:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise self.error(f"This is nested more than {MAX_DEPTH} deep. Write it more simply.")

    def error(self, message: str, first: Token | None = None, last: Token | None = None) -> Unreadable:
        first = first or self.token
        return Unreadable(message, self.source.origin(first.start, (last or first).end))

    def unexpected(self) -> Unreadable:
        token, previous = self.token, self.peek(-1)
        if token.kind == "unknown":
            return self.error(unknown_name(token.text, self.vocabulary))
        if token.kind == "or":
            return self.error(TWO_ANSWERS)
        if token.kind == "illegal":
            return self.error(_illegal(token.text))
        if token.kind == "end":
            return self.error("The answer stops short. Finish it, or take away the last sign.", previous)
        if CLOSERS.get(previous.kind) == token.kind:
            return self.error("These brackets are empty. Fill them in.", previous, token)
        if token.kind in CLOSERS.values() and previous.kind in ("number", "atom", *CLOSERS.values()):
            return self.error("This bracket closes nothing. Take it away, or open it earlier.")
        return self.error("A number, a symbol or a bracket is missing before this sign.")


def _illegal(text: str) -> str:
    if text == "//":
        return "“//” is not a sign that can be read. Divide with one “/”."
    if text.startswith("\\") and len(text) > 1:
        return f"The LaTeX command {text[:30]} is not known. Check its spelling, or write plain text."
    if text in "<>≤≥":
        return "An inequality cannot be read. Give the value that the question asks for."
    if text == "_":
        return "A subscript must follow a symbol directly, as in I_3."
    return "This character cannot be read. Take it away, or type it in plain letters."
