import pytest

from grader.judging import judge_problem
from grader.problem import Form, Part, Problem, Reference, Variable

TENSOR = "[" + ", ".join(f"[{', '.join(f'answer_tensor_{i}_{j}' for j in range(3))}]" for i in range(3)) + "]"
ANGLES = (Variable("I_1", 0), Variable("k", 0), Variable("theta"), Variable("theta_dot"))


def problem(values, *parts):
    built = [
        Part(f"1{letter}", name, "", 1, form, Reference(value, follows=follows))
        for letter, (name, form, value, follows) in zip("abcde", parts, strict=False)
    ]
    return Problem("test", "", "", tuple(built), values=values)


BODY = problem(
    {"omega": 2},
    ("tensor", Form("quantity", (3, 3), unit="g m^2"), "[[5, -2, 0], [-2, 2, 0], [0, 0, 7]]", None),
    ("moments", Form("unordered", (3,), unit="g m^2"), "[1, 6, 7]", f"eigenvalues({TENSOR})"),
    ("axes", Form("principal_axes", (3, 3)), "[[5, -2, 0], [-2, 2, 0], [0, 0, 7]]", TENSOR),
    ("energy", Form("quantity", unit="J"), "0.002", "answer_moments_0*omega**2/2"),
)
SPRING = problem(
    {"I_1": 2, "k": 3, "theta": 0.5, "theta_dot": 4},
    ("lagrangian", Form("expression", (), ANGLES), "I_1*theta_dot**2/2 + k*cos(theta)", None),
    ("momentum", Form("expression", (), ANGLES), "I_1*theta_dot", "diff(answer_lagrangian, theta_dot)"),
    ("value", Form("quantity", unit="J s"), "8", "answer_momentum"),
)


def marks(subject, *answers):
    judgements = judge_problem(
        subject, {f"1{letter}": text for letter, text in zip("abcd", answers, strict=False)}
    )
    return [(judgement.verdict, *judgement.carried_from) for judgement in judgements.values()]


def test_the_right_eigenvalues_and_axes_of_a_wrong_tensor_get_their_points():
    answers = "[[5, 3, 0], [3, 5, 0], [0, 0, 10]]", "8, 10, 2", "(1,1,0), (1,-1,0), (0,0,1)", "4 mJ"
    assert marks(BODY, *answers) == [("partial",), ("correct", "1a"), ("correct", "1a"), ("correct", "1b")]


def test_the_feedback_says_why():
    judgement = judge_problem(SPRING, {"1a": "I1 θ'^2 + k cos θ", "1b": "2 I1 θ'"})["1b"]
    assert "your own answer to 1a" in judgement.message


def test_a_slip_is_followed_through_a_part_left_blank():
    assert marks(SPRING, "I1 θ'^2 + k cos θ", "", "16") == [("incorrect",), ("blank",), ("correct", "1a")]


def test_a_true_answer_is_right_after_a_wrong_one():
    assert marks(SPRING, "I1 θ'^2", "I1 θ'", "8") == [("incorrect",), ("correct",), ("correct",)]


def test_a_second_slip_costs_too():
    assert marks(SPRING, "I1 θ'^2", "3 I1 θ'", "25") == [("incorrect",)] * 3


@pytest.mark.parametrize(
    ("subject", "answers"),
    [
        (BODY, ("diag(5, 2, 9)", "5, 2, 9", "eye(3)")),
        (BODY, ("zeros(3)", "0, 0, 0")),
        (SPRING, ("k cos θ", "0", "0")),
        (SPRING, ("", "3", "3")),
        (SPRING, ("", "k", "3")),
    ],
)
def test_a_slip_that_makes_the_next_part_trivial_earns_nothing(subject, answers):
    assert not {"correct"} & {mark[0] for mark in marks(subject, *answers)}


@pytest.mark.parametrize(
    "first",
    ["[[5, 9, 0], [-9, 2, 0], [0, 0, 7]]", "1/0 ones(3)", "ones(3) m", "[1, 2]", "nonsense", "±ones(3)"],
)
def test_an_earlier_answer_that_leads_nowhere_is_no_error(first):
    assert marks(BODY, first, "3, 4, 5", "(1,0,1), (1,0,-1), (0,1,0)")[1:3] == [("incorrect",)] * 2


@pytest.mark.parametrize("first", ["1/(k - k)", "sqrt(-k)", "i k θ'", "atan2(k, θ')", "exp(1000 θ')"])
def test_a_formula_that_cannot_be_evaluated_is_no_error(first):
    assert marks(SPRING, first, first, "1")[1:] == [("incorrect",)] * 2


RATES = problem(
    {},
    ("spin", Form("quantity", unit="rad/s"), "31.7", None),
    ("wobble", Form("quantity", unit="rad/s"), "4.13", None),
)


def test_a_habit_is_charged_once():
    assert marks(RATES, "5.045", "0.6573") == [("incorrect",), ("correct", "1a")]  # both in turns a second
    assert marks(RATES, "31.7", "0.6573") == [("correct",), ("incorrect",)]


def test_two_wrong_signs_are_two_slips():
    assert marks(RATES, "-31.7", "-4.13") == [("incorrect",)] * 2


@pytest.mark.parametrize(
    ("first", "second", "verdict"),
    [("[0, k]", "[0, 3]", "incorrect"), ("[2 k, k^2]", "[6, 9]", "correct")],
)
def test_a_vector_of_copied_givens_leaves_nothing_to_carry(first, second, verdict):
    subject = problem(
        {"I_1": 2, "k": 3},
        ("formula", Form("expression", (2,), ANGLES[:2]), "[I_1*k + 1, k/I_1]", None),
        ("value", Form("quantity", (2,)), "[7, 1.5]", "[answer_formula_0, answer_formula_1]"),
    )
    assert marks(subject, first, second)[1][0] == verdict


@pytest.mark.parametrize(("value", "verdict"), [("1.5", "correct"), ("0.375", "correct"), ("3", "incorrect")])
def test_either_reading_of_a_wrong_answer_may_be_followed(value, verdict):
    subject = problem(
        {"I_1": 2, "k": 3},
        ("formula", Form("expression", (), ANGLES[:2]), "I_1*k + 1", None),
        ("value", Form("quantity"), "7", "answer_formula"),
    )
    assert marks(subject, "k/4 I_1", value)[1][0] == verdict


def test_only_the_part_with_the_slip_is_named():
    number = Form("quantity", unit="m")
    parts = [
        ("a", number, "2", None),
        ("b", number, "3.004", None),
        ("sum", number, "5", "answer_a + answer_b"),
    ]
    assert marks(problem({}, *parts), "4", "3.00", "7") == [("incorrect",), ("correct",), ("correct", "1a")]
