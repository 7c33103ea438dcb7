"""What to enter for a part, in words. It is told from the public form alone."""

from functools import cache
from string import ascii_uppercase

from grader.problem import Form
from grader.symbols import symbol_latex

__all__ = ["format_hint", "lettered", "plain_hint"]


@cache
def format_hint(form: Form) -> str:
    """In Markdown, with each symbol typeset and as typed."""
    return _hint(form, [_as_typed(symbol.name) for symbol in form.symbols]).replace(
        " Symbols:", "  \nSymbols:"
    )


@cache
def plain_hint(form: Form) -> str:
    return _hint(form, [symbol.name for symbol in form.symbols]).replace("`", "").replace("×", "x")


def lettered(options: tuple[str, ...]) -> list[tuple[str, str]]:
    return list(zip(ascii_uppercase, options, strict=False))


def _hint(form: Form, symbols: list[str]) -> str:
    if form.function:
        return f"Write the function `{form.function.name}` in `answers.py`, or in the notebook."
    sentences = [f"Enter {_shape(form)}."]
    if form.numeric and form.unit:
        advice = "Write the unit too, such as {}." if form.unit_required else "With no unit, {} is assumed."
        sentences.append(advice.format(f"`{form.unit.replace('_', ' ')}`"))
    if form.complex:
        sentences.append("Write `i` for the imaginary unit.")
    if symbols:
        sentences.append(f"Symbols: {', '.join(symbols)}.")
    return " ".join(sentences)


def _shape(form: Form) -> str:
    entry = "formula" if form.symbols else "number"
    match form.kind, form.shape:
        case "choice", _:
            return "every letter that applies, with commas between" if form.several else "one letter"
        case "principal_axes", _:
            return "three vectors, as `[[…], […], […]]`"
        case "euler_angles", _:
            return f"three angles, as `{_list(3, form.items)}`"
        case "equation", (count,):
            return f"{count} equations, as `[{', '.join(['… = …'] * count)}]`"
        case "equation", _:
            return "an equation, as `… = …`"
        case "direction", (count,):
            return f"a vector, as `{_list(count, form.items)}`"
        case "unordered", (count,):
            return f"{count} {entry}s in any order, as `{_list(count)}`"
        case _, (count,):
            return f"{count} {entry}s, as `{_list(count, form.items)}`"
        case _, (rows, columns):
            return f"a {rows}×{columns} matrix of {entry}s by rows, as `[{', '.join(['[…]'] * rows)}]`"
    return "a formula" if form.kind == "expression" else f"a {entry}"


def _list(count: int, names: tuple[str, ...] = ()) -> str:
    return f"[{', '.join(names or ['…'] * count)}]"


def _as_typed(name: str) -> str:
    return f"`{name}`" if len(name) == 1 else f"${symbol_latex(name)}$ as `{name}`"
