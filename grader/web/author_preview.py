"""`polhode preview`: an exercise in the browser, drawn again whenever its author saves.

It stores nothing and needs no built assignment. The answer boxes are the served page's.
"""

import signal
import socket
import sys
import threading
import webbrowser
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from http import HTTPStatus
from pathlib import Path
from typing import Any

import uvicorn
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from grader.authoring.bank import Bank, load_bank
from grader.authoring.books import DEFAULT, book_names
from grader.course.course import find_course
from grader.decoding import decode
from grader.errors import PolhodeError
from grader.files import short_digest
from grader.handouts.boxes import BOX_HELPERS, reading_in
from grader.handouts.templating import environment, render
from grader.judging import judge_problem
from grader.problem import Problem
from grader.web.guard import confining_headers, is_from_another_site

_HOST = "127.0.0.1"
_STATIC = {"page.css": "text/css"} | dict.fromkeys(("preview.js", "boxes.js", "grid.js"), "text/javascript")
_LONGEST_SECONDS = 90
_LINES_AROUND = 3


def preview(root: Path | None, exercise: str | None, port: int, *, browser: bool) -> None:
    """Returns at Ctrl-C. `root` is the course's folder, if there is a course."""
    sys.dont_write_bytecode = True  # Python would take a helper's old bytecode for an edit made at once
    try:
        listener = socket.create_server((_HOST, port))
    except OSError:
        raise PolhodeError(f"Port {port} is in use, or not allowed.", mend="Give another --port.") from None
    with listener, suppress(KeyboardInterrupt):
        address = f"http://{_HOST}:{listener.getsockname()[1]}/" + (
            f"?exercise={exercise}" if exercise else ""
        )
        print(f"Preview at {address} until you press Ctrl-C.", file=sys.stderr, flush=True)
        if browser:  # a text browser would not return until it was closed
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        config = uvicorn.Config(_Preview(root).application(), log_level="warning", ws="none", lifespan="off")
        uvicorn.Server(config).run([listener])


