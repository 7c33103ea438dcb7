"""What instructors change after students have started."""

import json
from contextlib import closing
from datetime import UTC, datetime
from functools import partial

import pytest

from grader import PolhodeError, judge, open_course
from grader.database.connection import Database
from grader.database.store import Store
from grader.database.work import RegradeRequest

MOODLE_GRADEBOOK = '"First name","Last name","Email address","Assignment: Tops (Real)"\nAda,,ada@u.edu,-\n'
CANVAS = "Student,ID,SIS Login ID,Section,Tops (5)\nPoints Possible,,,,10\nAda,11,ada,A,\nBob,12,bob,A,\n"


@pytest.fixture
def course(desk):
    return open_course(desk.course.root)


def right(course, student, header=""):
    parts = [part for problem in course.problems("hw1", student) for part in problem.parts]
    return header + "".join(f"{part.label}: {part.answer}\n" for part in parts)


def head(desk, student="ada"):
    """The handout's own lines above its first answer."""
    return (desk.course.root / f"build/hw1/students/{student}/answers.txt").read_text().partition("1a:")[0]


def reissue(desk, course, ranges="{ mass = [2.61, 2.69] }"):
    path = desk.course.root / "assignments/hw1.toml"
    path.write_text(path.read_text().replace("points = 4", f"points = 4\nranges = {ranges}"))
    return course.build("hw1", ["txt"], reissue=True)


@pytest.mark.parametrize("knows_more_than_ids", [True, False], ids=["format 2", "format 1"])
@pytest.mark.parametrize("build_first", [True, False])
@pytest.mark.parametrize(
    ("roster", "new_id"),
    [
        ("id,name\n123,Dee\n", "123"),
        ("Email address,First name,ID number\ndee@u.edu,Dee,123\n", "123"),
        ("id,name,SID\ndee,Dee,00123\n", "dee"),
    ],
)
def test_a_student_whose_id_changes_keeps_their_numbers_and_decisions(
    desk, course, roster, new_id, build_first, knows_more_than_ids
):
    desk.write("roster.csv", "id,name,email\n00123,Dee,dee@u.edu\n")
    course.build("hw1", ["txt"])
    work = desk.write("work.txt", right(course, "00123", head(desk, "00123")))
    desk.policy("override.00123.1a = { points = 1 }")
    desk.write("roster.csv", roster)
    if not knows_more_than_ids:
        (desk.course.root / "keys/class/students.json").unlink()
    if build_first:
        assert f"the same numbers as before: {new_id}" in course.build("hw1", ["txt"]).notes[-1]
    results = course.grade("hw1", work)
    assert ([(row.id, row.score) for row in results.students], results.review) == ([(new_id, 9)], ())


def test_an_export_with_only_emails_keeps_the_work_that_was_graded(desk, course):
    course.grade("hw1", desk.write("work.txt", desk.sheet("ada")))
    desk.write("roster.csv", "First name,Last name,Email address\nAda,L,ADA@u.edu\nNew,Comer,new@u.edu\n")
    course.build("hw1", ["txt"])
    results = course.grade("hw1")
    assert (results.student("ADA@u.edu").score, results.changes, results.review) == (10, (), ())
    assert course.problems("hw1", "new@u.edu") != desk.key.problems("bob")


def test_an_id_with_a_hash_sign_finds_its_own_file(desk, course):
    desk.write("roster.csv", "id,name\na#b,Ab\n")
    built = course.build("hw1", ["txt"])
    header = head(desk, course.students[0].folder)
    assert course.grade("hw1", desk.write("x.txt", right(course, "a#b", header))).student("a#b").score == 10
    assert built.students == 1


