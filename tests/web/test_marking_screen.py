"""Marking by hand: the rubric in a real Chromium, several markers at once, students' files, and a laptop."""

import io
import re
import signal
import subprocess
import sys
import tomllib
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx
import pytest
from PIL import Image
from playwright.sync_api import expect

from grader import open_course
from grader.files import digest_of, write_file

# 1a is a number worth a point, and a person marks 2a.
ASSIGNMENT = """title = "By hand"
[[problems]]
exercise = "gyroscope"
parts = ["rate_value"]
points = 1
[[problems]]
text = "Taylor 10.35"
solution = "The moment is $I = ma^2/6$."
points = 5
"""
STUDENTS = ("ada", "emmy", "sofya")


def picture(kind, colour, pages=1):
    image, saved = Image.new("RGB", (60, 80), colour), io.BytesIO()
    image.save(
        saved, kind, **({"save_all": True, "append_images": [image] * (pages - 1)} if pages > 1 else {})
    )
    return saved.getvalue()


@pytest.fixture(scope="module")
def built(shared_school):
    write_file(shared_school.root / "assignments" / "hand.toml", ASSIGNMENT)
    open_course(shared_school.root).build("hand", ["txt"])


@pytest.fixture
def homework(school, built):
    homework = school.set(like="hand")
    for student in STUDENTS:
        homework.hand_in(homework.right(student) | {"2a": f"The essay of {student}."}, student)
    return homework


def written(homework):
    return tomllib.loads(homework.policy_path.read_text(encoding="utf-8"))


def link_for(school, name):
    page = school.client.post(f"{school.instructor}/-/assistants", data={"name": name}, follow_redirects=True)
    return re.search(rf"{name}</bdi><br><code>(.*?)</code>", page.text)[1]


def keys(page, *pressed, typed=""):
    """Press keys, then type, and then press Enter for the next page."""
    for key in pressed:
        page.keyboard.press(key)
    page.keyboard.type(typed)
    with page.expect_navigation():
        page.keyboard.press("Enter")


def test_a_class_is_marked_by_keyboard_and_an_item_changes_for_everyone(homework, open_page, accessible):
    page = open_page(f"{homework.instructor}/mark")
    expect(page.locator("h1")).to_contain_text("2a · Ada")
    expect(page.locator(".work")).to_contain_text("The essay of ada.")
    expect(page.locator("#solution math")).to_be_visible()
    keys(page)
    expect(page.get_by_role("alert")).to_contain_text("Tick a rubric item, or give the points.")

    page.keyboard.press("c")
    page.keyboard.type("Mind $a^2$.")
    expect(page.locator("#typeset msup")).to_be_visible()
    keys(page, "Escape", "a", "2", "Tab", typed=r"Wrong axis for $\omega$")
    expect(page.locator("#total")).to_have_text("3")
    expect(page.locator(".items math")).to_be_visible()
    page.keyboard.press("e")
    accessible(page)
    keys(page)
    expect(page.get_by_role("status").first).to_contain_text("Their score is now 4 of 6.")

    expect(page.locator("h1")).to_contain_text("Emmy")
    keys(page, "z")
    with page.expect_navigation():
        page.keyboard.press("u")
    expect(page.locator("h1")).to_contain_text("Emmy")
    keys(page, "1", "p", typed="3,5")
    keys(page, "f")
    expect(page.locator("td.n")).to_have_text(["4", "4.5", "6"])

    page.goto(f"{homework.instructor}/mark/2a?student=emmy")
    with page.expect_navigation():
        page.keyboard.press("ArrowLeft")
    page.keyboard.press("e")
    page.get_by_role("group", name="Item 1").get_by_label("Points").fill("-1")
    keys(page)
    expect(page.locator("#total")).to_have_text("4")
    open_course(homework.school.root).grade(homework.name)
    assert homework.grades() == {"ada": "5", "emmy": "5.5", "sofya": "6"}
    assert written(homework)["override"]["ada"]["2a"]["comment"] == "Mind $a^2$."

    page.keyboard.press("e")
    with page.expect_navigation():
        page.get_by_role("button", name="Remove").click()
    expect(page.locator("#standing")).to_contain_text("Saved: 5")
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_two_markers_never_overwrite_each_other(school, homework, open_page, accessible):
    kim, lee = (f"{link_for(school, name)}/{homework.name}" for name in ("Kim", "Lee"))
    first, second = open_page(f"{kim}/mark"), open_page(f"{lee}/mark")
    expect(second.locator("h1")).to_contain_text("Emmy")
    second.goto(f"{lee}/mark/2a?student=ada")
    expect(second.get_by_text("Kim has this open too.")).to_be_visible()
    keys(first, "p", typed="4")
    keys(second, "p", "2", "Escape", "c", typed="Mine")
    expect(second.get_by_role("alert")).to_contain_text("your mark was not saved")
    expect(second.locator("#standing")).to_contain_text("Saved: 4, by Kim")
    expect(second.locator("textarea")).to_have_value("Mine")
    assert written(homework)["override"]["ada"]["2a"]["points"] == 4
    keys(second)
    assert written(homework)["override"]["ada"]["2a"]["by"] == "Lee"

    first.goto(f"{kim}/decisions")
    expect(first.locator(".decisions li")).to_contain_text(["Lee", "Changed since"])
    expect(first.get_by_role("button", name="Undo")).to_have_count(0)
    for address in (school.instructor, f"{school.instructor}/-/assistants", f"{school.instructor}/-/links"):
        first.goto(address)
        accessible(first)


