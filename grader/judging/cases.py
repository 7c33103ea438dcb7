"""The input of `polhode compare`: cases that each hold an answer and its own reference."""

import json
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

from grader.errors import PolhodeError
from grader.judging.judgement import Judgement
from grader.judging.kinds import kind_names
from grader.judging.marker import judge
from grader.judging.turns import TurnSequence
from grader.parallel import map_in_processes
from grader.problem import Form, Input, Mistake, Name, Reference, Step, Terms, Variable, traits_of
from grader.reading.budget import TooMuchWork
from grader.reading.readings import read_reference
from grader.reading.source import Unreadable
from grader.reading.tree import is_complex, shape_of
from grader.units import parse_unit
from grader.working.english import wording_of

_RANGES = {"real": (None, None), "positive": (0, None), "negative": (None, 0)}
_EXTRAS = ("reason", "span", "witness", "evidence", "note", "slip", "result_line", "slip_line", "steps")
_REFERENCE = re.compile(r'"reference": ?(.[^"]*)')
_SWITCHES = ("signed", "normalised", "ordered", "right_handed")


def judge_lines(lines: Sequence[str], *, prove: bool = False) -> list[dict[str, Any]]:
    """Cases with the same reference go to the same core, which then works out its samples and slips once."""
    order = sorted(range(len(lines)), key=lambda at: _REFERENCE.findall(lines[at])[:1])
    judged = map_in_processes(partial(judge_line, prove=prove), [lines[at] for at in order])
    results = dict(zip(order, judged, strict=True))
    return [results[at] for at in range(len(lines))]


def judge_line(line: str, *, prove: bool = False) -> dict[str, Any]:
    """One line of JSON in, one result out. A faulty line gets the verdict `error`."""
    case: Any = None
    try:
        case = json.loads(line)
        judgement = judge_case(case, prove)
    except (
        PolhodeError,
        Unreadable,
        ValueError,
        TypeError,
        KeyError,
        AttributeError,
        RecursionError,
        TooMuchWork,
    ) as error:
        cause = (
            f"it has no {error}"
            if isinstance(error, KeyError)
            else str(error) or "its reference is too large."
        )
        judgement = Judgement("error", message=f"This case cannot be judged: {cause}")
    result = {"id": case.get("id") if isinstance(case, dict) else None}
    result |= {name: getattr(judgement, name) for name in ("verdict", "read_as", "message", "credit")}
    extras = {name: getattr(judgement, name) for name in _EXTRAS}
    return result | {name: value for name, value in extras.items() if value}


def judge_case(case: Any, prove: bool) -> Judgement:
    if not isinstance(case, dict):
        raise ValueError("a line must be a JSON object.")
    answer = case["answer"]
    setting = json.dumps({name: value for name, value in case.items() if name not in ("id", "answer")})
    return judge("" if answer is None else _text(answer), *_part(setting), prove=prove)


def _text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value).replace('"', "")


def _variable(name: str, allowed: Any, unit: str | None) -> Variable:
    match allowed:
        case str() if allowed in _RANGES:
            return Variable(name, *_RANGES[allowed], unit)
        case [int() | float() as low, int() | float() as high] if low < high:
            return Variable(name, low if low > -math.inf else None, high if high < math.inf else None, unit)
        case [int() | float() | None as low, int() | float() | None as high] if None in allowed:
            return Variable(name, low, high, unit)
    raise ValueError(f'the range of {name} must be "real", "positive" or [low, high].')


def _with_terms(form: Form, case: Mapping[str, Any]) -> Form:
    """Where numbers are asked for, the symbols are only for working."""
    names = [Name(name, formula=_text(formula)) for name, formula in case.get("names", {}).items()]
    if form.numeric or ("values" in case and replace(form, symbols=()).numeric):
        names += [Name(variable.name, variable.unit) for variable in form.symbols]
        form = replace(form, symbols=())
    asks = (str(case["asks"]),) if case.get("asks") else ()
    if (
        asks
        and len(items := re.findall(r"\w+", asks[0])) > 1
        and "," in asks[0]
        and form.shape == (len(items),)
    ):
        form, asks = replace(form, items=tuple(items)), ()
    called, positive, prompt = (str(case.get(key, "")) for key in ("called", "positive", "prompt"))
    return replace(form, terms=Terms(asks, called, positive, tuple(names), wording_of(prompt)))


@lru_cache(maxsize=1024)
def _part(setting: str) -> tuple[Form, Reference]:
    case: Mapping[str, Any] = json.loads(setting)
    kind, value, units = case["kind"], _text(case["reference"]), case.get("units", {})
    kinds = [name for name in kind_names() if name not in ("code", "by_hand", "derivation")]
    if kind not in kinds:
        raise ValueError(f"its kind must be one of {', '.join(kinds)}.")
    mathematical = traits_of(kind).mathematical
    sequence = TurnSequence.named(case.get("convention", "zxz"))
    if case.get("layout") not in (None, "rows", "columns"):
        raise ValueError('a layout is "rows" or "columns".')
    for unit in (case.get("unit"), *units.values()):
        parse_unit(unit or "")
    form = Form(
        kind,
        symbols=tuple(
            _variable(name, allowed, units.get(name)) for name, allowed in case.get("symbols", {}).items()
        ),
        unit=case.get("unit"),
        items=tuple(case.get("items", sequence.usual_names)),
        options=() if mathematical else tuple(case["options"]),
        several=bool(case.get("several", "," in value)) and not mathematical,
        unit_required=bool(case.get("unit_required")),
    )
    if mathematical:
        try:
            tree = read_reference(value, form)
        except Unreadable as error:
            raise ValueError(f"its reference cannot be read. {error.message}") from None
        form = replace(form, shape=shape_of(tree), complex=is_complex(tree))
    form = _with_terms(form, case)
    return form, Reference(
        value,
        rtol=float(case.get("rtol", 0.01)),
        scale=case.get("scale"),
        up_to_constant=tuple(case.get("up_to_constant", ())),
        formula=_text(case["formula"]) if "formula" in case else None,
        inputs=tuple(
            Input(name, float(n), units.get(name, "")) for name, n in case.get("values", {}).items()
        ),
        steps=tuple(Step(**step | {"value": _text(step["value"])}) for step in case.get("steps", ())),
        layout=case.get("layout"),
        convention=sequence.axes,
        mistakes=tuple(
            Mistake(**mistake | {"value": _text(mistake["value"])}) for mistake in case.get("mistakes", ())
        ),
        **{name: bool(case.get(name)) for name in _SWITCHES},  # type: ignore[arg-type]
    )
