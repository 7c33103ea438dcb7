"""Flattened text, cut into tokens. What cannot be read becomes a token too: it may be just a name."""

import re
from dataclasses import dataclass

from grader.reading.characters import DOT, DOUBLE_DOT, FRACTION, HAT, IDENTITY, OVER, RATE, ROOT, TRANSPOSE
from grader.reading.tree import ONE, ZERO, Node, call, number
from grader.reading.vocabulary import Vocabulary

SPACE, NEWLINE = 1, 2
_LETTER = rf"[^\W\d_](?!{HAT})"
_TOKEN = re.compile(
    r"(?P<gap>\s*+)(?:"
    r"(?P<number>(?:\d++(?:\.(?![*/^'])\d*+)?|\.\d++)(?:[eE][+-]?\d++)?)"
    rf"|(?P<hatted>(?P<frame>[^\W\d_]){HAT}(?:_?(?P<axis>[123])|_\{{?(?P<named>[xyzijk123NABC])\}}?(?<!\{{.))?)"
    rf"|(?P<word>{_LETTER}(?:{_LETTER}|_\{{[^{{}}]{{0,30}}\}}|[\d_⊥∥{DOT}{DOUBLE_DOT}])*+)"
    r"|(?P<sign>\.?\*\*|\.[*/^]|[=:~]=|//|\\[a-zA-Z]+|\S)"
    r")"
)
_SIGNS = {
    "**": "^",
    ".**": "^",
    ".^": "^",
    ".*": "*",
    "./": "/",
    "@": "*",
    ".": "*",
    "==": "=",
    ":=": "=",
    "~=": "=",
}
_SIGNS |= {sign: sign for sign in f"+-±∓*×/^()[]{{}}|,;:='°{FRACTION}{OVER}{ROOT}{RATE}{TRANSPOSE}"}
_KEYWORDS = {"and": ",", "or": "or", "per": "/", "times": "*", "twice": "twice", "double": "twice"}
_AXES = dict(zip("xyzijk123", "xyzxyz123", strict=True))
_FOLLOWER = re.compile(r" ?(?:([(\[{])|(\^|\*\*))")


@dataclass(slots=True)
class Token:
    kind: str  # a sign, or "number", "atom", "function", "unknown", "illegal", "end"
    text: str
    start: int
    end: int
    gap: int = 0  # what stands before it: nothing, SPACE or NEWLINE
    node: Node = ZERO


def tokenise(text: str, vocabulary: Vocabulary) -> list[Token]:
    tokens: list[Token] = []
    at = 0
    while match := _TOKEN.match(text, at):
        blank, sign, digits, word = match.group("gap", "sign", "number", "word")
        start, at = at + len(blank), match.end()
        gap = 0 if not blank else NEWLINE if "\n" in blank else SPACE
        if sign:
            if sign == IDENTITY:
                node = call("eye", number(vocabulary.shape[0])) if len(vocabulary.shape) == 2 else ONE
                tokens.append(Token("atom", sign, start, at, gap, node))
            else:
                tokens.append(Token(_SIGNS.get(sign, "illegal"), sign, start, at, gap))
        elif digits:
            tokens.append(Token("number", digits, start, at, gap))
        elif word:
            at = _add_words(tokens, text, start, at, gap, vocabulary)
        else:
            tokens.append(_basis(match, start, gap))
    tokens.append(Token("end", "", len(text), len(text)))
    return _join_hyphenated_units(tokens) if vocabulary.has_units and "-" in text else tokens


def _add_words(tokens: list[Token], text: str, start: int, end: int, gap: int, vocabulary: Vocabulary) -> int:
    """Append the words of one run of letters, and return where reading goes on."""
    run = text[start:end]
    follower = _FOLLOWER.match(text, end)
    after = "" if not follower else "(" if follower[1] else "^"
    if not gap and tokens and tokens[-1].kind == "number" and run[0] == "a" and "a" in vocabulary.names:
        after = ""  # 2acos(θ) holds the symbol a
    words = None if run in _KEYWORDS else vocabulary.cut(run, after)
    if words is None:
        tokens.append(Token(_KEYWORDS.get(run.lower(), "unknown"), run, start, end, gap))
        return end
    for spelling, (meaning, _, _) in words:
        stop = start + len(spelling)
        if isinstance(meaning, str):
            tokens.append(Token("function", spelling, start, stop, gap, call(meaning)))
        elif meaning.op == "number":
            return start  # the number may go on past the run, as in sin2.5θ
        else:
            tokens.append(Token("atom", spelling, start, stop, gap, meaning))
        start, gap = stop, 0
    return end


def _basis(match: re.Match[str], start: int, gap: int) -> Token:
    letter, index = match["frame"], match["axis"] or match["named"]
    if index and index.isupper():  # SymPy's î_N
        letter, index = index, letter
    axis = _AXES.get(index or letter)
    if not axis or not letter.isascii():
        return Token("unknown", match["hatted"], start, match.end(), gap)
    frame = letter.lower() if index and letter not in "xX" else "e"
    return Token("atom", match["hatted"], start, match.end(), gap, Node("basis", (), f"{frame}_{axis}"))


def _join_hyphenated_units(tokens: list[Token]) -> list[Token]:
    """In `kg-m^2` the hyphen multiplies."""
    for at, token in enumerate(tokens):
        if (
            at
            and token.kind == "-"
            and tokens[at - 1].kind in ("atom", "number", ")", "]", "}")
            and tokens[at + 1].node.op == "unit"
            and not token.gap + tokens[at + 1].gap
        ):
            token.kind = "*"
    return tokens
