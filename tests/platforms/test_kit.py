import io
import json
import subprocess
import sys
import zipfile

import pytest

from grader.course.key import load_key
from grader.errors import PolhodeError
from grader.platforms.installation import find_installation
from grader.platforms.kit import write_kit
from grader.platforms.wheels import Wheel

COMMIT = "0123456789abcdef0123456789abcdef01234567"


def contents(name, data):
    if name.endswith((".whl", ".zip")):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            for member in archive.namelist():
                yield from contents(f"{name}/{member}", archive.read(member))
    else:
        yield name, data


def files_in(*folders):
    paths = [path for folder in folders for path in folder.rglob("*") if path.is_file()]
    return dict(item for path in paths for item in contents(str(path), path.read_bytes()))


@pytest.mark.parametrize("platform", ["github", "gitlab", "classroom50", "gradescope"])
def test_what_is_public_gives_nothing_away(campus, platform):
    out, key = campus.kit(platform), load_key(campus.course, "hw1")
    parts = [part for id_ in key.student_ids for problem in key.problems(id_) for part in problem.parts]
    private = ["5e" * 32, *key.variants["ada"], *(part.working for part in parts)]
    private += [part.answer for part in parts] + [
        mistake.hint for p in parts for mistake in p.reference.mistakes
    ]
    public = files_in(out / "student", out / "instructor" / "autograders")
    assert any(name.endswith("ada/variant.json") for name in public)
    for name, data in public.items():
        assert not any(f".whl/{package}/" in name for package in ("exercises", "solutions"))
        assert not [text for text in private if text and text.encode() in data], name
    assert not any(b"5e" * 32 in data for data in files_in(out / "instructor").values())
    assert (out / "instructor").stat().st_mode & 0o077 == 0


@pytest.mark.parametrize(("platform", "schema"), [("github", "github-workflows"), ("gitlab", "gitlab-ci")])
def test_workflows_fit_their_schema(campus, platform, schema):
    campus.write("marking/hw1.toml", 'late = { percent = 5, per = "hour" }\nextension.bob = 2030-03-20')
    campus.write("assignments/week 2's #1.toml", '[[problems]]\nexercise = "code-inertia"')
    write_kit(campus.course, "week 2's #1", platform, campus.kit(platform) / "second")
    workflows = [path for path in (campus.root / "out").rglob("*.yml") if "bob" not in path.parts]
    assert len(workflows) >= 4
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", schema, *workflows]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_a_fresh_course_needs_no_settings_and_no_build(command, tmp_path):
    command("init", tmp_path)
    (tmp_path / "assignments" / "hw1.toml").write_text('[[problems]]\nexercise = "gyroscope"')
    said = command("ci", "hw1", "--for", "github", "--out", "ci", cwd=tmp_path).stderr
    assert "packed from the polhode that you are running" in said
    assert json.loads((tmp_path / "ci/student/emmy/variant.json").read_text())["student"] == "emmy"


def test_writing_again_removes_only_what_is_outdated(campus):
    out = campus.kit("github")
    (out / "notes.txt").write_text("mine")
    campus.write("roster.csv", "id\nada\n")
    campus.kit("gitlab")
    assert [path.name for path in (out / "student").iterdir()] == ["ada"]
    assert (out / "student/ada/.gitlab-ci.yml").exists() and not (out / "student/ada/.github").exists()
    assert (out / "notes.txt").read_text() == "mine"


def test_a_folder_of_someone_elses_is_refused(campus):
    (campus.root / "out" / "student").mkdir(parents=True)
    with pytest.raises(PolhodeError, match="Something else is here"):
        campus.kit("github")


def test_an_unknown_platform_is_refused_with_the_known_ones(campus):
    with pytest.raises(PolhodeError, match="classroom50, github, gitlab, gradescope"):
        campus.kit("classroom")


def test_a_course_may_override_a_template(campus):
    campus.write("templates/ci/README.md", "Ask about {{ title }} in the forum.\r\n")
    assert (campus.kit("gitlab") / "student/bob/README.md").read_bytes() == b"Ask about Tops in the forum.\n"


@pytest.mark.parametrize(
    "source",
    [
        f"git+https://example.edu/polhode.git@{COMMIT}",
        "git+ssh://git@example.edu/polhode.git@v1.2.0",
        "https://example.edu/polhode-1.2.0-py3-none-any.whl#sha256=" + "0" * 64,
    ],
)
def test_a_pinned_url_is_what_gets_installed(campus, source):
    campus.edit("course.toml", "[ci]", f'[ci]\npolhode = "{source}"')
    out = campus.kit("github")
    assert f'"polhode @ {source}"' in (out / "student/ada/.github/workflows/check.yml").read_text()
    assert not list(out.rglob("*.whl"))


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("polhode", "not on a package index"),
        ("polhode==0.1.0", "not on a package index"),
        ("git+https://example.edu/polhode.git", "not pinned.*@v0.1.0"),
        ("git+https://example.edu/polhode.git@main", "not pinned"),
        ("git+ssh://git@example.edu/polhode.git", "not pinned"),
        ("https://example.edu/latest.whl", "not name a particular version"),
        ("http://example.edu/polhode-1.0-py3-none-any.whl", "must start with https"),
        ("git+https://hunter2@example.edu/polhode.git@v1.0", "holds a login"),
        ("git+https://example.edu/$(id).git@v1.0", "does not belong"),
    ],
)
def test_any_other_source_is_refused_with_its_line(campus, source, words):
    campus.edit("course.toml", "[ci]", f'[ci]\npolhode = "{source}"')
    with pytest.raises(PolhodeError, match=f"course.toml, line 4: .*{words}") as refusal:
        find_installation(campus.course)
    assert "hunter2" not in str(refusal.value)


def test_a_named_wheel_travels_with_the_files(campus):
    name, own = "polhode-7.0-py3-none-any.whl", Wheel.installed()
    campus.edit("course.toml", "[ci]", f'[ci]\npolhode = "wheels/{name}"')
    with pytest.raises(PolhodeError, match="cannot be opened"):
        campus.kit("github")
    campus.write(f"wheels/{name}", Wheel(name, {**own.files, "grader/mark.txt": b"seven"}).packed())
    out = campus.kit("github")
    assert Wheel.read(out / "student/ada/.polhode" / name).files["grader/mark.txt"] == b"seven"
    assert "solutions/gyroscope.py" in Wheel.read(out / "instructor/course/.polhode/hw1" / name).files
