"""The `polhode` command. Each sub-command is a module that imports its heavy parts only when it runs."""

import atexit
import gc
import io
import os
import sys
from importlib import import_module
from typing import Annotated

import typer

from grader.errors import PolhodeError

_COMMANDS = (
    "demo", "init", "build", "check", "grade", "mark", "export", "term", "simulate", "serve", "submit", "lti",
    "practise", "practice", "ci", "distribute", "collect", "autograde",
    "list", "show", "gallery", "new-exercise", "preview", "verify", "compare",
)  # fmt: skip
_OTHER_SPELLINGS = {"practice": "practise"}


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"polhode {version('polhode')}")
        raise typer.Exit


def _overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Set and mark homework on rigid-body rotation.

    A homework goes through build, grade and export. For any command's options, add --help after it.

    Example: polhode demo my-demo
    """


def _application(arguments: list[str]) -> typer.Typer:
    app = typer.Typer(
        add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
    )
    app.callback()(_overview)
    for name in [name for name in _COMMANDS if name in arguments[:1]] or _COMMANDS:
        usual = _OTHER_SPELLINGS.get(name, name)
        command = import_module(f"grader.cli.{usual.replace('-', '_')}").command
        app.command(name, help=command.__doc__.replace(usual, name), hidden=name != usual)(command)
    return app


def main() -> None:
    gc.set_threshold(20_000, 100)  # a run makes millions of small objects and hardly a cycle
    atexit.register(gc.freeze)  # nor is there any point in collecting them at the end
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # looking for them reads every package's metadata
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads would spin on the workers' cores
    # Greek letters must survive a pipe under any locale.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        _application(sys.argv[1:])(prog_name="polhode")
    except PolhodeError as error:
        print(f"polhode: {error}", file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(f"polhode: {place}{error.strerror or error}.", file=sys.stderr)
        sys.exit(2)
