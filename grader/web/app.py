"""The web application: its routes, and the checks on every request (link, rate limit, size, origin)."""

import asyncio
import logging
import math
import re
import time
from collections import defaultdict
from collections.abc import Awaitable, Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from http import HTTPStatus
from typing import TypeAlias

from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route

from grader.errors import PolhodeError
from grader.handouts.templating import environment
from grader.reading.budget import if_brief
from grader.web import regrading, student_actions, student_pages
from grader.web.catalogue import Catalogue
from grader.web.forms import Posted, read_form
from grader.web.guard import confining_headers, is_from_another_site
from grader.web.links import Links, Staff
from grader.web.request_limits import LARGEST_TYPING, LARGEST_UPLOAD, MOST_WAITING, TOO_LARGE, Allowance
from grader.web.staff_routes import OPEN_TO_ASSISTANTS, STAFF_PAGES
from grader.web.staff_visit import only_for_the_instructor
from grader.web.visit import Refusal, Visit, not_found, redirect

Handler: TypeAlias = Callable[[Visit], Response]

_PAGES: tuple[tuple[str, str, Handler], ...] = (
    ("GET", "/s/{token}", student_pages.assignments),
    ("POST", "/s/{token}/-/submit", student_actions.submit),
    ("GET", "/s/{token}/{name}", student_pages.problems),
    ("POST", "/s/{token}/{name}", student_actions.post_form),
    ("POST", "/s/{token}/{name}/-/submit", student_actions.submit),
    ("POST", "/s/{token}/{name}/preview", student_pages.preview),
    ("POST", "/s/{token}/{name}/draft", student_actions.save_draft),
    ("GET", "/s/{token}/{name}/receipts/{receipt}", student_pages.receipt),
    ("GET", "/s/{token}/{name}/marks", student_pages.marks),
    ("GET", "/s/{token}/{name}/files/{digest}", student_pages.attachment),
    ("GET", "/s/{token}/{name}/regrade", regrading.form),
    ("POST", "/s/{token}/{name}/regrade", regrading.ask),
    *STAFF_PAGES,
)
# Previews, drafts and the rest each have their own threads, and their own allowance for each link. So no
# amount of typing stands in the way of a hand-in, and no preview waits behind those who wait for the disk.
_THREADS: dict[Handler | None, int] = {student_pages.preview: 4, student_actions.save_draft: 1, None: 8}
_SHORT_PREVIEW = 1024  # bytes. Most such take less time to read than to pass to a thread and back
_STATIC = {
    **dict.fromkeys(("page.css", "staff.css"), "text/css"),
    **dict.fromkeys(("answering.js", "boxes.js", "grid.js", "staff.js"), "text/javascript"),
}
_MOST_DISCARDED = 200 * 2**20  # a browser shows no reply until it has sent everything
_UPLOAD_SECONDS = 300
_UNKNOWN_LINK = (
    "This link is not valid. It may be incomplete, or may have been replaced. Ask your instructor."
)
# Keys of a request's scope, which a launch from an LMS sets in place of a private link.
OWNER, WHY_UNKNOWN = "polhode.owner", "polhode.why_unknown"
_log = logging.getLogger(__name__)


def application(
    catalogue: Catalogue, links: Links, first: Sequence[tuple[str, str, Handler]] = ()
) -> Starlette:
    """The pages in `first` take the place of ours at the same path."""
    gate = _Gate(catalogue, links)
    routes = [
        Route(path, gate.guarding(handler), methods=[method]) for method, path, handler in (*first, *_PAGES)
    ]
    routes += [Route("/", gate.front_page), Route("/static/{name}", gate.static)]
    app = Starlette(routes=routes, exception_handlers={404: gate.lost, 405: gate.lost})
    app.router.redirect_slashes = False  # it would name our own address, and not the proxy's
    return app