def test_a_reissue_names_who_has_handed_in_and_their_work_is_marked_as_it_was_set(desk, course):
    course.grade("hw1", desk.write("ada.txt", right(course, "ada")))
    old_file = desk.write("bob.txt", right(course, "bob", head(desk, "bob")))
    assert "handout that they had: ada." in reissue(desk, course).notes[-1]
    results = course.grade("hw1", old_file, desk.write("cy.txt", right(course, "cy.d", head(desk, "cy.d"))))
    assert ([row.score for row in results.students], results.review) == ([10, 10, 10], ())
    assert "before the reissue: ada, bob." in results.notices[-1]
    assert "since been replaced" in desk.page("feedback/bob.html")


@pytest.mark.parametrize("stamp", ["none", "old", "new"])
@pytest.mark.parametrize("numbers", ["old", "new"])
def test_answers_that_fit_one_handout_show_which_was_used(desk, course, stamp, numbers):
    heads, work = {"none": "", "old": head(desk)}, {"old": right(course, "ada")}
    reissue(desk, course)
    heads["new"], work["new"] = head(desk), right(course, "ada")
    assert heads["old"] != heads["new"] and work["old"] != work["new"]
    assert course.grade("hw1", desk.write("ada.txt", heads[stamp] + work[numbers])).student("ada").score == 10


def test_work_with_an_unknown_stamp_is_held_until_the_policy_says_which_numbers(desk, course):
    results = course.grade(
        "hw1", desk.write("ada.txt", "# variant: 0123abcd\n" + desk.sheet("ada", {"1b": "5"}))
    )
    [item] = results.review
    assert (results.student("ada").status, item.kind) == ("held", "submission")
    desk.policy(item.line)
    assert (course.grade("hw1").student("ada").score, course.results("hw1").review) == (8, ())


def test_work_on_a_problem_that_was_removed_is_scaled_to_todays_total(desk, course):
    course.grade("hw1", desk.write("ada.txt", desk.sheet("ada", {"1a": "M g"})))
    desk.write("assignments/hw1.toml", '[[problems]]\nexercise = "principal-axes"\npoints = 5')
    course.build("hw1", ["txt"], reissue=True)
    assert course.grade("hw1").student("ada").score == 4


def test_a_due_time_that_does_not_exist_is_an_error(desk, course):
    path = desk.course.root / "assignments/hw1.toml"
    path.write_text(path.read_text().replace("03-01 17:00", "03-10 02:30"))
    with pytest.raises(PolhodeError, match="line 2: There is no 02:30 on 2030-03-10 in America/New_York"):
        course.build("hw1", ["txt"])


def test_export_gives_current_scores_and_says_what_is_open(desk, course):
    def cells():
        exported = course.export("hw1", to="canvas", into=desk.write("book.csv", CANVAS))
        return [line.split(",")[-1] for line in exported.files[0].read_text().splitlines()[2:]], exported

    course.grade(
        "hw1", desk.write("a.txt", desk.sheet("ada")), desk.write("bob_LATE_12_9_a.txt", desk.sheet("bob"))
    )
    desk.policy("override.ada.1a = { points = 0.125 }\nlate = { percent = 10 }")
    filled, exported = cells()
    assert filled == ["8.125", ""]
    assert "  ada: 10 → 8.125: 1a 2 → 0.125 (override)" in exported.notes
    assert "The late penalty is not known, so the cell is unchanged: bob." in exported.concerns
    desk.policy("late = { percent = 10 }\nhanded_in.bob = 2030-03-02 09:00:00")
    filled, exported = cells()
    assert (filled, exported.concerns) == (["10.00", "9.00"], ())
    written = (desk.results / "results.json").stat().st_mtime_ns
    assert cells()[0] == filled and (desk.results / "results.json").stat().st_mtime_ns == written


def test_moodles_gradebook_needs_its_maximum(desk, course):
    course.grade("hw1", desk.write("a.txt", desk.sheet("ada", {"1a": "M g"})))
    book = desk.write("book.csv", MOODLE_GRADEBOOK)
    with pytest.raises(PolhodeError, match="--out-of 100"):
        course.export("hw1", to="moodle", into=book)
    assert course.export("hw1", to="moodle", into=book, out_of=100).files[0].read_text().endswith(",80.00\n")


