"""Formulas as the marker reads them, as a student types them, and in LaTeX."""

import re
from collections.abc import Callable, Container
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from grader.authoring.evaluation import Point
from grader.authoring.formulas import Formula, entries_of, shape_of
from grader.authoring.typesetting import array_latex, array_text, number_latex, unit_latex
from grader.symbols import symbol_latex
from grader.units import parse_unit

_GAP = re.compile("\ue002(\\w+) (\\w+)\ue003")


def _positive_first(terms: list[Formula]) -> list[Formula]:
    """`I_3 - I_1`, where SymPy would print `-I_1 + I_3`."""
    first = next((i for i, term in enumerate(terms) if not term.could_extract_minus_sign()), 0)
    return [terms[first], *terms[:first], *terms[first + 1 :]]


class TextPrinter(StrPrinter):  # type: ignore[misc]
    def _print_ImaginaryUnit(self, _: Formula) -> str:
        return "1j"

    def _print_Exp1(self, _: Formula) -> str:
        return "exp(1)"

    def _print_Equality(self, equation: Formula) -> str:
        return f"{self._print(equation.lhs)} = {self._print(equation.rhs)}"

    def _print_MatrixBase(self, matrix: Formula) -> str:
        return array_text([self._print(entry) for entry in matrix], shape_of(matrix))

    def _as_ordered_terms(self, total: Formula, order: str | None = None) -> list[Formula]:
        return _positive_first(super()._as_ordered_terms(total, order))


def formula_text(formula: Formula) -> str:
    return str(TextPrinter({"full_prec": False}).doprint(formula))


def as_typed(text: str) -> str:
    return re.sub(r"\b1j\b", "i", text).replace("**", "^")


class _LatexPrinter(LatexPrinter):  # type: ignore[misc]
    def _print_Symbol(self, symbol: Formula, style: str = "plain") -> str:
        return symbol_latex(symbol.name)

    def _as_ordered_terms(self, total: Formula, order: str | None = None) -> list[Formula]:
        return _positive_first(super()._as_ordered_terms(total, order))

    def _print_Function(self, call: Formula, exp: str | None = None) -> str:
        if isinstance(call, sp.sin | sp.cos | sp.tan) and call.args[0].is_Symbol:
            power = f"^{{{exp}}}" if exp else ""
            return rf"\{type(call).__name__}{power} {self._angle(call.args[0])}"
        return str(super()._print_Function(call, exp))

    def _angle(self, symbol: Formula) -> str:
        return symbol_latex(symbol.name)


def formula_latex(formula: Formula, *, display: bool) -> str:
    printer = _LatexPrinter({"inv_trig_style": "full"})
    factor = _common_factor(formula) if len(shape_of(formula)) == 2 else sp.S.One
    if not factor.free_symbols or factor.is_Add:
        entries = [printer.doprint(entry) for entry in entries_of(formula)]
        return array_latex(entries, shape_of(formula), display=display)
    entries = [printer.doprint(entry / factor) for entry in formula]
    return f"{printer.doprint(factor)} {array_latex(entries, shape_of(formula), display=display)}"


def _common_factor(matrix: Formula) -> Formula:
    """What a book would write in front of it, such as Ma²/12."""
    marks = [sp.Dummy() for _ in matrix]
    total = sp.Add(*(mark * entry for mark, entry in zip(marks, matrix, strict=True)))
    factor = sp.factor_terms(total).as_independent(*marks, as_Add=False)[0] if total.is_Add else sp.S.One
    return -factor if factor.could_extract_minus_sign() else factor


class _GapPrinter(_LatexPrinter):
    """Leaves a gap for each symbol's number, marked with how that number is to be written."""

    def __init__(self, in_degrees: Container[str]) -> None:
        super().__init__({"mul_symbol": "times", "inv_trig_style": "full"})
        self._in_degrees = in_degrees

    def entry(self, formula: Formula) -> Any:
        return f"\ue002{formula.name} alone\ue003" if formula.is_Symbol else self.doprint(formula)

    def _print_Symbol(self, symbol: Formula, style: str = "plain") -> str:
        return f"\ue002{symbol.name} factor\ue003"

    def _angle(self, symbol: Formula) -> str:
        return f"\ue002{symbol.name} {'degrees' if symbol.name in self._in_degrees else 'factor'}\ue003"


def substitution(formula: Formula, in_degrees: Container[str]) -> Callable[[Point, bool], str]:
    """The formula with a student's numbers, in SI units, in place of its symbols."""
    entries = [_GapPrinter(in_degrees).entry(entry) for entry in entries_of(formula)]
    shape = shape_of(formula)

    def fill(point: Point, display: bool) -> str:
        gapped = array_latex(entries, shape, display=display)
        return _GAP.sub(lambda gap: _filling(point[gap[1]], gap[2]), gapped)

    return fill


def _filling(number: float, manner: str) -> str:
    if manner == "degrees":
        latex = number_latex(number / parse_unit("deg").factor) + unit_latex("deg")
    else:
        latex = number_latex(number)
    bracketed = manner != "alone" and (number < 0 or "times" in latex)
    return rf"\left({latex}\right)" if bracketed else latex
