import html
import json
import re
import shutil
import subprocess
import sys
import zipfile
from base64 import b64decode
from dataclasses import replace

import nbformat
import pytest
from markdown_it import MarkdownIt

from grader import open_course
from grader.course import drawing
from grader.course.course import find_course
from grader.course.key import write_key
from grader.course.secret import secret_path, seed
from grader.course.starter import init_course
from grader.errors import PolhodeError
from grader.files import write_file
from grader.handouts import pdf
from grader.handouts.build import build
from grader.problem import Reference
from grader.submissions.sheet import read_sheet

NAME = 'Eve <script>"#panic() $x$ *b* [a](b) \\ {{ 7 }}\n1a: 5'
needs_pdf = pytest.mark.skipif(not pdf.installed(), reason="needs the pdf extra")


def make_course(root):
    init_course(root)
    write_file(secret_path(root), "5e" * 32)  # the same variants in every run
    quoted = NAME.replace('"', '""')
    (root / "roster.csv").write_text(f'id,name\nada,Ada Lovelace\neve,"{quoted}"\n')
    return find_course(root)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return build(make_course(tmp_path_factory.mktemp("course")), "hw1")


@pytest.fixture
def course(tmp_path):
    return make_course(tmp_path)


def read(built, name, student="ada"):
    return (built.folder / "students" / student / name).read_text("utf-8")


def handed_out(built):
    return {path: path.read_bytes() for path in built.folder.glob("students/*/*")}


def test_each_student_gets_every_format_and_a_solution(built):
    names = {"hw1.ipynb", "hw1.html", "answers.txt", "variant.json", *["hw1.pdf"] * pdf.installed()}
    assert {path.name for path in (built.folder / "students" / "ada").iterdir()} == names
    solution = (built.folder / "solutions" / "ada.html").read_text("utf-8")
    assert solution.count('class="working"') == len(built.key.labels) == 12
    assert "<merror" not in solution


def test_the_page_needs_no_network(built):
    page = read(built, "hw1.html")
    assert "<math" in page
    assert "<svg" in page
    assert not re.search(r'<script|@import|url\((?!#)|(src|href)="(?!#|data:)', page)


@pytest.mark.parametrize("name", ["answers.txt", "hw1.ipynb"])
def test_an_untouched_handout_reads_as_its_students_and_blank(built, name):
    sheet = read_sheet(name, read(built, name, "eve").encode(), built.key.labels)
    assert (sheet.assignment, sheet.student, sheet.notes) == ("hw1", "eve", ())
    assert {answer.text for answer in sheet.answers.values()} <= {"", "..."}


def test_the_notebook_is_valid_and_shows_its_figures(built):
    notebook = nbformat.reads(read(built, "hw1.ipynb"), nbformat.NO_CONVERT)
    nbformat.validate(notebook)
    assert {f"answer-{label}" for label in built.key.labels} < {cell.id for cell in notebook.cells}
    images = [output.data["text/html"] for cell in notebook.cells for output in cell.get("outputs", [])]
    svgs = [b64decode(re.search('base64,(.*)"', image)[1]).decode() for image in images]
    assert svgs == [problem.figure.svg for problem in built.key.problems("ada") if problem.figure] != []


def test_a_name_stays_text(built):
    assert "<script" not in read(built, "hw1.html", "eve")
    heading = "".join(json.loads(read(built, "hw1.ipynb", "eve"))["cells"][0]["source"])
    shown = html.unescape(re.sub("</?span>", "", MarkdownIt().render(heading)))
    assert f"<strong>{' '.join(NAME.split())}</strong>" in shown
    assert "$" not in heading


@needs_pdf
@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler")
def test_the_pdf_shows_the_name_and_every_part(built):
    text = subprocess.check_output(
        ["pdftotext", built.folder / "students/eve/hw1.pdf", "-"], encoding="utf-8"
    )
    assert NAME.splitlines()[0] in text
    assert set(built.key.labels) < set(text.split())


@pytest.mark.parametrize(("practice", "leaks"), [("false", set()), ("true", {"variant.json", "hw1.ipynb"})])
def test_a_graded_handout_does_not_depend_on_the_answers(course, practice, leaks):
    """So it holds no reference, in any spelling or as a hash. A practice one shows that the test can tell."""
    path = course.root / "assignments" / "hw1.toml"
    path.write_text(f"practice = {practice}\n{path.read_text()}")
    first = build(course, "hw1")
    before, key = handed_out(first), first.key

    def scrambled(packed):
        problem = key.unpack(packed)
        parts = [
            replace(part, reference=Reference("7", 0.5), answer="7", working="7") for part in problem.parts
        ]
        return key.pack(replace(problem, parts=tuple(parts), values={}, choices={}))

    write_key(
        replace(key, variants={id: list(map(scrambled, packed)) for id, packed in key.variants.items()})
    )
    (course.root / "keys" / "secret").write_text("ab" * 32)
    after = handed_out(build(course, "hw1"))
    assert {path.name for path in after if after[path] != before[path]} == leaks


def test_no_handout_holds_a_seed_or_the_secret(course, monkeypatch):
    seeds = []
    monkeypatch.setattr(drawing, "seed", lambda *names: seeds.append(seed(*names)) or seeds[-1])
    everything = b"".join(handed_out(build(course, "hw1", ["html", "txt", "ipynb"])).values()).decode()
    secrets = [
        (course.root / "keys" / "secret").read_text()[:16],
        *map(str, seeds),
        *(f"{n:x}" for n in seeds),
    ]
    assert len(seeds) >= 10
    assert [secret for secret in secrets if secret in everything] == []


