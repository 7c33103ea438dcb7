"""The dimension of a formula, and the term at fault where it has none."""

from collections.abc import Mapping

from grader.problem import Form
from grader.reading.budget import spend
from grader.reading.limits import check_magnitudes
from grader.reading.printing import to_text
from grader.reading.readings import read_reference
from grader.reading.tree import Node, contains, entries, symbols_in
from grader.units import PURE, UNITS, Dimension, Unit, combine, parse_unit

_ROOTS = {"sqrt": 1 / 2, "cbrt": 1 / 3, "abs": 1, "re": 1, "im": 1, "conj": 1}


class Mismatch(Exception):
    """A formula whose dimensions disagree, worded for the student."""


def in_words(dimension: Dimension) -> str:
    return "no dimension" if dimension == PURE else f"the dimension of {Unit(1, dimension).si}"


def _quote(node: Node) -> str:
    text = to_text(node.args[0] if node.op == "neg" else node)
    return f"“{text if len(text) <= 80 else text[:80] + '…'}”"


def _is_zero(node: Node) -> bool:
    if node.op in ("neg", "product"):
        return any(_is_zero(arg) for arg in node.args) and not contains(node, "unit")
    return node.op == "number" and not float(node.text)


def dimension_of(node: Node, known: Mapping[str, Dimension]) -> Dimension | None:
    """None for a zero, which has any dimension."""
    op, args, text = node.op, node.args, node.text
    spend(3)
    if op == "symbol":
        return known[text]
    if op == "unit":
        return UNITS[text].dimension
    if _is_zero(node):
        return None
    found = [dimension_of(arg, known) for arg in args]
    if op in ("sum", "equation") or text in ("min", "max", "atan2"):
        shared = _shared(args, found)
        return PURE if text == "atan2" else shared
    parts = [dimension or PURE for dimension in found]
    if op in ("neg", "plusminus"):
        return found[0]
    if op == "product":
        result = PURE
        for part in parts:
            result = result if part == PURE else combine(result, part)
        return result
    if op == "inverse" or text in _ROOTS:
        return combine(PURE, parts[0], _ROOTS.get(text, -1))
    if op == "power" and parts[1] == PURE and (exponent := check_magnitudes(args[1])) is not None:
        return combine(PURE, parts[0], exponent)
    for arg, part in zip(args, parts, strict=True):
        if part != PURE and text != "sign":
            place = "a power" if op == "power" else text
            raise Mismatch(
                f"{_quote(arg)} has {in_words(part)}, but inside {place} it must be a pure number."
            )
    return PURE


def _shared(terms: tuple[Node, ...], found: list[Dimension | None]) -> Dimension | None:
    sized = [(term, dimension) for term, dimension in zip(terms, found, strict=True) if dimension]
    for term, dimension in sized[1:]:
        if dimension != sized[0][1]:
            raise Mismatch(
                f"The term {_quote(term)} has {in_words(dimension)}, "
                f"but {_quote(sized[0][0])} beside it has {in_words(sized[0][1])}."
            )
    return sized[0][1] if sized else None


def dimension_fault(value: Node, form: Form) -> str | None:
    """What is wrong with a formula's dimensions, where its symbols' units are known."""
    known = {v.name: parse_unit(v.unit).dimension for v in form.symbols if v.unit is not None}
    if not known or not symbols_in(value) <= known.keys():
        return None
    has_unit = form.unit is not None and not (form.traits.axial or form.traits.is_equation)
    wanted = parse_unit(form.unit or "").dimension if has_unit else None
    try:
        for entry in entries(value):
            for term in entry.args if entry.op == "sum" and wanted else (entry,):
                found = dimension_of(term, known)
                if wanted and found and found != wanted:
                    subject = f"The term {_quote(term)}" if term is not value else "This"
                    return f"{subject} has {in_words(found)}, but the answer must have {in_words(wanted)}."
    except Mismatch as mismatch:
        return str(mismatch)
    return None


def dimension_problem(text: str, form: Form) -> str | None:
    """What is wrong with the dimensions of an author's formula."""
    return dimension_fault(read_reference(text, form), form)
