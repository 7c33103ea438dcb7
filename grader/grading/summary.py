"""A run of grading in a few lines, for the terminal."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import fmean

from grader.checking.remarks import printable
from grader.grading.results_folder import results_folder
from grader.reports.class_feedback import CLASS_FEEDBACK
from grader.results import Change, Results, ReviewItem, points_text

_MOST_LINES = 10
_LONGEST_LINE = 300
_WITHOUT_SCORE = {
    "pending": "Waiting to be marked by hand", "held": "Held back", "missing": "Nothing received",
    "excused": "Excused",
}  # fmt: skip
_COUNTED = {"doubtful": "doubtful reading", "unreadable": "unreadable answer"}


def summary(results: Results, course_root: Path | None = None) -> str:
    """With `course_root`, it ends by saying what to open and what to post."""
    lines = map(printable, _lines(results))  # file names and answers come from students
    shown = [line if len(line) <= _LONGEST_LINE else f"{line[:_LONGEST_LINE]}…" for line in lines]
    if course_root:
        folder = results_folder(course_root, results.assignment)
        shown.append(f"Open {folder / 'report.html'}")
        if results.returnable:
            when = "To return the feedback" if results.settled else "When that is settled and regraded"
            shown.append(f"{when}, post this one file for the class: {folder / CLASS_FEEDBACK}")
        else:
            shown.append(f"To return the feedback, send each student their page from {folder / 'feedback'}")
    return "\n".join(shown)


def _lines(results: Results) -> Iterator[str]:
    scores = [student.score for student in results.students if student.score is not None]
    mean = f"; mean {fmean(scores):.1f} of {points_text(results.max_score)}" if scores else ""
    yield f"{results.assignment}: graded {len(scores)} of {len(results.students)} students{mean}."
    for status, words in _WITHOUT_SCORE.items():
        if ids := [student.id for student in results.students if student.status == status]:
            more = f" and {len(ids) - _MOST_LINES} more" if len(ids) > _MOST_LINES else ""
            yield f"{words}, score left empty: {', '.join(ids[:_MOST_LINES])}{more}."
    yield from _first(results.notices)
    yield from changed_scores(results)
    if results.review:
        yield "For you to look at:"
        yield from (f"  {line}" for line in open_items(results))
    if any(student.status == "pending" for student in results.students):
        yield f"To mark by hand, in your browser: polhode mark {results.assignment}"


def changed_scores(results: Results) -> Iterator[str]:
    if results.changes:
        yield "Scores that changed:"
        yield from (f"  {line}" for line in _first(list(map(_change, results.changes))))


def open_items(results: Results) -> Iterator[str]:
    yield from _first([_item(item) for item in results.review if item.kind not in _COUNTED])
    counts = Counter(item.kind for item in results.review if item.kind in _COUNTED)
    yield from (f"{count} {_COUNTED[kind]}{'s' * (count > 1)}" for kind, count in counts.items())


def _first(lines: Sequence[str]) -> Iterator[str]:
    yield from lines[:_MOST_LINES]
    if len(lines) > _MOST_LINES:
        yield f"… and {len(lines) - _MOST_LINES} more in the report"


def _change(change: Change) -> str:
    before, after = (points_text(score) or "no score" for score in (change.before, change.after))
    scores = f"{before} → {after}" if before != after else f"still {after}"
    return f"{change.student}: {scores}: {'; '.join(change.reasons)}"


def _item(item: ReviewItem) -> str:
    subject = item.answer if item.kind == "unmatched" else f"{item.student} {item.label}".strip()
    return printable(f"{subject}: {item.message}" if subject else item.message).replace("\n", " ")
