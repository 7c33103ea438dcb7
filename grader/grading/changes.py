"""Whose score a regrading changed, and why."""

from collections import Counter
from collections.abc import Iterator, Sequence

from grader.results import Change, PartResult, StudentResult, points_text


def find_changes(
    before: Sequence[StudentResult], after: Sequence[StudentResult], *, upgraded: bool = False
) -> tuple[Change, ...]:
    """Those with the rarest reasons first, so that a dropped part does not bury an override.

    `upgraded` says that the earlier results are of format 1, which had other rules for attempts.
    """
    earlier = {student.id: student for student in before}
    changes = [
        Change(new.id, old.score, new.score, tuple(_reasons(old, new, upgraded)))
        for new in after
        if (old := earlier.get(new.id)) and (old.score, old.status) != (new.score, new.status)
    ]
    alike = Counter(change.reasons for change in changes)
    return tuple(sorted(changes, key=lambda change: alike[change.reasons]))


def _reasons(old: StudentResult, new: StudentResult, upgraded: bool) -> Iterator[str]:
    if new.status == "missing":
        yield "nothing handed in any more"
        return
    if "excused" in (old.status, new.status):
        yield "excused" if new.status == "excused" else "no longer excused"
        return
    if old.status == "missing":
        yield "handed in" if any(part.answer for part in new.parts) or new.flags else "marked by override"
    elif not old.parts and new.parts:
        yield "can now be marked"
    else:
        if old.status != new.status and "held" in (old.status, new.status):
            yield "held back" if new.status == "held" else "no longer held back"
        if upgraded and [part.answer for part in old.parts] != [part.answer for part in new.parts]:
            yield "another attempt counts under today's rule"
        if old.stamp and old.stamp != new.stamp:
            yield "marked against another handout"
        yield from _part_reasons(old, new)
    if (old.penalty_percent or 0) != (new.penalty_percent or 0):
        yield f"late penalty {old.penalty_percent or 0:g}% → {new.penalty_percent or 0:g}%"
        if upgraded and old.due != new.due:
            yield "the deadline is now the latest of the class's and of every extension"
        elif upgraded and old.submitted_at != new.submitted_at:
            yield "the work now keeps the earliest time at which it can have come"
        elif upgraded:
            yield "a late day is now a day on the course's clocks, or the late rule was edited"
    elif upgraded and old.parts and (old.earned, old.status) == (new.earned, new.status):
        yield "an override now keeps all its decimals"


def _part_reasons(old: StudentResult, new: StudentResult) -> Iterator[str]:
    earlier = {part.label: part for part in old.parts}
    yield from (f"{label} removed" for label in earlier if all(part.label != label for part in new.parts))
    for part in new.parts:
        was = earlier.get(part.label)
        if was is None:
            yield f"{part.label} added"
        elif was.dropped != part.dropped:
            yield f"{part.label} {'dropped' if part.dropped else 'counts again'}"
        elif was.points != part.points:
            before, after = (points_text(result.points) or "unmarked" for result in (was, part))
            yield f"{part.label} {before} → {after} ({_cause(was, part)})"


def _cause(old: PartResult, new: PartResult) -> str:
    if new.decision and old.decision and old.max_points != new.max_points:
        return "the part's points changed"
    if new.decision and new.decision.kind == "override":
        return f"marked by {new.decision.by}" if new.decision.by else "override"
    if new.decision and new.decision.kind == "everyone":
        return "full marks for everyone"
    if new.lapsed:
        return "the work has changed since it was marked"
    if old.answer != new.answer:
        return "new answer"
    if new.decision:
        return "answer accepted"
    if old.decision:
        words = {"override": "override removed", "accept": "no longer accepted"}
        return words.get(old.decision.kind, "no longer full marks for everyone")
    if old.max_points != new.max_points:
        return "the part's points changed"
    if old.method != new.method:
        return "method marks"
    if old.judgement.carried_from != new.judgement.carried_from:
        return "an earlier answer changed"
    return f"now judged {new.judgement.verdict}"
