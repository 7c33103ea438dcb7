"""What an answer's box needs, on the served page and the class page: its buttons, and how its text is read.

Everything here comes from a part's public form, so it cannot tell what is right. It runs under Pyodide too.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any, NamedTuple, TypeAlias

from grader.judging import Inspection, inspect_answer, own_answers
from grader.problem import Form, Problem

Before: TypeAlias = tuple[tuple[str, Form, str], ...]  # each earlier part's name, form and answer
_LONGEST_TYPESET = 3000
_LONGEST_REMEMBERED = 500  # longer texts would let one link fill the memory


class Button(NamedTuple):
    """`typed` goes before the selection, and `closing` after it."""

    typed: str
    latex: str
    name: str
    closing: str = ""


_OPERATIONS = (
    Button("/", "/", "divided by"),
    Button("^", "x^n", "to the power"),
    Button("(", r"(\;)", "brackets", ")"),
    Button("sqrt(", r"\sqrt{x}", "square root", ")"),
)


def reading_of(text: str, form: Form, earlier: Before = ()) -> Inspection:
    size = len(text) + sum(len(answer) for _, _, answer in earlier)
    return (_remembered if size <= _LONGEST_REMEMBERED else _read)(text, form, earlier)


def uses_earlier_answers(form: Form) -> bool:
    return any(name.part for name in form.terms.names)


def reading_in(problems: Sequence[Problem], label: str, texts: Mapping[str, str]) -> Inspection:
    """Of one of the answers in `texts`, which may use the student's answers to the parts before it."""
    parts = next(each.parts for each in problems if any(part.label == label for part in each.parts))
    index = [part.label for part in parts].index(label)
    form = parts[index].form
    before = parts[:index] if uses_earlier_answers(form) else ()
    earlier = tuple((part.name, part.form, texts[part.label]) for part in before if part.label in texts)
    return reading_of(texts.get(label, ""), form, earlier)


def _read(text: str, form: Form, earlier: Before) -> Inspection:
    inspection = inspect_answer(text, form, own_answers(earlier))
    return replace(inspection, latex="") if len(inspection.latex) > _LONGEST_TYPESET else inspection


_remembered = lru_cache(maxsize=8192)(_read)


@cache
def symbol_buttons(form: Form) -> tuple[Button, ...]:
    if not form.symbols:
        return ()
    alone = Form("expression", symbols=form.symbols)
    symbols = [Button(s.name, inspect_answer(s.name, alone).latex, s.name) for s in form.symbols]
    return (*symbols, *_OPERATIONS)


def chosen_letters(text: str, form: Form) -> list[str]:
    """The options that a choice's text stands for, however an uploaded file wrote them."""
    reading = reading_of(text, form)
    return reading.read_as.split(", ") if reading.status == "ok" else []


BOX_HELPERS: dict[str, Any] = {
    "reading_of": reading_of,
    "symbol_buttons": symbol_buttons,
    "chosen_letters": chosen_letters,
}
