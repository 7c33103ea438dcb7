"""The server's cache of the course's files. A file is read again when it changes, with no restart."""

import logging
import os
import threading
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar, cast

from grader.course.assignment import Assignment
from grader.course.course import Course, find_course
from grader.course.enrolment import class_files, enrolment_path
from grader.course.key import Key
from grader.course.roster import Student
from grader.database.store import Store
from grader.database.work import HandIn, RegradeRequest
from grader.errors import PolhodeError
from grader.grading.current import CurrentMarks, Sources
from grader.grading.freshness import Basis, basis_of, program_stamp
from grader.grading.handed_in import HandedIn, index_path, load_handed_in
from grader.grading.kept import load_kept
from grader.grading.marking import Rules
from grader.grading.policy import Policy, load_policy, policy_path, policy_without_faults
from grader.grading.results_folder import current_folder, earlier_results, results_folder
from grader.platforms.delivery import collected
from grader.platforms.record import record_folder
from grader.problem import Problem
from grader.results import Results, StudentResult
from grader.submissions.submission import Attempt, Collection
from grader.web.links import Links

Value = TypeVar("Value")
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Offer:
    """An assignment that is built, with the rules that grade it and the attempts that came as files."""

    rules: Rules
    assignment: Assignment
    filed: Mapping[str, Sequence[Attempt]]
    handed_in: HandedIn
    collection: Collection  # all that did not come through this server
    _unpacked: dict[str, tuple[Problem, ...]] = field(default_factory=dict)

    @property
    def course(self) -> Course:
        return self.rules.course

    @property
    def key(self) -> Key:
        return self.rules.key

    @property
    def policy(self) -> Policy:
        return self.rules.policy

    @property
    def name(self) -> str:
        return self.key.assignment

    @property
    def practice(self) -> bool:
        # Practice shows the answers, so an edit that has not been built must not turn it on.
        return self.key.practice and self.assignment.practice

    @property
    def results_folder(self) -> Path:
        return current_folder(results_folder(self.course.root, self.name))

    @property
    def has_code(self) -> bool:
        return bool(self.key.functions)

    def problems(self, student: str) -> tuple[Problem, ...]:
        if student not in self._unpacked:
            self._unpacked[student] = self.key.problems(student)
        return self._unpacked[student]


