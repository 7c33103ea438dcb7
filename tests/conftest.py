import gc
import os
import shutil
import subprocess
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from io import StringIO
from pathlib import Path
from unittest.mock import patch

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")
PATIENCE_MS = 90_000

# As the command does for itself, and for the same reasons: see grader/cli/__init__.py.
gc.set_threshold(20_000, 100)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_collection_finish():
    gc.freeze()


def ended_with(status, done):
    assert "Traceback" not in done.stderr, done.stderr
    assert status is None or done.returncode == status, done.stdout + done.stderr
    return done


@pytest.fixture(scope="session")
def polhode():
    """Run the installed command, as a user would."""

    def run(*arguments, cwd=None, status=0, **options):
        command = [Path(sys.executable).with_name("polhode"), *map(str, arguments)]
        done = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8", **options)
        return ended_with(status, done)

    return run


@pytest.fixture(scope="session")
def command():
    """Like `polhode`, but in this process, which has already loaded SymPy and derived the exercises."""
    from grader.cli import main

    def run(*arguments, cwd=".", status=0):
        with (
            patch.object(sys, "argv", ["polhode", *map(str, arguments)]),
            chdir(cwd),
            redirect_stdout(StringIO()) as out,
            redirect_stderr(StringIO()) as err,
            pytest.raises(SystemExit) as ended,
        ):
            main()
        done = subprocess.CompletedProcess(arguments, ended.value.code, out.getvalue(), err.getvalue())
        return ended_with(status, done)

    return run


@dataclass
class PatientBrowser:
    """Playwright's own time limits are too short for a loaded machine."""

    chromium: object

    def new_context(self, **options):
        context = self.chromium.new_context(**options)
        context.set_default_timeout(PATIENCE_MS)
        return context

    def new_page(self, **options):
        page = self.chromium.new_page(**options)
        page.context.set_default_timeout(PATIENCE_MS)
        return page


@pytest.fixture(scope="session")
def browser():
    # The shell opens a page with a third of the work.
    programs = filter(None, map(shutil.which, ["chromium-headless-shell", "chromium", "chromium-browser"]))
    if not (program := next(programs, None)):
        pytest.skip("chromium is not on the PATH")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(
            executable_path=program, args=["--disable-gpu", "--disable-quic"]
        )
        yield PatientBrowser(chromium)
        chromium.close()


@pytest.fixture(scope="session")
def accessible():
    """`accessible(page)` fails if axe-core finds any fault in a Chromium page as it now stands."""
    from axe_playwright_python.sync_playwright import Axe

    def check(page):
        page.wait_for_load_state()
        results = Axe().run(page)
        assert not results.violations_count, results.generate_report()

    return check
