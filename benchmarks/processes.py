"""The time and the memory that a whole process takes."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

import psutil

POLHODE = Path(sys.executable).with_name("polhode")
Command = Sequence[str | Path]


def run(command: Command, folder: Path) -> str:
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")
    # For polhode, 1 means that something needs a person, as it does in any class.
    if done.returncode not in ((0, 1) if command[0] == POLHODE else (0,)) or "Traceback" in done.stderr:
        raise SystemExit(f"{command} failed:\n{done.stderr[-2000:]}")
    return done.stdout


def seconds(
    command: Command, folder: Path, *, repeats: int = 5, reset: Callable[[], object] = lambda: None
) -> float:
    """The median wall time. `reset` removes what the run before left."""
    times = []
    for _ in range(repeats):
        reset()
        started = time.perf_counter()
        run(command, folder)
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def peak_megabytes(command: Command, folder: Path) -> float:
    """Of the process and its workers together, with each shared page counted once. It needs Linux."""
    peak = 0
    with psutil.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_full_info().pss for member in family))
            time.sleep(0.05)
    return peak / 1e6
