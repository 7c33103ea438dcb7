"""Functions as students write them. None is taken from an exercise's own solution."""

import re

import pytest

FRAME = """
SPIN = {spin}

def spin_energies(tensor):
    return sorted((0.5 * I * SPIN**2 for I in np.linalg.svd(tensor)[1]), reverse={largest_first})

def principal_frame(tensor):
    frame = np.linalg.svd(tensor)[2][::-1]
    if np.linalg.det(frame) < 0:
        frame = -frame
    return frame{transposed}
"""
BY_EIG = "np.linalg.eig(tensor)[1].real.T[np.linalg.eig(tensor)[0].real.argsort()]"
EULER = """
from math import cos, sin

def omega_body(angles, rates):
    (f, t, p), (fd, td, pd) = angles * {radians}, rates * {radians}
    return fd*sin(t)*sin(p) + td*cos(p), fd*sin(t)*cos(p) - td*sin(p), fd*cos(t) + pd

def roll_rate(rates, angles):
    (f, t, p), (fd, td, pd) = angles * {radians}, rates * {radians}
    w = [td*cos(f) + pd*sin(t)*sin(f), td*sin(f) - pd*sin(t)*cos(f), pd*cos(t) + fd]
    d = np.array({sight})
    return np.dot(w, d) / np.sqrt(np.dot(d, d))
"""
TUMBLING = """
def slope(I, w, N=(0, 0, 0)):
    return np.array([((I[i-2] - I[i-1]) * w[i-2] * w[i-1] + N[i]) / I[i] for i in range(3)])

def omega_dot(I, w):
    return slope(I, w, {torque}).reshape(3, 1)

def tumble(I, w, times):
    rows = [w]
    for gap in np.diff(times):
        h = gap / 60
        for _ in range(60):
            a = slope(I, w); b = slope(I, w + h/2*a); c = slope(I, w + h/2*b); d = slope(I, w + h*c)
            w = w + h/6 * (a + 2*b + 2*c + d)
        rows.append(w)
    return np.array(rows){momentum}
"""


@pytest.fixture
def right(long, inertia):
    """A piece of code for each problem, worked from what the handout says."""

    def pieces(student):
        asked = " ".join(long.handout(student, "answers.py").read_text("utf-8").split())
        return [
            inertia(long, student),
            FRAME.format(
                spin=long.given(student, "spin"),
                largest_first="the largest first" in asked,
                transposed=".T" * ("as its columns" in asked),
            ),
            EULER.format(
                radians="np.pi/180" if "in degrees" in asked else 1, sight=long.given(student, "sight")
            ),
            TUMBLING.format(torque=long.given(student, "torque"), momentum=" * I" * ("Returns L" in asked)),
        ]

    return pieces


def lost(judged):
    return {name: each.message for name, each in judged.items() if each.verdict != "correct"}


@pytest.mark.parametrize("student", ["ada", "bob", "cy", "dee"])
def test_right_functions_get_full_marks_in_a_script_and_in_a_notebook(long, right, sandbox, student):
    script = long.judge(student, long.script(student, "".join(right(student))), sandbox)
    notebook = long.judge(student, long.notebook(student, *right(student)), sandbox, "long.ipynb")
    assert len(script) == len(notebook) == 8
    assert lost(script) == lost(notebook) == {}


def test_scipy_and_sympy_may_be_used(long, right, sandbox):
    code = "".join(right("ada")).replace("np.array(rows)", "odeint(lambda w, t: slope(I, w), rows[0], times)")
    code = code.replace("return total", "return sympy.Matrix(total)")
    script = long.script("ada", f"import sympy\nfrom scipy.integrate import odeint\n{code}")
    assert lost(long.judge("ada", script, sandbox)) == {}


@pytest.mark.parametrize(
    ("was", "slip", "name", "credit", "reason"),
    [
        ("-x*", "x*", "hinge_tensor", 0, "sign"),
        (", weights=masses", "", "central_tensor", 0, "unweighted-centre"),
        ("positions, P)", "positions, 0)", "hinge_tensor", 0, "about-origin"),
        ("return total", "print(total)", "hinge_tensor", 0, "not-numbers"),
        ("return total", "return np.diag(total)", "hinge_tensor", 0, "shape"),
        ("return total", "return total * np.nan", "hinge_tensor", 0, "undefined"),
        ("np.linalg.svd(tensor)[1]", "np.diag(tensor)", "spin_energies", 0, "diagonal-entries"),
        ("det(frame) < 0", "det(frame) > 0", "principal_frame", 0.5, "left-handed"),
        ("np.linalg.svd(tensor)[2][::-1]", BY_EIG, "principal_frame", 0.5, "not-perpendicular"),
        ("frame = -frame", "frame = -frame\n    frame = frame.T", "principal_frame", 0, None),
        ("- td*sin(p)", "+ td*sin(p)", "omega_body", 0, None),
        (" / np.sqrt(np.dot(d, d))", "", "roll_rate", 0, "not-normalised"),
        ("(I[i-2] - I[i-1])", "(I[i-1] - I[i-2])", "tumble", 0, "runs-backwards"),
        ("h/6 * (a + 2*b + 2*c + d)", "h * a", "tumble", 0, None),
        ("np.array(rows)", "np.array(rows) * (1 + 6e-5 * times[:, None])", "tumble", 0.5, "not-conserved"),
    ],
)
def test_a_slip_loses_marks_and_is_shown_a_failing_call(
    long, right, sandbox, was, slip, name, credit, reason
):
    [code] = [piece.replace(was, slip) for piece in right("ada") if was in piece]
    judgement = long.judge("ada", long.script("ada", code), sandbox)[name]
    assert (judgement.credit, judgement.reason) == (credit, reason or judgement.reason)
    assert re.search(rf"\n\n{name}\(\n    \w+=np.array\(", judgement.message)


