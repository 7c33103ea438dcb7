"""Answers that fit another student's numbers but not the author's own.

Among hundreds of variants a wrong number often fits someone by chance. So a match is shown only if the
whole class would be expected to give one as good less than once in twenty assignments.
"""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice

from grader.reports.facts import ClassFacts, Entries

_AGREEMENT = 0.005  # what rounding to three digits can do
_LEAST_CHANCE_A_NUMBER = 0.01  # of agreeing by luck, however few variants there are to judge that by
_EXPECTED_BY_CHANCE = 0.05
_SAMPLE = 150


@dataclass(frozen=True, slots=True)
class Match:
    student: str
    others: tuple[str, ...]
    labels: tuple[str, ...]


def find_matches(facts: ClassFacts) -> list[Match]:
    references: dict[str, dict[str, Entries]] = defaultdict(dict)
    problems = {}
    for student, parts in facts.items():
        for label, part in parts.items():
            problems[label] = part.problem
            if part.right_numbers:
                references[label][student] = part.right_numbers
    variants = _Variants(references, problems)
    matches = (
        variants.match(
            student, {label: part.wrong_numbers for label, part in parts.items() if part.wrong_numbers}
        )
        for student, parts in facts.items()
    )
    return sorted(filter(None, matches), key=lambda match: -len(match.labels))


class _Index:
    """One part's references, sorted by size so that a look-up reads only those nearby."""

    def __init__(self, references: Mapping[str, Entries]) -> None:
        self._owners: dict[Entries, set[str]] = defaultdict(set)
        for student, entries in references.items():
            self._owners[entries].add(student)
        self._values = sorted(self._owners, key=_size)
        self._sizes = [_size(entries) for entries in self._values]

    def fitting(self, entries: Entries) -> set[str]:
        size = _size(entries)
        low = bisect_left(self._sizes, size * (1 - _AGREEMENT))
        high = bisect_right(self._sizes, size * (1 + _AGREEMENT))
        return {
            id_ for value in self._values[low:high] if _agree(entries, value) for id_ in self._owners[value]
        }


def _size(entries: Entries) -> float:
    return sum(map(abs, entries))


def _agree(first: Entries, second: Entries) -> bool:
    noise = _size(second) * 1e-9
    return len(first) == len(second) and all(
        abs(a - b) <= _AGREEMENT * abs(b) + noise for a, b in zip(first, second, strict=True)
    )


class _Variants:
    """The numeric references of a class: `references[label][student]`, and each label's problem."""

    def __init__(self, references: Mapping[str, Mapping[str, Entries]], problems: Mapping[str, int]) -> None:
        self._references, self._problems = references, problems
        self._indexes = {label: _Index(by_student) for label, by_student in references.items()}
        self._count = max(map(len, references.values()), default=0)
        self._coincidences: dict[tuple[str, ...], float] = {}

    def match(self, student: str, wrong: Mapping[str, Entries]) -> Match | None:
        """The best match, if any, for the numbers that a student gave where their own did not fit."""
        fitted: dict[str, list[str]] = defaultdict(list)
        for label, entries in wrong.items():
            others = self._indexes[label].fitting(entries)
            for other in () if student in others else others:
                fitted[other].append(label)
        candidates: dict[tuple[str, ...], list[str]] = defaultdict(list)
        for other, labels in sorted(fitted.items()):
            candidates[tuple(labels)].append(other)
        expected = {labels: self._expected(labels, wrong) for labels in candidates}
        best = min(expected, key=expected.__getitem__, default=None)
        if best and expected[best] < _EXPECTED_BY_CHANCE:
            return Match(student, tuple(candidates[best]), best)
        return None

    def _expected(self, labels: tuple[str, ...], wrong: Mapping[str, Entries]) -> float:
        """How many pairs in the class would agree this well by chance."""
        by_problem: dict[int, list[str]] = defaultdict(list)
        for label in labels:
            by_problem[self._problems[label]].append(label)
        chance = 1.0
        for together in by_problem.values():
            numbers = {f"{abs(number):.3g}" for label in together for number in wrong[label] if number}
            chance *= max(_LEAST_CHANCE_A_NUMBER ** len(numbers), self._coincidence(tuple(together)))
        ways = math.comb(len({self._problems[label] for label in wrong}), len(by_problem))
        # In a handful of students, one number would otherwise be enough.
        return max(self._count, 30) ** 2 * ways * chance

    def _coincidence(self, labels: tuple[str, ...]) -> float:
        """The share of pairs of variants that agree on all these parts, which need not be independent."""
        if labels not in self._coincidences:
            having = (
                id_ for id_ in self._references[labels[0]] if all(id_ in self._references[x] for x in labels)
            )
            sample = list(islice(having, _SAMPLE))
            alike = sum(
                len(set.intersection(*(self._indexes[x].fitting(self._references[x][id_]) for x in labels)))
                - 1
                for id_ in sample
            )
            self._coincidences[labels] = alike / max(len(sample) * (self._count - 1), 1)
        return self._coincidences[labels]
