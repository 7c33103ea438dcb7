"""Distinct answers to the bank's symbolic parts, in SymPy's syntax: rewritten, and a quarter wrong."""

import json
import keyword
from collections.abc import Iterator
from pathlib import Path
from random import Random
from typing import Any

import sympy

from grader.authoring.bank import load_bank
from grader.simulation.notations import parse_formula

_REWRITES = (sympy.expand, sympy.factor, sympy.together, sympy.cancel, sympy.expand_trig, sympy.trigsimp)
_REFERENCES = 40


def _references() -> Iterator[tuple[Any, dict[str, str]]]:
    """Each scalar formula, or entry of one, that is long enough to be written in many ways."""
    for exercise in load_bank().values():
        for part in exercise.variant(0, figure=False).parts:
            if part.form.kind != "expression" or part.form.complex:
                continue
            signs = {v.name: "real" if v.low is None or v.low < 0 else "positive" for v in part.form.symbols}
            for entry in sympy.flatten([parse_formula(part.reference.value)]):
                if sympy.count_ops(entry) >= 4 and not any(map(keyword.iskeyword, signs)):
                    yield entry, signs


def _shuffled(formula: Any, random: Random) -> str:
    """As a person might order its terms and factors."""
    if formula.is_Add:
        terms = [_shuffled(term, random) for term in random.sample(formula.args, len(formula.args))]
        return " + ".join(terms).replace("+ -", "- ")
    if formula.could_extract_minus_sign():
        return f"-{_factor(-formula, random)}"
    top, bottom = sympy.fraction(formula)
    if bottom != 1:
        return f"{_factor(top, random)}/({_shuffled(bottom, random)})"
    if formula.is_Mul:
        return "*".join(_factor(factor, random) for factor in random.sample(formula.args, len(formula.args)))
    return str(formula)


def _factor(formula: Any, random: Random) -> str:
    text = _shuffled(formula, random)
    return f"({text})" if formula.is_Add else text


def _slips(formula: Any) -> list[Any]:
    first, *others = sorted(formula.free_symbols, key=str)
    swapped = formula.replace(sympy.sin, sympy.cos)
    slips = [-formula, 2 * formula, formula / 2, formula.subs(first, first**2), swapped]
    slips += [formula.subs(other, first) for other in others[:2]]
    return [
        slip for slip in slips if not slip.has(sympy.zoo, sympy.nan) and sympy.simplify(slip - formula) != 0
    ]


def write_cases(path: Path, count: int) -> list[str]:
    """Write the cases for `polhode compare`, and return the verdicts that they were made to have."""
    random = Random(0)
    parts = [
        (str(formula), signs, [rewrite(formula) for rewrite in _REWRITES], _slips(formula))
        for formula, signs in random.sample(list(_references()), _REFERENCES)
    ]
    cases: dict[str, dict[str, Any]] = {}
    verdicts = []
    while len(cases) < count:
        verdict = "incorrect" if len(cases) % 4 == 0 else "correct"
        reference, signs, rewritten, slips = random.choice(parts)
        answer = _shuffled(random.choice(rewritten if verdict == "correct" else slips), random)
        if answer != reference and answer not in cases:
            cases[answer] = {"kind": "expression", "symbols": signs, "reference": reference, "answer": answer}
            verdicts.append(verdict)
    path.write_text("".join(json.dumps(case) + "\n" for case in cases.values()))
    return verdicts
