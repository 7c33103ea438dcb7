"""`polhode preview`: an exercise in the browser, while its author writes it."""

from typing import Annotated

import typer

from grader.cli.options import NoBrowser, Port
from grader.cli.serve import require_web_extra
from grader.cli.shelf import Shelf


def command(
    exercise: Annotated[str | None, typer.Argument(help="An id. By default, the one you saved last.")] = None,
    port: Port = 0,
    no_browser: NoBrowser = False,
) -> None:
    """See an exercise in your browser as you write it.

    You can try answers, and the page reloads whenever you save. Only this computer can open it.

    Example: polhode preview gyroscope
    """
    require_web_extra()
    from grader.web.author_preview import preview

    shelf = Shelf.here()
    preview(shelf.root, exercise and shelf.ids([exercise])[0], port, browser=not no_browser)
