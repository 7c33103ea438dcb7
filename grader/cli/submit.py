"""`polhode submit`."""

import sys
from pathlib import Path
from typing import Annotated

import typer


def command(
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help="Your answers.txt or notebook, and any answers.py."),
    ],
    to: Annotated[str, typer.Option(metavar="URL", help="Your private link to the course's page.")],
    force: Annotated[bool, typer.Option("--force", help="Use an attempt in spite of warnings.")] = False,
) -> None:
    """Hand in to your course's web page, and print the receipt.

    A part that your files leave blank keeps the answer that is on the page.

    Example: polhode submit answers.txt --to https://homework.example.edu/s/YOUR-LINK
    """
    from grader.web.client import send

    reply = send(files, to, force=force)
    for warning in reply.warnings:
        print(warning, file=sys.stderr)
    if reply.lines:
        print(*reply.lines, sep="\n")
    else:
        print("NOT handed in, and no attempt was used. Mend the above, or add --force.", file=sys.stderr)
    if reply.warnings:
        raise typer.Exit(1)
