"""Mapping a function over a class of students on every core, where that pays."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

from grader.errors import PolhodeError

__all__ = ["cores", "map_in_processes"]

Item = TypeVar("Item")
Result = TypeVar("Result")

_TRIAL_SECONDS = 0.03
# The least work that repays starting workers. A spawned one must import and derive everything again.
_WORTH_SECONDS = {"fork": 0.3, "spawn": 6.0}
_MOST_WORKERS = 16
_LARGEST_CHUNK = 25

_function: Callable[[Any], Any]  # set in each worker, so that it is sent once and not with every item


def cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, _MOST_WORKERS)


def map_in_processes(function: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """Like `map`. The function (which may be a `partial`), the items and the results must pickle.

    The first items run here. That shows whether the rest is worth sharing out, and fills the caches
    that forked workers inherit.
    """
    waiting = list(items)
    method = _start_method()
    may_share = cores() > 1 and multiprocessing.parent_process() is None
    spent = 0.0
    for done, item in enumerate(waiting):
        if may_share and spent > _TRIAL_SECONDS:
            left = len(waiting) - done
            if left > 1 and spent / (done - 1) * left > _WORTH_SECONDS[method]:
                yield from _in_workers(function, waiting[done:], method)
                return
        started = time.perf_counter()
        result = function(item)
        if done:  # the first item pays for imports, so it says little about the others
            spent += time.perf_counter() - started
        yield result


def _start_method() -> str:
    # Forking is unsafe on macOS, and from a server's thread.
    on_main_thread = threading.current_thread() is threading.main_thread()
    return "fork" if sys.platform == "linux" and on_main_thread else "spawn"


def _in_workers(function: Callable[[Item], Result], items: Sequence[Item], method: str) -> Iterator[Result]:
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    workers = min(cores(), len(items))
    try:
        pool = ProcessPoolExecutor(workers, multiprocessing.get_context(method), _start_worker, (function,))
    except (OSError, NotImplementedError):  # some containers have no semaphores
        yield from map(function, items)
        return
    try:
        yield from pool.map(_work, items, chunksize=min(len(items) // (8 * workers) + 1, _LARGEST_CHUNK))
    except BrokenProcessPool as error:
        raise PolhodeError(
            "A worker process was stopped, perhaps for lack of memory.", mend="Run the command again."
        ) from error
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker(function: Callable[[Any], Any]) -> None:
    global _function
    _function = function
    gc.freeze()  # collecting what was inherited would only copy its pages
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to report
    threading.Thread(target=_die_with_parent, daemon=True).start()


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _work(item: Any) -> Any:
    return _function(item)
