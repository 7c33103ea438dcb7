"""Which of a student's attempts counts, and how late it is. Every channel comes through `count`."""

import ast
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta, tzinfo
from functools import partial

from grader.code_parts.workbook import Workbook
from grader.files import short_digest
from grader.grading.deadline import Deadline
from grader.notices import Notice
from grader.submissions.programs import Statement, function_key
from grader.submissions.scans import Scan, is_picture_or_pdf, scans_of
from grader.submissions.submission import Attempt


@dataclass(frozen=True, slots=True)
class Timing:
    """When some work is taken to have come, and what follows from that."""

    time: datetime | None = None
    late: bool = False
    penalty: float | None = 0  # in percent. None: one is due, but nobody knows how late the work is
    wanted: bool = True  # it may displace earlier work
    doubted: Attempt | None = None  # it was seen much later than `time`, and has the benefit of the doubt


@dataclass(frozen=True, slots=True)
class Counted:
    attempt: Attempt
    timing: Timing
    notices: tuple[Notice, ...]  # the attempt's own, and those on how it was picked
    scans: tuple[Scan, ...] = ()  # of every attempt: a person who marks is shown them all


@dataclass(frozen=True, slots=True)
class _Entry:
    attempt: Attempt
    work: str  # equal for the same answers, and empty for none
    order: tuple[object, ...]
    typed: str  # as `work`, leaving scans aside


def count(
    attempts: Iterable[Attempt],
    deadline: Deadline,
    *,
    stated: datetime | None = None,
    allowance: timedelta = timedelta(),
    zone: tzinfo = UTC,
    scans_count: bool = False,
) -> Counted | None:
    """The latest attempt that holds answers, unless it is too late and an earlier one was not.

    `stated` is when the instructor says that the work came. A doubt of less than `allowance` goes unlisted.
    With `scans_count`, a new PDF or photo is new work too; but scans alone never displace typed answers.
    """
    if not (entries := _in_order(attempts, scans_count)):
        return None
    answered = [entry for entry in entries if entry.work] or entries
    standing = max(entry.attempt.standing for entry in answered)
    candidates = [entry for entry in answered if entry.attempt.standing == standing]
    timings = {
        work: _first_timing([e.attempt for e in entries if work in (e.work, e.typed)], deadline, allowance)
        for work in {entry.work for entry in answered}
    }
    if stated:
        unsure = [e for e in candidates if (a := timings[e.work].doubted) and _may_have_come(a, stated)]
        timings[(unsure or candidates)[-1].work] = _timing(Attempt("", time=stated), deadline, allowance)
    chosen = ([entry for entry in candidates if timings[entry.work].wanted] or candidates)[-1]
    timing, notices = timings[chosen.work], _about(chosen.attempt, chosen.attempt.notices)
    notices += _about(chosen.attempt, _on_lateness(timing, deadline, zone))
    for other in entries:
        if scans_count and not other.typed and not other.work and (scans := scans_of(other.attempt)):
            if _timing(other.attempt, deadline, allowance).late and not timing.late:
                late = Notice.of("late-scans", _names(scans), other=_when(other.attempt, zone))
                notices += _about(other.attempt, [late])
        elif other.work != chosen.work:
            unwanted = other.attempt.standing == standing and not timings.get(other.work, Timing()).wanted
            notices += _about(other.attempt, _on_passing_over(other, chosen, unwanted, zone))
    if copy := _with_anothers_time(chosen.work, entries):
        notices += _about(copy, [Notice.of("same-time", source=copy.source, when=_when(copy, zone))])
    every = {scan.digest: scan for entry in (*entries, chosen) for scan in scans_of(entry.attempt)}
    return Counted(chosen.attempt, timing, tuple(dict.fromkeys(notices)), tuple(every.values()))


def _with_anothers_time(work: str, entries: Sequence[_Entry]) -> Attempt | None:
    """An LMS that numbers no attempts dates them by a separate list, which may be out of date."""
    dated = [each for each in entries if (a := each.attempt).account and a.time and not a.sequence]
    taken = {(each.attempt.source, each.attempt.time) for each in dated if each.work not in ("", work)}
    copies = (each.attempt for each in dated if each.work == work)
    return next((copy for copy in copies if (copy.source, copy.time) in taken), None)


def with_scans_marked(counted: Counted, *, typed_parts: bool) -> Counted:
    """Where a person marks, a PDF or photo is no fault. It is one if it came in place of typed answers."""
    names, attempt = {scan.name for scan in counted.scans}, counted.attempt

    def is_no_fault(notice: Notice) -> bool:
        if notice.code == "unread":  # any other file may be answers that are damaged
            return notice.subject in names and (not typed_parts or is_picture_or_pdf(notice.subject))
        if notice.code == "all-blank":
            return not typed_parts
        return notice.code == "not-marked" and notice.subject in names

    notices = [notice for notice in counted.notices if not is_no_fault(notice)]
    if typed_parts and any(map(is_picture_or_pdf, names)) and not attempt.holds_answers:
        notices.append(Notice("only-scans", _names(counted.scans), about=attempt.id))
    return replace(counted, notices=tuple(notices))


def _names(scans: Iterable[Scan]) -> str:
    return ", ".join(scan.name for scan in scans)