class Catalogue:
    """The course's assignments, students and results, as the server sees them.

    While a file has a mistake, its last good version is used, and `faults` tells the instructor.
    """

    def __init__(self, root: Path, links: Links) -> None:
        self.root = root
        self.about_lms: Callable[[], str | None] = lambda: None  # a line for the instructor's first page
        self.is_for_marking_only = False  # no student can reach these pages
        self._links = links
        self._looks_for_changes = True
        self._settings = root / "course.toml"
        self._roster = [*class_files(root), enrolment_path(root)]
        self._kept: dict[str, tuple[object, Any]] = {}
        self._faults: dict[str, str] = {}
        self._marks: dict[str, CurrentMarks] = defaultdict(CurrentMarks)
        self._attempts: dict[object, Attempt] = {}
        self._loading = threading.RLock()

    @property
    def faults(self) -> list[str]:
        """Those of an assignment that has been deleted are gone with it."""
        faults = [(name.partition(" ")[2], fault) for name, fault in self._faults.copy().items()]
        return list(dict.fromkeys(fault for name, fault in faults if not name or self._built_files(name)))

    def faults_for(self, assignment: str) -> list[str]:
        """The mistakes that its marks rest on. While there is one, they may not be what was meant."""
        faults = self._faults.copy().items()
        return [fault for name, fault in faults if name.partition(" ")[2] in ("", assignment)]

    def as_last_read(self) -> "Catalogue":
        """A view that does not ask the disk what has changed. It is for previews, which store nothing."""
        view = copy(self)
        view._looks_for_changes = False
        return view

    def course(self) -> Course:
        return self._current("course", [self._settings], lambda: find_course(self.root))

    def students(self) -> Mapping[str, Student]:
        # The folder itself changes when roster.csv gives way to roster.xlsx.
        return self._current("roster", [self.root, *self._roster], self._read_roster)

    def offer(self, name: str) -> Offer | None:
        """None unless the assignment is built. Raises if it has never been readable."""
        if known := self._last_read(f"offer {name}"):
            return cast("Offer", known)
        course = self.course()
        if not (files := self._built_files(name)):
            return None
        files += [self._settings, *self._roster]
        policy = policy_path(self.root, name)
        filed = [index_path(results_folder(self.root, name)), record_folder(course, name) / "record.json"]
        every = [*files, *filed, policy, policy.with_suffix(".csv")]
        return self._current(f"offer {name}", every, lambda: self._read_offer(name, files, filed))

    def offers(self) -> list[Offer]:
        offers = []
        for name in self.course().assignment_names():
            try:
                offers.append(self.offer(name))
            except PolhodeError:
                continue
        return list(filter(None, offers))

    def results(self, offer: Offer) -> Results:
        """The marks as they are now, whatever `grade` last wrote. The queue includes students' requests."""
        students, marks = list(self.students().values()), self._marks[offer.name]
        results = marks.of_class(self._sources(offer), students, self.collection(offer))
        asked = [
            replace(request.item, student=student)
            for student, request in self.regrade_requests(offer)
            if request.key not in offer.policy.seen
        ]
        return replace(results, review=(*asked, *results.review))

    def result(self, offer: Offer, student: Student) -> StudentResult:
        return self._marks[offer.name].of_student(
            self._sources(offer), student, self.attempts(offer, student)
        )

    def is_written(self, offer: Offer) -> bool:
        """Whether the files under `results/` hold the marks as they are now."""
        written, students = self._sources(offer).written, list(self.students().values())
        return written is not None and written.basis == basis_of(
            offer.rules, students, self.collection(offer)
        )

    def collection(self, offer: Offer) -> Collection:
        """All that has come, by any channel."""
        received = Collection(self._as_attempts(offer, self._store(offer).every_hand_in()))
        return offer.collection + received.for_class(list(self.students().values()))

    def attempts(self, offer: Offer, student: Student) -> list[Attempt]:
        received = self._as_attempts(offer, self._store(offer).hand_ins(student.id))
        return [*offer.filed.get(student.id, ()), *received]

    def regrade_requests(self, offer: Offer) -> list[tuple[str, RegradeRequest]]:
        """Each with its student's id of today."""
        ids = {id_: student.id for student in self.students().values() for id_ in student.former}
        ids |= {id_: id_ for id_ in self.students()}
        return [(ids[r.student], r) for r in self._store(offer).regrade_requests() if r.student in ids]

    def _built_files(self, name: str) -> list[Path]:
        """The assignment's settings and key, or nothing if either is missing."""
        files = [self.root / "assignments" / f"{name}.toml", self.course().key_path(name)]
        return files if all(map(os.path.isfile, files)) else []  # Path.is_file raises on too long a name

    def _store(self, offer: Offer) -> Store:
        return Store(self._links.database, offer.name)

    def _as_attempts(self, offer: Offer, hand_ins: Sequence[HandIn]) -> tuple[Attempt, ...]:
        """Kept where they hold no code, which may be large."""
        attempts = []
        for hand_in in hand_ins:
            name = (hand_in.student, hand_in.receipt, hand_in.received_at)
            attempts.append(self._attempts.get(name) or self._store(offer).as_attempt(hand_in))
            if not attempts[-1].files:
                self._attempts[name] = attempts[-1]
        return tuple(attempts)

    def _sources(self, offer: Offer) -> Sources:
        def read() -> tuple[Results | None, dict[str, Basis]]:
            written = earlier_results(self.root, offer.name)
            return written, load_kept(offer.results_folder, written).bases

        written, kept = self._current(f"results {offer.name}", [offer.results_folder / "results.json"], read)
        return Sources(offer.rules, offer.handed_in, written, kept)

    def _read_offer(self, name: str, built: list[Path], filed: list[Path]) -> Offer:
        """The key and the files are slow to read, so a change of policy alone keeps them."""
        course = self.course()
        unpacked: dict[str, tuple[Problem, ...]]
        rules, assignment, unpacked = self._current(
            f"key {name}", built, lambda: (Rules.without_policy(course, name), course.assignment(name), {})
        )
        try:
            policy = load_policy(course, rules.key)
            self._faults.pop(f"policy {name}", None)
        except PolhodeError as error:
            if self._kept.get(f"offer {name}", (None, None))[1] and f"policy {name}" not in self._faults:
                raise
            # There is no good version to keep to, and students must still be able to hand in.
            policy = policy_without_faults(course, rules.key)
            self._faults[f"policy {name}"] = str(error)
        rules = replace(rules, policy=policy)

        def read_files() -> tuple[HandedIn, Collection, dict[str, list[Attempt]]]:
            students, stored = (
                course.students(),
                load_handed_in(current_folder(results_folder(self.root, name))),
            )
            handed_in = stored.read_under(rules.intake(students), program_stamp())
            collection = (handed_in.collection + collected(course, rules.intake(students))).for_class(
                students
            )
            return handed_in, collection, collection.by_student()

        handed_in, collection, attempts = self._current(
            f"files {name}", [*built, *filed], read_files, policy.file
        )
        rules = replace(rules, extensions=collection.extensions)
        return Offer(rules, assignment, attempts, handed_in, collection, unpacked)

    def _read_roster(self) -> dict[str, Student]:
        self._roster = [*class_files(self.root), enrolment_path(self.root)]
        students = self.course().students()
        self._links.issue(students)
        return {student.id: student for student in students}

    def _last_read(self, name: str) -> object:
        return None if self._looks_for_changes else self._kept.get(name, (None, None))[1]

    def _current(self, name: str, paths: list[Path], read: Callable[[], Value], also: object = None) -> Value:
        if not self._last_read(name):
            stamp = [*map(_stamp, paths), also]
            if name not in self._kept or self._kept[name][0] != stamp:
                with self._loading:
                    self._read_again(name, stamp, read)
        value: Value | None = self._kept[name][1]
        if value is None:
            raise PolhodeError(self._faults.get(name, "It is being read again."))
        return value

    def _read_again(self, name: str, stamp: object, read: Callable[[], object]) -> None:
        stamped, value = self._kept.get(name, (None, None))
        if stamped == stamp:
            return
        try:
            value = read()
            self._faults.pop(name, None)
        except PolhodeError as error:
            self._faults[name] = str(error)
            if value is not None:
                _log.warning("%s Until it is fixed, its last good version is used.", error)
        self._kept[name] = stamp, value


def _stamp(path: Path) -> tuple[int, ...]:
    try:
        status = path.stat()
    except OSError:
        return ()
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino
