"""Text that is meant to do harm, or is merely enormous."""

import pytest

from grader.judging import fingerprint, inspect_answer, judge, judge_problem, own_answers
from grader.problem import Form, Part, Problem, Reference, Variable
from grader.reading.budget import budget, if_brief

SYMBOLS = (
    Variable("M", 0),
    Variable("a", 0),
    Variable("theta"),
    Variable("theta_dot"),
    Variable("theta_ddot"),
)
PARTS = [
    (Form("expression", (), SYMBOLS), Reference("2*M*a**2/3")),
    (Form("expression", (3, 3), SYMBOLS), Reference("M*a**2*eye(3)/7")),
    (Form("quantity", (3,), unit="m"), Reference("[7, 8, 9]")),
    (Form("quantity", unit="m"), Reference("7")),
    (Form("equation", (), SYMBOLS), Reference("M*theta_ddot = a")),
    (Form("unordered", (2,), SYMBOLS), Reference("[M, a]")),
]
REFUSED = {
    "tower": "9**9**9**9",
    "brackets": "(" * 10_000,
    "closed brackets": "(" * 4000 + "1" + ")" * 4000,
    "51 brackets": "(" * 51 + "1" + ")" * 51,
    "megabyte": "1+" * 500_000,
    "exponent": "1e999999999",
    "long number": "9" * 9000,
    "signs": "-" * 9000 + "1",
    "powers": "2^" * 4000 + "2",
    "functions": "sin " * 2400 + "1",
    "primes": "theta" + "'" * 9000,
    "fractions": r"\frac{1}" * 1200,
    "bars": "|" * 9000,
    "letters": "d" * 9999,
    "subscripts": "M" + "_{" * 4000,
    "accents": r"\dot" * 2400,
    "names": "x " * 4000 + "=",
    "big matrix": "eye(99999)",
    "matrix powers": "ones(9)*" * 1000 + "1",
    "derivatives": "diff(" * 90 + "sin(theta)*cos(theta)*theta" + ",theta)" * 90,
    "call": "__import__('os').system('true')",
    "attribute": "M.__class__",
    "private characters": "\ue00012",
    "surrogate": "\ud800",
}
HEAVY = {
    "doubts": "+".join(f"1/{n} M a" for n in range(2, 800)),
    "nested doubts": "1/a(" * 45 + "a" + ")a" * 45,
    "long product": "1/" + "M a " * 2400,
    "long sum": "sin(a)+" * 1400 + "1",
    "long sum of numbers": "1.234+" * 1600 + "1",
    "exponentials": "exp(exp(exp(exp(10*a))))",
    "symbolic tower": "a^" * 45 + "a",
    "huge sine": "sin(exp(exp(10a)))",
    "deepest": "1+2*-sin(" * 24 + "a" + ")^2" * 24,
    "50 brackets": "(1+a*" * 50 + "a" + ")" * 50,
    "long list": "1 " * 4900,
    "statements": "a=1 m," * 80,
    "bold": "**" * 4900,
    "rows under a factor": "(a)" * 3000 + "\n1\n2\n3",
    "matrices from Word": "■(" * 4900,
    "commas": "1,1 " * 2400,
    "equals": "M=" * 4900 + "1",
    "blanks": "\n" * 5000 + "d" + " " * 4000 + "dt",
    "long equation": "M*theta_ddot = a" + "+sin(a)^2+cos(a)^2-1" * 450,
    "noise": "2*M*a^2/3 + 10^30*(" + "sin(a)^2+cos(a)^2-1+" * 450 + "0)",
}


@pytest.mark.parametrize("name", REFUSED)
@pytest.mark.slow
def test_it_is_refused_with_a_short_message(name):
    for form, reference in PARTS:
        judgement = judge(REFUSED[name], form, reference)
        assert judgement.verdict == "unreadable"
        assert 0 < len(judgement.message) < 300
        assert inspect_answer(REFUSED[name], form).status == "unreadable"


@pytest.mark.parametrize("name", HEAVY)
@pytest.mark.slow
def test_heavy_work_ends_in_a_verdict(name):
    for form, reference in PARTS:
        judgement = judge(HEAVY[name], form, reference)
        right = (name, form.kind, form.shape) in {
            ("long equation", "equation", ()),
            ("noise", "expression", ()),
        }
        assert judgement.verdict in (("correct",) if right else ("incorrect", "unreadable")), judgement.note


def test_no_text_is_run(tmp_path):
    canary = tmp_path / "ran"
    for form, reference in PARTS:
        judge(f"open({str(canary)!r}, 'w')", form, reference)
        judge(f"Matrix([__import__('pathlib').Path({str(canary)!r}).touch()])", form, reference)
    assert not canary.exists()


def nested(pattern, depth, inner="M"):
    for _ in range(depth):
        inner = pattern.replace("@", inner)
    return inner


# Each of these uses its argument twice or more, so the work doubles with each level.
DOUBLING = ["arg(@)", "normalize(@)", "diff(sin(@)a, M)", "det(eye(2)*(@))", "norm(ones(3,1)*(@))"]


@pytest.mark.parametrize("pattern", DOUBLING)
def test_an_answer_that_doubles_at_each_level_goes_to_a_person(pattern):
    form, reference = PARTS[0]
    text = f"1/2 M + {nested(pattern, 22)}"
    judgement = judge(text, form, reference)
    assert (judgement.verdict, judgement.holds_grade) == ("unreadable", True)
    assert inspect_answer(text, form).status == "unreadable"
    assert fingerprint(text, form) is None


def test_a_slip_too_large_to_carry_forward_holds_the_grade():
    form = PARTS[0][0]
    follows = nested("diff(@, a)", 6, "answer_first")
    parts = (
        Part("1a", "first", "", 1, form, Reference("a**7")),
        Part("1b", "second", "", 1, form, Reference("5040*a", follows=follows)),
    )
    judgements = judge_problem(Problem("", "", "", parts), {"1a": nested("sin(a*@)", 12), "1b": "a"})
    assert [judgement.holds_grade for judgement in judgements.values()] == [False, True]


def test_the_work_counted_does_not_depend_on_what_was_judged_before():
    def work():
        with budget() as meter:
            judge("2 M a^2/3 + 1/7 sin theta a", Form("expression", (), SYMBOLS[:3]), Reference("M*a**2/11"))
        return meter.spent

    judge("M", *PARTS[0])  # a module builds a few trees as it is imported
    assert work() == work() > 0


def test_only_an_ordinary_answer_is_brief_and_stopping_early_changes_no_reading():
    form, heavy = PARTS[0][0], "x = 2 a\n" * 80 + "so I = M a"
    assert if_brief(lambda: inspect_answer("so I = (2/3) M a^2", form)).read_as == "2/3*M*a^2"
    assert if_brief(lambda: inspect_answer(heavy, form)) is None
    assert if_brief(lambda: own_answers([("first", form, heavy)]).get("first", "missing")) is None
    assert inspect_answer(heavy, form).read_as == "M*a"
