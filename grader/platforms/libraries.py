"""The libraries that a generated job installs, pinned to the versions that the instructor runs.

Those versions are known to work together, and on the instructor's version of Python, which the job asks for.
"""

import sys
from collections.abc import Iterable
from functools import cache
from importlib.metadata import PackageNotFoundError, distribution

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

PYTHON = f"{sys.version_info.major}.{sys.version_info.minor}"
_TO_CHECK = ("charset-normalizer", "jinja2", "mpmath", "numpy", "pydantic", "typer", "tzdata")
# Jobs run on Linux, whatever the instructor does.
_JOB = {"os_name": "posix", "sys_platform": "linux", "platform_system": "Linux", "extra": ""}


def for_marking() -> list[str]:
    """All that polhode needs."""
    return _pinned(_installed("polhode")[1])


def for_checking(*, practice: bool, has_code: bool) -> list[str]:
    """What a student's check needs. On practice it also judges, and SymPy may be asked for a proof."""
    return for_marking() if has_code else _pinned([*_TO_CHECK, *(["sympy"] if practice else [])])


def _pinned(names: Iterable[str]) -> list[str]:
    """With all that they need in turn. One that is not installed here is left for pip to choose."""
    pins: dict[str, str] = {}
    waiting = list(names)
    while waiting:
        if (name := canonicalize_name(waiting.pop())) not in pins:
            pins[name], needs = _installed(name)
            waiting += needs
    return sorted(pins.values())


@cache
def _installed(name: str) -> tuple[str, tuple[str, ...]]:
    """A library's pin, and the names of those that it needs."""
    try:
        library = distribution(name)
    except PackageNotFoundError:
        return name, ()
    requirements = map(Requirement, library.requires or ())
    needs = tuple(each.name for each in requirements if not each.marker or each.marker.evaluate(_JOB))
    return f"{name}=={Version(library.version).public}", needs
