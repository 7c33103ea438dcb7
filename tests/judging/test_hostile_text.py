"""Text that is meant to do harm, or is merely enormous."""

import pytest

from grader.judging import inspect_answer, judge
from grader.problem import Form, Reference, Variable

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
    "101 brackets": "(" * 101 + "1" + ")" * 101,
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
    "nested doubts": "1/a(" * 95 + "a" + ")a" * 95,
    "long product": "1/" + "M a " * 2400,
    "long sum": "sin(a)+" * 1400 + "1",
    "long sum of numbers": "1.234+" * 1600 + "1",
    "exponentials": "exp(exp(exp(exp(10*a))))",
    "symbolic tower": "a^" * 90 + "a",
    "huge sine": "sin(exp(exp(10a)))",
    "deepest": "1+2*-sin(" * 45 + "a" + ")^2" * 45,
    "100 brackets": "(1+a*" * 100 + "a" + ")" * 100,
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
def test_it_is_refused_with_a_short_message(name):
    for form, reference in PARTS:
        judgement = judge(REFUSED[name], form, reference)
        assert judgement.verdict == "unreadable"
        assert 0 < len(judgement.message) < 300
        assert inspect_answer(REFUSED[name], form).status == "unreadable"


@pytest.mark.parametrize("name", HEAVY)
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
