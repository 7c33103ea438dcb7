"""What can be said of an answer without its reference."""

import numpy as np

from grader.judging.candidates import (
    dimension_objection,
    readings_of,
    shape_objection,
    shown,
    signs_of,
    unreadable_message,
)  # fmt: skip
from grader.judging.floats import evaluate
from grader.judging.judgement import Inspection
from grader.judging.kinds.equation import residual
from grader.judging.samples import sample_points
from grader.problem import Form
from grader.reading.readings import is_blank
from grader.reading.source import Unreadable
from grader.reading.tree import Node, entries

_POINTS = 12


def inspect_answer(text: str, form: Form) -> Inspection:
    """Whether an answer can be read, in one way only, and has the right shape and dimension."""
    if is_blank(text):
        return Inspection("blank", "No answer yet.")
    try:
        readings = readings_of(text, form)
    except Unreadable as error:
        return Inspection("unreadable", unreadable_message(error, text), span=error.span)
    first = readings[0]
    read_as, latex = shown(first, form)
    if objection := shape_objection(first.value, form):
        return Inspection("shape", objection.message, read_as, latex)
    if fault := dimension_objection(first.value, form):
        return Inspection("dimension", fault, read_as, latex)
    for other in readings[1:]:
        if dimension_objection(other.value, form):
            break
        if _signature(other.value, form) != _signature(first.value, form):
            mend = "Add brackets to say which, and write numbers with a decimal point and no commas."
            mend = mend if "," in text else "Add brackets to say which."
            message = f"This can be read as {read_as} or as {shown(other, form)[0]}. {mend}"
            return Inspection("doubtful", message, read_as, latex)
    return Inspection("ok", "", read_as, latex)


def fingerprint(text: str, form: Form) -> str | None:
    """A text that equivalent symbolic answers share. None for numbers, and for what cannot be read."""
    if form.numeric or form.kind == "code" or is_blank(text):
        return None
    try:
        reading = readings_of(text, form)[0]
    except Unreadable:
        return None
    if form.kind == "choice" or shape_objection(reading.value, form):
        return shown(reading, form)[0]
    return _signature(reading.value, form) or shown(reading, form)[0]


def _signature(value: Node, form: Form) -> str:
    """Rounded values at a few sample points; empty if there are none."""
    value = signs_of(value)[0]
    points = {name: column[:_POINTS] for name, column in sample_points(form.symbols).items()}
    scalars = [residual(value)] if value.op == "equation" else entries(value)
    values = np.array([evaluate(scalar, points) for scalar in scalars], dtype=complex)
    if not np.isfinite(values).any():
        return ""
    with np.errstate(all="ignore"):
        if form.kind == "equation":
            values /= values[0, np.argmax(np.isfinite(values[0]))]
        elif form.kind == "direction":
            values /= values[np.argmax(values != 0, axis=0), np.arange(values.shape[1])]
    rows = [" ".join(f"{z.real + 0:.7g},{z.imag + 0:.5g}" for z in row) for row in values.tolist()]
    return ";".join(sorted(rows) if form.kind == "unordered" else rows)
