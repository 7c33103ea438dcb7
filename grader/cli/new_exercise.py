"""`polhode new-exercise`: a working exercise to edit."""

import keyword
import os
import re
import sys
from typing import Annotated

import typer

from grader.errors import PolhodeError
from grader.files import write_file


def command(name: Annotated[str, typer.Argument(help="Its id, such as spinning-coin.")]) -> None:
    """Start an exercise of your own in the course's exercises/ folder.

    Example: polhode new-exercise spinning-coin
    """
    from grader.authoring.bank import load_bank
    from grader.course.course import find_course
    from grader.handouts.templating import render

    course = find_course()
    stem = name.removesuffix(".py").replace("-", "_")
    if not re.fullmatch(r"[a-z][a-z0-9_]{0,59}", stem) or keyword.iskeyword(stem):
        mend = "Use small letters, digits and hyphens, such as spinning-coin."
        raise PolhodeError(f"{name!r} cannot be an exercise's id.", mend=mend)
    name, path = stem.replace("_", "-"), course.root / "exercises" / f"{stem}.py"
    if name in load_bank(course.exercises) or path.exists():
        raise PolhodeError(f"There is an exercise {name} already.", mend="Choose another name.")
    write_file(path, render(course.root, "new_exercise.py.txt", id=name))
    print(
        f"Wrote {os.path.relpath(path)}. Edit it, and then:",
        f"  polhode show {name} --solution",
        f"  polhode verify {name}",
        f'To set it, put exercise = "{name}" under [[problems]] in an assignment.',
        sep="\n",
        file=sys.stderr,
    )