def test_of_marks_sent_at_the_same_moment_one_is_taken(school, homework):
    links = [f"{link_for(school, f'TA{n}')}/{homework.name}/mark/2a?student=ada" for n in range(4)]
    version = re.search(r'name="version" value="(\w+)"', school.client.get(links[0]).text)[1]
    with ThreadPoolExecutor(4) as pool:
        sent = pool.map(
            lambda n: school.client.post(links[n], data={"version": version, "points": n}), range(4)
        )
        statuses = [response.status_code for response in sent]
    assert sorted(statuses) == [303, 409, 409, 409]
    mark = written(homework)["override"]["ada"]["2a"]
    assert (mark["points"], mark["by"]) == (statuses.index(303), f"TA{statuses.index(303)}")


def test_a_mark_for_work_that_was_replaced_while_it_was_open_is_not_saved(school, homework):
    address = f"{homework.instructor}/mark/2a?student=ada"
    version = re.search(r'name="version" value="(\w+)"', school.client.get(address).text)[1]
    homework.hand_in({"2a": "A better essay."})
    refused = school.client.post(address, data={"version": version, "points": 1})
    assert (refused.status_code, "A better essay." in refused.text) == (409, True)
    assert not homework.policy_path.exists()


def test_a_ta_may_mark_but_not_release_and_their_link_can_be_stopped(school, homework):
    link, get, post = link_for(school, "Max"), school.client.get, school.client.post
    assert get(f"{link}/{homework.name}").status_code == 200
    for refused in (get(f"{link}/-/links"), post(f"{link}/{homework.name}", data={"do": "release"})):
        assert refused.status_code == 403
    assert get(link.replace("/i/", "/s/")).status_code == 404
    page = get(f"{school.instructor}/-/assistants").text
    post(
        f"{school.instructor}/-/assistants", data={"remove": re.search(r'(?s)Max<.*?value="(\w+)"', page)[1]}
    )
    assert get(link).status_code == 404


def test_a_request_for_another_look_joins_the_queue_and_is_answered(homework, open_page):
    homework.policy("".join(f"override.{id_}.2a.points = 2\n" for id_ in STUDENTS) + "release_marks = true")
    homework.post({"part": "2a", "reason": "See my <b>second</b> line."}, "/regrade")
    page = open_page(f"{homework.instructor}/queue")
    expect(page.locator("form.card")).to_contain_text("See my <b>second</b> line.")
    page.get_by_role("link", name="Open beside the rubric").click()
    page.wait_for_load_state()
    keys(page, "c", typed="The mark stands.")
    expect(page.get_by_text("Nothing is waiting for you.")).to_be_visible()
    assert "The mark stands." in homework.get("/regrade").text
    assert "<strong>3</strong> / 6" in homework.get("/marks").text