def _in_order(attempts: Iterable[Attempt], scans_count: bool) -> list[_Entry]:
    every = list(attempts)
    every = [attempt for attempt in every if not attempt.simulated] or every
    typed = [_work(attempt) if len(every) > 1 else "?" * attempt.holds_answers for attempt in every]
    works = [
        own + "".join(sorted(scan.digest for scan in scans_of(attempt)))
        if scans_count and (own or not any(typed))
        else own
        for attempt, own in zip(every, typed, strict=True)
    ]

    def date(attempt: Attempt, work: str) -> datetime:
        if attempt.time:
            return attempt.time
        if attempt.sequence:  # it came before whatever the LMS numbers higher, whichever we saw first
            return min(a.seen for a in every if a.source == attempt.source and a.sequence >= attempt.sequence)
        # A copy with no time says nothing new about when its answers came.
        copies = [other for other, its in zip(every, works, strict=True) if work and its == work]
        times = [copy.time for copy in copies if copy.time]
        return min(times or [copy.seen for copy in (attempt, *copies)])

    def order(a: Attempt, work: str) -> tuple[object, ...]:
        return date(a, work).timestamp(), bool(a.source), a.sequence, bool(work), a.rank, a.name, a.id

    entries = [_Entry(a, work, order(a, work), own) for a, work, own in zip(every, works, typed, strict=True)]
    return sorted(entries, key=lambda entry: (entry.order, bool(entry.attempt.time)))


def _work(attempt: Attempt) -> str:
    """A digest of what is marked. A new comment, or a notebook saved again, changes nothing.

    Code counts whole, since a function's result may rest on any line beside it.
    """
    if attempt.lost or not attempt.holds_answers:
        return attempt.id * attempt.lost
    texts = attempt.texts
    functions = [key for key in texts if key.endswith(function_key(""))]
    code = [attempt.answers[key] for key in (*functions, *attempt.unsaved)]
    typed = {label: text.split() for label, text in sorted(texts.items()) if label not in functions}
    in_notebook = any(answer.cell for answer in code)
    programs = [
        each for each in (Workbook(attempt).programs if code else ()) if in_notebook or not each.is_notebook
    ]
    return short_digest(typed, sorted(list(map(_meaning, each.statements)) for each in programs))


def _meaning(statement: Statement) -> str:
    try:
        return ast.dump(statement.node) if statement.node else statement.source
    except (RecursionError, ValueError):  # too deep, or a number too long, to write out
        return statement.source


def _first_timing(copies: Sequence[Attempt], deadline: Deadline, allowance: timedelta) -> Timing:
    """The same answers keep their first time. A loose file, which nothing dates, is no evidence."""
    dated = [copy for copy in copies if copy.time or copy.late is not None]
    return min(
        map(partial(_timing, deadline=deadline, allowance=allowance), dated),
        key=lambda t: (t.late, bool(t.doubted), not t.time, t.time.timestamp() if t.time else 0),
        default=Timing(),
    )


def _timing(attempt: Attempt, deadline: Deadline, allowance: timedelta) -> Timing:
    if attempt.time is None:
        # The LMS does not know of an extension that was given elsewhere.
        late = bool(attempt.late) and not deadline.extended
        return Timing(None, late, None if late and deadline.rule else 0, not late or bool(deadline.rule))
    earliest = min(attempt.not_before or attempt.time, attempt.time)
    periods = deadline.periods(earliest)
    sure = deadline.periods(attempt.time) == periods
    return Timing(
        attempt.time if sure else deadline.end_of(periods),
        periods > 0,
        deadline.penalty(earliest),
        deadline.takes(earliest),
        attempt if deadline.periods(attempt.time - allowance) > periods else None,
    )


def _may_have_come(attempt: Attempt, moment: datetime) -> bool:
    return attempt.not_before is not None and attempt.not_before <= moment


def _on_lateness(timing: Timing, deadline: Deadline, zone: tzinfo) -> Iterator[Notice]:
    if timing.penalty is None:
        yield Notice("late-untimed")
    elif timing.late and deadline.rule is None:
        yield Notice("late-no-rule")
    if timing.doubted:
        yield Notice.of("maybe-late", when=_when(timing.doubted, zone))


def _on_passing_over(entry: _Entry, chosen: _Entry, unwanted: bool, zone: tzinfo) -> Iterator[Notice]:
    other, counted = entry.attempt, chosen.attempt
    names = {"other": _when(other, zone), "counted": _when(counted, zone)}
    later = entry.order > chosen.order
    dated = (other.time and counted.time) or (other.sequence and counted.sequence)
    # With no times to go by, a copy that is no older than what counts may be the one that was meant.
    unordered = not dated and other.seen >= counted.seen
    faults = (notice for notice in other.notices if notice.code in ("unread", "misfiled"))
    if not entry.work:
        if later or unordered:
            yield from (Notice.of("later-blank", when=names["other"], **names), *faults)
    elif later and unwanted:
        yield Notice.of("later-late", **names)
    elif (later or unordered) and counted.standing < 1 and other.texts.items() - counted.texts.items():
        yield from (Notice.of("rival", **names), *faults)
    elif other.source not in ("web", "git", "Gradescope") or other.source != counted.source:
        yield Notice.of("superseded", **names)  # on a platform, students know that they replace their work


def _when(attempt: Attempt, zone: tzinfo) -> str:
    return f"{attempt.time.astimezone(zone):%Y-%m-%d %H:%M %Z}" if attempt.time else attempt.name


def _about(attempt: Attempt, notices: Iterable[Notice]) -> list[Notice]:
    return [replace(notice, about=attempt.id) for notice in notices]
