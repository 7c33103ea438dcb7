"""What a student reads beside a question: lists of symbols, tolerances and examples."""

import pytest

from grader.authoring.bank import load_bank
from grader.handouts.stubs import described, stub

BANK = load_bank()


def forms(name, notation="goldstein"):
    return [part.form for part in BANK[name].variant(0, notation=notation, figure=False).parts]


@pytest.mark.parametrize(
    ("notation", "angles"), [("goldstein", "phi theta psi"), ("alpha-beta-gamma", "alpha beta gamma")]
)
def test_euler_angles_are_listed_together_in_the_order_of_their_turns(notation, angles):
    assert [symbol.name for symbol in forms("sun-sensor", notation)[1].symbols] == ["delta", *angles.split()]


def test_prose_has_the_phi_that_latex_prints():
    assert forms("code-euler-omega")[0].function.parameters[0][1].startswith("\N{GREEK PHI SYMBOL}, θ, ψ")


@pytest.mark.parametrize(
    ("name", "ending"),
    [
        ("code-euler-omega", "It may be off by 0.01% at most."),
        ("code-inertia", "No entry may be off by more than 0.01% of the largest."),
        ("code-principal-frame", "Three significant figures are enough."),
        ("code-tumbling", "0.1% of the largest. Keep the energy and L² constant to 0.01%."),
    ],
)
def test_a_function_is_told_its_tolerance(name, ending):
    assert forms(name)[1].function.returns.endswith(ending)


def test_only_the_code_of_an_example_is_set_as_code():
    function = forms("code-inertia")[0].function
    assert tuple(block.strip() for block in described(function).split("```")[1::2]) == function.example
    compile(stub(function), "answers.py", "exec")
