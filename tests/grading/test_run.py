import html
import json
import re
import shutil
from dataclasses import replace

import pytest

from grader.course.key import write_key
from grader.errors import PolhodeError
from grader.grading import marking
from grader.grading.results_folder import load_results
from grader.grading.summary import summary
from grader.notices import stored_sentences
from grader.submissions.sheet import write_sheet


def test_results_read_back_and_a_missing_student_is_no_zero(desk):
    results = desk.grade(desk.submission("ada"), desk.submission("bob", {"1a": "M g", "2b": ""}))
    assert desk.page("grades.csv").splitlines()[0] == "id,name,score,max_score,status,1a,1b,2a,2b"
    assert [list(row.values()) for row in desk.rows().values()] == [
        ["ada", "Ada", "10", "10", "graded", "2", "2", "3", "3"],
        ["bob", "Bob", "5", "10", "graded", "0", "2", "3", "0"],
        ["cy.d", "Cy", "", "10", "missing", "", "", "", ""],
    ]
    assert load_results(desk.course.root, "hw1") == results
    assert not results.review
    assert "Nothing from you" in desk.page("feedback/cy.d.html")


def test_one_late_file_loses_nobody_until_asked_to(desk):
    desk.grade_paths(
        desk.write("a.txt", desk.sheet("ada")), desk.write("b.txt", desk.sheet("bob", {"1a": ""}))
    )
    results = desk.grade_paths(again := desk.write("b.txt", desk.sheet("bob")))
    assert (desk.scores(), results.review) == ({"ada": "10", "bob": "10"}, ())
    assert "Kept and regraded 1 earlier submission." in summary(results)
    assert "bob: 8 → 10: 1a 0 → 2 (new answer)" in summary(results)
    desk.grade_paths(again, fresh=True)
    assert desk.scores() == {"bob": "10"}
    kept = {path.read_bytes() for path in (desk.results / "handed-in").iterdir()}
    assert {desk.sheet("ada").encode(), desk.sheet("bob", {"1a": ""}).encode()} <= kept


def test_a_file_without_answers_is_held_until_a_person_has_looked_at_that_file(desk):
    [item] = desk.grade_paths(desk.write("ada.pdf", "%PDF-1")).review
    assert (desk.rows()["ada"]["score"], desk.rows()["ada"]["status"]) == ("", "held")
    desk.policy(item.line)
    assert not desk.grade().review
    assert desk.scores() == {"ada": "0"}
    assert desk.grade_paths(desk.write("ada.pdf", "%PDF-2")).students[0].status == "held"


def test_a_seen_line_of_format_1_still_settles_its_remark(desk):
    remark = "ada: ada.pdf: It is a PDF, which cannot be marked. Hand in answers.txt as plain text, or the "
    desk.policy(f'seen."{remark}notebook as an .ipynb file." = true')
    assert not desk.grade_paths(desk.write("ada.pdf", "%PDF-1")).review
    assert desk.scores() == {"ada": "0"}


def test_a_crash_in_marking_holds_back_only_that_student(desk, monkeypatch):
    judge_problem = marking.judge_problem

    def crashing(problem, answers, **options):
        if answers["1a"] == "M" and problem.exercise == "gyroscope":
            raise ZeroDivisionError
        return judge_problem(problem, answers, **options)

    monkeypatch.setattr(marking, "judge_problem", crashing)
    results = desk.grade(desk.submission("ada", {"1a": "M"}), desk.submission("bob"))
    assert desk.scores() == {"ada": "", "bob": "10"}
    assert "ZeroDivisionError" in results.review[0].message
    assert "This is not a zero" in desk.page("feedback/ada.html")
    desk.policy("\n".join(item.line for item in results.review))
    assert not desk.grade().review
    assert desk.scores() == {"ada": "6", "bob": "10"}


def test_a_damaged_variant_holds_back_only_that_student(desk):
    write_key(replace(desk.key, variants={**desk.key.variants, "bob": ["gyroscope:AAAA"] * 2}))
    [item] = desk.grade(desk.submission("ada"), desk.submission("bob")).review
    assert desk.scores() == {"ada": "10", "bob": ""}
    assert "damaged" in item.message


def test_roster_changes_are_reported_and_lose_no_work(desk):
    desk.grade(desk.submission("ada"), desk.submission("bob"))
    roster = desk.course.root / "roster.csv"
    roster.write_text("id,name\nada,Ada\ndee,Dee\n")
    assert [item.message.split()[0] for item in desk.grade().review] == ["dee", "bob"]
    roster.write_text("id,name\nada,Ada\nbob,Bob\n")
    desk.grade()
    assert desk.scores() == {"ada": "10", "bob": "10"}


