"""Courses as earlier versions left them. Each must open whole; never edit one to make it pass."""

import csv
import json
import shutil
from pathlib import Path

import pytest

from grader import open_course

SAVED = sorted(Path(__file__).parent.glob("format-*"))


@pytest.fixture(params=SAVED, ids=lambda path: path.name)
def saved(request):
    return request.param


@pytest.fixture
def course(saved, tmp_path):
    return shutil.copytree(saved, tmp_path / "course")


def grades(root, name):
    with (root / "results" / name / "grades.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("arguments", [(), ("--fresh", "submissions")], ids=["kept", "afresh"])
def test_regrading_gives_the_same_marks(saved, course, command, arguments):
    command("grade", "hw1", "--trust-code", *arguments, cwd=course, status=None)
    assert grades(course, "hw1") == grades(saved, "hw1")
    assert json.loads((course / "results/hw1/results.json").read_bytes())["changes"] == []
    assert "The method is right." in (course / "results/hw1/feedback/emmy.html").read_text("utf-8")


def test_building_again_hands_out_the_same_problems(saved, course, command):
    shutil.rmtree(course / "build")
    command("build", "hw1", "--formats", "html", cwd=course, status=None)
    variant = "build/hw1/students/ada/variant.json"
    before, after = (json.loads((root / variant).read_bytes())["problems"] for root in (saved, course))
    assert [problem["given"] for problem in after] == [problem["given"] for problem in before]


def test_a_handout_can_still_be_checked_and_a_practice_one_marked(course, command):
    folder = course / "build/hw1/students/ada"
    shutil.copytree(course / "submissions/ada", folder, dirs_exist_ok=True)
    assert "1a" in command("check", cwd=folder).stdout
    folder = course / "build/practice/students/ada"
    (folder / "answers.txt").write_text("1a: MgR/(I3 w3)\n")
    assert "correct" in command("check", cwd=folder, status=1).stdout.replace("incorrect", "")


def test_the_links_outlive_an_upgrade(saved, course, command):
    (course / "keys/links.csv").unlink()
    command("serve", "--revoke-mine", cwd=course)
    now, then = ((root / "keys/links.csv").read_text("utf-8").splitlines() for root in (course, saved))
    assert [line.split(",")[:2] for line in now] == [line.split(",")[:2] for line in then]


def test_collected_answers_count_when_the_repository_is_gone(saved, course, command):
    shutil.rmtree(course / "results/hw2")
    command("collect", "hw2", cwd=course, status=1)
    assert grades(course, "hw2") == grades(saved, "hw2")


def test_the_results_can_be_exported_as_they_are(saved, course, command):
    (course / "book.csv").write_text("Student,ID,SIS User ID,Section,hw1 (1)\nAda Lovelace,1,ada,A,\n")
    command("export", "hw1", "--to", "canvas", "--into", "book.csv", cwd=course, status=1)
    filled = (course / "results/hw1/canvas.csv").read_text().splitlines()[1]
    assert float(filled.split(",")[-1]) == float(grades(saved, "hw1")[0]["score"])


def test_the_instructors_own_exercise_still_works(course, command):
    assert "1 passed" in command("verify", "own-exercise", "--variants", 3, cwd=course).stderr


def test_a_score_that_todays_rules_change_is_listed_with_its_cause(tmp_path):
    """Format 1 took an extension for the deadline even where the class's was later."""
    root = shutil.copytree(Path(__file__).with_name("format-1"), tmp_path / "course")
    path = root / "results/hw1/results.json"
    stored = json.loads(path.read_bytes())
    score = stored["students"][0]["score"]
    stored["students"][0] |= {"due": "2099-02-01T17:00:00+00:00", "penalty_percent": 50, "score": score / 2}
    path.write_text(json.dumps(stored))
    # The same upgrade meets a roster that was exported again, with other ids.
    roster = root / "roster.csv"
    roster.write_text(roster.read_text().replace("id,name", "login,name").replace("ada,Ada", "ADA,Ada"))
    results = open_course(root).grade("hw1", trust_code=True)
    [change] = results.changes
    assert (change.student, change.after) == ("ADA", score)
    assert "the latest of the class's and of every extension" in change.reasons[-1]
    assert not any("roster" in item.message for item in results.review)


@pytest.fixture
def second_format(tmp_path):
    return shutil.copytree(Path(__file__).with_name("format-2"), tmp_path / "course")


@pytest.mark.parametrize(
    ("name", "scores"),
    [
        # Handouts from before a reissue, a changed id, a rubric, an excuse and a web hand-in with a scan.
        ("hw3", [("4.5", "graded"), ("", "pending"), ("6", "graded"), ("", "excused")]),
        ("quiz", [("1.5", "graded"), *[("", "missing")] * 3]),  # marked on paper
    ],
)
def test_a_term_with_changes_and_marks_by_hand_is_regraded_alike(second_format, name, scores):
    assert not open_course(second_format).grade(name).changes
    assert [(row["score"], row["status"]) for row in grades(second_format, name)] == scores
