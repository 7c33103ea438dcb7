"""The manual's commands and examples, run as they are written."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = {path.name: path.read_text("utf-8") for path in sorted((ROOT / "docs").glob("*.md"))}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", PAGES[page], re.MULTILINE | re.DOTALL)


def pages_with(language):
    return [page for page in PAGES if blocks(page, language)]


@pytest.fixture(scope="module")
def built(tmp_path_factory, polhode):
    root = tmp_path_factory.mktemp("docs") / "course"
    polhode("init", root)
    polhode("build", "hw1", "--formats", "txt", cwd=root)
    return root


@pytest.mark.skipif(not shutil.which("bash"), reason="bash is not installed")
@pytest.mark.parametrize("page", pages_with("sh"))
def test_a_pages_commands_run_in_order(page, request, tmp_path):
    script = "".join(blocks(page, "sh"))
    if not re.search(r"polhode (init|demo) \w", script):
        shutil.copytree(request.getfixturevalue("built"), tmp_path, dirs_exist_ok=True)
    # Status 1 is "done, with something to look at", which a page may well show.
    script = 'polhode() { command polhode "$@" || [ $? = 1 -a "$1" != verify ]; }\n' + script
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-exc", script],
        cwd=tmp_path,
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize("page", ["figures.md", "physics.md", "scripts.md"])
def test_a_pages_python_runs(page, built, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(built, tmp_path / "course"))
    [example] = blocks(page, "python")
    assert "\nassert " in example
    exec(example, {})


def test_every_exercise_in_the_manual_verifies(command, tmp_path):
    examples = [block for page in PAGES for block in blocks(page, "python") if "\n@exercise" in block]
    command("init", tmp_path)
    (tmp_path / "exercises").mkdir()
    for number, example in enumerate(examples):
        (tmp_path / f"exercises/example_{number}.py").write_text(example, encoding="utf-8")
    short = blocks("authoring.md", "toml")[0]
    (tmp_path / "exercises/short.toml").write_text(short, encoding="utf-8")
    ids = ["short", *(f"example-{number}" for number in range(len(examples)))]
    assert f"{len(ids)} passed" in command("verify", *ids, "--variants", 2, cwd=tmp_path).stderr


def test_the_manuals_assignment_and_policy_are_accepted(built, command, tmp_path):
    root = shutil.copytree(built, tmp_path / "course")
    [assignment], [policy] = blocks("course.md", "toml"), blocks("grading.md", "toml")
    (root / "assignments/hw2.toml").write_text(assignment)
    command("build", "hw2", "--formats", "txt", cwd=root)
    hw1 = root / "assignments/hw1.toml"
    hw1.write_text(hw1.read_text().replace("# due", "due"))
    (root / "marking/hw1.toml").write_text(policy)
    command("grade", "hw1", cwd=root, status=1)
    assert "The method is right." in (root / "results/hw1/feedback/ada.html").read_text("utf-8")


def test_every_link_leads_somewhere():
    def anchors(path):
        headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}

    broken = []
    for page in [ROOT / "README.md", *(ROOT / "docs" / name for name in PAGES)]:
        prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.DOTALL)
        pictures = [(file, "") for file in re.findall(r'<img src="([^"]*)"', prose)]
        for file, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", prose) + pictures:
            target = page.parent / file if file else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((page.name, file, anchor))
    assert broken == []


def test_every_command_has_an_example_and_every_flag_is_in_the_manual():
    import typer

    from grader.cli import _application

    for name, command in typer.main.get_command(_application([])).commands.items():
        assert f"Example: polhode {name}" in command.help
        [usage] = re.findall(rf"^- `{name}( [^`]*|)`", PAGES["commands.md"], re.MULTILINE)
        flags = {flag for parameter in command.params for flag in parameter.opts if flag.startswith("--")}
        assert flags == set(re.findall(r"--[a-z-]+", usage))


def test_the_list_of_commands_cuts_no_summary_short(polhode):
    listed = polhode("--help").stdout.split("Commands:")[1].splitlines()
    assert [line for line in listed if line.endswith("...")] == []
