"""What a made-up student answers to a problem, and what they meant by it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from random import Random
from typing import Any, Literal, get_args

import numpy as np
import sympy

from grader.judging.kinds import kind_of
from grader.problem import Form, Function, Part, Problem
from grader.simulation.notations import (
    Notation,
    each,
    other_units,
    parse_formula,
    write_formula,
    write_numbers,
)
from grader.units import parse_unit

Intent = Literal["right", "mistake", "slip", "carried", "blank", "unreadable"]

_SLIPS = (-1, 2, sympy.Rational(1, 2))
_CODE_SLIPS = (
    "return 2 * np.array(_worked({})) - 1",
    "return np.array(_worked({})) + 0.5",
    "print(_worked({}))",
    "return _worked({}).transposed()",
)
_UNREADABLE = ("see my working on paper", "not {}", "({}", "{} / (")


@dataclass(frozen=True, slots=True)
class Attempt:
    text: str
    intent: Intent
    value: Any = None  # a wrong answer in SI units, from which later parts can be worked


def attempt_problem(problem: Problem, chances: Mapping[str, float], random: Random) -> dict[str, Attempt]:
    """`chances` says how likely each part is to be right."""
    attempts: dict[str, Attempt] = {}
    notation = random.choice(get_args(Notation))
    for part in problem.parts:
        if part.form.function:
            attempts[part.label] = _coded(part, part.form.function, chances[part.label], random)
        elif part.form.traits.by_hand:
            attempts[part.label] = Attempt("My reasoning, for a person to mark.", "right")
        elif part.form.traits.shows_working:
            attempts[part.label] = _derived(part, chances[part.label], random)
        elif random.random() >= chances[part.label]:
            attempts[part.label] = _wrong(part, notation, random)
        elif (carried := _carried(problem, part, attempts)) is not None:
            attempts[part.label] = _attempt(part, carried, "carried", notation, random)
        elif part.form.options or (part.answer and random.random() < 0.2):
            attempts[part.label] = Attempt(part.answer or part.reference.value, "right")
        else:
            attempts[part.label] = _attempt(
                part, _value(part, part.reference.value), "right", notation, random
            )
    return attempts


def _derived(part: Part, chance: float, random: Random) -> Attempt:
    """A student who cannot finish a derivation stops after its first step, or copies the result."""
    if random.random() < chance:
        return Attempt(part.answer, "right")
    first, *_, result = part.answer.splitlines()
    return Attempt(random.choice((first, result) if len(part.reference.steps) > 1 else (result,)), "slip")


def _coded(part: Part, function: Function, chance: float, random: Random) -> Attempt:
    if random.random() < chance:
        return Attempt(part.answer, "right")
    luck = random.random()
    if luck < 0.12:
        return Attempt("", "blank")
    if luck < 0.2:
        return Attempt(_with_typo(function, part.answer), "unreadable")
    return Attempt(_with_slip(function, part.answer, random), "slip")


def _wrong(part: Part, notation: Notation, random: Random) -> Attempt:
    luck, mistakes = random.random(), part.reference.mistakes
    if luck < 0.12:
        return Attempt("", "blank")
    if luck < 0.14:
        return Attempt(random.choice(_UNREADABLE).format(part.answer), "unreadable")
    if part.form.options:
        letters = [chr(ord("A") + index) for index in range(len(part.form.options))]
        return Attempt(random.choice([c for c in letters if c != part.reference.value]), "slip")
    if mistakes and luck < 0.75:
        # As in a real class, some mistakes are much more common than others.
        [mistake] = random.choices(mistakes, [1 / rank for rank in range(1, len(mistakes) + 1)])
        return _attempt(part, _value(part, mistake.value), "mistake", notation, random)
    right = _value(part, part.reference.value)
    return _attempt(part, kind_of(part.form).spoil(right, random.choice(_SLIPS)), "slip", notation, random)


def _value(part: Part, text: str) -> list[Any]:
    """The entries of the answer that a reference, or a declared mistake, stands for; an equation's sides."""
    kind = kind_of(part.form)
    entries = [entry for side in text.split("=") for entry in sympy.flatten([parse_formula(side)])]
    if part.form.symbols or not kind.axial:
        length = sympy.Matrix(entries).norm() if part.reference.normalised else 1
        return [entry / length for entry in entries]
    return [round(entry, 9) for entry in kind.example(part.reference, list(map(float, entries)))]


