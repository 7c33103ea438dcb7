"""Sessions that begin with an LTI launch. Each has a short-lived address, which only its LMS may frame.

A private link never ends, so it is never put where a browser's history or the LMS's page could keep it. And
since the address is all that a visit needs, it works where a frame may keep no cookie.
"""

import re
import secrets
import time
from collections.abc import Mapping
from dataclasses import dataclass, field

from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from grader.course.roster import Student
from grader.database.connection import Database
from grader.files import digest_of, short_digest
from grader.lti.accounts import Role
from grader.lti.people import People, Person, current_ids
from grader.lti.registration import Registry
from grader.web.app import OWNER, WHY_UNKNOWN
from grader.web.catalogue import Catalogue
from grader.web.links import Staff

_HOURS = 12
_MOST_STRANGERS = 20_000
_REMEMBERED_SECONDS = 30 * 86_400  # after its end, so that an old tab is told what to do
_ENDED = (
    "This visit has ended. Open the activity again from your course page. Your saved work is still there."
)


def framed_by(headers: MutableHeaders, origins: str) -> None:
    policy = headers.get("Content-Security-Policy", "")
    headers["Content-Security-Policy"] = policy.replace(
        "frame-ancestors 'none'", f"frame-ancestors {origins}"
    )


def staff_of(person: Person) -> Staff:
    account = person.account
    name = account.name or account.email or f"LMS user {account.user}"
    return Staff(name, person.role == Role.INSTRUCTOR, short_digest(*account.key))


@dataclass(frozen=True, slots=True)
class Session:
    origin: str | None  # of the LMS, while it is registered and its course is connected
    person: Person | None  # until the visit ends

    def owner(self, students: Mapping[str, Student]) -> str | None:
        """Found at each request, so that a new role, a corrected match or a departure counts at once."""
        if self.person is None or self.person.role == Role.NONE:
            return None
        if self.person.role != Role.STUDENT:
            return staff_of(self.person).owner
        id_ = self.person.student
        return id_ if id_ in students else current_ids(list(students.values())).get(id_)


@dataclass(frozen=True, slots=True)
class Sessions:
    database: Database
    # A session's path is new and random, so a path that is none now never will be.
    _strangers: set[str] = field(default_factory=set)

    def open(self, person: Person) -> str:
        """The path of its first page. A digest of all of it is stored, so a student's never opens /i/."""
        path, now = f"{'s' if person.role == Role.STUDENT else 'i'}/{secrets.token_hex(16)}", time.time()
        with self.database.transaction():
            self.database.query("DELETE FROM lti_sessions WHERE until < ?", now - _REMEMBERED_SECONDS)
            row = (digest_of(path.encode()), person.course, person.account.user, now + _HOURS * 3600)
            self.database.query("INSERT INTO lti_sessions VALUES (?, ?, ?, ?)", *row)
        return path

    def find(self, path: str) -> Session | None:
        if path in self._strangers:
            return None
        statement = "SELECT course, user, until FROM lti_sessions WHERE digest = ?"
        for course, user, until in self.database.query(statement, digest_of(path.encode())):
            origins = {each.id: platform.origin for platform, each in Registry(self.database).connected()}
            running = course in origins and time.time() < until
            return Session(origins.get(course), People(self.database).find(course, user) if running else None)
        if len(self._strangers) >= _MOST_STRANGERS:
            self._strangers.clear()
        self._strangers.add(path)
        return None


@dataclass(frozen=True, slots=True)
class Admitting:
    """Middleware that lets LTI sessions into the pages. Requests with a private link pass unchanged."""

    pages: ASGIApp
    sessions: Sessions
    catalogue: Catalogue

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        found = re.match(r"/([si]/[0-9a-f]{32})(/|$)", scope.get("path", ""))
        if not (session := found and self.sessions.find(found[1])):
            return await self.pages(scope, receive, send)

        async def framing(message: Message) -> None:
            if message["type"] == "http.response.start" and session.origin:
                headers = MutableHeaders(scope=message)
                framed_by(headers, f"'self' {session.origin}")
                # With no cookie in the frame, an older browser shows that a form is ours only by its origin.
                headers["Referrer-Policy"] = "same-origin"
            await send(message)

        admitted = {OWNER: session.owner(self.catalogue.students()), WHY_UNKNOWN: _ENDED}
        return await self.pages({**scope, **admitted}, receive, framing)
