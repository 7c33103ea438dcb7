"""Everything that has been handed in so far, kept beside the results so that no later run loses it."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any, Self

from grader.errors import PolhodeError
from grader.files import read_json, to_json, write_file
from grader.submissions.submission import Answer, Submission, Unmatched

FOLDER = "handed-in"
SIMULATED_MARK = ".simulated"  # an empty folder of this name says that `simulate` filled its parent
_INDEX = "answers.json"


@dataclass(frozen=True, slots=True)
class Source:
    """The run of `grade` that brought something in."""

    paths: tuple[str, ...]
    simulated: bool

    @classmethod
    def of(cls, paths: Sequence[Path]) -> Self:
        places = [path.resolve() for path in paths]
        folders = {folder for place in places for folder in (place, *place.parents)}
        return cls(tuple(map(str, places)), any((folder / SIMULATED_MARK).exists() for folder in folders))

    def repeats(self, earlier: Self) -> bool:
        return bool(earlier.paths) and set(earlier.paths) <= set(self.paths)


@dataclass(frozen=True, slots=True)
class HandedIn:
    submissions: Mapping[str, Submission] = field(default_factory=dict)
    sources: Mapping[str, Source] = field(default_factory=dict)  # of each submission
    unmatched: Mapping[Unmatched, Source] = field(default_factory=dict)


@dataclass(frozen=True)
class _KeptFiles(Mapping[str, bytes]):
    """A student's files, stored under their digests because their own names may be anything."""

    folder: Path
    digests: Mapping[str, str]

    def __getitem__(self, name: str) -> bytes:
        return (self.folder / self.digests[name]).read_bytes()

    def __iter__(self) -> Iterator[str]:
        return iter(self.digests)

    def __len__(self) -> int:
        return len(self.digests)


def load_handed_in(results: Path) -> HandedIn:
    path = results / FOLDER / _INDEX
    if not path.exists():
        return HandedIn()
    content = read_json(path)
    try:
        runs = [Source(tuple(run["paths"]), run["simulated"]) for run in content["runs"]]
        return HandedIn(
            {entry["student"]: _submission(entry, path.parent) for entry in content["submissions"]},
            {entry["student"]: runs[entry["run"]] for entry in content["submissions"]},
            {Unmatched(entry["file"], entry["reason"]): runs[entry["run"]] for entry in content["unmatched"]},
        )
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        mend = "Restore it, or grade all the submissions again with --fresh."
        raise PolhodeError("It is not as polhode wrote it.", file=path, mend=mend) from error


def _submission(entry: Mapping[str, Any], folder: Path) -> Submission:
    return Submission(
        entry["student"],
        {label: Answer(**answer) for label, answer in entry["answers"].items()},
        _KeptFiles(folder, entry["files"]),
        entry["submitted_at"] and datetime.fromisoformat(entry["submitted_at"]),
        entry["late"],
        tuple(entry["flags"]),
        tuple(entry["notes"]),
    )


def save_handed_in(results: Path, handed_in: HandedIn, *, with_files: bool) -> None:
    folder = results / FOLDER
    runs = list(dict.fromkeys([*handed_in.sources.values(), *handed_in.unmatched.values()]))
    submissions = [
        {
            "student": submission.student,
            "run": runs.index(handed_in.sources[submission.student]),
            "answers": {label: asdict(answer) for label, answer in submission.answers.items()},
            "files": {name: _keep(folder, submission.files[name]) for name in submission.files if with_files},
            "submitted_at": submission.submitted_at and submission.submitted_at.isoformat(),
            "late": submission.late,
            "flags": submission.flags,
            "notes": submission.notes,
        }
        for submission in handed_in.submissions.values()
    ]
    unmatched = [asdict(file) | {"run": runs.index(source)} for file, source in handed_in.unmatched.items()]
    content = {"runs": list(map(asdict, runs)), "submissions": submissions, "unmatched": unmatched}
    write_file(folder / _INDEX, to_json(content), durable=True)


def _keep(folder: Path, data: bytes) -> str:
    digest = hashlib.sha256(data).hexdigest()
    write_file(folder / digest, data)
    return digest
