"""One value, written in the ways that students write it."""

import re
from collections.abc import Callable, Sequence
from typing import Any, Literal, TypeAlias

import sympy

from grader.problem import Numbers
from grader.symbols import GREEK
from grader.units import parse_unit

Notation: TypeAlias = Literal["plain", "latex", "unicode", "matlab", "mathematica"]
Cells: TypeAlias = "str | list[Cells]"

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_OTHER_UNITS = (
    "g", "cm", "mm", "ms", "min", "deg", "rpm", "deg/s", "g cm^2", "kg cm^2", "g cm^2/s", "mJ", "kJ", "km/h",
)  # fmt: skip
_NAME = re.compile(r"\b[A-Za-z_]\w*")
_SYMPY_NAMES = "pi sin cos tan cot sec csc asin acos atan atan2 sinh cosh tanh exp log sqrt Abs diff Matrix"


def parse_formula(text: str, known: dict[str, Any] | None = None) -> Any:
    """Read a formula of the key's, in which every other name is a symbol. Never give it a student's text."""
    text = re.sub(r"\b1j\b", "sqrt(-1)", text)
    names = {name: sympy.Symbol(name) for name in _NAME.findall(text)}
    names |= {name: getattr(sympy, name) for name in _SYMPY_NAMES.split()} | (known or {})
    # Every name is disguised, since a symbol such as lambda is a word of Python's.
    value = sympy.parse_expr(_NAME.sub(r"_\g<0>", text), {f"_{name}": each for name, each in names.items()})
    return value.tolist() if isinstance(value, sympy.MatrixBase) else value


def each(function: Callable[[Any], Any], value: Any) -> Any:
    """Apply a function to every entry of a number, a list or a list of lists."""
    return [each(function, item) for item in value] if isinstance(value, list | tuple) else function(value)


def write_formula(value: Any, notation: Notation) -> str:
    return _arrange(each(lambda entry: _formula(sympy.sympify(entry), notation), value), notation)


def write_numbers(value: Numbers, unit: str, notation: Notation, *, other_unit: str | None = None) -> str:
    if other_unit:
        factor = parse_unit(unit).factor / parse_unit(other_unit).factor
        value, unit = each(lambda number: number * factor, value), other_unit
    text = _arrange(each(lambda number: _number(number, notation), value), notation)
    if not unit:
        return text
    if notation == "latex":
        return text + r"\,\mathrm{" + unit.replace(" ", r"\,") + "}"
    return f"{text} {unit.replace('^2', '²').replace(' ', '·') if notation == 'unicode' else unit}"


def other_units(unit: str) -> list[str]:
    own = parse_unit(unit)
    kind = (own.dimension, own.angular)
    return [
        other for other in _OTHER_UNITS if kind == (parse_unit(other).dimension, parse_unit(other).angular)
    ]


def _number(number: float, notation: Notation) -> str:
    digits, _, power = f"{number + 0.0:.5g}".partition("e")
    if power and notation == "latex":
        return rf"{digits} \times 10^{{{int(power)}}}"
    if power:
        return f"{digits}*10^({int(power)})" if notation == "mathematica" else f"{digits}e{int(power)}"
    return digits.replace("-", "−") if notation == "unicode" else digits


def _formula(formula: Any, notation: Notation) -> str:
    if notation == "latex":
        return str(sympy.latex(formula, symbol_names={s: _latex_name(s.name) for s in formula.free_symbols}))
    if notation == "matlab":
        return str(sympy.octave_code(formula))
    if notation == "mathematica":
        return str(sympy.mathematica_code(formula))
    text = str(formula.subs(sympy.I, sympy.Symbol("i")).subs(sympy.E, sympy.Symbol("e"))).replace("**", "^")
    if notation == "unicode":
        text = re.sub(r"[A-Za-z]\w*", lambda name: _unicode_name(name[0]), text)
        return re.sub(r"\^2(?![\d.])", "²", text).replace("*", "·").replace("-", "−")
    return text


def _split_name(name: str) -> tuple[str, str, str]:
    """`omega_1_dot` is the letter omega, the subscript 1 and the accent dot."""
    stem, _, accent = name.rpartition("_") if name.endswith(("_dot", "_ddot")) else (name, "", "")
    letter, _, subscript = stem.partition("_")
    return letter, subscript, accent


def _latex_name(name: str) -> str:
    letter, subscript, accent = _split_name(name)
    letter = str(sympy.latex(sympy.Symbol(letter)))
    return (rf"\{accent}{{{letter}}}" if accent else letter) + (f"_{{{subscript}}}" if subscript else "")


def _unicode_name(name: str) -> str:
    letter, subscript, accent = _split_name(name)
    letter = GREEK.get(letter, letter) + {"dot": "\u0307", "ddot": "\u0308", "": ""}[accent]
    return letter + (
        subscript.translate(_SUBSCRIPTS) if subscript.isdigit() else subscript and f"_{subscript}"
    )


def _arrange(cells: Cells, notation: Notation) -> str:
    if isinstance(cells, str):
        return cells
    rows: Sequence[Any] = cells if isinstance(cells[0], list) else [[cell] for cell in cells]
    if notation == "latex":
        return r"\begin{pmatrix} " + r" \\ ".join(" & ".join(row) for row in rows) + r" \end{pmatrix}"
    if notation == "matlab":
        return f"[{'; '.join(', '.join(row) for row in rows)}]"
    opening, closing = "{}" if notation == "mathematica" else "[]"
    return opening + ", ".join(_arrange(cell, notation) for cell in cells) + closing
