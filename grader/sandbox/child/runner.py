"""Loading a student's program one statement at a time, and calling its functions.

Each event is a line of JSON on a descriptor of its own. The student's code could write there too, but only
what it could as well return: no expected value and no verdict is ever in this process.
"""

import __future__

import ast
import inspect
import json
import os
import sys
import time
import traceback
from collections.abc import Callable, Iterable, Mapping, Sequence
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

from grader.handouts.recording import as_text
from grader.sandbox.child.confinement import OutOfTime, allowance, confine
from grader.sandbox.child.stand_ins import PACKAGES, fill, furnish

_MOST_NUMBERS, _MOST_FRAMES, _LONGEST_TEXT = 20_000, 6, 20_000


class _NotNumbers(Exception):
    pass


class _Session:
    """It is also the importer: of the libraries on offer, the stand-ins, and the student's other files."""

    def __init__(self, request: Mapping[str, Any], channel: int) -> None:
        self._request, self._channel = request, channel
        self._seconds: float = request["limits"]["seconds"]
        self._statement_seconds = self._seconds
        self._lines: dict[str, dict[int, str]] = {}
        self._found: dict[str, Callable[..., Any]] = {}

    def tell(self, event: str, **details: object) -> None:
        line = f"\n{json.dumps({'event': event, **details})}\n".encode()
        while line:
            line = line[os.write(self._channel, line) :]

    def answer(self, label: str, value: object = ...) -> None:
        if label in self._request["labels"]:
            self.tell("answer", label=label, text=as_text(value)[:_LONGEST_TEXT])

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name in self._request["libraries"]:
            return PathFinder.find_spec(name, [self._request["libraries"][name]])
        if name.partition(".")[0] in PACKAGES or name in self._request["modules"]:
            return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]
        return None

    def _offers(self, package: str) -> bool:
        return package in sys.stdlib_module_names or self.find_spec(package) is not None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if module.__name__ not in self._request["modules"]:
            fill(module)
            return
        for statement in self._request["modules"][module.__name__]:
            try:
                self._execute(statement, vars(module))
            except (Exception, SystemExit) as error:
                self.tell("skipped", **self._failure(error))

    def load(self) -> None:
        """A statement that fails is left out, and the rest still run."""
        name = self._request["name"]
        namespace = vars(sys.modules.setdefault(name, ModuleType(name)))
        namespace["__file__"] = f"{name}.py"
        for index, statement in enumerate(self._request["statements"]):
            self.tell("statement", index=index)
            importing = statement["source"].startswith(("import ", "from "))
            try:
                with allowance(self._seconds if importing else self._statement_seconds):
                    self._execute(statement, namespace)
            except BaseException as error:
                if isinstance(error, OutOfTime):
                    self._statement_seconds = self._seconds / 10
                self.tell("skipped", **self._failure(error))
            wanted = self._request["calls"]
            self._found |= {name: namespace[name] for name in wanted if callable(namespace.get(name))}
        namespace.update(self._found)  # which `tensor = tensor(…)` may have replaced
        self.tell("loaded")

    def _execute(self, statement: Mapping[str, Any], namespace: dict[str, Any]) -> None:
        file, source, line = statement["file"], statement["source"], statement["line"]
        self._lines.setdefault(file, {}).update(enumerate(source.split("\n"), line))
        tree = ast.parse("\n" * (line - 1) + source, file)
        match tree.body:
            case [ast.Import(names)]:  # a missing package must not cost those named after it
                names.sort(key=lambda alias: not self._offers(alias.name.partition(".")[0]))
        exec(compile(tree, file, "exec", __future__.annotations.compiler_flag), namespace)

    def call(self, name: str, parameters: Sequence[str], inputs: Iterable[Sequence[Any]]) -> bool:
        """Stops at the first failure. Returns whether this process is still fit for another function."""
        import numpy as np

        started = time.process_time()
        for arguments in inputs:
            fresh = [np.array(each, float) if isinstance(each, list) else each for each in arguments]
            try:
                with allowance(self._seconds - (time.process_time() - started)):
                    if name not in self._found:
                        raise NameError(f"name {name!r} is not defined")
                    value = _plain(_apply(self._found[name], parameters, fresh), [_MOST_NUMBERS])
            except _NotNumbers as error:
                self.tell("failed", function=name, cause="type", text=str(error))
                return True
            except BaseException as error:
                self.tell("failed", function=name, **self._failure(error))
                return not isinstance(error, OutOfTime | MemoryError | OSError)
            self.tell("returned", function=name, value=value)
        return True

    def _failure(self, error: BaseException) -> dict[str, str]:
        """The traceback holds the student's own frames alone."""
        steps = [(frame.f_code, line) for frame, line in traceback.walk_tb(error.__traceback__)]
        error.__traceback__ = None  # frees what a function that ran out of memory held
        lines = []
        for code, line in [step for step in steps if step[0].co_filename in self._lines][-_MOST_FRAMES:]:
            within = "" if code.co_name == "<module>" else f", in {code.co_name}"
            source = self._lines[code.co_filename].get(line, "").strip()[:200]
            lines += [f"{code.co_filename}, line {line}{within}", f"    {source}"]
        if isinstance(error, OutOfTime):
            return {"cause": "time", "text": "\n".join([*lines, "(stopped here: out of time)"])}
        kind = "MemoryError" if isinstance(error, MemoryError) else type(error).__name__
        try:
            lines.append(f"{kind}: {str(error)[:500]}".removesuffix(": "))
        except Exception:
            lines.append(kind)
        return {"cause": "memory" if kind == "MemoryError" else "exception", "text": "\n".join(lines)}


