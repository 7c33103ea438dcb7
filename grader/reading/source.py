"""An answer's text as it is rewritten, able to point back at what the student typed."""

import re
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

Span: TypeAlias = tuple[int, int]


class Unreadable(Exception):
    """Why an answer cannot be read, worded for the student."""

    def __init__(self, message: str, span: Span | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.span = span

    def copy(self) -> "Unreadable":
        """To keep, or to raise once kept. A kept traceback ties the whole parser into a reference cycle."""
        return Unreadable(self.message, self.span)


class _Edit(NamedTuple):
    start: int
    end: int
    length: int


class Source(NamedTuple):
    text: str
    passes: tuple[list[_Edit], ...] = ()

    def sub(self, pattern: re.Pattern[str], new: str | Callable[[re.Match[str]], str]) -> "Source":
        if not pattern.search(self.text):
            return self
        edits: list[_Edit] = []

        def replace(match: re.Match[str]) -> str:
            text = new(match) if callable(new) else match.expand(new) if "\\" in new else new
            edits.append(_Edit(match.start(), match.end(), len(text)))
            return text

        return Source(pattern.sub(replace, self.text), (*self.passes, edits))

    def origin(self, start: int, end: int) -> Span:
        """Where a stretch of this text came from."""
        for edits in reversed(self.passes):
            start, end = _before(edits, start)[0], _before(edits, max(end - 1, start))[1]
        return start, end


def _before(edits: list[_Edit], at: int) -> Span:
    for edit in edits:
        if at < edit.start:
            break
        if at < edit.start + edit.length:
            return edit.start, edit.end
        at += edit.end - edit.start - edit.length
    return at, at + 1
