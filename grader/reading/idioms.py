"""Turns of phrase from Python, Mathematica, MATLAB and handwriting, rewritten in the plain notation."""

import re
from collections.abc import Iterator

from grader.reading.characters import DOT, DOUBLE_DOT, FRACTION, HAT, RATE, TRANSPOSE, flatten_unicode
from grader.reading.latex import flatten_latex
from grader.reading.source import Source
from grader.reading.vocabulary import Vocabulary
from grader.units import UNIT_SPELLINGS

_MARKS = DOT + DOUBLE_DOT + HAT
_SUBSCRIPT = r"(?:_\{[^{}]{0,30}\}|_[^\W_]{1,20}+)"
NAME = rf"[^\W\d_][^\W_]{{0,24}}+[{_MARKS}]{{0,2}}{_SUBSCRIPT}{{0,2}}[{_MARKS}]?"
_PROMPT = r"Out\[\d+\][:=]|\(%o\d+\)|>>>|\d+×\d+ Matrix\{\w+\}:|\d+-element Vector\{\w+\}:"
_THEREFORE = r"=+>|[⇒⟹∴]|\\(?:Rightarrow|Longrightarrow|implies|therefore)\b"
_WORD_MATRIX = re.compile(r"■\(((?:[^()]|\([^()]{0,200}\)){1,2000}+)\)")
_DECIMAL = r"\d{1,9}(?:\.\d{1,9})?"


def _rules(*rules: tuple[str, str, str]) -> list[tuple[str, re.Pattern[str], str]]:
    """Each rule starts with a piece of text that it cannot match without, which saves most searches."""
    return [(clue, re.compile(pattern), new) for clue, pattern, new in rules]