def test_a_script_can_judge_a_loose_answer_or_a_part(desk, course):
    assert judge("2 x", "x + x", symbols={"x": "real"}).verdict == "correct"
    assert judge("90 deg/s", "1.5708", kind="quantity", unit="rad/s").verdict == "correct"
    assert judge("M g", course.problems("hw1", "ada")[0].parts[0]).verdict == "incorrect"
    with pytest.raises(PolhodeError, match="cannot be judged"):
        judge("1", "1", kind="essay")


def test_a_handouts_stamp_is_in_each_file_that_comes_back(desk, course):
    course.build("hw1", ["txt", "ipynb"])
    folder = desk.course.root / "build/hw1/students/ada"
    stamp = json.loads((folder / "variant.json").read_text())["stamp"]
    assert all(f"# variant: {stamp}" in (folder / name).read_text() for name in ("answers.txt", "hw1.ipynb"))


def test_export_says_that_a_student_has_asked_for_a_regrade(desk, course):
    course.grade("hw1", desk.write("a.txt", desk.sheet("ada")))
    request = RegradeRequest("ada", "1a", "See my sketch.", datetime.now(UTC))
    with closing(Database(course.root)) as database:
        Store(database, "hw1").add_regrade_request(request)
    export = partial(course.export, "hw1", to="canvas", into=desk.write("book.csv", CANVAS))
    assert export().concerns == ("Still open: ada 1a: See my sketch.",)
    desk.policy(f'seen."{request.key}" = true')
    assert export().concerns == ()


def test_work_from_before_a_problem_was_added_is_listed(desk, course):
    course.grade("hw1", desk.write("ada.txt", right(course, "ada", head(desk))))
    old_head, path = head(desk, "bob"), desk.course.root / "assignments/hw1.toml"
    path.write_text(path.read_text() + '[[problems]]\nexercise = "gyroscope"\nparts = ["rate"]\npoints = 2\n')
    course.build("hw1", ["txt"])
    results = course.grade("hw1", desk.write("bob.txt", right(course, "bob", old_head)))
    [item] = results.review
    assert (results.student("ada").score, results.student("bob").score) == (10, 12)
    assert item.message.startswith("The handout of ada did not yet have 3a")
    assert "did not yet have 3a" in desk.page("feedback/ada.html")
    desk.policy('drop.3 = "Added too late."')
    assert course.grade("hw1").review == ()


@pytest.mark.parametrize(
    ("lines", "told"),
    [
        ("override.ada.1a = { points = 0,5 }", "decimal point"),
        ("override.ada.1a.points = 0,5", "decimal point"),
        ("override.ada.1a = { points = 1 }\noverride.ada.1a = { points = 2 }", "line 2.*An earlier line"),
    ],
)
def test_a_slip_in_the_policy_says_how_to_fix_it(desk, course, lines, told):
    desk.policy(lines)
    with pytest.raises(PolhodeError, match=told):
        course.grade("hw1")


def test_a_course_inside_another_is_pointed_out(desk, command):
    assert "inside the course in" in command("init", "second", cwd=desk.course.root).stderr
    assert "inside" not in command("init", "second", cwd=desk.course.root.parent).stderr


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (
            "id,name,email\n1,Al,a@u.edu\n2,Bo,b@u.edu",
            "id,name,email\n1,Al,a@u.edu\n2,Cy,c@u.edu\n3,Bo,b@u.edu",
        ),
        ("id,name\n1,Al\n2,Bo", "id,name\n2,Al\n1,Bo"),
        ("id,email\n1,a@u.edu\n2,b@u.edu", "id,email\n2,a@u.edu"),
    ],
)
def test_an_id_that_changes_hands_is_refused(desk, course, before, after):
    desk.write("roster.csv", before)
    course.build("hw1", [])
    desk.write("roster.csv", after)
    for command in (partial(course.build, "hw1", []), partial(course.grade, "hw1")):
        with pytest.raises(PolhodeError, match=r'The id "2" belonged to (Bo|b@u.edu), and the roster now'):
            command()


