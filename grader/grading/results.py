"""Reading back what `grade` wrote."""

from pathlib import Path

from grader.errors import PolhodeError
from grader.files import read_json
from grader.grading.publishing import current_folder
from grader.reports.marks import Results

__all__ = ["Results", "load_results", "results_folder"]


def results_folder(course_root: Path, name: str) -> Path:
    return course_root / "results" / name


def load_results(course_root: Path, name: str) -> Results:
    path = current_folder(results_folder(course_root, name)) / "results.json"
    if not path.exists():
        raise PolhodeError(f"{name} has not been graded yet.", mend=f"Run `polhode grade {name} PATH` first.")
    try:
        return Results.from_json(read_json(path))
    except (KeyError, TypeError, ValueError) as error:
        raise PolhodeError(
            "It is not as polhode wrote it.", file=path, mend=f"Run `polhode grade {name}` to write it again."
        ) from error