_COMMON = _rules(
    ("#", r"(?<!\\)#.*", ""),
    ("%", r"(?m)(?:^|(?<=;))[ \t]*+%(?!(?:pi|e|i)\b).*", ""),  # MATLAB's and LaTeX's comments
    ("`", r"^\s*`+(?:(?:python|latex|math)\n)?([^`]*)`+\s*$", r"\1"),
    ('"', r'^\s*"([^"]*)"\s*$', r"\1"),
    ("'", r"^\s*'([^']*)'\s*$", r"\1"),
    ("**", r"(?s)^(\s*+|[^*=]*+=\s*+)\*\*(.+)\*\*(?=[\s.]*+$)", r"\1\2"),  # Markdown's bold
    ("", rf"^[\s$]*+(?:{_PROMPT}|{_THEREFORE})", ""),
    ("\\overset", r"\\overset\{(?:\.|\\cdot|\\bullet)\}", r"\\dot"),
    (f" {DOT}", f" {DOT}", DOT),  # as Word copies an accent
    (f" {DOUBLE_DOT}", f" {DOUBLE_DOT}", DOUBLE_DOT),
)
_AFTER_LATEX = _rules(
    (
        ".",
        r"\b(?:np|numpy|jnp|sp|sy|sym|smp|sympy|math|cmath|mpmath|scipy|Math)\.(?:linalg\.)?(?=[a-zA-Z])",
        "",
    ),
    (":", r"^ ?([^\W\d_][\w{} ]{0,30}):(?!=)(?=[^:]*+$)", r"\1 ="),
    ("K.E.", r"^ ?K\.E\.(?= ?=)", "T"),
    ("...", r"(?<=\.\d\d)(\d*+)\.\.\.", r"\1"),
    ("`", r"(?<=[\d.])`[\d.]*+", ""),  # Mathematica's precision
    ("Quantity", r"<Quantity\(([^']{1,500}), '([^']{1,80})'\)>", r"\1 \2"),
    ("(", r"\((?:doubly degenerate|double root|multiplicity 2|[x×] ?2)\)", "(twice)"),
    ("dtype", r",\s*dtype\s*=\s*[\w'\"]+", ""),
    ("%", r"%(?=(?:pi|e|i)\b)", " "),
    ("'diff", r"'(?=diff\()", ""),
    ("//", r"//\s*MatrixForm\b", ""),
    ("<", r"<([^<>,]*,[^<>]*)>", r"(\1)"),
    ("|\n", r"(?m)^ ?\|([^|\n]*)\| ?$", r"\1"),
    ("S.Half", r"\bS\.Half\b", "(1/2)"),
    ("*^", r"(?<=[\d.])\*\^", "e"),
    ("*", r"(?s)^([^\n]*=\s+)?\s*(1\.0e[+-]\d+) \* *\n(.*)", r"\1\2*[\3]"),
    ("{,}", r"\{,\}", ","),
    ("/-", r"\+/-", "±"),
    ("-/", r"-/\+", "∓"),
    ("Subscript", r"Subscript\[\s*(\w+)\s*,\s*(\w+)\s*\]", r"\1_{\2}"),
    ("Derivative[", r"Derivative\[([12])\]\[([\w{}]+)\](?:\[t\])?", r"diff(\2, t, \1)"),
    (".diff", r"\.diff\(t\)", "'"),
    (".diff", r"\.diff\(t,\s*[2t]\)", "''"),
    ("^", r"\^\s*(?:\{\s*([°']+)\s*\}|([°']))", r"\1\2"),
    ("^o", r"(?<=\d)\^o\b", "°"),
    ("°", rf"({_DECIMAL})°\s*({_DECIMAL})'\s*({_DECIMAL})(?:''|\")", r"(\1+\2/60+\3/3600)°"),
    ("°", rf"({_DECIMAL})°\s*({_DECIMAL})(?:''|\")", r"(\1+\2/3600)°"),
    ("°", rf"({_DECIMAL})°\s*({_DECIMAL})'", r"(\1+\2/60)°"),
    ("_", r"(?<=\S) _ ?|_ ", "_"),
    ("double", r"[ _-]double[ _-]?dot\b", "_ddot"),
    ("dot", r"(?<=\w)[ -](d?dot)\b(?! ?\()", r"_\1"),
    (f"d{DOT}}}", rf"(_\{{[\w ]{{0,20}})d{DOT}\}}", r"\1ddot}"),  # as SymPy typesets theta_ddot
    ("_(", r"_\((\w{1,20})\)", r"_{\1}"),
    ("_{", r"_\{\s*\{(\w{1,20})\}\s*\}", r"_{\1}"),
    ("_", rf"(?<![\^_}}{FRACTION}])\{{\s*([^\W\d_]{{1,10}}[{_MARKS}]?)\s*\}}(?=_)", r"\1"),
    (
        "^",
        r"(?<=[^\W\d_]|[\u0307\u0308])(\^(?:\{[^{}]{1,9}\}|\([^()]{1,9}\)|\d))(_\{[^{}]{1,30}\}|_[^\W_])",
        r"\2\1",
    ),
    ("'", r"('{1,2})(_\{[^{}]{1,30}\}|_[^\W_]|\d(?![\d.]))", r"\2\1"),
    (".", r"(?<=[)\]}])\.(?:T\b|'|transpose\(\))", TRANSPOSE),
    (".", r"(?<![\w.])([A-Z])\.([xyzijk])\b", rf"\1{HAT}_\2"),
)
# Runs of white space shrink to one character, so no later pattern can backtrack through them.
_BLANKS = re.compile(r"\s{2,}|[^\S\n ]")
_SPACED_SUBSCRIPT = re.compile(r"_ ?\{[^{}]{0,15} [^{}]{0,15}\}")
_TRANSPOSED = re.compile(r"(?<=[)\]}])\s?\^\s?(?:[T⊤]\b|[{(]\s*[T⊤]\s*[})])")
_LETTER_TIMES = re.compile(r"(?<=[\d.)])\s?[xX]\s?(?=\d)")
_FACTOR_ABOVE_ROWS = re.compile(r"(?s)^(\s?(?:[^\n,()\[\]]|\([^\n,()]*+\))*[*×]\n)(.*)")
_LOST_SUPERSCRIPT = re.compile(r"(?:(?<=[×x]10)|(?<=[×x] 10))(?=-\d\d?(?![\d.]))")
_UNIT_IN_NAME = re.compile(rf"^( ?{NAME})(?: \(| ?\[|\((?=\w\w))([^()\[\]=]{{1,30}})[)\]] ?=([^=]*+)$")
_NAMED_BY_EQ = re.compile(rf"^\s*Eq\(\s*({NAME}(?:\(t\))?)\s*,")
_FULL_STOP = re.compile(r"(?:(?<![\d.])|(?<=\.\d)|(?<=\.\d\d)|(?<=\.\d{3})|(?<=\.\d{4}))\.\s*$")

