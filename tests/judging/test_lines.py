"""Each line of working is true, false or not checked."""

import json
from dataclasses import asdict

import pytest

from grader.judging import inspect_answer, judge
from grader.problem import Form, Input, Name, Reference, Step, Terms, Variable

# A disc with I = 0.16 kg m^2 spins at 20 rad/s, so it has L = 3.2 kg m^2/s and T = 32 J.
NAMES = (Name("M", "kg"), Name("a", "m"), Name("omega", "rad/s"))
ENERGY = Form("quantity", unit="J", terms=Terms(("T",), names=NAMES))
STEPS = (Step("moment", "M*a**2/2"), Step("momentum", "M*a**2*omega/2"))
KEY = Reference("32", inputs=(Input("M", 8), Input("a", 0.2), Input("omega", 20)), steps=STEPS)


def marks(text):
    return [(line.truth, line.slip) for line in judge(text, ENERGY, KEY).lines]


def test_what_follows_from_a_false_line_is_not_false_again():
    text = "I = M a^2/2 = 0.16 kg m^2\nL = 0.16*20 = 32\nT = L omega/2 = 320 J"
    assert marks(text) == [("true", ""), ("false", "arithmetic"), ("follows", "")]


@pytest.mark.parametrize(
    ("line", "slip"),
    [
        ("a = 20 cm = 0.02 m", "unit"),
        ("omega = 30 rad/s", "value"),
        ("x = 8*0.04 = 0.23", "arithmetic"),
        ("x = M a^2/2 + M a^2/2 = 2 M a^2", "algebra"),
    ],
)
def test_the_kind_of_slip_is_named(line, slip):
    assert marks(f"{line}\nT = 7 J")[0] == ("false", slip)


def test_what_cannot_be_known_is_not_checked():
    assert marks("x = ∫ r^2 dm\ny = 5\nT = 32 J") == [("unchecked", ""), ("unchecked", ""), ("true", "")]


def test_a_line_that_the_student_has_corrected_is_not_held_against_them():
    assert judge("T = 64 J\nOops, I lost the half.\nT = 32 J", ENERGY, KEY).slip_line is None


def test_a_single_slip_counts_only_if_repairing_it_gives_the_answer():
    assert judge("L = 0.16*20 = 4.7\nT = 4.7*20/2 = 47 J", ENERGY, KEY).slip == "small"
    assert judge("x = 2 + 2 = 5.3\nT = x", ENERGY, KEY).slip == ""


def test_a_pile_of_guesses_reaches_no_step():
    assert judge("I = 0.16\nT = 5 J", ENERGY, KEY).steps == ("moment",)
    assert judge("I = 0.32\n\nI = 0.16\n\nI = 0.08\nT = 5 J", ENERGY, KEY).steps == ()


def test_a_line_is_typeset_by_us():
    form = Form("expression", (), (Variable("a", 0),))
    lines = judge("k = \\href{x}{<b>}\nx = 2a", form, Reference("2*a")).lines
    assert [line.latex for line in lines if "href" in line.latex or "<" in line.latex] == []
    assert lines[-1].latex == "x = 2 a"


def test_a_preview_is_the_same_whether_the_working_is_true_or_not():
    true, false = (inspect_answer(f"L = 0.16*20 = {n}\nT = 32 J", ENERGY) for n in ("3.2", "4.2"))
    assert true == false
    assert "moment" not in json.dumps([asdict(true), ENERGY.to_json()])


def test_a_wrong_equation_of_motion_is_not_called_a_slip_in_algebra():
    form = Form("equation", symbols=tuple(Variable(name) for name in ("m", "k", "x", "x_ddot")))
    judgement = judge("F = -k x\nso m x_ddot = k x", form, Reference("m*x_ddot = -k*x"))
    assert judgement.verdict == "incorrect"
    assert (judgement.lines[-1].truth, judgement.lines[-1].slip) == ("false", "")


@pytest.mark.parametrize("above", ["32", "2*16", "We get 2.", "16 J"])
def test_nothing_above_an_announced_result_puts_it_in_doubt(above):
    assert judge(f"{above}\nAnswer: 16 J", ENERGY, KEY).verdict == "incorrect"


@pytest.mark.parametrize("unit", ["m", "N"])
@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("Answer: [3, 4] {}", "correct"),
        ("x = 1 + 2 = 3\nso we get (3, 4) {}.", "correct"),
        ("Answer: [5, 6] {}", "incorrect"),
    ],
)
def test_a_unit_after_a_list_may_share_its_letter_with_a_quantity(unit, text, verdict):
    form = Form("quantity", (2,), unit=unit, terms=Terms(names=(Name("m", "kg"), Name("N", "J"))))
    key = Reference("[3, 4]", inputs=(Input("m", 8), Input("N", 2)))
    assert judge(text.format(unit), form, key).verdict == verdict


@pytest.mark.parametrize("line", ["1021 = 2400(1 - t/40)", "1021 = 2400(1 - h/40)", "16 = 32*t", "5 = 3 + N"])
def test_an_unknown_letter_in_an_equation_is_no_unit(line):
    assert "false" not in [truth for truth, _ in marks(f"{line}\nT = 32 J")]
