"""Parts that a person marks, rubrics, and the lines that excuse, give points or drop a problem."""

import shutil
from dataclasses import replace
from datetime import UTC, datetime

import pytest

from grader import open_course
from grader.course.course import find_course
from grader.course.key import load_key
from grader.errors import PolhodeError
from grader.files import write_file
from grader.grading.current import CurrentMarks, Sources
from grader.grading.handed_in import load_handed_in
from grader.grading.marking import Rules
from grader.grading.policy_editing import decide
from grader.grading.summary import summary
from grader.handouts.build import build
from grader.submissions.submission import Collection

PLAIN = '[[problems]]\ntext = "Taylor 10.35"\npoints = 5\nsolution = "It is $I = ma^2/6$."\n'
SKETCH = '''
from grader import Draft, exercise


@exercise(topics=["tops"])
def sketch(x: Draft) -> None:
    """A sketch"""
    x.given("m", unit="kg", between=(1, 90), step=0.1)
    x.statement("A top has << m | equals >>.")
    x.by_hand("cone", "Sketch the body cone.", working="The cone of the << m | value >> top.", points=3)
'''
RUBRIC = """
rubric.3a.axis = { points = -2, text = "The axis is not $\\\\hat z$." }
rubric.3a.units = { points = -0.5, text = "No a*b*c units." }
"""
PDF, OTHER_PDF = b"%PDF-1.4 first", b"%PDF-1.4 second"
EARLY, LATE = datetime(2030, 3, 1, tzinfo=UTC), datetime(2030, 3, 2, tzinfo=UTC)


@pytest.fixture(scope="module")
def built_with_text(built_course, tmp_path_factory):
    root = shutil.copytree(built_course, tmp_path_factory.mktemp("text") / "course")
    path = root / "assignments" / "hw1.toml"
    write_file(path, path.read_text() + PLAIN)
    write_file(root / "exercises" / "sketch.py", SKETCH)
    write_file(root / "assignments" / "essay.toml", f'[[problems]]\nexercise = "sketch"\n{PLAIN}')
    for name in ("hw1", "essay"):
        build(find_course(root), name, ["txt", "ipynb"])
    return root


@pytest.fixture
def hand(desk, built_with_text):
    """The desk, with 3a added to hw1. It is worth 5 points, and a person marks it."""
    shutil.copytree(built_with_text, desk.course.root, dirs_exist_ok=True)
    desk.course = find_course(desk.course.root)
    desk.key = load_key(desk.course, "hw1")
    return desk


def test_a_part_is_pending_until_it_is_marked_and_no_total_leaves(hand):
    results = hand.grade(hand.submission("ada", {"3a": "It precesses."}), hand.submission("bob"))
    assert [(row["status"], row["score"], row["1a"], row["3a"]) for row in hand.rows().values()] == [
        ("pending", "", "2", ""), ("pending", "", "2", ""), ("missing", "", "", ""),
    ]  # fmt: skip
    assert not results.settled
    assert "3a: 2 still to mark by hand." in summary(results)
    assert "polhode mark hw1" in hand.page("report.html")
    assert "To be marked by hand" in hand.page("feedback/ada.html")
    assert "It is " not in hand.page("feedback/ada.html").partition("Taylor")[2]

    hand.policy("override.ada.3a.points = 4\noverride.bob.3a.points = 0")
    assert hand.grade().settled
    assert hand.scores() == {"ada": "14", "bob": "10"}


def test_export_leaves_pending_and_excused_cells_alone(hand):
    for student in ("ada", "bob"):
        hand.write(f"in/{student}/answers.txt", hand.sheet(student))
    hand.policy('excuse."bob@u.edu" = "Ill."')
    course = open_course(hand.course.root)
    course.grade("hw1", hand.course.root / "in")
    book = "Student,ID,SIS User ID,SIS Login ID,Section,Tops (1)\n Points Possible,,,,,15\n"
    book += "Ada,1,,ada,A,\nBob,2,,bob,A,\n"
    exported = course.export("hw1", to="canvas", into=hand.write("book.csv", book))
    assert exported.files[0].read_text().splitlines()[2:] == ["Ada,1,,ada,A,", "Bob,2,,bob,A,"]
    assert any("by hand" in line and line.endswith("ada.") for line in exported.concerns)
    assert any("Excused" in line and line.endswith("bob.") for line in exported.notes)
    assert "You are excused" in hand.page("feedback/bob.html")