_REMARK_AFTER_PERCENT = re.compile(r" %+ ?(?!pi\b)[a-zA-Z]{2}.*")

_UNIT_IDIOMS = _rules(
    (" ", r"(?<=\d) ([eE][+-]\d)", r"\1"),
    (" 1/", r"(?<=\d) 1(?=/(?:s|sec|min|h|day)\b)", ""),
    ("j", r" ?[+-] ?0\.?0*(?:e\+00)?j", ""),  # NumPy's real eigenvalues
    ("μ ", r"μ +(?=[a-zA-Z])", "μ"),
    ("-", r"(?:(?<=s)|(?<=sec)|(?<=min))-([123])(?![\w.])", r"^-\1"),
    ("", r"(?<=[ms])(?<!cos)(?<!abs)([234])(?![\d]|[.,]\d)", r"^\1"),
    ("gm", r"(?<![kK])gm(?=\^|\*\*)", "g m"),
    ("squared", r"\s?\bsquared\b", "^2"),
    ("cubed", r"\s?\bcubed\b", "^3"),
    ("sq", r"\b(?:square|sq\.?) ([a-z]+)", r"\1^2"),
    ("cubic", r"\bcubic ([a-z]+)", r"\1^3"),
    ("idereal", r"\b[sS]idereal day", "sidereal_day"),
    (".", r"\br\.p\.m\.?", "rpm"),
    ("/min", r"\b(?:r|U|tr)(?=/min)", "rev"),
    ("%", r"%", " percent"),
)
# `rads^-1` is no plural, and `ms^-2` holds no millisecond where a length is wanted.
_PER_SECOND = re.compile(r"(rad|rev|deg|kg|m)s(?=\s?(?:\^|\*\*)[({]?-)")

_SECOND = r"(?:\^[{(]?2[})]?|\*\*2|2)"
_OPERAND = rf"{NAME}(?:\s?\{{?\(t\s?\)\}}?)?|\((?:[^()]|\([^()]{{0,200}}\)){{1,200}}\)"
_TOP = rf"[d∂](?P<second>{_SECOND})?\s*(?P<of>{_OPERAND})?\s*"
_BOTTOM = rf"\s*[d∂]\s?t(?(second){_SECOND})"
_LEIBNIZ = (
    re.compile(rf"{FRACTION}\s*\{{\s*{_TOP}\}}\s*\{{{_BOTTOM}\s*\}}"),
    re.compile(rf"{_TOP}/\s*(?P<open>\()?{_BOTTOM}(?(open)\s*\)|(?![^\W\d]))"),
)
_DT = re.compile(r"[d∂]\s?t")
_BRACKETED_RATE = re.compile(rf"\(\s*({RATE}+)\s*\)")


def _apply(source: Source, rules: list[tuple[str, re.Pattern[str], str]]) -> Source:
    for clue, pattern, new in rules:
        if clue in source.text:
            source = source.sub(pattern, new)
    return source


def _rate(match: re.Match[str]) -> str:
    operator = RATE * (2 if match["second"] else 1)
    return f"({operator}({match['of']}))" if match["of"] else operator


def _unit_moved(match: re.Match[str]) -> str:
    """`Ω (rpm) = 120` is 120 rpm, unless the value has a unit of its own."""
    name, unit, value = match.groups()
    words = re.findall(r"[^\W\d_]+|°", unit)
    if not words or not all(word in UNIT_SPELLINGS or word == "°" for word in words):
        return match[0]
    has_own = any(word in UNIT_SPELLINGS or word == "°" for word in re.findall(r"[^\W\d_]+|°", value))
    return f"{name} ={value}" if has_own else f"{name} = ({value}) {unit}"


def flatten(text: str, vocabulary: Vocabulary) -> Source:
    """`text` in the one notation that the tokeniser knows."""
    return flatten_idioms(flatten_latex(plain_characters(Source(text))), vocabulary)


def plain_characters(source: Source) -> Source:
    """Without Unicode's variety, comments and wrappings."""
    return _apply(flatten_unicode(source), _COMMON)


