import operator
import os
import subprocess
import sys
import threading
from functools import partial

import pytest

from grader import parallel
from grader.course.course import find_course
from grader.errors import PolhodeError
from grader.parallel import map_in_processes


@pytest.fixture
def always_share(monkeypatch):
    monkeypatch.setattr(parallel, "_TRIAL_SECONDS", 0)
    monkeypatch.setattr(parallel, "_WORTH_SECONDS", {"fork": 0, "spawn": 0})
    monkeypatch.setattr(parallel, "cores", lambda: 2)


def test_a_small_job_stays_here():
    assert set(map_in_processes(lambda _: os.getpid(), range(20))) == {os.getpid()}


def test_results_come_in_order(always_share):
    assert list(map_in_processes(partial(pow, 2), range(200))) == [2**n for n in range(200)]


def test_workers_are_spawned_from_a_thread(always_share):
    pids = []
    thread = threading.Thread(target=lambda: pids.extend(map_in_processes(operator.call, [os.getpid] * 9)))
    thread.start()
    thread.join()
    assert len(pids) == 9
    assert pids[0] == os.getpid() != pids[-1]


def test_an_error_in_a_worker_keeps_its_place_and_mend(always_share, tmp_path):
    (tmp_path / "a").mkdir()
    (tmp_path / "a" / "course.toml").write_text('title = "A"')
    with pytest.raises(PolhodeError, match="polhode init") as raised:
        list(map_in_processes(find_course, [tmp_path / "a"] * 5 + [tmp_path]))
    assert raised.value.file == tmp_path


@pytest.mark.skipif(sys.platform != "linux" or parallel.cores() < 2, reason="needs forked workers")
def test_workers_end_when_their_parent_is_killed():
    script = (
        "import time; from grader.parallel import map_in_processes as m\n"
        "for n, _ in enumerate(m(time.sleep, [0.01] * 100_000)): n == 40 and print(flush=True)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        parent.stdout.readline()
        parent.kill()
        # The pipe closes only when every process that inherited it has ended.
        assert parent.communicate(timeout=60)[0] == b""