def test_changing_a_rubric_item_changes_everyone_who_has_it(hand):
    marks = 'override.ada.3a.rubric = ["axis", "units"]\noverride.bob.3a = { rubric = ["axis"], adjust = 1 }'
    hand.policy(RUBRIC + marks)
    hand.grade(hand.submission("ada"), hand.submission("bob"))
    assert hand.scores() == {"ada": "12.5", "bob": "14"}
    page = hand.page("feedback/ada.html")
    assert "<strong>−2</strong> The axis is not <math" in page
    assert "No a*b*c units." in page

    hand.policy(RUBRIC.replace("-2", "-9") + marks)
    hand.grade()
    assert hand.scores() == {"ada": "10", "bob": "11"}
    hand.policy(RUBRIC.replace("-2", "2") + marks + "\nfrom_zero.3a = true")
    hand.grade()
    assert hand.scores() == {"ada": "11.5", "bob": "13"}
    hand.policy(marks)
    with pytest.raises(PolhodeError, match=r"line 1: The rubric of 3a has no item"):
        hand.grade()


def test_a_mark_lapses_when_the_file_that_it_was_given_for_changes(hand):
    folder = hand.write("in/ada/answers.txt", hand.sheet("ada")).parent
    hand.write("in/ada/page.pdf", PDF)
    result = hand.grade_paths(folder).student("ada")
    assert (result.status, result.notes) == ("pending", ())
    mark = {"points": 4, "work": result.parts[-1].work, "by": "Kim"}
    decide(hand.course, hand.key, {("override", "ada", "3a"): mark}, by="Kim")
    assert hand.grade().student("ada").score == 14
    # Neither the answers given again alone, nor another answer to 1a, changes what Kim marked.
    assert hand.grade_paths(folder / "answers.txt").student("ada").score == 14
    hand.write("in/ada/answers.txt", hand.sheet("ada", {"1a": ""}))
    assert hand.grade_paths(folder).student("ada").score == 12

    hand.write("in/ada/page.pdf", OTHER_PDF)
    results = hand.grade_paths(folder)
    assert (results.student("ada").status, results.student("ada").score) == ("pending", None)
    assert "Kim marked this before the student's files changed" in results.review[0].message


@pytest.mark.parametrize(
    ("second", "typed", "penalty", "listed"),
    [
        ({"page.pdf": OTHER_PDF}, True, 10, []),
        ({"page.pdf": PDF}, True, 0, []),
        ({}, True, 0, []),
        ({"page.pdf": OTHER_PDF}, False, 0, ["late-scans"]),
    ],
)
def test_a_late_scan_is_late_work_but_displaces_no_typed_answers(hand, second, typed, penalty, listed):
    hand.policy("late.percent = 10\noverride.ada.3a.points = 0")
    blanks = {} if typed else dict.fromkeys(hand.right("ada"), "")
    hand.received += [hand.submission("ada", source="web", time=EARLY, attachments={"page.pdf": PDF})]
    result = hand.grade(hand.submission("ada", blanks, source="web", time=LATE, attachments=second))
    row = result.student("ada")
    assert (row.earned, row.penalty_percent, [notice.code for notice in row.notices]) == (10, penalty, listed)


def test_a_pdf_in_place_of_typed_answers_is_held_until_every_part_is_marked(hand):
    hand.grade_paths(hand.write("in/ada/work.pdf", PDF))
    for label in ("3a", "1a", "1b", "2a", "2b"):
        assert hand.rows()["ada"]["status"] == "held"
        decide(hand.course, hand.key, {("override", "ada", label): {"points": 1, "by": "Kim"}}, by="Kim")
        hand.grade()
    assert hand.scores() == {"ada": "5"}


def test_where_a_person_marks_everything_a_pdf_is_all_that_is_needed(hand, command):
    course = open_course(hand.course.root)
    sketch, plain = course.problems("essay", "ada")
    assert f"{sketch.given['m'].value:g}" in sketch.parts[0].working
    assert (plain.statement, plain.parts[0].working) == ("Taylor 10.35", "It is $I = ma^2/6$.")
    results = course.grade("essay", hand.write("in/lovelace_ada/ada.pdf", PDF))
    assert [(item.kind, item.label) for item in results.review] == [("pending", "1a"), ("pending", "2a")]
    assert results.max_score == 8
    command("verify", "sketch", cwd=hand.course.root)


def test_a_solution_may_be_corrected_but_new_text_needs_a_reissue(hand):
    path = hand.course.root / "assignments" / "hw1.toml"
    write_file(path, path.read_text().replace("ma^2/6", "ma^2/3"))
    assert "ma^2/3" in open_course(hand.course.root).problems("hw1", "ada")[2].parts[0].working
    write_file(path, path.read_text().replace("10.35", "10.36"))
    with pytest.raises(PolhodeError, match="problem 3 has other text"):
        build(hand.course, "hw1", ["txt"])


