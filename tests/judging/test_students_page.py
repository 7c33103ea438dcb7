import re
from pathlib import Path
from unicodedata import normalize

import pytest

from grader.judging import inspect_answer
from grader.problem import Form, Variable

PAGE = (Path(__file__).parents[2] / "docs/answers.md").read_text("utf-8")
NAMES = "M g R I_1 I_2 I_3 omega_1_dot omega_2 omega_3 theta theta_ddot phi_dot"
SYMBOLS = tuple(map(Variable, NAMES.split()))
FORMS = {
    "Formulas": Form("expression", (), SYMBOLS),
    "Time derivatives": Form("expression", (), SYMBOLS),
    "Numbers and units": Form("quantity", (), unit="kg"),
    "Vectors": Form("quantity", (3,), unit="J s"),
    "Matrices": Form("quantity", (2, 2), unit="kg m^2"),
    "an equation": Form("equation", (), SYMBOLS),
    "principal axes": Form("principal_axes", (3, 3)),
    "a choice": Form("choice", options=("1", "2", "3"), several=True),
}
EXAMPLES = [
    (section.partition("\n")[0], *row)
    for section in PAGE.split("\n## ")
    for row in re.findall(r"^\| `(.+)` \| `(.+)` \|$", section, re.MULTILINE)
]


@pytest.mark.parametrize(("section", "typed", "read_as"), EXAMPLES)
def test_each_example_is_read_as_the_page_says(section, typed, read_as):
    assert normalize("NFC", inspect_answer(typed, FORMS[section]).read_as) == read_as


@pytest.mark.parametrize("asked", ["an equation", "principal axes", "a choice"])
def test_each_other_kind_is_readable_as_shown(asked):
    typed = re.search(rf"^\| {asked} \|.*`(.+)` \|$", PAGE, re.MULTILINE)[1]
    assert inspect_answer(typed, FORMS[asked]).status == "ok"
