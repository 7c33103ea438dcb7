"""Numbers with units, and vectors and matrices of them: equal within the part's tolerance."""

from collections.abc import Mapping

from grader.judging.diagnosis import (
    RIGHT,
    SWAPPED,
    TRANSPOSED,
    UNDEFINED,
    Finding,
    Reason,
    Target,
    credit_by_entry,
    entries_off,
    off_by_factor,
    with_entries,
)
from grader.judging.kinds import Kind
from grader.judging.lazy import Array, np
from grader.judging.measures import measure, numbers_of, within_tolerance
from grader.judging.slips import Derivation, in_number, last_place, shared_cause
from grader.problem import Form, Reference
from grader.reading.tree import Node, entries

_NEAR_MISS = 0.05  # beyond this share, rounding is not offered as the cause


class Quantity(Kind):
    vector = True

    def is_numeric(self, form: Form) -> bool:
        return True

    def compare(self, value: Node, target: Target) -> Finding:
        values, wanted, rules = np.array(measure(value, target.form)), numbers_of(target.value), target.rules
        right = within_tolerance(values, wanted, rules.rtol, rules.scale)
        if right.all():
            return RIGHT

        def explain() -> Reason:
            shape = target.form.shape
            swapped = values.reshape(shape).T.ravel()
            if shape == shape[::-1] and within_tolerance(swapped, wanted, rules.rtol, rules.scale).all():
                return TRANSPOSED
            off = np.flatnonzero(~right).tolist()
            if len(values) > 1 and (reason := common_factor(values, wanted, rules)):
                return reason
            if (
                len(off) == 2
                and within_tolerance(values[off], wanted[off[::-1]], rules.rtol, rules.scale).all()
            ):
                reason = SWAPPED
            else:
                reason = diagnose(entries(value), values, wanted, {at: at for at in off}, target)
            different = Reason(
                "different", f"This is not within {rules.rtol * 100:g}% of the expected value."
            )
            return with_entries(reason, entries_off(right.tolist(), shape, target.form.items), different)

        return Finding(credit_by_entry(right.tolist(), (wanted == 0).tolist()), explain)


KIND = Quantity()


def common_factor(values: Array, wanted: Array, rules: Reference) -> Reason | None:
    """Where several different entries are all off by one factor, that is no chance."""
    if len(set(np.abs(wanted).tolist()) - {0}) < 2:
        return None
    return off_by_factor(values, wanted, min(max(rules.rtol, 0.001), 0.01))


def diagnose(
    written: list[Node], values: Array, wanted: Array, off: Mapping[int, int], target: Target
) -> Reason | None:
    """`off` pairs each wrong entry with the entry of the reference that it is meant for."""
    rules = target.rules
    if not np.isfinite(values).all():
        return UNDEFINED
    if not all(values[at] and wanted[meant] for at, meant in off.items()):
        return None
    ratios = {at: float(values[at]) / float(wanted[meant]) for at, meant in off.items()}
    if all(abs(ratio - 1) <= min(last_place(written[at]) / 2, _NEAR_MISS) for at, ratio in ratios.items()):
        return Reason("rounded", "This is rounded too far. Keep at least three significant digits.", "small")
    derivation = Derivation.of(rules)
    if derivation and not derivation.gives(wanted.tolist(), KIND.reference_unit(target.form)):
        derivation = None  # the target is a declared mistake, or an error carried forward
    reason = shared_cause(
        in_number(ratio, written[at], derivation.ratios(off[at]) if derivation else (), rules.rtol)
        for at, ratio in ratios.items()
    )
    if reason and len(values) > 1 and reason.name == "sign":
        return reason._replace(message="Check the signs.")
    if reason or not derivation:
        return reason
    if all(
        abs(ratio - 1) <= _NEAR_MISS and abs(ratio - 1) <= derivation.rounding_error(off[at])
        for at, ratio in ratios.items()
    ):
        message = "This is close. Large terms nearly cancel here, so you may have rounded too early."
        return Reason("rounded", f"{message} Keep four digits until the end.")
    return None