def flatten_idioms(source: Source, vocabulary: Vocabulary) -> Source:
    """The part of flattening that depends on what is asked for."""
    if "%" in source.text and not vocabulary.takes_percent:
        source = source.sub(_REMARK_AFTER_PERCENT, "")
    source = source.sub(_WORD_MATRIX, lambda match: f"[{match[1].replace('&', ',').replace('@', ';')}]")
    source = source.sub(_BLANKS, lambda match: "\n" if "\n" in match[0] else " ")
    source = source.sub(_SPACED_SUBSCRIPT, lambda match: match[0].replace(" ", ""))
    source = _apply(source, _AFTER_LATEX)
    if source.text.rstrip().endswith("."):
        source = source.sub(_FULL_STOP, "")
    if vocabulary.shape or "T" not in vocabulary.names:
        source = source.sub(_TRANSPOSED, TRANSPOSE)
    if len(vocabulary.shape) == 2 and source.text.strip().count("\n") == vocabulary.shape[0]:
        source = source.sub(_FACTOR_ABOVE_ROWS, r"\1[\2]")
    if vocabulary.has_units:
        source = source.sub(_LOST_SUPERSCRIPT, "^")
    if not any(name[0] in "xX" for name in vocabulary.names):
        source = source.sub(_LETTER_TIMES, "*")
    if not vocabulary.traits.is_equation:
        source = source.sub(_NAMED_BY_EQ, r"(\1 =")
    if _DT.search(source.text) and (vocabulary.has_rates or "d" not in vocabulary.names):
        for pattern in _LEIBNIZ:
            source = source.sub(pattern, _rate)
        source = source.sub(_BRACKETED_RATE, r"\1")
    if vocabulary.has_units:
        source = source.sub(_UNIT_IN_NAME, _unit_moved)
        source = _apply(source, _UNIT_IDIOMS)
        source = source.sub(
            _PER_SECOND, lambda m: f"{m[1]} s" if m[1] != "m" or vocabulary.has_length else m[0]
        )
    return source


_DECIMAL_COMMA = re.compile(r"(?<![\w.])(?<!\d,)(\d{1,3}(?:\.\d{3})+|\d+),(\d++)(?![,.]\d)")
_THOUSANDS = re.compile(r"(?<![\w.])(?<!\d,)[1-9]\d{0,2}(?:,\d{3})+(?!\d|,\d)")


_GLUED_ARC = re.compile(r"(?<=\d)(?=a(?:sin|cos|tan) ?[({\[])")
_FALSE_EXPONENT = re.compile(r"(?<=\d)(?=E[+-]\d)")
_POUNDS = re.compile(r"(?<![a-zA-Z])(?:lbs?|pounds?)\b")


def honest_variants(source: Source, vocabulary: Vocabulary) -> Iterator[Source]:
    """The text in each of its meanings, the usual one first.

    A comma between digits may separate, group thousands or mark decimals. `2atan(x)` and `2E-2U` may hold
    the problem's a and E. A pound may be a force.
    """
    if "E" in vocabulary.names and (other := source.sub(_FALSE_EXPONENT, " ")) is not source:
        yield other
    yield source
    if "a" in vocabulary.names and (other := source.sub(_GLUED_ARC, " ")) is not source:
        yield other
    if vocabulary.has_units and (other := source.sub(_POUNDS, "lbf")) is not source:
        yield other
    if "," in source.text:
        for other in (
            source.sub(_THOUSANDS, lambda match: match[0].replace(",", "")),
            source.sub(_DECIMAL_COMMA, lambda match: f"{match[1].replace('.', '')}.{match[2]}"),
        ):
            if other is not source:
                yield other


_LIST_IDIOMS = _rules(
    ("=", rf"(?<=[\w)\]}}°])(?=\s+{NAME}\s?=)", ";"),
    ("e", r"(?<=\d)(?=e[123]\b)", " "),
    ("+-", r"\+-", "±"),
    ("", r"(?<=[)\]])(?=[(\[])", ","),
    ("", rf"(?<![\w.])({NAME}) ?(?:->|→|:)", r"\1 ="),
)


def list_readings(source: Source) -> Iterator[Source]:
    """Rewritings that only make sense if a list is wanted and the text does not yet read as one."""
    for rule in _LIST_IDIOMS:
        other = _apply(source, [rule])
        if other is not source:
            yield other
