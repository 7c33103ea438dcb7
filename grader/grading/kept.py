"""`results/NAME/kept.json`: what lets a regrade pass over the students for whom nothing has changed.

It can be deleted at any time. If it is damaged, or results.json is not the one that it was written with,
everyone is marked again.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from grader.course.corrections import changed_references
from grader.errors import PolhodeError
from grader.files import digest_of, read_json, to_json_with, write_file
from grader.grading.freshness import Basis, basis_of_references
from grader.grading.marking import Rules
from grader.handouts.sealing import Lock
from grader.judging import Judgement
from grader.notices import Notice
from grader.reports.facts import PartFacts
from grader.results import Results, StudentResult

KEPT = "kept.json"
SEALED = ".sealed"  # a folder with each student's encrypted page, too large to hold for a whole class
_OF_THE_MACHINE = ("too-slow", "memory", "ended")  # why code may fail here today, and not tomorrow


class Entry(NamedTuple):
    """What goes with one student's result."""

    basis: Basis
    facts: dict[str, PartFacts]
    page: str  # the digest of their feedback page
    returned: str  # a digest of what else the page and its sealed copy rest on
    sealed: str  # the digest of that copy, if they have one


class References(NamedTuple):
    """Where the key differs from today's exercises. After an upgrade, finding that means drawing everyone."""

    basis: str = ""
    notices: tuple[Notice, ...] = ()

    def today(self, rules: Rules) -> "References":
        if (basis := basis_of_references(rules)) == self.basis:
            return self
        notices = tuple(changed_references(rules.course, rules.key))
        failed = any(notice.code == "reference-unchecked" for notice in notices)
        return References("" if failed else basis, notices)


@dataclass(frozen=True, slots=True)
class Kept:
    means: str = ""  # a digest of how the verdicts were reached: the sandbox, and whether with proofs
    lock: Lock = field(default_factory=Lock)
    entries: Mapping[str, Entry] = field(default_factory=dict)  # by student
    references: References = field(default_factory=References)

    @property
    def bases(self) -> dict[str, Basis]:
        return {student: entry.basis for student, entry in self.entries.items()}

    def save(self, folder: Path, results: Results) -> None:
        """Beside the results.json that it belongs to."""
        belongs_to = [results.basis, _results_digest(folder)]
        references = [self.references.basis, [notice.to_json() for notice in self.references.notices]]
        content = {
            "results": belongs_to,
            "means": self.means,
            "salt": self.lock.salt.hex(),
            "references": references,
        }
        write_file(folder / KEPT, to_json_with(content, "entries", self.entries.items()))


def load_kept(folder: Path, results: Results | None) -> Kept:
    """For `results` alone: another run may have replaced the folder since they were read."""
    try:
        content = read_json(folder / KEPT)
        if not results or content["results"] != [results.basis, _results_digest(folder)]:
            return Kept()
        entries = {student: _entry(*entry) for student, entry in content["entries"]}
        basis, notices = content["references"]
        references = References(basis, tuple(map(Notice.from_json, notices)))
        return Kept(content["means"], Lock(salt=bytes.fromhex(content["salt"])), entries, references)
    except (PolhodeError, OSError, LookupError, TypeError, ValueError, AttributeError):
        return Kept()


def may_be_kept(result: StudentResult) -> bool:
    """Not if it came from a failure of ours, or of the machine, which may be over by the next run."""
    judgements = [part.judgement for part in result.parts if part.judgement.verdict != "pending"]
    failed = any(each.holds_grade or each.reason in _OF_THE_MACHINE for each in judgements)
    return not failed and all(notice.code != "crash" for notice in result.notices)


def verdicts_of(result: StudentResult) -> dict[str, Judgement]:
    """The marker's own, by label. An accepted answer's is the policy's."""
    return {
        part.label: part.judgement
        for part in result.parts
        if not (part.decision and part.decision.kind == "accept")
    }


def _entry(basis: list[str], facts: dict[str, list[Any]], page: str, returned: str, sealed: str) -> Entry:
    by_label = {label: PartFacts.from_json(each) for label, each in facts.items()}
    return Entry(Basis(*basis), by_label, page, returned, sealed)


def _results_digest(folder: Path) -> str:
    return digest_of((folder / "results.json").read_bytes())
