"""The few facts that the report needs from each student's problems, which are too large to keep whole."""

from collections.abc import Mapping, Sequence
from functools import partial
from sys import intern
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from grader.judging import fingerprint
from grader.judging.kinds import kind_of
from grader.judging.lazy import Array
from grader.judging.measures import numbers_of
from grader.problem import Form, Part, Problem
from grader.reading.budget import TooMuchWork, budget
from grader.reading.dimensions import Mismatch
from grader.reading.readings import read_reference
from grader.reading.source import Unreadable
from grader.results import PartResult, StudentResult

Entries: TypeAlias = tuple[float, ...]


class PartFacts(NamedTuple):
    problem: int
    title: str
    name: str
    steps: tuple[str, ...] = ()  # their names, in order
    formula: str = ""  # the right answer, if it is symbolic
    wrong_formula: str | None = None  # the fingerprint of a wrong one
    right_numbers: Entries = ()
    wrong_numbers: Entries = ()  # an answer that fits neither the own numbers nor a declared mistake

    @classmethod
    def from_json(cls, content: Sequence[Any]) -> "PartFacts":
        return cls._make([tuple(each) if type(each) is list else each for each in content])


ClassFacts: TypeAlias = Mapping[str, Mapping[str, PartFacts]]  # by student, then by label


def part_facts(problems: Sequence[Problem], student: StudentResult) -> dict[str, PartFacts]:
    results = {result.label: result for result in student.parts}
    return {
        part.label: _facts(number, problem, part, results.get(part.label))
        for number, problem in enumerate(problems)
        for part in problem.parts
    }


def _facts(number: int, problem: Problem, part: Part, result: PartResult | None) -> PartFacts:
    facts = partial(
        PartFacts,
        number,
        intern(problem.title),  # so that a large class holds one copy of each
        intern(part.name.replace("_", " ")),
        tuple(intern(step.name) for step in part.reference.steps),
    )
    wrong = result is not None and result.judgement.verdict in ("incorrect", "partial")
    if part.form.symbols:
        identity = fingerprint(result.answer, part.form) if result and wrong else None
        return facts(intern(part.answer or part.reference.value), identity)
    if not part.form.numeric:
        return facts()
    given: Entries = ()
    declared = [mistake.name for mistake in part.reference.mistakes]
    if result and (wrong or result.judgement.carried_from) and result.judgement.reason not in declared:
        given = _written_numbers(result.judgement.read_as, part.form)
    right = _reference_numbers(part)
    return facts(right_numbers=right, wrong_numbers=given if len(given) == len(right) else ())


def _written_numbers(text: str, form: Form) -> Entries:
    try:
        with budget():
            return _entries(kind_of(form).numbers(kind_of(form).readings(text, form)[0].value, form), form)
    except (Unreadable, Mismatch, TooMuchWork):
        return ()


def _reference_numbers(part: Part) -> Entries:
    try:
        return _entries(numbers_of(read_reference(part.reference.value, part.form)), part.form)
    except (Unreadable, ValueError):
        return ()  # the marker reports a faulty reference to anyone who answered


def _entries(numbers: Array, form: Form) -> Entries:
    entries = numbers.ravel().tolist() if np.isfinite(numbers).all() else []
    return tuple(sorted(entries) if form.traits.any_order else entries)