def _nested(entries: list[Any], form: Form) -> Any:
    return np.array(entries, object).reshape(form.shape).tolist()


def _attempt(part: Part, entries: list[Any], intent: Intent, notation: Notation, random: Random) -> Attempt:
    form, kind = part.form, kind_of(part.form)
    if kind.is_equation:
        return Attempt(" = ".join(write_formula(side, notation) for side in entries), intent)
    value = _nested(entries, form)
    if kind.lists_vectors(part.reference):
        # As a matrix they could be read by rows or by columns, and a mistake might then be right.
        return Attempt(", ".join(f"({write_numbers(axis, '', 'plain')[1:-1]})" for axis in value), intent)
    remembered = _in_si(form, value) if intent != "right" and _is_worked_on(form) else None
    if not form.numeric:
        return Attempt(write_formula(value, notation), intent, remembered)
    unit = form.unit or ""
    others = other_units(unit)
    other = random.choice(others) if others and random.random() < 0.25 else None
    numbers = each(lambda entry: float(entry) / parse_unit(unit).factor, _in_si(form, value))
    return Attempt(write_numbers(numbers, unit, notation, other_unit=other), intent, remembered)


def _in_si(form: Form, value: Any) -> Any:
    return each(lambda entry: entry * kind_of(form).reference_unit(form), value)


def _is_worked_on(form: Form) -> bool:
    """Whether a made-up student carries a wrong answer of this form forward, or into it."""
    return kind_of(form).followable and not (form.traits.axial or form.traits.is_equation)


def _carried(problem: Problem, part: Part, attempts: Mapping[str, Attempt]) -> Any:
    """The part worked rightly from the student's own wrong answers; None if it follows none of them."""
    follows = part.reference.follows
    if not follows or not _is_worked_on(part.form):
        return None
    named = re.findall(r"\banswer_(\w+?)(?:_\d)*\b", follows) + re.findall(r"\banswer_(\w+)", follows)
    used = [other for other in problem.parts if other.label in attempts and other.name in named]
    if all(attempts[other.label].value is None for other in used):
        return None
    known: dict[str, Any] = {"subs": lambda f, x, value: f.subs(x, value), "eigenvalues": _eigenvalues}
    for other in used:
        value = attempts[other.label].value
        if value is None:
            value = _in_si(other.form, _nested(_value(other, other.reference.value), other.form))
        known |= _entries(f"answer_{other.name}", value)
    free = {symbol.name for symbol in part.form.symbols}
    numbers = {sympy.Symbol(name): value for name, value in problem.values.items() if name not in free}
    try:
        worked = parse_formula(follows, known)
        worked = sympy.flatten([worked])
        worked = each(lambda entry: sympy.sympify(entry).subs(numbers), worked)
        if part.form.numeric:
            return each(lambda entry: float(entry) / kind_of(part.form).reference_unit(part.form), worked)
    except (TypeError, ValueError, ArithmeticError):
        return None  # the slip led to nonsense, such as the root of a negative number, and was noticed
    return None if any(entry.has(sympy.zoo, sympy.nan) for entry in worked) else worked


def _entries(name: str, value: Any) -> dict[str, Any]:
    if not isinstance(value, list):
        return {name: sympy.sympify(value)}
    entries = {name: sympy.Matrix(value)}
    for index, item in enumerate(value):
        entries |= _entries(f"{name}_{index}", item)
    return entries


def _eigenvalues(tensor: Any) -> Any:
    return np.linalg.eigvalsh(np.array(tensor, dtype=float)).tolist()


def _with_slip(function: Function, right: str, random: Random) -> str:
    """The worked solution, with something wrong done to its result."""
    arguments = ", ".join(name for name, _ in function.parameters)
    helper = f"{function.name}_worked"
    slip = random.choice(_CODE_SLIPS).format(arguments).replace("_worked", helper)
    worked = right.replace(f"def {function.name}(", f"def {helper}(")
    return f"import numpy as np\n{worked}\n\n\ndef {function.signature}:\n    {slip}"


def _with_typo(function: Function, right: str) -> str:
    return right.replace(f"def {function.signature}:", f"def {function.signature}")
