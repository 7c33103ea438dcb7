"""A hash of all the code and files that a problem can depend on."""

from functools import cache
from pathlib import Path

from grader.authoring.packages import ROOT, installed_banks
from grader.authoring.pictures import SUFFIXES
from grader.files import digest_of, digest_of_files

_SOURCES = (".py", ".toml", *SUFFIXES)
_OURS = [ROOT / name for name in ("solutions", "exercises", "grader/authoring", "grader/judging/kinds")]


def source_stamp(course_exercises: Path | None) -> str:
    folders = [each for each in (*installed_banks().values(), course_exercises) if each and each not in _OURS]
    return digest_of(
        " ".join([_own_stamp(), *(digest_of_files(each, _SOURCES) for each in folders)]).encode()
    )


@cache
def _own_stamp() -> str:
    """A process goes on with the code that it started with."""
    units = digest_of((ROOT / "grader" / "units.py").read_bytes())
    return " ".join([units, *(digest_of_files(folder, _SOURCES) for folder in _OURS)])