class _Preview:
    """Every request runs on the main thread, one at a time, since exercises are not written for threads."""

    def __init__(self, root: Path | None) -> None:
        self._root = root
        self._folder = root / "exercises" if root else None
        self._bank = lru_cache(maxsize=1)(self._load)
        self._problem = lru_cache(maxsize=16)(self._draw)

    def application(self) -> Starlette:
        routes = [
            ("GET", "/", self._page),
            ("GET", "/version", self._tell_version),
            ("GET", "/static/{name}", self._static),
            ("POST", "/mark", self._mark),
        ]
        return Starlette(routes=[Route(path, _guarded(to), methods=[method]) for method, path, to in routes])

    def _saved(self) -> dict[Path, tuple[int, int]]:
        found = {}
        for path in (
            [self._root / "course.toml", *self._folder.rglob("*")] if self._root and self._folder else ()
        ):
            # An editor's swap files change at every key, and come and go.
            if not path.name.startswith((".", "#")) and not path.name.endswith(("~", ".pyc")):
                with suppress(OSError):
                    if path.is_file():
                        found[path] = (facts := path.stat()).st_mtime_ns, facts.st_size
        return found

    def _version(self) -> str:
        return short_digest(sorted(self._saved().items()))

    def _load(self, version: str) -> Bank:
        bank = load_bank(self._folder if self._folder and self._folder.is_dir() else None)
        bank.forget_helpers()
        return bank

    def _draw(self, version: str, exercise: str, seed: int, notation: str) -> Problem:
        bank = self._bank(version)
        with _limited():
            return bank[bank.check_id(exercise)].variant(seed, notation=notation)

    def _wanted(self, request: Request, version: str) -> dict[str, Any]:
        """By default the exercise that was saved last, in the course's notation."""
        bank, query = self._bank(version), request.query_params
        saved = self._saved()
        latest = (path.stem.replace("_", "-") for path in sorted(saved, key=saved.__getitem__, reverse=True))
        exercise = query.get("exercise") or next(filter(bank.is_own, latest), next(iter(bank), ""))
        seed = query.get("seed", "")
        number = int(seed) if seed.isdecimal() and len(seed) < 18 else 0
        return {"exercise": exercise, "seed": number, "notation": query.get("notation", "")}

    def _shown(self, version: str, exercise: str, seed: int, notation: str) -> Problem:
        usual = find_course(self._root).notation if self._root else DEFAULT
        return self._problem(version, exercise, seed, notation or usual)

    async def _page(self, request: Request) -> Response:
        version = self._version()
        bank, wanted = self._bank(version), self._wanted(request, version)
        own = list(filter(bank.is_own, bank))
        values = {
            **BOX_HELPERS, **wanted, "version": version, "books": book_names(),
            "groups": {"Your course": own, "The bank": [name for name in bank if name not in own]},
        }  # fmt: skip
        try:
            problem = self._shown(version, **wanted)
            page = render(self._root, "web/preview.html", problem=problem, error=None, **values)
        except PolhodeError as error:
            page = render(
                None, "web/preview.html", problem=None, error=error, source=_around(error), **values
            )
        return HTMLResponse(page)

    async def _mark(self, request: Request) -> Response:
        """How each answer is read, and its verdict. One answer may change the marks of the next."""
        version = self._version()
        try:
            answers = {label: str(text) for label, text in (await request.json()).items()}
            problem = self._shown(version, **self._wanted(request, version))
        except (PolhodeError, ValueError, AttributeError) as error:
            return PlainTextResponse(str(error), HTTPStatus.BAD_REQUEST)
        judgements, marked = judge_problem(problem, answers), {}
        for part in problem.parts:
            if (text := answers.get(part.label)) and part.label in judgements:
                reading = reading_in([problem], part.label, answers)
                marked[part.label] = {
                    "reading": render(self._root, "web/reading.html", reading=reading, text=text),
                    "verdict": render(
                        self._root, "web/tried.html", part=part, judgement=judgements[part.label]
                    ),
                }
        return JSONResponse(marked)

    async def _tell_version(self, request: Request) -> Response:
        return PlainTextResponse(self._version())

    async def _static(self, request: Request) -> Response:
        templates, name = environment(self._root), request.path_params["name"]
        if name not in _STATIC or not templates.loader:
            return Response(None, HTTPStatus.NOT_FOUND)
        return Response(templates.loader.get_source(templates, f"web/{name}")[0], media_type=_STATIC[name])


def _guarded(handler: Callable[[Request], Awaitable[Response]]) -> Callable[[Request], Awaitable[Response]]:
    async def endpoint(request: Request) -> Response:
        # Not for a site elsewhere, even one whose name has been pointed at this machine.
        foreign = request.method == "POST" and is_from_another_site(request.headers)
        if foreign or request.url.hostname not in (_HOST, "localhost"):
            return Response(None, HTTPStatus.FORBIDDEN)
        response = await handler(request)
        page = bytes(response.body).decode() if isinstance(response, HTMLResponse) else ""
        response.headers.update(confining_headers(page))
        return response

    return endpoint


@contextmanager
def _limited() -> Iterator[None]:
    """An endless loop becomes an error at its line, where the system has alarms."""

    def stop(*_: object) -> None:
        raise PolhodeError(
            f"This was still running after {_LONGEST_SECONDS} s.", mend="Look for an endless loop."
        )

    if sys.platform == "win32":
        yield
        return
    signal.signal(signal.SIGALRM, stop)
    signal.alarm(_LONGEST_SECONDS)
    try:
        yield
    finally:
        signal.alarm(0)


def _around(error: PolhodeError) -> list[tuple[int, str]]:
    """The author's lines about the one at fault, with their numbers."""
    with suppress(OSError, PolhodeError):
        if error.file and error.line:
            lines = decode(Path(error.file).read_bytes(), str(error.file)).splitlines()
            return [pair for pair in enumerate(lines, 1) if abs(pair[0] - error.line) <= _LINES_AROUND]
    return []
