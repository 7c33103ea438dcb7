"""`polhode mark`: serves the staff pages on the marker's own computer."""

import sys
import threading
import webbrowser
from collections.abc import Iterator
from contextlib import closing, contextmanager
from urllib.parse import quote

from starlette.types import ASGIApp

from grader.course.course import Course
from grader.database.connection import Database
from grader.web.app import application
from grader.web.catalogue import Catalogue
from grader.web.links import DEFAULT_HOST, Links, Staff
from grader.web.server import AlreadyServedError, serve


def mark_locally(course: Course, name: str, staff: Staff, port: int, *, browser: bool) -> bool:
    """Returns at Ctrl-C; or at once, with False, if the course is being served and that server will do."""
    with closing(Database(course.root)) as database:
        known = Links(database)
        usual, link = known.own_url, f"{known.staff_url(staff)}/{quote(name, safe='')}/mark"
        path = link.removeprefix(known.base)

    @contextmanager
    def site(catalogue: Catalogue, links: Links) -> Iterator[ASGIApp]:
        address, catalogue.is_for_marking_only = links.own_url + path, True
        links.listen_at(usual)  # links.csv must not come to name a port that is gone tomorrow
        print(f"Mark at {address} until you press Ctrl-C.", file=sys.stderr, flush=True)
        if browser:  # a text browser would not return until it was closed
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        yield application(catalogue, links)

    try:
        serve(course, DEFAULT_HOST, port, None, site, greet=False)
    except AlreadyServedError:
        print(f"This course is being served already, so mark at {link}", file=sys.stderr)
        print(
            "If it is another `polhode mark` that is running, use the page that it opened.", file=sys.stderr
        )
        return False
    return True
