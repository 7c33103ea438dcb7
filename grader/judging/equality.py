"""Whether two formulas are the same function. Floating point finds the suspects; high precision decides."""

import numpy as np

from grader.judging.floats import evaluate
from grader.judging.precise import Point, compare_at
from grader.judging.samples import samples_for
from grader.problem import Variable
from grader.reading.limits import size_of
from grader.reading.tree import Node

_SUSPICIOUS = 1e-10
_PRECISE_WORK = 8000  # nodes evaluated in high precision, for each comparison


def difference(answer: Node, reference: Node, symbols: tuple[Variable, ...]) -> Point | None:
    """A point where the two differ, or None if they are equal wherever the reference is defined."""
    samples = samples_for(reference, symbols)
    if answer == reference:
        return None
    values, wanted = evaluate(answer, samples.points), samples.values[0]
    with np.errstate(all="ignore"):
        gaps = values - wanted
        sizes = np.abs(gaps)
        suspects = np.flatnonzero(~(sizes <= _SUSPICIOUS * np.abs(wanted)))
        if len(suspects) > 1:
            # The first makes a witness of ordinary size; the worst are the least likely to be noise.
            rest = suspects[1:]
            badness = np.nan_to_num(sizes[rest] / (np.abs(wanted[rest]) + 1), nan=np.inf)
            suspects[1:] = rest[np.argsort(-badness, kind="stable")]
    real = not np.iscomplexobj(wanted)
    confirmed = False
    # Even with no suspect, one point is checked: floating point cannot see a term of 10⁻²⁰.
    for tried, index in enumerate([*suspects.tolist(), *range(min(len(wanted), 8))]):
        if confirmed and (tried >= len(suspects) or (tried > 3 and tried * size_of(answer) > _PRECISE_WORK)):
            return None
        estimate = complex(gaps[index]) if np.isfinite(gaps[index]) else None
        outcome = compare_at(answer, reference, samples.point(index), real=real, estimate=estimate)
        if outcome == "different":
            return samples.point(index)
        confirmed |= outcome == "equal"
        if not confirmed and tried > 8 and tried * size_of(answer) > _PRECISE_WORK:
            break
    return None if confirmed else samples.point(0)
