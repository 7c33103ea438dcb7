"""nbgrader on notebooks of as many parts: half formulas and half numbers, each checked with SymPy."""

import csv
import os
from pathlib import Path
from random import Random

import nbformat
from processes import run, seconds

_SETUP = "from sympy import *\nM, g, R, I_3, omega_3 = symbols('M g R I_3 omega_3', positive=True)"
_SOLUTION = "### BEGIN SOLUTION\nanswer = {}\n### END SOLUTION"
_KERNEL = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}


def _part(index: int) -> tuple[str, str]:
    """A right answer and its test."""
    if index % 2:
        return f"{index}.5", f"assert abs(N(answer) / {index}.5 - 1) < 0.01"
    return f"{index + 1}*M*g*R/I_3/omega_3", f"assert simplify(answer - {index + 1}*M*g*R/(I_3*omega_3)) == 0"


def _cell(source: str, name: str, **role: object) -> nbformat.NotebookNode:
    marks = {"grade": False, "solution": False, "locked": False, "task": False, "schema_version": 3}
    return nbformat.v4.new_code_cell(source, metadata={"nbgrader": marks | {"grade_id": name} | role})


def seconds_a_student(peers: Path, root: Path, parts: int, students: int = 20) -> float:
    """`nbgrader autograde` alone: its feedback pages would take a further command."""
    nbgrader = ["env", f"PATH={peers}{os.pathsep}{os.environ['PATH']}", peers / "nbgrader"]
    cells = [nbformat.v4.new_code_cell(_SETUP)]
    for index in range(parts):
        answer, test = _part(index)
        cells.append(_cell(_SOLUTION.format(answer), f"answer{index}", solution=True))
        cells.append(_cell(test, f"test{index}", grade=True, locked=True, points=1))
    (root / "source/hw1").mkdir(parents=True)
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=_KERNEL), root / "source/hw1/hw1.ipynb")
    (root / "nbgrader_config.py").write_text("c.CourseDirectory.course_id = 'mechanics'\n")
    run([*nbgrader, "generate_assignment", "hw1"], root)

    random, expected = Random(0), {}
    for student in (f"s{n}" for n in range(students)):
        notebook = nbformat.read(root / "release/hw1/hw1.ipynb", 4)
        factors = [2 if random.random() < 0.25 else 1 for _ in range(parts)]
        for index, factor in enumerate(factors):
            notebook.cells[1 + 2 * index].source = f"answer = {factor} * {_part(index)[0]}"
        expected[student] = factors.count(1)
        (folder := root / "submitted" / student / "hw1").mkdir(parents=True)
        nbformat.write(notebook, folder / "hw1.ipynb")
    taken = seconds([*nbgrader, "autograde", "hw1", "--quiet"], root, repeats=1)

    run([*nbgrader, "export"], root)
    with (root / "grades.csv").open() as file:
        scores = {row["student_id"]: float(row["score"]) for row in csv.DictReader(file)}
    if scores != expected:
        raise SystemExit(f"nbgrader did not really grade: {scores}")
    return taken / students
