import nbformat
import pytest
from nbclient import NotebookClient

from grader.course.frozen import problem_to_json
from grader.handouts.answer_cells import setup_cell
from grader.judging import judge_problem
from grader.problem import Form, Part, Problem, Reference, Variable
from grader.submissions.sheet import read_sheet

SYMBOLS = (Variable("theta", 0, 3), Variable("phi", 0, 6), Variable("phi_dot"))
CASES = {
    "1a": (Form("expression", (), SYMBOLS), "sin(theta)/2", r'"\frac{\sin\theta}{2}"'),
    "1b": (Form("quantity", (2, 2), unit="kg m^2"), "[[1/3, 0], [0, 1/3]]", "np.eye(2) / 3"),
    "1c": (Form("quantity", unit="rad/s"), "6.2832", "60 * units.rpm"),
    "1d": (Form("expression", (3,), SYMBOLS), "[0, 0, phi_dot*cos(theta)]", "phi.diff() * cos(theta) * B.z"),
    "1e": (Form("equation", (), SYMBOLS), "phi_dot = cos(theta)", "Eq(cos(theta), phi.diff())"),
    "1f": (Form("quantity", (2,), unit="rad/s"), "[1, 2]", "np.array([1, 2]) / units.second"),
}
PARTS = (Part(label, label, "", 1, form, Reference(value)) for label, (form, value, _) in CASES.items())
PROBLEM = Problem("top", "A top", "", tuple(PARTS))
WORKING = """\
import numpy as np, pint, solutions
from sympy import Eq, cos
from sympy.physics.vector import ReferenceFrame, dynamicsymbols
assert solutions.MINE
units, B = pint.UnitRegistry(), ReferenceFrame("B")
theta, phi = dynamicsymbols("theta phi")"""


@pytest.mark.parametrize("installed", [True, False])
def test_a_notebook_run_in_a_real_kernel_gets_full_marks(tmp_path, installed):
    (tmp_path / "solutions.py").write_text("MINE = True")
    variant = {"assignment": "hw1", "student": "ada", "problems": [PROBLEM.public()]}
    sources = [
        "" if installed else "import sys; sys.modules['grader'] = None",
        setup_cell("hw1", "ada", variant | {"practice": [problem_to_json(PROBLEM)]}),
        WORKING,
        *(f'answer("{label}", {code})' for label, (_, _, code) in CASES.items()),
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in sources])
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": tmp_path}}).execute()

    sheet = read_sheet("hw1.ipynb", nbformat.writes(notebook).encode(), list(CASES))
    judgements = judge_problem(PROBLEM, {label: answer.text for label, answer in sheet.answers.items()})
    assert {label: j.verdict for label, j in judgements.items()} == dict.fromkeys(CASES, "correct")
    assert (sheet.student, [a.warning for a in sheet.answers.values() if a.warning]) == ("ada", [])
    assert "0.3333333333333333" in sheet.answers["1b"].text
    if installed:
        reading, verdict = notebook.cells[3].outputs
        assert r"\theta" in reading.data["text/latex"]
        assert verdict.text.startswith("1a: correct, 1 of 1")

    notebook.cells[4].source = 'answer("1b", np.eye(2) / 4)'
    edited = read_sheet("hw1.ipynb", nbformat.writes(notebook).encode(), list(CASES))
    assert "is stale" in edited.answers["1b"].warning


def test_a_graded_assignments_cell_tells_only_how_it_was_read(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    cell = {}
    exec(
        setup_cell("hw1", "ada", {"assignment": "hw1", "student": "ada", "problems": [PROBLEM.public()]}),
        cell,
    )
    for label, value in (("1c", 5), ("1b", [1, 2, 3]), ("9z", 1)):
        cell["answer"](label, value)
    output = capsys.readouterr().out
    assert "1c is read as" in output
    assert "1b needs another look" in output
    assert "There is no part 9z" in output
    assert "correct" not in output
