import re
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from grader.course.starter import empty_policy
from grader.errors import PolhodeError
from grader.grading.history import read_history
from grader.grading.policy import Override, load_policy
from grader.grading.policy_editing import decide, undo

LATE = 'late = { percent = 10, per = "day", grace_minutes = 15, max_percent = 25 }\n'


def new_york(text):
    return datetime.fromisoformat(text).replace(tzinfo=ZoneInfo("America/New_York"))


@pytest.mark.parametrize(
    ("more_policy", "time", "score"),
    [
        ("", "2030-03-01 17:15:00", 10),
        ("", "2030-03-01 17:15:01", 9),
        ("", "2030-03-02 17:00:00", 9),
        ("", "2030-03-02 17:00:01", 8),
        ("", "2030-04-01 12:00:00", 7.5),
        ("extension.ada = 2030-03-04", "2030-03-04 23:59:00", 10),
        ("extension.ada = 2030-03-04T17:00:00Z", "2030-03-04 13:00:00", 9),
        ("extension.ada = 2030-03-09 17:00:00", "2030-03-10 17:30:00", 8),  # the clocks went forward
        ("extension.ada = 2030-11-02 17:00:00", "2030-11-03 16:30:00", 9),  # and back
        ("extension.ada = 2030-02-20", "2030-03-01 16:00:00", 10),  # the class's was postponed past it
        ('extension."ada@u.edu" = 2030-03-04', "2030-03-04 23:59:00", 10),
        ("handed_in.ada = 2030-03-01 16:00:00", "2030-03-09 12:00:00", 10),
    ],
)
def test_late_penalties(desk, more_policy, time, score):
    desk.policy(LATE + more_policy)
    assert desk.grade(desk.submission("ada", time=new_york(time))).students[0].score == score
    assert ("Late penalty" in desk.page("feedback/ada.html")) == (score < 10)


def test_an_unknown_time_is_never_guessed(desk):
    desk.policy(LATE)
    results = desk.grade(desk.submission("ada", late=True), desk.submission("bob"))
    assert desk.scores() == {"ada": "10", "bob": "10"}
    assert "No time of hand-in, and so no late penalty: " in results.notices[0]
    desk.policy(LATE + results.review[0].line.replace("03-01", "03-03"))
    results = desk.grade()
    assert (results.changes[0].after, results.changes[0].reasons) == (8, ("late penalty 0% → 20%",))
    assert not results.review


def test_an_override_survives_and_a_changed_answer_is_reported_until_settled(desk):
    desk.policy('override.ada.1a = { points = 1.5, comment = "Good <method>." }')
    assert not desk.grade(desk.submission("ada", {"1a": "M g"})).review
    assert "Good &lt;method&gt;." in desk.page("feedback/ada.html")
    desk.grade(desk.submission("ada"))
    [item] = desk.grade().review
    assert (item.kind, desk.scores()) == ("override", {"ada": "9.5"})
    desk.policy(item.line)
    assert not desk.grade().review
    desk.policy("")
    assert desk.grade().changes[0].reasons == ("1a 1.5 → 2 (override removed)",)


def test_an_override_keeps_its_decimals(desk):
    desk.policy("override.ada.1a = { points = 0.125 }")
    desk.grade(desk.submission("ada"))
    assert (desk.rows()["ada"]["1a"], desk.scores()) == ("0.125", {"ada": "8.125"})


def test_overrides_grade_work_on_paper(desk):
    desk.policy('override."cy.d".2a = { points = 3 }')
    desk.grade()
    assert desk.scores() == {"cy.d": "3"}


@pytest.mark.parametrize(("decision", "score"), [("{}", "10"), ("{ points = 0.5 }", "8.5")])
def test_an_accepted_answer_covers_its_equivalents_and_lowers_nobody(desk, decision, score):
    desk.policy(f'accept.1a."7 M g R/(I_3 omega_3)" = {decision}')
    equivalent, other = {"1a": r"\frac{14 g M R}{2 \omega_3 I_3}"}, {"1a": "8 M g R/(I_3 omega_3)"}
    desk.grade(desk.submission("ada", equivalent), desk.submission("bob", other), desk.submission("cy.d"))
    assert desk.scores() == {"ada": score, "bob": "8", "cy.d": "10"}


def test_an_accepted_answer_that_fits_nobody_is_reported(desk):
    desk.policy('accept.1a."M g R/(" = {}')
    [item] = desk.grade(desk.submission("ada", {"1a": "M"})).review
    assert "affects nobody" in item.message