def test_an_unmatched_file_stays_listed_until_one_line_assigns_it(desk, tmp_path):
    (inbox := tmp_path / "inbox").mkdir()
    (inbox / "mine.txt").write_text(write_sheet("hw1", "nobody", desk.right("bob")), encoding="utf-8")
    desk.grade_paths(inbox)
    [item] = desk.grade(desk.submission("ada")).review
    desk.policy(item.line.replace('"ID"', '"cy.d"'))
    shutil.rmtree(inbox)
    assert not desk.grade().review
    assert desk.scores().keys() == {"ada", "cy.d"}
    desk.policy(item.line.replace('"ID"', '"bob"'))
    desk.grade()
    assert desk.scores() == {"ada": "10", "bob": "10"}


def test_two_nameless_files_given_under_one_path_can_be_told_apart(desk):
    for student in ("ada", "bob"):
        desk.grade_paths(desk.write("answers.txt", desk.sheet(student).replace(f"student: {student}", "")))
    [item] = desk.grade().review
    desk.policy(item.line.replace('"ID"', '"bob"'))
    desk.grade()
    assert desk.scores() == {"bob": "10"}


def test_a_rehearsal_never_passes_for_real_work(desk, command, tmp_path):
    command("simulate", "hw1", tmp_path / "rehearsal", cwd=desk.course.root)
    desk.grade_paths(tmp_path / "rehearsal")
    review = desk.grade_paths(desk.write("a.txt", desk.sheet("ada"))).review
    assert any("mixed with 2 simulated" in item.message for item in review)
    with pytest.raises(PolhodeError, match="would replace real ones"):
        desk.grade_paths(tmp_path / "rehearsal")
    assert desk.scores()["ada"] == "10"


def test_students_text_stays_text(desk):
    roster = 'id,name\nada,"=HYPERLINK(""x"")"\nbob,<i>Zoë</i>\n'
    (desk.course.root / "roster.csv").write_text(roster, encoding="utf-8")
    markup = r"<script>alert(1)</script> \text{<i>x</i>}"
    desk.grade(desk.submission("bob", {"1a": markup}, notices=stored_sentences([markup], [markup])))
    assert desk.rows()["ada"]["name"] == '\'=HYPERLINK("x")'
    assert desk.page("grades-excel.csv") == "\ufeff" + desk.page("grades.csv")
    for page in map(desk.page, ("report.html", "feedback/bob.html")):
        assert "&lt;script&gt;" in page
        assert "<script" not in page
        assert "<i>" not in page


def test_a_newer_format_is_refused_and_a_damaged_file_is_rewritten(desk):
    desk.grade(desk.submission("ada"))
    path = desk.results / "results.json"
    path.write_text(json.dumps({"format": 99}))
    with pytest.raises(PolhodeError, match="Upgrade"):
        desk.grade()
    path.write_text("{")
    assert desk.grade().students[0].score == 10


def test_the_command_exits_by_what_needs_a_person(desk, polhode):
    root = desk.course.root
    assert "no submissions" in polhode("grade", "hw1", cwd=root, status=2).stderr
    (root / "a.txt").write_text(write_sheet("hw1", "ada", desk.right("ada")), encoding="utf-8")
    done = polhode("grade", "hw1", "a.txt", cwd=root)
    assert (done.stdout, done.stderr.splitlines()[0]) == ("", "hw1: graded 1 of 3 students; mean 10.0 of 10.")
    (root / "a.txt").write_text(write_sheet("hw1", "ada", {"1a": "M g R / ("}))
    assert "1 unreadable answer" in polhode("grade", "hw1", root / "a.txt", cwd=desk.results, status=1).stderr


def test_the_reports_line_for_a_group_covers_everyone_in_it(desk):
    answers = {"ada": "3 M g R/(I_3 omega_3)", "bob": r"\frac{6 R g M}{2 \omega_3 I_3}", "cy.d": "M g R"}
    desk.grade(*(desk.submission(student, {"1a": text}) for student, text in answers.items()))
    lines = re.findall(r">(accept\..*?)</code>", desk.page("report.html"))
    assert len(lines) == 2
    desk.policy(html.unescape(lines[0]))
    assert [(change.student, change.after) for change in desk.grade().changes] == [("ada", 10), ("bob", 10)]
    assert desk.page("report.html").count(">accept.") == 1


def test_a_changed_assignment_is_reported(desk):
    path = desk.course.root / "assignments" / "hw1.toml"
    path.write_text(path.read_text().replace("gyroscope", "free-precession"))
    [item] = desk.grade(desk.submission("ada")).review
    assert (item.kind, desk.scores()) == ("reference", {"ada": "10"})