def test_a_course_may_extend_a_template_but_cannot_print_an_answer(course):
    (course.root / "templates").mkdir()
    (course.root / "templates" / "handout.html").write_text(
        '{% extends "polhode/handout.html" %}'
        "{% block after_prompt %}Él[{{ part.answer ~ part.reference.value ~ part.working }}]{% endblock %}",
        encoding="utf-16",
    )
    built = build(course, "hw1", ["html"])
    assert read(built, "hw1.html").count("Él[]") == 12
    assert 'class="working"' in (built.folder / "solutions" / "ada.html").read_text("utf-8")


@pytest.mark.parametrize("fault", ["{{ handout.titel }}", "{% if %}", "{{ 1 / 0 }}", '{% include "none" %}'])
def test_a_faulty_template_is_named_with_its_line(course, fault):
    (course.root / "templates").mkdir()
    (course.root / "templates" / "answers.txt").write_text(f"one\n{fault}\n")
    with pytest.raises(PolhodeError, match=r"answers\.txt, line 2: This template fails"):
        build(course, "hw1", ["txt"])


def test_without_the_extra_only_an_explicit_pdf_is_an_error(course, monkeypatch):
    monkeypatch.setitem(sys.modules, "typst", None)
    with pytest.raises(PolhodeError, match=r"\[pdf\]"):
        build(course, "hw1", ["pdf"])
    built = build(course, "hw1")
    assert built.formats == ("ipynb", "html", "txt", "page")
    assert "No PDFs were made" in built.notes[0]


def test_an_engine_that_cannot_load_is_named(course, monkeypatch, tmp_path):
    (tmp_path / "typst.py").write_text("raise ImportError('incompatible architecture')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "typst", raising=False)
    with pytest.raises(PolhodeError, match=r"cannot run on this computer \(incompatible architecture"):
        build(course, "hw1", ["pdf"])


def test_the_command(course, polhode):
    assert (
        'Did you mean "html"' in polhode("build", "hw1", "--formats", "htm", cwd=course.root, status=2).stderr
    )
    done = polhode("build", "hw1", "--formats", "txt, HTML", cwd=course.root / "assignments")
    assert (done.stdout, done.stderr.splitlines()[0]) == ("", "Built hw1 for 2 students (html, txt).")


def test_every_chapter_can_be_typeset(course):
    (course.root / "roster.csv").write_text("id,name\nada,Ada Lovelace\n")
    chapters = init_course(course.root, chapters=True)
    for path in chapters:
        build(course, path.stem)
    solutions = [path.read_text("utf-8") for path in course.root.glob("build/*/solutions/ada.html")]
    assert len(solutions) == len(chapters) > 0
    assert re.findall("<merror>.*?</merror>", "".join(solutions)) == []


@needs_pdf
@pytest.mark.parametrize(
    ("name", "text", "told"),
    [("instructions.md", r"$\nosuch x$", r"LaTeX.*\\nosuch"), ("handout.typ", "#nosuch", "Typst.*nosuch")],
)
def test_a_pdf_is_refused_rather_than_set_wrongly(course, name, text, told):
    (course.root / "templates").mkdir()
    (course.root / "templates" / name).write_text(text)
    with pytest.raises(PolhodeError, match=told):
        build(course, "hw1", ["pdf"])


def test_no_graded_handout_sends_a_student_to_a_command(built):
    assert [path.name for path, data in handed_out(built).items() if b"polhode check" in data] == []


def test_building_ends_with_the_file_to_post(course, command):
    told = command("build", "hw1", "--formats", "page", cwd=course.root).stderr
    assert told.splitlines()[-1].split() == ["File", "to", "post:", "build/hw1/class.html"]


def test_a_class_page_that_an_edit_outdates_is_removed(course):
    page = build(course, "hw1", ["page"]).folder / "class.html"
    assert page.exists()
    path = course.root / "assignments" / "hw1.toml"
    path.write_text(f"due = 2030-01-01\n{path.read_text()}")
    assert "The page handouts were out of date" in build(course, "hw1", ["txt"]).notes[0]
    assert not page.exists()


def test_moodle_gets_each_handout_in_its_students_folder(course, tmp_path):
    (worksheet := tmp_path / "worksheet.csv").write_text(
        "Identifier,Full name,Grade\nParticipant 8,Ada Lovelace,\nParticipant 9,Joe Bloggs,\n"
    )
    built = open_course(course.root).build("hw1", ["html", "txt"], moodle=worksheet)
    with zipfile.ZipFile(built.folder / "moodle-handouts.zip") as archive:
        folder = "Ada Lovelace_8_assignsubmission_file_"
        assert archive.namelist() == [f"{folder}/answers.txt", f"{folder}/hw1.html"]
        assert b"student: ada" in archive.read(f"{folder}/answers.txt")
    assert [warning.split(": ")[1] for warning in built.warnings] == ["eve.", "Joe Bloggs."]
    with pytest.raises(PolhodeError, match="no participant numbers"):
        open_course(course.root).build("hw1", ["txt"], moodle=course.root / "roster.csv")


@pytest.mark.parametrize(("formats", "offered"), [(["html", "txt"], False), (["html", "ipynb"], True)])
def test_the_handout_offers_a_notebook_only_if_there_is_one(course, formats, offered):
    build(course, "hw1", formats=formats)
    page = (course.root / "build/hw1/students/ada/hw1.html").read_text("utf-8")
    assert ("the notebook" in page) == offered