@pytest.mark.parametrize(
    ("line", "score", "most"),
    [('drop.2 = "Not covered."', "2", "4"), ('full_marks.1a = "Unclear."', "10", "10"), ("", "8", "10")],
)
def test_one_line_drops_a_problem_or_gives_everyone_a_part(desk, line, score, most):
    desk.policy(line)
    desk.grade(desk.submission("ada", {"1a": ""}))
    assert (desk.scores(), desk.rows()["ada"]["max_score"]) == ({"ada": score}, most)


def test_a_decision_replaces_the_line_that_names_the_student_by_email(desk):
    path = desk.policy('override."ada@u.edu".1a = { points = 1.0 }  # agreed\n')
    decide(desk.course, desk.key, {("override", "ada", "1a"): {"points": 0.5}}, by="Kim")
    assert path.read_text().count("override") == 1
    assert desk.grade(desk.submission("ada")).student("ada").score == 8.5


def test_marks_kept_in_memory_equal_a_fresh_grading_after_every_change(hand):
    hand.received += [
        hand.submission("ada", {"1a": "M g R/(I_3"}, source="web", time=EARLY),
        hand.submission("bob", {"1a": "M g R"}, source="web", time=LATE, attachments={"page.pdf": PDF}),
    ]
    mark = 'override.ada.3a.rubric = ["axis"]\n'
    policies = [
        "", RUBRIC + mark, RUBRIC.replace("-2", "-1") + mark, 'accept.1a."M g R" = {}', "late.percent = 10",
        'drop.3 = ""\nseen."bob/late-no-rule/2" = true', 'excuse.ada = ""\nfull_marks.3 = ""',
        "method_marks = 1", 'extension.bob = 2031-01-01\noverride."cy.d".1a.points = 1', "",
    ]  # fmt: skip
    marks, key, seen = CurrentMarks(), hand.key, set()
    for policy in policies:
        hand.policy(policy)
        rules = replace(Rules.of(hand.course, "hw1"), key=key)
        sources = Sources(rules, load_handed_in(hand.results), None)
        live = marks.of_class(sources, hand.course.students(), Collection(tuple(hand.received)))
        fresh = hand.grade()
        assert (live.students, live.review, live.max_score) == (fresh.students, fresh.review, fresh.max_score)
        seen.add(repr(live.students))
    assert len(seen) >= len(policies) - 2


@pytest.mark.parametrize("name", ["ada.txt", "in/ada/my work.txt", "in/Ada_11_assignsubmission_file/hw.txt"])
def test_giving_the_same_answer_file_again_keeps_a_mark(hand, name):
    path = hand.write(name, hand.sheet("ada", {"3a": "By torque."}))
    given = hand.course.root / name.partition("/")[0]
    hand.grade_paths(given)
    mark = {"points": 4, "work": hand.grade().student("ada").parts[-1].work, "by": "Kim"}
    decide(hand.course, hand.key, {("override", "ada", "3a"): mark}, by="Kim")
    assert [hand.grade(paths=paths).student("ada").score for paths in ([], [given], [], [path])] == [14] * 4
    assert hand.grade_paths(given, fresh=True).student("ada").score == 14


@pytest.mark.parametrize(
    ("points", "scores"), [(10, {"ada": "18", "bob": "18"}), (2, {"ada": "11.6", "bob": "10"})]
)
def test_new_points_scale_a_typed_mark_and_ask_for_the_rubric_to_be_edited(hand, points, scores):
    marks = (
        'override.ada.3a = { points = 4, out_of = 5 }\noverride.bob.3a = { rubric = ["axis"], out_of = 5 }'
    )
    hand.policy(RUBRIC + marks)
    assert hand.grade(hand.submission("ada"), hand.submission("bob")).review == ()
    path = hand.course.root / "assignments" / "hw1.toml"
    write_file(path, path.read_text().replace("points = 5", f"points = {points}"))
    results = hand.grade()
    assert hand.scores() == scores
    assert [item.message[:55] for item in results.review] == [
        "Part 3a was worth 5 when it was marked, and is now wort"
    ]
    assert all("the part's points changed" in change.reasons[0] for change in results.changes)


def test_a_marked_problem_can_be_removed_with_its_rubric_left_in_the_policy(hand):
    hand.policy(RUBRIC + 'override.ada.3a = { rubric = ["units"] }')
    hand.grade_paths(hand.write("ada.txt", hand.sheet("ada")))
    path = hand.course.root / "assignments" / "hw1.toml"
    write_file(path, path.read_text().replace(PLAIN, ""))
    build(hand.course, "hw1", ["txt"], reissue=True)
    assert hand.grade().student("ada").status == "graded"