def test_failing_only_on_a_special_case_earns_half_and_names_it(long, inertia, sandbox):
    code = inertia(long, "ada").replace("return total", "return total if len(masses) > 1 else masses[1]")
    judgement = long.judge("ada", long.script("ada", code), sandbox)["hinge_tensor"]
    assert (judgement.verdict, judgement.credit) == ("partial", 0.5)
    assert "not for a single mass" in judgement.message


def test_returning_the_handouts_example_earns_nothing(long, sandbox):
    result = long.part("ada", "hinge_tensor").form.function.example[1]
    script = long.script("ada", f"def hinge_tensor(masses, positions):\n    return {result}")
    assert long.judge("ada", script, sandbox)["hinge_tensor"].credit == 0


def test_feedback_shows_the_students_own_traceback_as_text(short, inertia, sandbox):
    faulty = "return np.linalg.inv(masses) or '<script>'"
    script = short.script("ada", inertia(short, "ada").replace("return total", faulty))
    short.hand_in("ada", "answers.py", script)
    message = short.grade()["ada"].parts[0].judgement.message
    lines = [line.strip() for line in script.split("\n")]
    assert re.findall(r"(\S+), line (\d+), in (\w+)", message) == [
        ("answers.py", str(lines.index("return about(masses, positions, P)") + 1), "hinge_tensor"),
        ("answers.py", str(lines.index(faulty) + 1), "about"),
    ]
    page = short.feedback("ada")
    assert "<script>" not in page
    assert all(text in page for text in ("masses=np.array([", "LinAlgError", "&lt;script&gt;"))


def test_what_surrounds_a_right_function_costs_nothing(long, inertia, hurried):
    cells = [
        "%matplotlib inline\nimport matplotlib.pyplot as plt\nimport pandas, math\n!pip install numpy",
        "def omega_dot(moments, omega)\n    return 0",
        inertia(long, "ada").replace("return total", "plt.plot(total); print(math.pi); return total"),
        "fig, (left, right) = plt.subplots(1, 2)\nn = input()\nassert False\nexit()",
        "import os\nos._exit(0)",
        "hinge_tensor = hinge_tensor(np.ones(2), np.ones((2, 3)))",
    ]
    judged = long.judge("ada", long.notebook("ada", *cells), hurried, "long.ipynb")
    verdicts = [judged[name].verdict for name in ("hinge_tensor", "central_tensor", "omega_dot", "tumble")]
    assert verdicts == ["correct", "correct", "unreadable", "blank"], lost(judged)
    assert re.search(r"not valid Python.*long.ipynb, cell \d+, line 1", judged["omega_dot"].message)


@pytest.mark.parametrize("later", ["P = 101325", "def about(x):\n    return round(x)", "zip = 'hw1.zip'"])
def test_a_name_used_again_for_a_later_problem_costs_nothing(long, inertia, sandbox, later):
    notebook = long.notebook("ada", inertia(long, "ada"), later)
    assert long.judge("ada", notebook, sandbox, "long.ipynb")["hinge_tensor"].verdict == "correct"


def test_the_last_definition_counts(long, inertia, sandbox):
    again = "def hinge_tensor(masses, positions):\n    return -about(masses, positions, P)"
    notebook = long.notebook("ada", inertia(long, "ada"), again, "P = 0")
    assert long.judge("ada", notebook, sandbox, "long.ipynb")["hinge_tensor"].verdict == "incorrect"


def test_check_gives_no_verdict_on_a_graded_function_and_runs_nothing(short, inertia, polhode, tmp_path):
    code = inertia(short, "ada").replace("central_tensor(masses, positions)", "central_tensor(masses)")
    script = short.handout("ada", "answers.py")
    script.write_text(short.script("ada", f"{code}\nopen({str(tmp_path / 'ran')!r}, 'w')"), encoding="utf-8")
    done = polhode("check", script, status=1)
    assert "Its parameters do not fit" in done.stdout
    assert "Correct" not in done.stdout
    assert not (tmp_path / "ran").exists()
