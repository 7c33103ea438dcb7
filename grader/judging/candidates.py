"""The readings worth judging, and what can be said against one without the reference."""

from grader.judging.dimensions import Mismatch, dimension_fault
from grader.judging.finding import Reason
from grader.judging.kinds.choice import read_choice
from grader.judging.measures import measure
from grader.judging.restating import read_number
from grader.problem import Form
from grader.reading.arrays import describe
from grader.reading.limits import check_length
from grader.reading.printing import lists_vectors, to_text
from grader.reading.readings import Reading, read
from grader.reading.source import Unreadable
from grader.reading.tree import Node, choose_sign, contains, shape_of
from grader.reading.typesetting import to_latex

_TWO_ANSWERS = Reason("two-answers", "This offers more than one answer. Choose one.")


def readings_of(text: str, form: Form) -> list[Reading]:
    """Raises Unreadable. Readings whose dimensions agree come first."""
    if form.kind == "choice":
        check_length(text)
        letters = read_choice(text, form)
        return [Reading(letters, letters)]
    readings = list(read_number(text, form) if form.numeric else read(text, form))
    if form.kind == "principal_axes":
        readings = [
            Reading(r.tree, r.value._replace(text="listed")) if lists_vectors(r.tree) else r for r in readings
        ]
    if len(readings) > 1:
        readings.sort(key=lambda reading: dimension_objection(reading.value, form) is not None)
    return readings


def shown(reading: Reading, form: Form) -> tuple[str, str]:
    """A reading as plain text and as LaTeX."""
    if form.kind == "choice":
        letters = ", ".join(letter.text for letter in reading.tree.args)
        return letters, rf"\mathrm{{{letters}}}"
    listed = reading.value.text == "listed"
    return to_text(reading.tree, listed=listed), to_latex(reading.tree, listed=listed)


def signs_of(value: Node) -> list[Node]:
    return [choose_sign(value, True), choose_sign(value, False)] if contains(value, "plusminus") else [value]


def shape_objection(value: Node, form: Form) -> Reason | None:
    if form.kind == "choice":
        return _TWO_ANSWERS if len(value.args) > 1 and not form.several else None
    if shape_of(value) != form.shape:
        wanted = (
            "three axes, each a list of 3"
            if form.shape == (3, 3) and form.kind == "principal_axes"
            else describe(form.shape)
        )
        return Reason("shape", f"This is {describe(shape_of(value))}, but the question asks for {wanted}.")
    # An axis has either sign, so there a ± need not be a hedge.
    if form.kind not in ("direction", "principal_axes") and contains(value, "plusminus"):
        return _TWO_ANSWERS._replace(message="The ± offers two answers. Choose one sign.")
    return None


def dimension_objection(value: Node, form: Form) -> str | None:
    if not form.numeric:
        return dimension_fault(value, form) if form.kind != "choice" else None
    try:
        measure(signs_of(value)[0], form)
    except Mismatch as mismatch:
        return str(mismatch)
    return None


def unreadable_message(error: Unreadable, text: str) -> str:
    """The complaint, led by the place in the student's own text."""
    start, end = error.span or (0, 0)
    excerpt = text[start : min(end, start + 20)].strip()
    if not excerpt or f"“{excerpt}" in error.message[:22]:
        return error.message
    before = " ".join(text[:start].split())
    place = f"after “{'…' * (len(before) > 12)}{before[-12:]}”" if before else "at the start"
    return f"“{excerpt}”, {place}: {error.message}"
