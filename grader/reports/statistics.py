"""How the class did: its scores, each part's difficulty and discrimination, and its mistakes."""

import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from grader.reports.facts import ClassFacts, PartFacts
from grader.results import PartResult, Results, StudentResult

_FEWEST_FOR_A_CORRELATION = 10
_MOST_BARS = 25
_NO_NAME = ("", "different", "entries", "carried-forward")  # reasons that say only that it is wrong


@dataclass(frozen=True, slots=True)
class Bar:
    """The students who scored from `low` up to the next bar's."""

    low: float
    count: int


@dataclass(frozen=True, slots=True)
class Scores:
    count: int
    mean: float
    median: float
    width: float
    bars: tuple[Bar, ...]


@dataclass(frozen=True, slots=True)
class PartSummary:
    label: str
    facility: float  # the mean share of its points
    discrimination: float | None  # the correlation with the points on all other parts
    verdicts: Counter[str]
    dropped: bool


@dataclass(frozen=True, slots=True)
class MistakeCount:
    label: str
    name: str
    message: str
    students: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Stumble:
    """The students whose first wrong answer in a problem is to this part."""

    label: str
    students: tuple[str, ...]
    share: float  # of those who tried the problem
    places: tuple[tuple[str, int], ...]  # where in the part, the most frequent first


def find_stumbles(students: Sequence[StudentResult], facts: ClassFacts) -> list[Stumble]:
    """An error that is carried forward, or a part left blank after it, is no new stumble."""
    tried: Counter[int] = Counter()
    first: dict[tuple[int, str], dict[str, str]] = defaultdict(dict)
    for student in students:
        own, problems = facts.get(student.id, {}), defaultdict(list)
        for part in student.parts:
            if not part.dropped and part.points is not None:
                problems[own[part.label].problem].append(part)
        for number, parts in problems.items():
            if any(part.answer for part in parts):
                tried[number] += 1
                if wrong := next((part for part in parts if part.share < 1), None):
                    first[number, wrong.label][student.id] = _place(wrong, own[wrong.label])
    return [
        Stumble(
            label, tuple(places), len(places) / tried[number], tuple(Counter(places.values()).most_common(3))
        )
        for (number, label), places in sorted(first.items())
    ]


def _place(part: PartResult, facts: PartFacts) -> str:
    judgement = part.judgement
    if judgement.verdict in ("blank", "unreadable"):
        return judgement.verdict
    if judgement.reason not in _NO_NAME:
        return judgement.reason.replace("-", " ").replace("_", " ")
    if len(judgement.lines) < 2 or not facts.steps:
        return "no known cause"
    missed = next((step for step in facts.steps if step not in judgement.steps), None)
    return f"before the step “{missed.replace('_', ' ')}”" if missed else "in the final calculation"


def summarise_scores(results: Results) -> Scores | None:
    scores = [student.score for student in results.students if student.score is not None]
    if not scores or not results.max_score:
        return None
    widths = (step * 10**power for power in range(12) for step in (1, 2, 5))
    width = next(width for width in widths if results.max_score / width <= _MOST_BARS)
    last = math.floor(results.max_score / width)
    counts = Counter(min(math.floor(score / width), last) for score in scores)
    bars = tuple(Bar(index * width, counts[index]) for index in range(last + 1))
    return Scores(len(scores), statistics.fmean(scores), statistics.median(scores), width, bars)


def summarise_parts(students: Sequence[StudentResult]) -> list[PartSummary]:
    rows: dict[str, list[tuple[PartResult, float]]] = defaultdict(list)
    for student in students:
        if student.status == "graded":
            earned = student.earned
            for part in student.parts:
                rows[part.label].append((part, round(earned - (part.points or 0), 2)))
    return [_summarise_part(label, entries) for label, entries in rows.items()]


def _summarise_part(label: str, entries: Sequence[tuple[PartResult, float]]) -> PartSummary:
    shares, rest = [part.share for part, _ in entries], [others for _, others in entries]
    defined = len(entries) >= _FEWEST_FOR_A_CORRELATION and len(set(shares)) > 1 and len(set(rest)) > 1
    return PartSummary(
        label,
        statistics.fmean(shares),
        statistics.correlation(shares, rest) if defined else None,
        Counter(part.judgement.verdict for part, _ in entries),
        entries[0][0].dropped,
    )


def count_mistakes(students: Sequence[StudentResult]) -> list[MistakeCount]:
    """The named mistakes, the most frequent first."""
    made: dict[tuple[str, str], list[tuple[str, str]]] = defaultdict(list)
    for student in students:
        for part in student.parts:
            if part.judgement.reason not in _NO_NAME and part.judgement.verdict in ("incorrect", "partial"):
                made[part.label, part.judgement.reason].append((student.id, part.judgement.message))
    counts = [
        MistakeCount(
            label, name, statistics.mode(text for _, text in cases), tuple(student for student, _ in cases)
        )
        for (label, name), cases in made.items()
    ]
    return sorted(counts, key=lambda count: -len(count.students))