@pytest.mark.parametrize(
    "after",
    [
        "id,name,email\nada,Ada,bob@u.edu\nbob,Bob,ada@u.edu",  # the emails had been mixed up
        "id,name,email\nada,Ada King,king@u.edu\nbob,Bob,bob@u.edu",
        "id\nada\nbob",
    ],
)
def test_a_corrected_name_or_email_is_no_other_student(desk, course, after):
    course.grade("hw1", desk.write("ada.txt", right(course, "ada")))
    desk.write("roster.csv", after)
    assert course.grade("hw1").student("ada").score == 10


def test_problems_that_change_places_keep_their_points(desk, course):
    course.grade("hw1", desk.write("ada.txt", head(desk) + desk.sheet("ada", {"1a": "", "1b": ""})))
    problems = '[[problems]]\nexercise = "{}"\npoints = {}\n'.format
    desk.write("assignments/hw1.toml", problems("principal-axes", 6) + problems("gyroscope", 4))
    course.build("hw1", ["txt"], reissue=True)
    assert course.grade("hw1").student("ada").score == 6
    desk.policy('full_marks.1a = "Unclear."')
    assert [item.message[:45] for item in course.grade("hw1").review] == [
        "The policy names 1a, which is another problem"
    ]


@pytest.mark.parametrize(("points", "score"), [(8, 10), (2, 5.5)])
def test_marks_from_paper_are_scaled_to_new_points(desk, course, points, score):
    course.grade("hw1", marks=[desk.write("m.csv", "id,1a,1b,2a,2b\nada,2,1,3,1\n")])
    path = desk.course.root / "assignments/hw1.toml"
    path.write_text(path.read_text().replace("points = 4", f"points = {points}"))
    assert course.grade("hw1").student("ada").score == score
    later = course.grade("hw1", marks=[desk.write("m.csv", "id,1a,1b,2a,2b\nbob,1,1,1,1\n")])
    assert (later.student("ada").score, later.student("bob").score) == (score, 4)


def worksheet(desk, name, day, status="Submitted for grading"):
    heading = "Identifier,Full name,Email address,Status,Last modified (submission)"
    return desk.write(
        name, f'{heading}\nParticipant 11,Ada,ada@u.edu,"{status}","{day} March 2030, 10:00 AM"\n'
    )


def moodle_folder(desk, name, changes=None):
    return desk.write(f"{name}/Ada_11_assignsubmission_file/answers.txt", desk.sheet("ada", changes)).parents[
        1
    ]


def test_the_newest_worksheet_says_whether_there_is_an_extension(desk, course):
    desk.policy("late.percent = 10")
    files, until = (
        moodle_folder(desk, "in"),
        "Submitted for grading - Extension granted until: {} March 2030, 5:00 PM",
    )
    long = worksheet(desk, "long.csv", "Monday, 4", until.format("Tuesday, 5"))
    short = worksheet(desk, "short.csv", "Monday, 4", until.format("Sunday, 3"))
    none = worksheet(desk, "none.csv", "Monday, 4", "Submitted for grading - 2 days 17 hours late")
    scores = [course.grade("hw1", files, each).student("ada").score for each in (long, short, none, long)]
    assert scores == [10, 9, 7, 7]


def test_a_new_archive_with_an_old_worksheet_is_listed(desk, course):
    old = worksheet(desk, "old.csv", "Friday, 1")
    assert course.grade("hw1", moodle_folder(desk, "first", {"1a": "M g"}), old).review == ()
    [item] = course.grade("hw1", moodle_folder(desk, "second"), old).review
    assert "its worksheet may be older than the archive" in item.message
