"""`polhode export`."""

import sys
from pathlib import Path
from typing import Annotated

import typer


def command(
    assignment: Annotated[str, typer.Argument(help="The assignment's name, such as hw1.")],
    to: Annotated[str, typer.Option(metavar="LMS", help="canvas, moodle, blackboard or brightspace.")],
    into: Annotated[Path, typer.Option(metavar="FILE", help="The gradebook, as the LMS exported it.")],
    column: Annotated[
        str | None, typer.Option(help="The heading of the column to fill, if it is not found by name.")
    ] = None,
) -> None:
    """Fill in a gradebook that your LMS exported, as a new file under results/.

    Only the assignment's column changes, and no grade is blanked. For Moodle, give the assignment's
    grading worksheet, and a zip of feedback pages is written too.

    Example: polhode export hw1 --to canvas --into gradebook.csv
    """
    from grader.course.course import find_course
    from grader.gradebooks.export import export

    exported = export(find_course(), assignment, to=to, into=into, column=column)
    print(*exported.notes, sep="\n", file=sys.stderr)
    if exported.concerns:
        print("Before you upload:", *exported.concerns, sep="\n  ", file=sys.stderr)
    print(*exported.files, sep="\n")
    if exported.concerns:
        raise typer.Exit(1)
