"""Review items that belong to no single answer: unmatched files, and policy lines with no effect."""

from collections import Counter
from collections.abc import Iterator, Sequence
from string import ascii_lowercase

from grader.course.corrections import some_of
from grader.course.key import Key
from grader.files import short_digest
from grader.grading.handed_in import HandedIn
from grader.grading.marking import Rules
from grader.grading.paper_marks import incomplete_marks
from grader.grading.policy import Policy
from grader.notices import Notice
from grader.reports.class_feedback import ReturnCodes
from grader.reports.policy_lines import policy_line
from grader.reports.review import notice_items, seen_line
from grader.results import ReviewItem, StudentResult, points_text
from grader.submissions.identity import exact_name
from grader.submissions.submission import Collection


def class_concerns(
    rules: Rules, handed_in: HandedIn, collection: Collection, students: Sequence[StudentResult]
) -> Iterator[ReviewItem]:
    """All but changed references, which are slow to find. `collection` includes what was `handed_in`."""
    policy = rules.policy
    files = {(upload.name, upload.digest) for run in handed_in.runs for upload in run.uploads}
    paths = Counter(name for name, _ in files)
    notices = [
        *collection.notices,
        *ReturnCodes.of(collection.by_student()).notices(),
        *incomplete_marks(policy, rules.course, rules.key),
    ]
    yield from notice_items(dict.fromkeys([*notices, *_surprises(rules, collection, students)]), policy.seen)
    for file in collection.unmatched:
        name = exact_name(file.file, file.digest) if paths[file.file] > 1 else file.file
        if not {name, file.file} & policy.seen.keys():
            lines = f"{policy_line(('file', name), 'ID')}\n# or: {seen_line(name)}"
            # Format 1 kept no such file, so there is nothing to read again.
            mend = " Assign it, and grade the path that holds it again." * (not file.digest)
            yield ReviewItem("unmatched", file.reason + mend, answer=file.file, line=lines, seen_key=name)


def _surprises(rules: Rules, collection: Collection, students: Sequence[StudentResult]) -> Iterator[Notice]:
    key, policy = rules.key, rules.policy
    everyone = {attempt.student for attempt in collection.attempts}
    real = {attempt.student for attempt in collection.attempts if not attempt.simulated}
    if real and everyone - real:
        yield Notice.of("simulated", count=len(everyone - real))
    if unbuilt := [student.id for student in students if student.id not in key.variants]:
        yield Notice.of("not-built", ", ".join(unbuilt), assignment=key.assignment)
    if gone := sorted(everyone - {student.id for student in students}):
        yield Notice("left", ", ".join(gone))
    yield from _changes_since(policy, students)
    if any(Notice("earlier-numbers") in student.notices for student in students):
        yield from _moved_labels(key, [*policy.drop, *policy.full_marks, *policy.accept])
    used = {(part.label, part.decision.answer) for s in students for part in s.parts if part.decision}
    for label, answers in policy.accept.items():
        for text in answers:
            if (label, text) not in used and label not in policy.drop:
                yield Notice.of("idle-accept", label, about=short_digest(text), answer=text)


def _changes_since(policy: Policy, students: Sequence[StudentResult]) -> Iterator[Notice]:
    """What the instructor has changed since some of the work was done, or was marked."""
    unseen: dict[str, list[str]] = {}
    reweighted: Counter[tuple[str, float, float]] = Counter()
    for student in students:
        for notice in student.notices:
            if notice.code == "added-later":
                unseen.setdefault(notice.subject, []).append(student.id)
        for part in student.parts:
            override = policy.override.get(student.id, {}).get(part.label)
            if override and part.decision and override.out_of not in (None, part.max_points):
                reweighted[part.label, override.out_of or 0, part.max_points] += override.rubric is not None
    for labels, ids in unseen.items():
        yield Notice.of("never-shown", labels, about=short_digest(ids), others=some_of(ids))
    for (label, old, new), count in reweighted.items():
        if count:
            then, now = points_text(old), points_text(new)
            yield Notice.of("rubric-points", label, about=short_digest(old, new), then=then, now=now)


def _moved_labels(key: Key, labels: Sequence[str]) -> Iterator[Notice]:
    """The labels in the policy that name another problem on an earlier handout than on today's."""
    numbers = {
        str(number)
        for old in key.earlier
        for number, (then, now) in enumerate(zip(old.slots, key.slots, strict=False), 1)
        if then.subject != now.subject
    }
    if moved := sorted({label for label in labels if label.rstrip(ascii_lowercase) in numbers}):
        yield Notice.of("other-problem", ", ".join(moved))
