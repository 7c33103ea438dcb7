import pytest

from grader.handouts.hints import format_hint, plain_hint
from grader.problem import Form, Variable

X = (Variable("x"),)


@pytest.mark.parametrize(
    ("form", "hint"),
    [
        (Form("quantity", unit="rad/s"), "Enter a number. With no unit, rad/s is assumed."),
        (
            Form("quantity", (2,), unit="sidereal_day"),
            "Enter 2 numbers, as […, …]. With no unit, sidereal day is assumed.",
        ),
        (Form("quantity", unit="J", unit_required=True), "Enter a number. Write the unit too, such as J."),
        (Form("quantity", (2, 3), unit=""), "Enter a 2x3 matrix of numbers by rows, as [[…], […]]."),
        (Form("expression", (2,), X, "m", ("a", "b")), "Enter 2 formulas, as [a, b]. Symbols: x."),
        (Form("equation", symbols=X), "Enter an equation, as … = …. Symbols: x."),
        (Form("unordered", (2,), unit=""), "Enter 2 numbers in any order, as […, …]."),
        (Form("choice", options=("a", "b")), "Enter one letter."),
    ],
)
def test_a_hint_says_what_to_enter(form, hint):
    assert plain_hint(form) == hint


@pytest.mark.parametrize(
    ("name", "latex"),
    [
        ("I_3", "I_{3}"),
        ("theta_ddot", r"\ddot{\theta}"),
        ("omega_1_dot", r"\dot{\omega}_{1}"),
        ("omega_perp", r"\omega_{\perp}"),
        ("I_cm", r"I_{\mathrm{cm}}"),
    ],
)
def test_a_symbol_is_typeset_and_shown_as_typed(name, latex):
    assert f"${latex}$ as `{name}`" in format_hint(Form("expression", symbols=(Variable(name),)))