def test_a_dropped_part_leaves_the_total_and_the_queue(desk):
    desk.grade(desk.submission("ada"), desk.submission("bob", {"2b": "((("}))
    desk.policy('drop.2b = "It was unclear."')
    results = desk.grade()
    assert (results.max_score, desk.scores(), results.review) == (7, {"ada": "7", "bob": "7"}, ())
    assert [(change.student, change.reasons) for change in results.changes] == [("ada", ("2b dropped",))]
    assert "It was unclear." in desk.page("feedback/bob.html")


def test_solutions_appear_only_once_released(desk):
    desk.grade(desk.submission("ada", dict.fromkeys(desk.key.labels, "")))
    withheld = desk.page("feedback/ada.html")
    desk.policy("release_solutions = true")
    desk.grade()
    assert (withheld.count("Worked solution"), desk.page("feedback/ada.html").count("Worked solution")) == (
        0,
        4,
    )


def test_the_starters_examples_are_a_valid_policy(desk):
    desk.policy("\n".join(re.findall(r'^# ([\w.]+(?:".*")? = .*)', empty_policy(), re.MULTILINE)))
    unset = {name for name, value in load_policy(desk.course, desk.key) if not value}
    assert unset == {"seen", "variant", "rubric", "from_zero"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("extension.adda = 2030-03-04", 'line 2: There is no student "adda". Did you mean "ada"?'),
        ('file."a.txt" = "zed"', 'line 2: There is no student "zed"'),
        ("[override.ada]\n1a = { points = 1 }\n9z = { points = 1 }", 'line 4: There is no part "9z"'),
        ("override.ada.1a = { points = 20 }", "line 2: Part 1a is worth 2, not 20"),
        ("override.ada.1a = { points = -1 }", "line 2"),
        ("extension.ada = 2030-03-10 02:30:00", "line 2: There is no 02:30 on 2030-03-10"),
        (
            'extension.ada = 2030-03-04\nextension."ada@u.edu" = 2030-03-05',
            'line 3: "ada@u.edu" and "ada" are',
        ),
        ('drop.3a = ""', 'line 2: There is no part "3a"'),
        ('accept.1c."x" = {}', 'line 2: There is no part "1c"'),
        ("release_solution = true", 'Did you mean "release_solutions"'),
    ],
)
def test_a_mistake_in_the_policy_is_placed(desk, text, message):
    desk.policy(f"# adda, zed and 9z\n{text}")
    with pytest.raises(PolhodeError, match=re.escape(message)):
        load_policy(desk.course, desk.key)


@pytest.mark.parametrize(
    "text",
    [
        "# mine",
        '# mine\noverride.ada.1a = { points = 0 }\ndrop.2b = "x"\noverride.bob.1a = { points = 1 }\n',
        "# mine\n[late]\npercent = 5\n",
        "# mine\n[override.ada.1a]\npoints = 0\n[accept.1a]\nM = {}\n",
        "# mine\r\noverride = { ada = { 1b = { points = 1 } } }\r\n",
    ],
)
def test_decisions_are_added_to_any_layout_and_change_nothing_else(desk, text):
    path = desk.policy(text)
    before, made = load_policy(desk.course, desk.key), []
    expected = before.model_dump()
    awkward = 'a"\n\\dot\\theta\x7f\u2028 “x” # [late]'
    for points in (0.5, 1):
        override = {"points": points, "comment": awkward, "answer": awkward}
        changes = {("override", "ada", "1a"): override, ("accept", "1a", awkward): {"points": points}}
        made.append(decide(desk.course, desk.key, changes, by="Kim"))
    expected["override"].setdefault("ada", {})["1a"] = Override(**override).model_dump()
    expected["accept"].setdefault("1a", {})[awkward] = {"points": 1, "comment": ""}
    assert load_policy(desk.course, desk.key).model_dump() == expected
    assert read_history(path) == sorted(made, key=lambda entry: entry.at)
    with pytest.raises(PolhodeError, match="changed again"):
        undo(desk.course, desk.key, made[0], by="Kim")
    for entry in reversed(made):
        undo(desk.course, desk.key, entry, by="Kim")
    after = load_policy(desk.course, desk.key)
    assert after.override.get("ada", {}) == before.override.get("ada", {})
    assert after.accept.get("1a", {}) == before.accept.get("1a", {})
    assert "# mine" in path.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("text", "student", "points"),
    [("", "zed", 1), ("", "ada", 9), ("", "ada", float("nan")), ("drop.2b = “curly”", "ada", 1)],
)
def test_a_decision_that_cannot_be_added_leaves_the_file_alone(desk, text, student, points):
    path = desk.policy(text)
    with pytest.raises(PolhodeError):
        decide(desk.course, desk.key, {("override", student, "1a"): {"points": points}}, by="Kim")
    assert path.read_text(encoding="utf-8") == text
