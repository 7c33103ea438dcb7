"""Finds which handout an attempt was done on, when `build --reissue` has given a student several."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from grader.course.frozen import variant_stamp
from grader.course.key import Key
from grader.notices import Notice
from grader.problem import Problem
from grader.results import PartResult, StudentResult
from grader.submissions.submission import LONG_AGO, Attempt


def has_stamp(problems: Sequence[Problem], stamp: str) -> bool:
    return _count_stamped(problems, stamp) > 0


def _count_stamped(problems: Sequence[Problem], stamp: str) -> int:
    """How many of them the handout with this stamp had, or 0. Some may have been added at the end since."""
    ends = range(len(problems), 0, -1) if stamp else ()
    return next((end for end in ends if variant_stamp(problems[:end]) == stamp), 0)


@dataclass(frozen=True, slots=True)
class Marked:
    """An attempt, marked against one set of problems."""

    problems: tuple[Problem, ...]
    parts: tuple[PartResult, ...]

    @property
    def stamp(self) -> str:
        return variant_stamp(self.problems)

    def has_stamp(self, stamp: str) -> bool:
        return has_stamp(self.problems, stamp)

    def added_since(self, stamp: str) -> list[str]:
        """The labels of the parts that the handout with this stamp lacked, if none of them is answered."""
        count = _count_stamped(self.problems, stamp) or len(self.problems)
        added = {part.label for each in self.problems[count:] for part in each.parts}
        parts = [part for part in self.parts if part.label in added and not (part.dropped or part.decision)]
        return [] if any(part.answer for part in parts) else [part.label for part in parts]

    def gains(self, other: "Marked") -> set[str]:
        """The labels of the answers that earn more here."""
        theirs = {part.label: part.judgement.credit for part in other.parts}
        return {part.label for part in self.parts if part.judgement.credit > theirs.get(part.label, 0)}

    def is_shown_by(self, labels: set[str]) -> bool:
        """Whether one of these answers fits too well for chance, as an option of a choice does not."""
        return any(
            part.label in labels and not part.form.options for each in self.problems for part in each.parts
        )


def as_it_was_set(
    key: Key, attempt: Attempt, stated: str | None, mark: Callable[[tuple[Problem, ...]], Marked]
) -> tuple[Marked, list[Notice]]:
    """`stated` is a stamp from the marking policy, which outranks the attempt's own."""
    editions = key.editions(attempt.student)
    marked = [mark(edition.problems(attempt.student)) for edition in editions]
    if stated:
        found = next((each for each in marked if each.has_stamp(stated.lower())), None)
    elif attempt.stamp and not any(each.has_stamp(attempt.stamp) for each in marked):
        found = next((m for m in marked if all(part.judgement.credit == 1 for part in m.parts)), None)
    else:
        found = _best_fit(marked, _presumed(attempt, editions, marked))
    if found is None:
        stamps = [f"Today's handout has the stamp {marked[0].stamp}."]
        stamps += [f"An earlier one has {each.stamp}." for each in marked[1:]]
        stamps += [f"The work has {attempt.stamp}."] * bool(attempt.stamp)
        return marked[0], [Notice.of("unknown-numbers", stamps=" ".join(stamps))]
    notices = [] if found is marked[0] else [Notice("earlier-numbers")]
    if unseen := found.added_since(attempt.stamp):
        notices.append(Notice("added-later", ", ".join(unseen)))
    return found, notices


def problems_of(key: Key, result: StudentResult) -> tuple[Problem, ...]:
    """Those that a result was marked against."""
    editions = [edition.problems(result.id) for edition in key.editions(result.id)]
    return next((problems for problems in editions if variant_stamp(problems) == result.stamp), editions[0])


def _presumed(attempt: Attempt, editions: Sequence[Key], marked: Sequence[Marked]) -> Marked | None:
    """The one that its stamp names; or else the first, if there was no other yet when the attempt came."""
    came = min((time for time in (attempt.time, attempt.seen) if time and time > LONG_AGO), default=LONG_AGO)
    first = editions[-1].replaced is None or came < editions[-1].replaced
    fitting = [each for each in marked if not attempt.stamp or each.has_stamp(attempt.stamp)]
    if first and fitting[-1] is marked[-1]:
        return marked[-1]
    return fitting[0] if attempt.stamp else None


def _best_fit(marked: Sequence[Marked], presumed: Marked | None) -> Marked | None:
    """The answers may overrule a stamp: told of new numbers, a student may well keep their old file."""
    if presumed and not any(other.is_shown_by(other.gains(presumed)) for other in marked):
        return presumed
    for each in marked:
        best = not any(other.is_shown_by(other.gains(each)) for other in marked)
        alike = [other for other in marked if not each.is_shown_by(each.gains(other))]
        if best and not any(each.gains(other) or other.gains(each) for other in alike):
            return each
    return None
