"""Whether a real body could have the numbers drawn, whatever the author remembered to require."""

from collections.abc import Iterator

import numpy as np

from grader.authoring.givens import INERTIA, MASS, is_physical
from grader.authoring.notation import MOMENTS
from grader.units import parse_unit
from grader.verification.oracles import listed
from grader.verification.trial import Fault, Trial


def check_body(trial: Trial) -> Iterator[Fault]:
    scope, point = trial.blueprint.scope, trial.outcome.point
    for datum in trial.blueprint.data:
        dimension = parse_unit(datum.unit).dimension
        numbers = [point[name] for name in datum.symbols]
        for name, number in zip(datum.symbols, numbers, strict=True):
            low, high = scope.variables[name].low, scope.variables[name].high
            if (low is not None and number < low) or (
                high is not None and number > high * (1 + 1e-12) + 1e-12
            ):
                yield Fault(
                    "range", f"{name} = {number:g} lies outside its symbol's range, over=.", datum.origin
                )
        impossible = dimension == MASS and min(numbers) <= 0
        if dimension == INERTIA and datum.source.shape == (3, 3):
            impossible = not is_physical(np.reshape(numbers, (3, 3)))
        if impossible and datum.shown:
            yield Fault("physical", f"no body has {datum.name} = {listed(numbers)}.", datum.origin)

    first, second, third = (point.get(scope.notation.symbol_name(name)) for name in MOMENTS)
    if first is not None and third is not None:
        moments = [first, first if second is None else second, third]
        if not is_physical(moments):
            yield Fault("physical", f"no body has the moments {listed(moments)}. Use x.physical.")

    for part in trial.problem.parts:
        entries = trial.outcome.solutions[part.name].exact
        is_tensor = part.form.shape == (3, 3) and parse_unit(part.form.unit or "").dimension == INERTIA
        if is_tensor and entries and not is_physical(np.reshape(entries, (3, 3))):
            yield trial.fault("physical", part, f"no body has the tensor {listed(entries)}.")
