"""Converts a problem to JSON and back, references included, and computes the stamp of what students see."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from functools import lru_cache
from typing import Any

from grader.files import short_digest
from grader.problem import Figure, Form, Given, Input, Mistake, Part, Problem, Reference, Step

__all__ = ["keeping_stamp", "problem_from_json", "problem_to_json", "variant_stamp"]


def problem_to_json(problem: Problem) -> dict[str, Any]:
    return {
        **_fields(problem),
        "parts": [_part_to_json(part) for part in problem.parts],
        "given": {name: _fields(given) for name, given in problem.given.items()},
        "choices": dict(problem.choices),
        "values": dict(problem.values),
        "figure": problem.figure and _fields(problem.figure),
    }


def problem_from_json(content: Mapping[str, Any]) -> Problem:
    nested = {
        "parts": tuple(map(_part_from_json, content["parts"])),
        "given": {name: Given(**given) for name, given in content["given"].items()},
        "figure": content["figure"] and Figure(**content["figure"]),
    }
    return Problem(**{**content, **nested})


def variant_stamp(problems: Iterable[Problem]) -> str:
    """Tells a handout from one with other numbers. It is made from nothing that the student is not shown."""
    return _stamp(tuple((statement, tuple(parts)) for statement, parts in map(_stamped, problems)))


@lru_cache(maxsize=4096)
def _stamp(shown: tuple[tuple[str, tuple[object, ...]], ...]) -> str:
    """Remembered, since the server asks again at each save of a draft."""
    return short_digest([(statement, list(parts)) for statement, parts in shown])


def keeping_stamp(old: Problem, corrected: Problem) -> Problem:
    """A corrected problem is the same variant, so every file and draft with the old stamp still fits it."""
    first = _stamped(old)
    return replace(corrected, first_wording="" if first == _stamped(corrected) else json.dumps(first))


def _stamped(problem: Problem) -> tuple[str, list[tuple[str, tuple[str, ...]]]]:
    if not problem.first_wording:
        return problem.statement, [(part.prompt, part.form.options) for part in problem.parts]
    statement, parts = json.loads(problem.first_wording)
    return statement, [(prompt, tuple(options)) for prompt, options in parts]


def _part_to_json(part: Part) -> dict[str, Any]:
    reference = _fields(part.reference)
    reference |= {name: list(map(_fields, reference[name])) for name in ("mistakes", "steps", "inputs")}
    return _fields(part) | {"form": part.form.to_json(), "reference": reference}


def _part_from_json(content: Mapping[str, Any]) -> Part:
    reference: dict[str, Any] = {
        name: tuple(value) if isinstance(value, list) else value
        for name, value in content["reference"].items()
    }
    reference["mistakes"] = tuple(Mistake(**mistake) for mistake in reference["mistakes"])
    reference["steps"] = tuple(
        Step(**{**step, "also": tuple(step.get("also", ()))}) for step in reference.get("steps", ())
    )
    reference["inputs"] = tuple(Input(**each) for each in reference.get("inputs", ()))
    return Part(**{**content, "form": Form.from_json(content["form"]), "reference": Reference(**reference)})


def _fields(value: Any) -> dict[str, Any]:
    # Defaults are written too, so that a later change of one cannot alter what was frozen.
    return {field.name: getattr(value, field.name) for field in fields(value)}