def _apply(function: Callable[..., Any], parameters: Sequence[str], arguments: Sequence[Any]) -> Any:
    """By name if the function has the names that were asked for, in whatever order; or else by position."""
    named = dict(zip(parameters, arguments, strict=True))
    try:
        by_name = inspect.signature(function).bind(**named).arguments.keys() == named.keys()
    except (TypeError, ValueError):
        by_name = False
    return function(**named) if by_name else function(*arguments)


def _plain(value: Any, room: list[int]) -> Any:
    """Floats in nested lists, from any kind of number, sequence, array or matrix."""
    room[0] -= 1
    if room[0] < 0 or (isinstance(size := getattr(value, "size", 0), int) and size > _MOST_NUMBERS):
        raise _NotNumbers("far too many numbers")
    if hasattr(value, "tolist"):
        value = value.tolist()
    if value is None or isinstance(value, str | bytes | Mapping | set):
        raise _NotNumbers("None" if value is None else f"a {type(value).__name__}")
    if isinstance(value, Iterable):
        return [_plain(item, room) for item in value]
    try:
        number = complex(value)
    except (TypeError, ValueError, OverflowError):
        symbolic = getattr(value, "free_symbols", None)
        raise _NotNumbers("a formula with symbols" if symbolic else f"a {type(value).__name__}") from None
    # A general eigenvalue routine gives real answers with a trace of an imaginary part.
    if abs(number.imag) > 1e-9 * max(abs(number.real), 1):
        raise _NotNumbers("a complex number")
    return number.real


def main(request: Mapping[str, Any]) -> None:
    session = _Session(request, os.dup(1))
    confine(request["limits"], request["user"])
    for name in [name for name in sys.modules if name.startswith("grader.")]:
        del sys.modules[name]
    sys.meta_path.append(session)
    furnish(session.answer)
    import numpy  # noqa: F401 (before "ready", so that its failure is ours)

    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1, 2):
        os.dup2(nowhere, descriptor)
    session.tell("ready")
    session.load()
    for name, call in request["calls"].items():
        session.tell("calling", function=name)
        if not session.call(name, call["parameters"], call["inputs"]):
            break
    os._exit(0)  # without the student's exit handlers
