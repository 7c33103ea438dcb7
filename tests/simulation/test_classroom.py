from collections import Counter
from random import Random

import pytest

from grader import open_course
from grader.course.course import find_course
from grader.course.secret import secret_path
from grader.course.starter import init_course
from grader.errors import PolhodeError
from grader.files import write_file
from grader.handouts.build import build
from grader.problem import Form, Mistake, Part, Problem, Reference, Variable
from grader.simulation.answering import attempt_problem
from grader.simulation.classroom import simulate


@pytest.fixture(scope="module")
def rehearsal(tmp_path_factory):
    root = tmp_path_factory.mktemp("course")
    init_course(root)
    write_file(secret_path(root), "5e" * 32)  # the same variants in every run
    (root / "roster.csv").write_text("id,name\n" + "".join(f"s{n:02},S {n}\n" for n in range(30)))
    course = find_course(root)
    key = build(course, "hw1", []).key
    scripts = simulate(key, course.students(), root / "in")
    return course, key, scripts, open_course(root).grade("hw1", root / "in")


def test_each_answer_is_marked_as_it_was_meant(rehearsal):
    _, _, scripts, results = rehearsal
    allowed = {"right": {"correct"}, "blank": {"blank"}, "unreadable": {"unreadable"}}
    meant, misjudged = Counter(), []
    for student in results.students:
        for part in student.parts if scripts[student.id].role == "honest" else ():
            intent, judgement = scripts[student.id].attempts[part.label].intent, part.judgement
            meant[intent] += 1
            # Two slips may cancel, and one may make a later part trivial.
            if judgement.carried_from or intent == "carried":
                meant["credited"] += intent == "carried" and judgement.credit == 1
            elif judgement.verdict not in allowed.get(intent, {"incorrect", "partial"}):
                misjudged.append((intent, part))
    assert misjudged == []
    assert meant.pop("credited") > 0.9 * meant["carried"]
    assert len(meant) == 6
    assert 0.15 < 1 - (meant["right"] + meant["carried"]) / meant.total() < 0.35


def test_each_mishap_reaches_the_instructor(rehearsal):
    course, _, scripts, results = rehearsal
    assert {(scripts[student.id].role, student.status) for student in results.students} == {
        ("honest", "graded"),
        ("copier", "graded"),
        ("pdf", "held"),
        ("truncated", "held"),
        ("absent", "missing"),
    }
    assert [item.kind for item in results.review].count("unmatched") == 1
    report = (course.root / "results/hw1/report.html").read_text(encoding="utf-8")
    [copier] = [student for student, script in scripts.items() if script.role == "copier"]
    assert report.count("would be right with") == 1
    assert f">{copier}</a></div>" in report.partition('id="matches"')[2]


def test_a_seed_gives_the_same_files_and_other_files_are_never_overwritten(rehearsal, tmp_path):
    course, key, _, _ = rehearsal
    few = course.students()[:3]
    assert simulate(key, few, tmp_path, seed=1) == simulate(key, few, tmp_path, seed=1)
    with pytest.raises(PolhodeError, match="holds other files"):
        simulate(key, few, tmp_path, seed=2)


def test_a_slip_that_leads_to_a_division_by_zero_is_not_carried_on():
    form = Form("expression", symbols=(Variable("a", 0),))
    first = Part("1a", "first", "", 1, form, Reference("a", mistakes=(Mistake("none", "0", ""),)), "a")
    second = Part("1b", "second", "", 1, form, Reference("1/a", follows="1/answer_first"), "1/a")
    problem, chances = Problem("", "", "", (first, second)), {"1a": 0, "1b": 1}
    scripts = [attempt_problem(problem, chances, Random(seed)) for seed in range(20)]
    assert {each["1b"].intent for each in scripts if each["1a"].intent == "mistake"} == {"right"}
