"""Looking at each student's repository, and recording the answer files that it holds now."""

import hashlib
import shutil
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

from filelock import FileLock

from grader.course.course import Course
from grader.course.drawing import Progress, quietly
from grader.files import write_file
from grader.platforms.delivery import answer_files
from grader.platforms.git import AT_ONCE, Entry, GitError, Remote, remote
from grader.platforms.record import History, Version, load_record, record_folder, save_record
from grader.platforms.repositories import Repository, require_repositories

LARGEST_FILE = 20 * 2**20
_ORDINARY_FILES = ("100644", "100755")


@dataclass(frozen=True, slots=True)
class Round:
    reached: int
    changed: tuple[str, ...]
    failures: dict[str, str]  # by student


def look_at_repositories(
    course: Course,
    assignment: str,
    *,
    clock: Callable[[], datetime] = lambda: datetime.now(UTC),
    progress: Progress = quietly,
) -> Round:
    repositories, failures = require_repositories(course, assignment)
    folder = record_folder(course, assignment)
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(folder / ".lock"):
        before = load_record(folder)
        record = dict(before)

        def visit(repository: Repository) -> None:
            id_ = repository.student.id
            try:
                record[id_] = _look(repository, before.get(id_, History()), assignment, folder, clock())
            except GitError as error:
                failures[id_] = f"{repository.url} could not be read: {error}"

        pool = ThreadPoolExecutor(AT_ONCE)
        try:
            list(progress(pool.map(visit, repositories), "Collecting", len(repositories)))
        finally:  # what was seen before an interruption still counts
            pool.shutdown(cancel_futures=True)
            save_record(folder, record)
    ids = [repository.student.id for repository in repositories if repository.student.id not in failures]
    changed = [id_ for id_ in ids if record[id_].versions != before.get(id_, History()).versions]
    return Round(len(ids), tuple(changed), dict(sorted(failures.items())))


def _look(repository: Repository, history: History, assignment: str, folder: Path, now: datetime) -> History:
    with remote(repository.url) as source:
        tip = source.tip()
        if tip and tip.commit == history.commit:
            return replace(history, looked=now)
        if tip:
            source.fetch(tip, largest_file=LARGEST_FILE)
        commit = source.run("rev-parse", "HEAD").decode().strip() if tip else ""
        files, faults = _answer_files(source, assignment) if tip else ({}, ())
    contents = [(name, hashlib.sha256(data).hexdigest()) for name, data in files.items()]
    digest = hashlib.sha256(repr(contents).encode()).hexdigest() if files else ""
    versions = history.versions
    if not versions or (versions[-1].digest, versions[-1].faults) != (digest, faults):
        name = f"{repository.student.folder}/version-{len(versions) + 1}"
        shutil.rmtree(folder / name, ignore_errors=True)  # left by a run that was killed
        for file, data in files.items():
            write_file(folder / name / file, data, durable=True)
        versions += (Version(name, commit, digest, now, history.looked, faults),)
    return History(now, commit, versions)


def _answer_files(source: Remote, assignment: str) -> tuple[dict[str, bytes], tuple[str, ...]]:
    entries, files, faults = source.entries(), {}, []
    for name in [name for name in answer_files(assignment) if name in entries]:
        if fault := _fault(source, entries[name]):
            faults.append(f"{name} {fault}, so it was not read.")
            continue
        data = source.run("cat-file", "blob", entries[name].id)
        if data.startswith(b"version https://git-lfs"):
            faults.append(f"{name} is kept in Git LFS, so it was not read.")
        else:
            files[name] = data
    if not files and not faults and entries:
        faults.append(f"The repository's top folder holds no answers.txt and no {assignment}.ipynb.")
    return files, tuple(faults)


def _fault(source: Remote, entry: Entry) -> str:
    if entry.mode not in _ORDINARY_FILES:
        return "is a link, a folder or a submodule"
    try:
        fits = int(source.run("cat-file", "-s", entry.id)) <= LARGEST_FILE
    except GitError:  # the server left it out, as it was asked to
        fits = False
    return "" if fits else f"is larger than {LARGEST_FILE >> 20} MB"
