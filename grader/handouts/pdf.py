"""Handouts as PDF: pandoc turns their prose and formulas into Typst, which sets the pages."""

import re
import subprocess
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec
from itertools import islice
from pathlib import Path

from grader.errors import PolhodeError
from grader.handouts.handout import Handout
from grader.handouts.markup import html_with
from grader.handouts.mathml import respelt
from grader.handouts.templating import render
from grader.parallel import cores

__all__ = ["INSTALL", "installed", "pdfs"]

INSTALL = 'Install polhode with its `pdf` extra: pip install "PATH/TO/polhode[pdf]".'
_BATCH = 50  # handouts to a run of pandoc, which is slow to start
_BREAK = "polhodeEndOfText"
# What pandoc writes that Typst refuses, or spaces badly.
_AMENDMENTS = {
    "times.circle": "⊗",
    'delim: "||"': 'delim: "‖"',
    'upright("°")': "degree",
    'upright(",")': 'class("normal", \\,)',
    "\\|": 'class("normal", \\|)',
}


def installed() -> bool:
    return bool(find_spec("pypandoc") and find_spec("typst"))


def pdfs(course_root: Path, handouts: Iterable[Handout]) -> Iterator[tuple[Handout, bytes]]:
    import typst

    fonts = typst.Fonts()

    def set_pages(source: str) -> bytes:
        try:
            return typst.compile(source.encode(), root=course_root, font_paths=fonts)  # type: ignore[type-var]
        except typst.TypstError as error:
            mend = "Mend handout.typ or the exercise's LaTeX, or leave pdf out of --formats."
            raise PolhodeError(f"Typst cannot set a handout: {error}.", mend=mend) from error

    waiting = iter(handouts)
    converted: dict[str, str] = {}
    # Threads, because Typst lets go of the interpreter, and its own threads would not survive a fork.
    with ThreadPoolExecutor(cores()) as threads:
        while batch := list(islice(waiting, _BATCH)):
            yield from zip(
                batch, threads.map(set_pages, _sources(course_root, batch, converted)), strict=True
            )


def _sources(course_root: Path, batch: list[Handout], converted: dict[str, str]) -> list[str]:
    """Fill the template twice: the first time shows which texts it wants converted."""
    wanted: dict[str, str] = {}
    for handout in batch:
        render(course_root, "handout.typ", handout=handout, typst=lambda text: wanted.setdefault(text, ""))
    if new := [text for text in wanted if text not in converted]:
        converted.update(zip(new, _to_typst(new), strict=True))
    return [render(course_root, "handout.typ", handout=one, typst=converted.__getitem__) for one in batch]


def _to_typst(texts: list[str]) -> list[str]:
    import pypandoc

    # By way of our own HTML, so that the page and the PDF read the Markdown alike.
    html = f"<p>{_BREAK}</p>".join(html_with(text, _formula) for text in texts)
    command = [pypandoc.get_pandoc_path(), "--from=html", "--to=typst", "--wrap=none", "--fail-if-warnings"]
    done = subprocess.run(command, input=html, capture_output=True, encoding="utf-8")
    if done.returncode:
        reason = " ".join(done.stderr.split("[WARNING]")[:2]).split(", rendering as TeX")[0]
        mend = "Mend the exercise's LaTeX, or leave pdf out of --formats."
        raise PolhodeError(f"pandoc cannot convert a handout: {' '.join(reason.split())}.", mend=mend)
    typst = done.stdout
    for written, meant in _AMENDMENTS.items():
        typst = typst.replace(written, meant)
    return [text.strip() for text in re.split(f"(?m)^{_BREAK}$", typst)]


def _formula(latex: str, block: bool) -> str:
    kind = "math/tex; mode=display" if block else "math/tex"
    return f'<script type="{kind}">{respelt(latex).replace("</", "< /")}</script>'
