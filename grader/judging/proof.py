"""Asking SymPy for a proof, in a process of its own that ends itself when the budget is spent."""

import atexit
import json
import os
import subprocess
import sys
import threading
from functools import lru_cache

from grader.problem import Variable
from grader.reading.tree import Node

_LOCK = threading.Lock()
_provers: dict[int, subprocess.Popen[str]] = {}  # by the id of the process that started it, in case of a fork


def _stop() -> None:
    if prover := _provers.pop(os.getpid(), None):
        prover.kill()
        prover.communicate()


atexit.register(_stop)


@lru_cache(maxsize=4096)
def is_proved(identities: tuple[tuple[Node, Node], ...], symbols: tuple[Variable, ...]) -> bool:
    """Whether SymPy shows each pair equal. Failing to, for any reason, says nothing against the answer."""
    content = {"identities": identities, "ranges": {v.name: [v.low, v.high] for v in symbols}}
    request = json.dumps(content, default=lambda node: (node.op, node.args, node.text))
    with _LOCK:
        try:
            if os.getpid() not in _provers:
                command = [sys.executable, "-P", "-m", "grader.judging.prover"]
                pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
                _provers[os.getpid()] = subprocess.Popen(command, text=True, **pipes)  # type: ignore[call-overload]
            prover = _provers[os.getpid()]
            assert prover.stdin and prover.stdout
            print(request, file=prover.stdin, flush=True)
            reply = prover.stdout.readline()
        except OSError:
            reply = ""
        if not reply:
            _stop()
    return reply.strip() == "proved"
