"""The little that the report needs from each student's problems, which are too large to keep for a class."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

from grader.judging import fingerprint
from grader.problem import Part, Problem
from grader.reports.marks import PartResult, StudentResult

Entries: TypeAlias = tuple[float, ...]


@dataclass(frozen=True, slots=True)
class PartFacts:
    problem: int
    title: str
    name: str
    formula: str = ""  # the right answer, if it is symbolic
    wrong_formula: str | None = None  # the fingerprint of a wrong one
    right_numbers: Entries = ()
    wrong_numbers: Entries = ()  # an answer that fits neither the own numbers nor a declared mistake


ClassFacts: TypeAlias = Mapping[str, Mapping[str, PartFacts]]  # by student, then by label


def part_facts(problems: Sequence[Problem], student: StudentResult) -> dict[str, PartFacts]:
    results = {result.label: result for result in student.parts}
    return {
        part.label: _facts(number, problem, part, results.get(part.label))
        for number, problem in enumerate(problems)
        for part in problem.parts
    }


def _facts(number: int, problem: Problem, part: Part, result: PartResult | None) -> PartFacts:
    facts = partial(PartFacts, number, problem.title, part.name.replace("_", " "))
    wrong = result is not None and result.judgement.verdict in ("incorrect", "partial")
    if part.form.symbols:
        identity = fingerprint(result.answer, part.form) if result and wrong else None
        return facts(part.answer or part.reference.value, identity)
    if not part.form.numeric:
        return facts()
    given: Entries = ()
    declared = [mistake.name for mistake in part.reference.mistakes]
    if result and (wrong or result.judgement.carried_from) and result.judgement.reason not in declared:
        given = _entries(result.judgement.read_as, part)
    right = _entries(part.reference.value, part)
    return facts(right_numbers=right, wrong_numbers=given if right else ())


def _entries(text: str, part: Part) -> Entries:
    numbers = tuple(map(float, re.findall(r"(?<![\w^.])-?\d+\.?\d*(?:e[-+]?\d+)?", text)))
    return tuple(sorted(numbers)) if part.form.kind == "unordered" else numbers
