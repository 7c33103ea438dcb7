"""Progress of a long run, on standard error."""

import sys
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")
_SECONDS_BETWEEN_LOG_LINES = 2


def progress(items: Iterable[T], title: str, total: int) -> Iterator[T]:
    """Yield `items`, with a bar on a terminal and an occasional line in a log."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import track

        yield from track(items, title, total=total, console=Console(stderr=True), transient=True)
        return
    shown = time.monotonic()
    for done, item in enumerate(items, 1):
        yield item
        if time.monotonic() - shown > _SECONDS_BETWEEN_LOG_LINES:
            print(f"{title}: {done} of {total}", file=sys.stderr)
            shown = time.monotonic()
