"""An axis: any length, and either sign unless the part says otherwise."""

import numpy as np

from grader.judging.finding import RIGHT, UNDEFINED, Finding, Target, wrong
from grader.judging.floats import Array, evaluate
from grader.judging.rounding import decimals_in
from grader.judging.samples import Samples, samples_for
from grader.reading.tree import Node, entries, shape_of, symbols_in

# Rounding each component to three digits turns a vector by up to 0.005 rad, and changes its length as much.
ROUNDING = 0.006
NOT_NORMALISED = "The direction is right, but the question asks for length 1."


def vectors_at(value: Node, samples: Samples) -> Array:
    """A vector, or a list of them, at each sample point. Components run along the last axis."""
    values = np.array([evaluate(entry, samples.points) for entry in entries(value)])
    real = np.where(np.abs(values.imag) <= 1e-12 * np.abs(values), values.real, np.nan)
    return real.T.reshape(-1, *shape_of(value))


def normalise(vectors: Array) -> Array:
    with np.errstate(all="ignore"):
        scaled = vectors / np.abs(vectors).max(axis=-1, keepdims=True)
        return scaled / np.linalg.norm(scaled, axis=-1, keepdims=True)  # type: ignore[no-any-return]


def has_unit_length(vectors: Array) -> bool:
    with np.errstate(all="ignore"):
        return bool((np.abs(np.linalg.norm(vectors, axis=-1) - 1) <= 0.01).all())


def compare(value: Node, target: Target) -> Finding:
    samples = samples_for(target.value, target.form.symbols)
    vectors = vectors_at(value, samples)
    given, wanted = normalise(vectors), normalise(samples.values.real.T)
    if not vectors.any():
        return wrong("zero", "The zero vector has no direction.")
    if not np.isfinite(given[:24]).all():
        return wrong(*UNDEFINED)
    along = (given * wanted).sum(axis=1)
    # An exact formula has no rounding to allow for.
    allowed = 1e-6 if symbols_in(target.value) and not decimals_in(value) else ROUNDING
    astray = np.flatnonzero(np.linalg.norm(given - along[:, None] * wanted, axis=1) > allowed)
    if len(astray):
        close = np.nanmin(np.abs(along)) > np.cos(4 * ROUNDING) and decimals_in(value, 1)
        if close:
            return wrong("rounded", "This is close, but rounded too far. Keep three significant digits.")
        return wrong(
            "different", "This does not lie along the expected direction.", witness=samples.point(astray[0])
        )
    if target.rules.signed and (along < 0).any():
        return wrong(
            "sign", "This lies along the right line, but the question also asks which way it points."
        )
    if target.rules.normalised and not has_unit_length(vectors):
        return wrong("not-normalised", NOT_NORMALISED, 0.5)
    return RIGHT
