"""Where exercises are kept, and importing ours whatever else has taken their names."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType

from grader.errors import PolhodeError

ROOT = Path(__file__).parents[2]
_OURS = ("solutions", "exercises")
_set_aside: dict[str, ModuleType] = {}


@cache
def installed_banks() -> dict[str, Path]:
    """The folder of each package that the `polhode.exercises` entry point names."""
    from importlib.metadata import entry_points

    folders = {}
    for name in sorted({point.module for point in entry_points(group="polhode.exercises")}):
        if name in _OURS:
            folders[name] = ROOT / name
        elif (spec := find_spec(name)) and spec.submodule_search_locations:
            folders[name] = Path(next(iter(spec.submodule_search_locations)))
        else:
            raise PolhodeError(
                f"The exercise package {name} is registered, but is not a folder that can be imported.",
                mend="Reinstall or remove it.",
            )
    return folders


def _is_shadowed(name: str) -> bool:
    spec = sys.modules[name].__spec__ if name in sys.modules else find_spec(name)
    return not (spec and spec.origin and Path(spec.origin).resolve().parent == (ROOT / name).resolve())


def _take(packages: list[str], modules: dict[str, ModuleType]) -> dict[str, ModuleType]:
    names = list(modules) if packages else []
    return {name: modules.pop(name) for name in names if name.partition(".")[0] in packages}


@contextmanager
def own_packages() -> Iterator[None]:
    """Meanwhile `solutions` and `exercises` are ours. A student's or a course's are put back afterwards."""
    shadowed = [name for name in _OURS if _is_shadowed(name)]
    theirs = _take(shadowed, sys.modules)
    sys.modules.update(_take(shadowed, _set_aside))
    try:
        for name in shadowed:
            spec = spec_from_file_location(name, ROOT / name / "__init__.py")
            if name not in sys.modules and spec and spec.loader:
                sys.modules[name] = module_from_spec(spec)
                spec.loader.exec_module(sys.modules[name])
        yield
    finally:
        _set_aside.update(_take(shadowed, sys.modules))
        sys.modules.update(theirs)
