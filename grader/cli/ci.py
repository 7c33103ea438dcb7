"""`polhode ci`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from grader.cli.progress import progress


def command(
    assignment: Annotated[str, typer.Argument(help="The assignment's name, such as hw1.")],
    platform: Annotated[
        str, typer.Option("--for", metavar="PLATFORM", help="github, gitlab, classroom50 or gradescope.")
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="A new folder, or one that this wrote before.")],
) -> None:
    """Write all that a platform needs to give feedback on an assignment and to grade it.

    DIR/student/ has a folder for each student, and holds nothing secret. DIR/instructor/ is private.
    The assignment is built first. Run this again after a change of roster, due date or marking policy.

    Example: polhode ci hw1 --for github --out ci/hw1
    """
    from grader.course.course import find_course
    from grader.platforms.kit import write_kit

    written = write_kit(find_course(), assignment, platform, out, progress)
    students = f"{written.students} student{'s' * (written.students != 1)}"
    print(
        *written.notes,
        f"Wrote {written.kit.key.assignment} for {students} to {out}. Back up keys/.",
        f"It installs {written.kit.installation.description}.",
        "",
        written.setup.steps.rstrip(),
        *(f"Warning: {warning}" for warning in written.warnings),
        sep="\n",
        file=sys.stderr,
    )
    raise typer.Exit(1 if written.warnings else 0)