def test_working_that_could_not_be_checked_is_settled_on_the_screen(school, open_page, accessible):
    write_file(school.root / "assignments" / "derive.toml", '[[problems]]\nexercise = "derive-omega"\n')
    open_course(school.root).build("derive", ["txt"])
    homework = school.set(like="derive")
    homework.hand_in({"1a": "It follows from the symmetry of the figure in the notes."})
    page = open_page(f"{homework.instructor}/mark")
    expect(page.locator(".work")).to_contain_text("symmetry of the figure")
    expect(page.get_by_text("No score: pending")).to_be_visible()
    accessible(page)
    keys(page, "p", typed="0.5")
    expect(page.locator("td.n").first).to_have_text("0.5")


def test_pdfs_and_photos_are_shown_as_pictures_and_can_run_nothing(school, homework, open_page, tmp_path):
    script = b'<svg xmlns="http://www.w3.org/2000/svg"><script>document.title = "ran"</script></svg>'
    files = {
        "notes.pdf": picture("PDF", "red", pages=2),
        "disguised.png": script,
        "drawing.svg": script + b" ",
    }
    for name, content in files.items():
        write_file(tmp_path / "ada" / name, content)
    open_course(school.root).grade(homework.name, tmp_path)
    homework.hand_in({}, files={"file": ("photo.jpg", picture("JPEG", "blue"))})

    page = open_page(f"{homework.instructor}/mark/2a?student=ada")
    images = page.locator(".work .page img")
    assert images.evaluate_all("all => all.map(each => each.naturalWidth > 0)") == [True] * 3
    expect(page.get_by_text("This file cannot be shown here.")).to_have_count(2)
    for name, content in files.items():
        address = f"{homework.instructor}/files/{digest_of(content)}?student=ada"
        sent, shown = school.client.get(address), school.client.get(f"{address}&page=2")
        assert (sent.content, sent.headers["Content-Type"]) == (content, "application/octet-stream")
        assert sent.headers["Content-Disposition"] == f"attachment; filename*=UTF-8''{name}"
        assert "sandbox" in sent.headers["Content-Security-Policy"]
        if name == "notes.pdf":
            assert Image.open(io.BytesIO(shown.content)).getpixel((9, 9)) == pytest.approx((255, 0, 0), abs=9)
        else:
            assert shown.status_code == 404


def test_one_command_marks_an_lms_download_on_a_laptop(course_copy, tmp_path):
    write_file(
        course_copy / "assignments" / "essay.toml", '[[problems]]\ntext = "Taylor 10.35"\npoints = 5\n'
    )
    open_course(course_copy).build("essay", ["txt"])
    with zipfile.ZipFile(download := tmp_path / "download.zip", "w") as archive:
        archive.writestr("Ada Lovelace_11_assignsubmission_file/scan.png", picture("PNG", "red"))
    command = [
        Path(sys.executable).with_name("polhode"),
        "mark",
        "essay",
        download,
        "--as",
        "Kim",
        "--no-browser",
    ]
    with (
        subprocess.Popen(command, cwd=course_copy, stderr=subprocess.PIPE, encoding="utf-8") as process,
        httpx.Client(trust_env=False, timeout=60, follow_redirects=True) as client,
    ):
        try:
            page = client.get(next(line.split()[2] for line in process.stderr if line.startswith("Mark at ")))
            assert "Page 1 of scan.png" in page.text
            version = re.search(r'name="version" value="(\w+)"', page.text)[1]
            client.post(page.url, data={"version": version, "points": "4"})
            overview = client.get(str(page.url).partition("/mark")[0]).text
            assert "Students cannot reach these pages" in overview
            assert "Release marks" not in overview
            assert "out_of = 5" in (course_copy / "marking" / "essay.toml").read_text()
            process.send_signal(signal.SIGINT)
            assert "ada: no score → 4: 1a unmarked → 4 (marked by Kim)" in process.communicate(timeout=60)[1]
        finally:
            process.kill()
    assert "ada,Ada Lovelace,4,5,graded,4" in (course_copy / "results" / "essay" / "grades.csv").read_text()
    assert "127.0.0.1:8000/" in (course_copy / "keys" / "links.csv").read_text()
