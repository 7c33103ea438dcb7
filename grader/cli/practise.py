"""`polhode practise`: self-study, with no course."""

from pathlib import Path
from typing import Annotated

import typer

from grader.cli.options import NoBrowser, Port
from grader.cli.serve import require_web_extra
from grader.cli.shelf import Shelf, report_broken
from grader.errors import PolhodeError


def command(
    topics: Annotated[
        list[str] | None, typer.Argument(help="Topics or chapters from `polhode list`. By default, all.")
    ] = None,
    port: Port = 0,
    no_browser: NoBrowser = False,
) -> None:
    """Practise on your own in a browser, with instant marks.

    You need no course. It remembers your progress, and offers your weakest topic next.

    Example: polhode practise heavy-top stability
    """
    require_web_extra()
    from grader.authoring.bank import load_bank
    from grader.web.self_study import practise
    from grader.web.study_record import hardness

    shelf = Shelf(load_bank())
    exercises = {}
    shown: dict[str, None] = {}
    for name in [topic.lower().replace("_", "-") for topic in topics or [""]]:
        found, errors = shelf.select(None, name or None)
        chapters = [each.chapter for each in found]
        found.sort(key=lambda each: (chapters.index(each.chapter), hardness(each)))
        # The page runs no code. To derive each exercise and look at its parts would take many seconds.
        for exercise in (each for each in found if "code" not in each.function.__code__.co_names):
            exercises[exercise.id] = exercise
            in_chapter = name in ("", exercise.chapter.replace("_", "-"))
            shown |= dict.fromkeys(exercise.topics if in_chapter else [name])
    report_broken(errors)
    if not shown:
        raise PolhodeError("There is no exercise on that to do in a browser.", mend="See `polhode list`.")
    folder = Path(typer.get_app_dir("polhode")) / "practice"
    practise(folder, list(exercises.values()), list(shown), port, browser=not no_browser)