class _Gate:
    def __init__(self, catalogue: Catalogue, links: Links) -> None:
        self._catalogue, self._links = catalogue, links
        self._last_read = catalogue.as_last_read()
        self._allowances: dict[tuple[str | None, Handler | None], Allowance] = defaultdict(Allowance)
        self._pools = {lane: ThreadPoolExecutor(threads) for lane, threads in _THREADS.items()}

    async def front_page(self, request: Request) -> Response:
        return self._visit(request).page("front.html")

    async def static(self, request: Request) -> Response:
        if (name := request.path_params["name"]) not in _STATIC:
            return self._visit(request).refuse(not_found())
        templates = environment(self._catalogue.root)
        assert templates.loader
        source = templates.loader.get_source(templates, f"web/{name}")[0]
        return Response(source, 200, confining_headers() | {"Cache-Control": "max-age=600"}, _STATIC[name])

    async def lost(self, request: Request, error: Exception) -> Response:
        if slashed := re.fullmatch(r"/[si]/(?:\w+/)?([\w-]+)/", request.scope["path"], re.ASCII):
            return redirect(f"../{slashed[1]}")
        return self._visit(request).refuse(not_found())

    def guarding(self, handler: Handler) -> Callable[[Request], Awaitable[Response]]:
        async def endpoint(request: Request) -> Response:
            try:
                return await self._serve(handler, request)
            except (ClientDisconnect, TimeoutError):
                message = "The request was cut short, so nothing was saved. Send it again."
                return self._visit(request).refuse(Refusal(HTTPStatus.REQUEST_TIMEOUT, message))

        return endpoint

    def _catalogue_for(self, handler: Handler | None) -> Catalogue:
        return self._last_read if handler is student_pages.preview else self._catalogue

    def _visit(self, request: Request, owner: str | None = None, handler: Handler | None = None) -> Visit:
        now = datetime.now(UTC)
        wants_json = request.headers.get("accept", "").startswith("application/json")
        path, params = request.scope["path"], request.path_params
        catalogue, query = self._catalogue_for(handler), request.query_params
        return Visit(catalogue, self._links, owner, path, params, Posted(), now, wants_json, query)

    def _owner(self, request: Request, handler: Handler) -> str | None:
        students = self._catalogue_for(handler).students()  # first: a new roster may change whose a link is
        owner: str | None = request.scope.get(OWNER, self._links.owner(request.path_params["token"]))
        if request.scope["path"].startswith("/i/"):
            return owner if Staff.of(owner) else None
        return owner if owner in students else None

    async def _serve(self, handler: Handler, request: Request) -> Response:
        owner, typing = self._owner(request, handler), handler in _THREADS
        lane = handler if typing else None
        if request.method == "POST" and is_from_another_site(request.headers, lambda: self._links.base):
            message = "This form was sent from another site, or your browser blocks this site's cookie."
            return self._visit(request).refuse(Refusal(HTTPStatus.FORBIDDEN, message))
        if owner is None:
            message = request.scope.get(WHY_UNKNOWN, _UNKNOWN_LINK)
            return await self._turn_away(request, None, not_found(message))
        if (staff := Staff.of(owner)) and not staff.instructor and handler not in OPEN_TO_ASSISTANTS:
            return await self._turn_away(request, owner, only_for_the_instructor())
        allowance = self._allowances[owner, lane]
        if allowance.waiting >= MOST_WAITING or allowance.seconds_to_wait():
            return await self._turn_away(request, owner, _too_often(allowance))
        allowance.waiting += 1
        try:
            most = LARGEST_TYPING + (0 if typing else LARGEST_UPLOAD)
            body, whole = await _read_body(request, most)
            visit = self._visit(request, owner, handler)
            async with allowance.turn:
                if allowance.seconds_to_wait():
                    handler = _refusing(_too_often(allowance))
                elif not whole:
                    handler = _refusing(_too_large(typing=typing))
                answer = partial(_answer, handler, visit, request, body, whole)
                is_short = lane is student_pages.preview and len(body) <= _SHORT_PREVIEW
                if not (done := if_brief(answer) if is_short else None):
                    done = await asyncio.wrap_future(self._pools[lane].submit(answer))
                response, seconds = done
                allowance.spend(len(body), 0 if staff else seconds)  # a quick marker is not to be slowed
            return response
        finally:
            allowance.waiting -= 1

    async def _turn_away(self, request: Request, owner: str | None, refusal: Refusal) -> Response:
        """Only enough of the request is kept to give back what was typed."""
        body, _ = await _read_body(request, LARGEST_TYPING // 8)
        return _answer(_refusing(refusal), self._visit(request, owner), request, body, False)[0]


def _too_often(allowance: Allowance) -> Refusal:
    seconds = math.ceil(allowance.seconds_to_wait()) + 1
    message = f"Your link has sent too many requests. Wait {seconds} seconds and try again."
    return Refusal(HTTPStatus.TOO_MANY_REQUESTS, message, seconds)


def _too_large(*, typing: bool) -> Refusal:
    message = "This is too long to be an answer." if typing else TOO_LARGE
    return Refusal(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, message)


def _refusing(refusal: Refusal) -> Handler:
    return lambda visit: visit.refuse(refusal)


async def _read_body(request: Request, most: int) -> tuple[bytes, bool]:
    """The body up to `most` bytes, and whether that is all of it."""
    body, size = bytearray(), 0
    if request.method == "POST":
        async with asyncio.timeout(_UPLOAD_SECONDS):
            async for chunk in request.stream():
                body += chunk[: most - len(body)]
                if (size := size + len(chunk)) > _MOST_DISCARDED:
                    break
    return bytes(body), size <= most


def _answer(
    handler: Handler, visit: Visit, request: Request, body: bytes, whole: bool
) -> tuple[Response, float]:
    """The response, and the processor time that it took."""
    started = time.thread_time()
    try:
        try:
            visit = replace(
                visit, posted=read_form(request.headers.get("content-type", ""), body, whole=whole)
            )
        except ValueError as error:
            if whole:
                raise Refusal(HTTPStatus.BAD_REQUEST, "This is not a form that can be read.") from error
        response = handler(visit)
    except Refusal as refusal:
        response = visit.refuse(refusal)
    except Exception as error:
        response = visit.refuse(_failure(error, visit))
    return response, time.thread_time() - started


def _failure(error: Exception, visit: Visit) -> Refusal:
    mendable = isinstance(error, PolhodeError)
    if mendable and visit.staff:
        return Refusal(HTTPStatus.UNPROCESSABLE_ENTITY, str(error))
    # The cause may quote the policy or the key, so a student is not told it.
    _log.error("%s failed: %s", ascii(visit.path), error, exc_info=not mendable)
    message = "The server could not do this, and the fault is not yours. Try again, or tell your instructor."
    return Refusal(HTTPStatus.SERVICE_UNAVAILABLE, message)
