"""`polhode gallery`: the bank as one page to browse."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from grader.cli.options import Notation
from grader.cli.progress import progress
from grader.cli.shelf import Shelf, report_broken
from grader.errors import PolhodeError
from grader.files import write_file


def command(
    exercises: Annotated[
        list[str] | None, typer.Argument(help="Ids from `polhode list`. By default, all.")
    ] = None,
    out: Annotated[Path, typer.Option(dir_okay=False, metavar="FILE", help="The page to write.")] = Path(
        "gallery.html"
    ),
    topic: Annotated[str | None, typer.Option(metavar="TOPIC", help="Only this topic or chapter.")] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Another number gives other variants.")] = 0,
    notation: Notation = None,
) -> None:
    """Write a page that shows exercises with their solutions.

    It has one variant of each exercise, with its figure and the mistakes that it expects.

    Example: polhode gallery --out gallery.html
    """
    from grader.authoring.books import check_notation
    from grader.handouts.templating import render

    shelf = Shelf.here()
    notation = check_notation(notation or shelf.notation)
    found, errors = shelf.select(exercises, topic)
    shown = []
    for exercise in progress(found, "Drawing exercises", len(found)):
        try:
            shown.append((exercise, exercise.variant(seed, notation=notation)))
        except PolhodeError as error:
            errors.append(error)
    chapters = {
        shelf.bank.title_of(each.chapter): [pair for pair in shown if pair[0].chapter == each.chapter]
        for each, _ in shown
    }
    write_file(out, render(shelf.root, "gallery.html", chapters=chapters, notation=notation, seed=seed))
    print(f"Wrote {out}.", file=sys.stderr)
    raise typer.Exit(report_broken(errors))
