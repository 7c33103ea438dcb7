"""What counts when a run brings new files to a class that was graded before. Attempts are never mixed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import UTC

from grader.errors import PolhodeError
from grader.grading.handed_in import HandedIn, Source
from grader.submissions.submission import Collection, Submission


def merge(
    earlier: HandedIn, new: Collection, source: Source, assigned: Mapping[str, str]
) -> tuple[HandedIn, list[str]]:
    """Everything that counts after this run, and what to say about it."""
    kept, sources, notices = {}, {}, []
    given_away = [_texts(new.submissions[id_]) for id_ in assigned.values() if id_ in new.submissions]
    for student, submission in earlier.submissions.items():
        was = earlier.sources[student]
        if student in new.submissions and was.simulated != source.simulated:
            if source.simulated:
                raise PolhodeError(
                    "These submissions are simulated, and would replace real ones that were graded before.",
                    mend="Rehearse in a copy of the course, or use --fresh to forget the real ones.",
                )
        elif student not in new.submissions and _texts(submission) in given_away and source.repeats(was):
            notices.append(f"{student}: the file graded before is now assigned to another student.")
        else:
            kept[student], sources[student] = submission, was
    if count := len(kept.keys() - new.submissions.keys()):
        earlier_ones = f"{count} earlier submission{'s' * (count > 1)}"
        notices.append(f"Kept and regraded {earlier_ones}. To start afresh, use --fresh.")
    for student, submission in new.submissions.items():
        kept[student], notice = _choose(kept[student], submission) if student in kept else (submission, "")
        if kept[student].answers is submission.answers:
            sources[student] = source
        notices += [f"{student}: {notice}"] if notice else []
    # A file is listed until it counts for someone, or until the paths that held it are graded again.
    listed = {file.file for file in new.unmatched}
    unmatched = {
        file: was
        for file, was in earlier.unmatched.items()
        if not source.repeats(was)
        and file.file not in listed
        and assigned.get(file.file) not in new.submissions
    }
    return HandedIn(kept, sources, unmatched | dict.fromkeys(new.unmatched, source)), notices


def over_received(files: Collection, received: Mapping[str, Submission]) -> Collection:
    """What the web page `received`, and in its place any of the instructor's `files` that is not older."""
    submissions = {**received, **files.submissions}
    for student in received.keys() & files.submissions.keys():
        hand_in = received[student]
        chosen, _ = _choose(hand_in, files.submissions[student])
        if not chosen.submitted_at:
            chosen = replace(chosen, notes=(*chosen.notes, _replacement_note(hand_in)))
        submissions[student] = chosen
    return replace(files, submissions=submissions)


def is_replaced(hand_in: Submission, notes: Sequence[str]) -> bool:
    """Whether these are the notes of a file that was graded in place of this hand-in."""
    return hand_in.submitted_at is not None and _replacement_note(hand_in) in notes


def _replacement_note(hand_in: Submission) -> str:
    # The page offers its hand-ins to every run, and a loose file has no time by which to stay ahead of them.
    assert hand_in.submitted_at
    when = f"{hand_in.submitted_at.astimezone(UTC):%Y-%m-%d %H:%M:%S} UTC"
    return f"A file that your instructor has from you counts in place of your hand-in of {when}."


def _choose(old: Submission, new: Submission) -> tuple[Submission, str]:
    if is_replaced(new, old.notes):
        return old, ""
    if old.submitted_at and new.submitted_at and new.submitted_at < old.submitted_at:
        return old, "the file given now is older than the one graded before, which still counts."
    if _texts(old) and not _texts(new):
        flag = " ".join(["A later file gave no answers, so the earlier one still counts.", *new.flags])
        return replace(old, flags=tuple(dict.fromkeys([*old.flags, flag]))), ""
    if _texts(old) != _texts(new):
        return new, "the file given now replaces the one graded before."
    if new.submitted_at:
        return new, ""
    # A loose copy of the same answers says nothing new about when they came.
    return replace(new, submitted_at=old.submitted_at, late=old.late or new.late), ""


def _texts(submission: Submission) -> dict[str, str]:
    return {label: answer.text for label, answer in submission.answers.items() if answer.text}
