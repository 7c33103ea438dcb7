"""The instructor's link: the queue, the release, and revoking."""

import re
import tomllib
from unittest.mock import ANY

COMMENT = 'Close the "bracket".\n[override]'


def test_a_decision_in_the_queue_is_an_override_that_grade_reads(school, polhode):
    homework = school.set()
    homework.policy("# My own note.\n")
    homework.hand_in(homework.right() | {"1a": "M g R/(I_3 omega_3"})
    page = school.client.post(homework.instructor, data={"do": "grade"}, follow_redirects=True).text
    assert "1 of 3 have handed in" in page
    assert homework.grades()["ada"] == "3"
    assert homework.get("/marks").status_code == 404

    queue = f"{homework.instructor}/queue"
    [question] = re.findall(r'name="question" value="(\w+)"', school.client.get(queue).text)
    decision = {"question": question, "comment": COMMENT, "everyone": "yes"}
    for points in ("2", "-1", "nan", "half"):
        assert school.client.post(queue, data=decision | {"points": points}).status_code == 422
    assert homework.policy_path.read_text() == "# My own note.\n"
    assert school.client.post(queue, data=decision | {"points": "0.5"}).status_code == 303
    assert school.client.post(queue, data=decision | {"points": "1"}).status_code == 409
    assert homework.policy_path.read_text().startswith("# My own note.\n")
    override = tomllib.loads(homework.policy_path.read_text())["override"]
    written = {"points": 0.5, "comment": COMMENT, "answer": "M g R/(I_3 omega_3", "by": "Instructor"}
    assert override == {"ada": {"1a": written | {"out_of": 1, "work": ANY}}}

    homework.hand_in({"1a": "M g R/(I_3 omega_3"}, "emmy")
    polhode("grade", homework.name, cwd=school.root)
    assert homework.grades() == {"ada": "3.5", "emmy": "0.5", "sofya": ""}


def test_releasing_shows_own_marks_and_ends_hand_ins_but_for_an_extension(school):
    homework = school.set("due = 2998-01-01")
    homework.policy("extension.emmy = 2999-01-01")
    homework.hand_in({"1b": "271828"})
    homework.hand_in({"1b": "314159"}, "emmy")
    homework.release()
    marks = homework.get("/marks").text
    assert "271828" in marks
    assert "314159" not in marks
    assert homework.right()["2a"] not in marks
    assert homework.hand_in({"1b": "2"}).status_code == 409
    assert homework.get("/marks", "emmy").status_code == 404
    assert homework.hand_in({"1b": "2"}, "emmy").status_code == 303

    # Once the extension is over, the marks are those of the last hand-in.
    homework.policy("release_marks = true")
    marks = homework.get("/marks", "emmy").text
    assert "You wrote" in marks
    assert "314159" not in marks
    school.client.post(homework.instructor, data={"do": "withdraw"})
    assert homework.get("/marks").status_code == 404


def test_a_revoked_link_stops_at_once_and_the_work_stays(school, polhode):
    homework = school.set()
    homework.post({"1b": "271828"}, "/draft", "sofya")
    before, first, mine = school.links(), homework.url("sofya"), school.instructor
    school.client.post(f"{mine}/-/links", data={"student": "sofya"})
    second = homework.url("sofya")
    printed = polhode("serve", "--revoke", "sofya", "--revoke-mine", cwd=school.root).stdout.split()
    assert printed == [school.link("sofya"), school.instructor]
    assert [school.client.get(url).status_code for url in (first, second, mine)] == [404] * 3
    assert "271828" in homework.get(student="sofya").text
    assert school.client.get(school.instructor).status_code == 200
    assert school.links()["ada"] == before["ada"]
