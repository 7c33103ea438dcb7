"""A course folder: `course.toml`, and where everything else is kept."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, Literal
from zoneinfo import ZoneInfo, available_timezones

from pydantic import Field, field_validator

from grader.authoring.books import DEFAULT, BadSetting, check_notation, notation_text
from grader.course.assignment import Assignment, read_assignment
from grader.course.enrolment import read_class
from grader.course.known_students import recognise
from grader.course.roster import Student
from grader.errors import PolhodeError
from grader.toml_files import Table, did_you_mean, line_of, load_toml

__all__ = ["Course", "course_around", "find_course"]

_PAPER_SIZES = {"a4": "a4", "letter": "us-letter", "legal": "us-legal"}  # with Typst's names for them


class CiSettings(Table):
    """The `[ci]` table."""

    polhode: str | None = None
    repositories: str | None = None
    allowance_minutes: Annotated[float, Field(ge=0, le=1e6)] = 60
    show_scores: Literal["after_published", "after_due_date", "visible"] = "after_published"


class _CourseFile(Table):
    title: str
    timezone: str = "UTC"
    notation: Any = DEFAULT  # a book's name, or a table of settings
    paper: str = "a4"
    pyodide: str = ""
    ci: CiSettings = Field(default_factory=CiSettings)

    @field_validator("paper")
    @classmethod
    def _known_paper(cls, size: str) -> str:
        if (name := re.sub("^us[- ]?", "", size.lower())) not in _PAPER_SIZES:
            raise ValueError(f'"{size}" is not a paper size. Use one of: {", ".join(_PAPER_SIZES)}.')
        return _PAPER_SIZES[name]

    @field_validator("pyodide")
    @classmethod
    def _folder_address(cls, url: str) -> str:
        if not re.fullmatch(r"https?://[^\s?#/][^\s?#]*", url):
            raise ValueError(f'"{url}" is not a web address. Write it like "https://example.edu/pyodide/".')
        return re.sub(r"/pyodide\.m?js$", "", url).rstrip("/") + "/"

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (LookupError, ValueError, OSError):
            mend = did_you_mean(name, sorted(available_timezones()), 'Write it like "America/New_York".')
            raise ValueError(f'"{name}" is not a time zone. {mend}') from None
        return name


def _notation(written: Any, path: Path) -> str:
    """As one line, which is what a key keeps."""
    changes = dict(written) if isinstance(written, dict) else {"book": written}
    for name, value in changes.items():
        words = value if isinstance(value, list) and name != "book" else [value]
        if not all(isinstance(word, str) for word in words):
            mend = "Write it in quotes, or several letters as a list of them."
            raise PolhodeError(
                f'"{name}" must be text.', file=path, line=line_of(path, ["notation", name]), mend=mend
            )
    try:
        return check_notation(notation_text(changes.pop("book", DEFAULT), changes))
    except BadSetting as error:
        line = line_of(path, ["notation", error.setting])
        raise PolhodeError(error.problem, file=path, line=line, mend=error.mend) from None


@dataclass(frozen=True, slots=True)
class Course:
    root: Path
    title: str
    timezone: ZoneInfo
    notation: str
    ci: CiSettings = field(default_factory=CiSettings)
    paper: str = "a4"
    pyodide: str = ""  # where the class page gets it, if not from its makers

    @property
    def exercises(self) -> Path | None:
        """The folder of the instructor's own exercises, if there is one."""
        folder = self.root / "exercises"
        return folder if folder.is_dir() else None

    def students(self) -> tuple[Student, ...]:
        return recognise(read_class(self.root), self.root)

    def assignment_names(self) -> list[str]:
        return sorted(path.stem for path in (self.root / "assignments").glob("[!.]*.toml"))

    def assignment(self, name: str) -> Assignment:
        """The assignment called `name`, which may also be the path that a shell completed."""
        name = Path(name).name.removesuffix(".toml")
        path = self.root / "assignments" / f"{name}.toml"
        # Not `path.exists()`: where letter case is ignored, HW1 would get other numbers than hw1.
        if name not in (names := self.assignment_names()):
            mend = did_you_mean(name, names) if names else "Write that file first."
            raise PolhodeError("There is no such assignment.", file=path, mend=mend)
        return read_assignment(path, self.timezone)

    def key_path(self, name: str) -> Path:
        return self.root / "keys" / f"{name}.json"

    def build_folder(self, name: str) -> Path:
        return self.root / "build" / name


def course_around(folder: Path) -> Path | None:
    """The root of the course that an absolute path lies in, if there is one."""
    return next((root for root in (folder, *folder.parents) if (root / "course.toml").is_file()), None)


def find_course(start: Path | None = None) -> Course:
    """The course that `start`, by default the working folder, lies in."""
    start = (start or Path.cwd()).resolve()
    if root := course_around(start):
        settings = load_toml(root / "course.toml", _CourseFile)
        notation = _notation(settings.notation, root / "course.toml")
        return Course(
            root, settings.title, ZoneInfo(settings.timezone), notation, settings.ci,
            settings.paper, settings.pyodide,
        )  # fmt: skip
    raise PolhodeError(
        "There is no course.toml here or in a folder above.",
        file=start,
        mend="Go to your course's folder, or start one with `polhode init DIR`.",
    )
