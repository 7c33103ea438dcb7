"""`polhode init`: a new course folder."""

import sys
from pathlib import Path
from typing import Annotated

import typer


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where the course goes.")],
    chapters: Annotated[
        bool,
        typer.Option(
            "--chapters", help="Also write an assignment for each chapter, even in an existing course."
        ),
    ] = False,
) -> None:
    """Start a course in a new folder.

    It writes the settings, an example roster and a first assignment. It never overwrites a file.

    Example: polhode init mechanics --chapters
    """
    from grader.course.course import course_around
    from grader.course.starter import init_course

    written = init_course(folder, chapters=chapters)
    lines = [f"Wrote {path}" for path in written] or ["Every chapter already has its assignment."]
    if folder / "course.toml" in written:
        lines.append(f"Next, in {folder}: put your class in the roster and run `polhode build hw1`.")
    if outer := course_around(folder.resolve().parent):
        lines.append(f"Note: this is inside the course in {outer}. You may want to move it out.")
    if not chapters:
        lines.append("For a ready assignment on each chapter, run `polhode init . --chapters` there.")
    print(*lines, sep="\n", file=sys.stderr)
