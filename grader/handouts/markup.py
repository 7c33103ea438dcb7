"""Markdown with LaTeX to HTML with MathML.

A class's texts differ only in their numbers. So prose is converted once with its formulas left out, a
formula once with its numbers left out, and each student's are put back.
"""

import re
from functools import cache, lru_cache
from typing import TYPE_CHECKING

from markupsafe import Markup

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.token import Token

__all__ = [
    "GAP",
    "comment_html",
    "inline_html",
    "markdown_html",
    "math_html",
    "prose_tokens",
    "split_formulas",
]

GAP = re.compile("\ue000(\\d+)\ue001")  # where a formula was taken out of prose
_GAP_AND_STOP = re.compile(f"{GAP.pattern}([,.;:?)]*)")
_CODE_OR_FORMULA = re.compile(
    r"(?P<lines>\\begin\{(?P<name>(?:align|gather|equation)\*?)\}.+?\\end\{(?P=name)\})"
    r"|\\.|(?<!`)(?P<ticks>`+)(?!`).+?(?<!`)(?P=ticks)(?!`)"
    r"|\$\$(?P<block>.+?)\$\$|\$(?P<inline>(?:[^$\\\n]|\\.|\n(?!\s*\n))+)\$",
    re.DOTALL,
)
# Digits that are an index, a power or a command's argument belong to the formula's structure.
_NUMBER = re.compile(r"(?<![\w.^])(?<![_^]\{)(?<!\\mathbf\{)([0-9]+(?:\.[0-9]+)?)(?![0-9.])")
_STAND_IN = 73_190_000
_FOUND_STAND_IN = re.compile(r"(?<=<mn>)7319([0-9]{4})(?=</mn>)")


@lru_cache(maxsize=256)  # a worked solution comes to 10 kB, and few students share one
def markdown_html(text: str) -> Markup:
    """HTML in the text stays text, and so do links and images."""
    prose, formulas = split_formulas(text)

    def typeset(gap: re.Match[str]) -> str:
        latex, block = formulas[int(gap[1])]
        html = f"{math_html(latex, block)}{gap[2]}"
        # A browser would let the stop after a formula start a new line.
        return f'<span class="unbroken">{html}</span>' if gap[2] and not block else html

    return Markup(_GAP_AND_STOP.sub(typeset, _prose_html(prose)))


def inline_html(text: str) -> Markup:
    """Like `markdown_html`, without the `<p>` around a single paragraph."""
    html = markdown_html(text)
    single = html.startswith("<p>") and html.endswith("</p>\n") and html.count("</p>") == 1
    return html[3:-5] if single else html


def comment_html(text: str) -> Markup:
    """A marker's words with their formulas typeset. Not Markdown, where `a*b*c` loses its stars."""
    prose, formulas = split_formulas(text)
    html = GAP.sub(lambda gap: math_html(*formulas[int(gap[1])]), str(Markup.escape(prose)))
    return Markup(html.replace("\n", "<br>"))


@lru_cache(maxsize=2048)
def math_html(latex: str, block: bool = False) -> Markup:
    """Typeset a formula. One that is not valid LaTeX is shown as written, inside `<merror>`."""
    pieces = _NUMBER.split(latex)
    if pattern := _pattern(tuple(pieces[::2]), block):
        return Markup(pattern.format(*pieces[1::2]))
    return Markup(_mathml(latex, block))


def split_formulas(text: str) -> tuple[str, list[tuple[str, bool]]]:
    """The prose with a `GAP` for each formula; and each formula's LaTeX, with whether it is displayed."""
    formulas: list[tuple[str, bool]] = []

    def take(match: re.Match[str]) -> str:
        if not (latex := match["lines"] or match["block"] or match["inline"]):
            return match[0]
        formulas.append((latex, not match["inline"]))
        return f"\ue000{len(formulas) - 1}\ue001"

    return _CODE_OR_FORMULA.sub(take, str(text).replace("\ue000", "")), formulas


def prose_tokens(prose: str) -> "list[Token]":
    return _parser().parse(prose)


@lru_cache(maxsize=4096)
def _pattern(between_numbers: tuple[str, ...], block: bool) -> str | None:
    """MathML with a format field for each number, provided that each comes through whole and once."""
    first, *rest = between_numbers
    html = _mathml(first + "".join(f"{_STAND_IN + n}{piece}" for n, piece in enumerate(rest)), block)
    if sorted(map(int, _FOUND_STAND_IN.findall(html))) != list(range(len(rest))):
        return None
    return _FOUND_STAND_IN.sub(r"{\1}", html.replace("{", "{{").replace("}", "}}"))


def _mathml(latex: str, block: bool) -> str:
    from grader.handouts.mathml import to_mathml

    return to_mathml(latex, block)


@lru_cache(maxsize=4096)
def _prose_html(prose: str) -> str:
    return str(_parser().render(prose))


@cache
def _parser() -> "MarkdownIt":
    from markdown_it import MarkdownIt

    # Without these no text can reach an attribute, fetch anything, or spell out a gap.
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    parser.disable(["link", "image", "reference", "autolink", "entity", "code"])
    parser.add_render_rule("fence", lambda renderer, *arguments: renderer.code_block(*arguments))
    return parser
