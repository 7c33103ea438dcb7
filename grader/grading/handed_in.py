"""`results/NAME/handed-in/`: every file that `grade` was given, and the attempts that they hold.

The files are never changed or removed. The attempts are read from them again whenever the roster, the
assigned files or polhode itself has changed, so the order of runs leaves no trace but when each was seen.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, datetime, timedelta
from itertools import count
from pathlib import Path
from typing import Any

from grader.errors import PolhodeError
from grader.files import NEWEST_FORMAT, digest_of, read_json, short_digest, to_json, write_file
from grader.notices import Notice, stored_sentences
from grader.submissions.identity import assigned_to
from grader.submissions.intake import Intake, collect
from grader.submissions.submission import LONG_AGO, Answer, Attempt, Collection, Unmatched
from grader.submissions.uploads import LazyFiles, Upload, find_uploads

SIMULATED_MARK = ".simulated"  # an empty folder of this name says that `simulate` filled its parent
_FOLDER, _INDEX = "handed-in", "answers.json"
_KEPT_OF_A_FILE = ("parts", "size", "modified", "fault", "root", "named", "digest")


@dataclass(frozen=True, slots=True)
class Run:
    """What one run of `grade` was given."""

    paths: tuple[str, ...]
    simulated: bool = False
    uploads: tuple[Upload, ...] = ()
    found: Collection = field(default_factory=Collection)
    inherited: bool = False  # from format 1, which kept the answers and not the files

    def repeats(self, earlier: "Run") -> bool:
        return bool(earlier.paths) and set(earlier.paths) <= set(self.paths)


@dataclass(frozen=True, slots=True)
class HandedIn:
    folder: Path
    runs: tuple[Run, ...] = ()
    seen: Mapping[str, datetime] = field(default_factory=dict)  # by digest: when each file was first kept
    basis: str = ""  # a digest of all that the attempts were read under
    executed: Mapping[str, Attempt] = field(default_factory=dict)  # by id: with what `--execute` computed

    @property
    def collection(self) -> Collection:
        """A file or a remark is listed until it counts for someone, or its paths are graded without it."""
        attempts: dict[tuple[str, str], Attempt] = {}
        rest, newest = Collection(), _newest(each for run in self.runs for each in run.found.listed)
        for index, run in enumerate(self.runs):
            for attempt in run.found.attempts:
                # An attempt is known by its answers, so it may be given again with other scans, or with none.
                copies = (attempts.get((attempt.student, attempt.id), attempt), attempt)
                kept = [each.attachments for each in copies if isinstance(each.attachments, LazyFiles)]
                files = LazyFiles({name: upload for each in kept for name, upload in each.uploads.items()})
                attempts[attempt.student, attempt.id] = replace(
                    attempt, rank=(index, *attempt.rank), attachments=files
                )
            outdated = any(later.repeats(run) for later in self.runs[index + 1 :])
            # A newer worksheet may have shortened an extension, or withdrawn it.
            own = _newest(run.found.listed)
            granted = tuple(each for each in run.found.extensions if own.get(each[0]) == newest.get(each[0]))
            rest += replace(Collection() if outdated else run.found, attempts=(), extensions=granted)
        lost = {file.digest for run in self.runs for file in run.found.unmatched}
        owned = {u.digest for run in self.runs for u in run.uploads if u.digest in lost and _is_owned(u, run)}
        unmatched = {(file.file, file.digest): file for file in rest.unmatched if file.digest not in owned}
        return replace(rest, attempts=tuple(attempts.values()), unmatched=tuple(unmatched.values()))

    def given(self, paths: Sequence[Path], intake: Intake, *, skipping: Path) -> "HandedIn":
        """With the files under `paths`, less those under `skipping`. They are on disk when it returns."""
        now, seen, uploads = datetime.now(UTC), dict(self.seen), []
        for upload in find_uploads(paths, intake.timezone):
            if not upload.path.is_relative_to(skipping.resolve()):
                upload = self._keep(upload)
                uploads.append(replace(upload, seen=seen.setdefault(upload.digest, now)))
        places = [path.resolve() for path in paths]
        folders = {folder for place in places for folder in (place, *place.parents)}
        simulated = any((folder / SIMULATED_MARK).exists() for folder in folders)
        run = _read(Run(tuple(sorted(map(str, places))), simulated, tuple(uploads)), intake)
        real = {each.student for old in self.runs if not old.simulated for each in old.found.attempts}
        if simulated and real & {attempt.student for attempt in run.found.attempts}:
            raise PolhodeError(
                "These submissions are simulated, and would replace real ones that were graded before.",
                mend="Rehearse in a copy of the course, or use --fresh to forget the real ones.",
            )
        others = (old for old in self.runs if (old.paths, old.uploads) != (run.paths, run.uploads))
        return replace(self, runs=(*others, run), seen=seen)

    def read_under(self, intake: Intake, program: str) -> "HandedIn":
        basis = short_digest(intake, program)
        if basis == self.basis:
            return self
        return replace(self, runs=tuple(_read(run, intake) for run in self.runs), basis=basis)

    def afresh(self) -> "HandedIn":
        """With no runs. Their list is set aside, and their files keep the time when they were first seen."""
        if self.runs:
            names = (self.folder / f"forgotten-{number}.json" for number in count(1))
            write_file(next(name for name in names if not name.exists()), (self.folder / _INDEX).read_bytes())
        return HandedIn(self.folder, seen=self.seen)

    def save(self) -> None:
        content = {
            "format": NEWEST_FORMAT,
            "basis": self.basis,
            "seen": {digest: time.isoformat() for digest, time in self.seen.items()},
            "runs": list(map(_run_to_json, self.runs)),
            "executed": [attempt.to_json() for attempt in self.executed.values()],
        }
        write_file(self.folder / _INDEX, to_json(content), durable=True)

    def _keep(self, upload: Upload) -> Upload:
        try:
            data = upload.read()
        except PolhodeError as error:
            return replace(
                upload,
                path=Path(),
                archive=None,
                index=0,
                fault=error.problem,
                digest=short_digest(upload.name),
            )
        if not (path := self.folder / digest_of(data)).exists():
            write_file(path, data)
        return replace(upload, path=path, archive=None, index=0, digest=path.name)


def _newest(listed: Iterable[tuple[str, datetime]]) -> dict[str, datetime]:
    return dict(sorted(listed))


def _is_owned(upload: Upload, run: Run) -> bool:
    names = {attempt.name for attempt in run.found.attempts if attempt.holds_answers}
    return upload.name in names


def _read(run: Run, intake: Intake) -> Run:
    if run.inherited:
        # The file behind it cannot be read again, but may have been assigned to someone else since.
        def is_own(attempt: Attempt) -> bool:
            owner = assigned_to(Upload(tuple(attempt.name.split("/"))), intake.assigned)
            return owner is None or any(
                {owner, attempt.student} <= {s.id, *s.former} for s in intake.students
            )

        return replace(run, found=replace(run.found, attempts=tuple(filter(is_own, run.found.attempts))))
    found = collect(run.uploads, intake)
    attempts = tuple(replace(attempt, simulated=run.simulated) for attempt in found.attempts)
    return replace(run, found=replace(found, attempts=attempts))


def index_path(results: Path) -> Path:
    return results / _FOLDER / _INDEX


def load_handed_in(results: Path) -> HandedIn:
    folder = results / _FOLDER
    if not (folder / _INDEX).exists():
        return HandedIn(folder)
    content = read_json(folder / _INDEX)
    try:
        if content["format"] == 1:
            return HandedIn(folder, tuple(_runs_of_format_1(content, folder)))
        seen = {digest: datetime.fromisoformat(time) for digest, time in content["seen"].items()}
        runs = tuple(_run_from_json(run, folder, seen) for run in content["runs"])
        executed = {each["id"]: Attempt.from_json(each) for each in content["executed"]}
        return HandedIn(folder, runs, seen, content["basis"], executed)
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        mend = "Restore it. Failing that, delete it and grade all the submissions again."
        raise PolhodeError("It is damaged or has been edited.", file=folder / _INDEX, mend=mend) from error


def _run_to_json(run: Run) -> dict[str, Any]:
    def digests(files: Mapping[str, bytes]) -> dict[str, str]:
        return (
            {name: each.digest for name, each in files.uploads.items()}
            if isinstance(files, LazyFiles)
            else {}
        )

    return {
        "paths": run.paths,
        "simulated": run.simulated,
        "inherited": run.inherited,
        "uploads": [{name: getattr(upload, name) for name in _KEPT_OF_A_FILE} for upload in run.uploads],
        "attempts": [
            each.to_json() | {"files": digests(each.files), "attachments": digests(each.attachments)}
            for each in run.found.attempts
        ],
        "unmatched": list(map(asdict, run.found.unmatched)),
        "extensions": [(student, time.isoformat()) for student, time in run.found.extensions],
        "notices": [notice.to_json() for notice in run.found.notices],
        "listed": [(student, time.isoformat()) for student, time in run.found.listed],
    }


def _run_from_json(content: Mapping[str, Any], folder: Path, seen: Mapping[str, datetime]) -> Run:
    uploads = [
        Upload(
            **each | {"parts": tuple(each["parts"])},
            path=Path() if each["fault"] else folder / each["digest"],
            seen=seen[each["digest"]],
        )
        for each in content["uploads"]
    ]
    attempts = [
        Attempt.from_json(each, **{kind: _kept(folder, each[kind]) for kind in ("files", "attachments")})
        for each in content["attempts"]
    ]
    found = Collection(
        tuple(attempts),
        tuple(Unmatched(**each) for each in content["unmatched"]),
        tuple((student, datetime.fromisoformat(time)) for student, time in content["extensions"]),
        tuple(map(Notice.from_json, content["notices"])),
        tuple((student, datetime.fromisoformat(time)) for student, time in content.get("listed", ())),
    )
    return Run(tuple(content["paths"]), content["simulated"], tuple(uploads), found, content["inherited"])


def _kept(folder: Path, digests: Mapping[str, str]) -> LazyFiles:
    return LazyFiles({name: Upload((name,), folder / each, digest=each) for name, each in digests.items()})


def _runs_of_format_1(content: Mapping[str, Any], folder: Path) -> Iterable[Run]:
    collected = folder.parents[2] / "collected" / folder.parent.name
    for index, run in enumerate(content["runs"]):
        if collected.is_dir() and [Path(path).parts[-2:] for path in run["paths"]] == [collected.parts[-2:]]:
            continue  # the collector's own record has every version
        entries = [entry for entry in content["submissions"] if entry["run"] == index]
        found = Collection(
            tuple(_attempt_of_format_1(entry, folder, run["simulated"]) for entry in entries),
            tuple(Unmatched(e["file"], e["reason"]) for e in content["unmatched"] if e["run"] == index),
        )
        yield Run(tuple(run["paths"]), run["simulated"], found=found, inherited=True)


def _attempt_of_format_1(entry: Mapping[str, Any], folder: Path, simulated: bool) -> Attempt:
    # A file that had displaced a web hand-in said so in a note. Any other came before every hand-in.
    displaced = re.findall(r"in place of your hand-in of ([\d: -]+) UTC", " ".join(entry["notes"]))
    seen = max(map(datetime.fromisoformat, displaced)).replace(tzinfo=UTC) if displaced else LONG_AGO
    answers = {label: Answer(**answer) for label, answer in entry["answers"].items()}
    return Attempt(
        entry["student"],
        answers,
        _kept(folder, entry["files"]),
        id=short_digest(entry),
        name=next((answer.file for answer in answers.values() if answer.text), "an earlier file"),
        time=entry["submitted_at"] and datetime.fromisoformat(entry["submitted_at"]),
        late=entry["late"] or None,
        seen=seen + timedelta(seconds=1),
        simulated=simulated,
        notices=stored_sentences(entry["flags"], entry["notes"]),
    )
