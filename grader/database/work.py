"""A student's work on one assignment, as a draft or as it was handed in."""

import json
import re
from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime
from typing import Literal, Self, TypeVar

from grader.files import short_digest
from grader.notices import Notice, stored_sentences
from grader.results import ReviewItem
from grader.submissions.submission import Answer

Value = TypeVar("Value")
_MOST_SET_ASIDE = 5  # for each part


@dataclass(frozen=True, slots=True)
class Origin:
    """Where the text in a box came from."""

    stamp: str = ""  # of the problem that it answers; empty if that is not known
    page: str = ""  # that it was typed in, as its script names it
    serial: int = 0  # of the request, among those that the page sent


@dataclass(frozen=True, slots=True)
class SetAside:
    """An answer that had to give way to another. It is shown under its box until the student decides."""

    label: str
    text: str
    cause: Literal["tab", "file", "numbers", "swap"]
    origin: Origin = Origin()

    @property
    def id(self) -> str:
        return short_digest(self.label, self.text)


@dataclass(frozen=True, slots=True)
class Work:
    answers: Mapping[str, Answer] = field(default_factory=dict)  # as in an `Attempt`, but none is blank
    files: Mapping[str, str] = field(default_factory=dict)  # the digest of each file of code, by name
    notices: tuple[Notice, ...] = ()  # from reading uploads
    marked: frozenset[int] = frozenset()  # the practice problems that are unchanged since they were marked
    stamp: str = ""  # of the problems that it was done on, once it is handed in
    attachments: Mapping[str, str] = field(default_factory=dict)  # the digest of each PDF or photo, by name
    remarks: tuple[str, ...] = ()  # for the student, on the latest upload, while any uploaded answer is left
    origins: Mapping[str, Origin] = field(default_factory=dict)  # by label
    set_aside: tuple[SetAside, ...] = ()
    last_marked: Mapping[str, str] = field(default_factory=dict)  # on practice, the answers as they were then
    hints: Mapping[str, list[str]] = field(default_factory=dict)  # on practice, the steps hinted at, by label

    @property
    def texts(self) -> dict[str, str]:
        return {label: answer.text for label, answer in self.answers.items()}

    @property
    def empty(self) -> bool:
        return not self.answers and not self.digests

    @property
    def digests(self) -> set[str]:
        return {*self.files.values(), *self.attachments.values()}

    def origin(self, label: str) -> Origin:
        return self.origins.get(label, Origin())

    def same_as(self, other: Self) -> bool:
        return (self.texts, self.files, self.attachments) == (other.texts, other.files, other.attachments)

    def with_answer(self, label: str, answer: Answer, origin: Origin) -> Self:
        """A blank answer clears its part. One that changes nothing keeps its file and its warning."""
        work = replace(self, origins={**self.origins, label: origin})
        if answer.text == self.texts.get(label, ""):
            return work
        answers = {key: each for key, each in {**self.answers, label: answer}.items() if each.text}
        return replace(
            work,
            answers=answers,
            remarks=self.remarks if any(each.file for each in answers.values()) else (),
            marked=self.marked - {problem_number(label)},
            set_aside=tuple(a for a in self.set_aside if (a.label, a.text) != (label, answer.text)),
        )

    def setting_aside(self, new: SetAside) -> Self:
        others = [each for each in self.set_aside if each.label != new.label]
        own = [each for each in self.set_aside if each.label == new.label and each.text != new.text]
        return replace(self, set_aside=(*others, *[*own, new][-_MOST_SET_ASIDE:]))

    def discarding(self, ids: Collection[str]) -> Self:
        return replace(self, set_aside=tuple(each for each in self.set_aside if each.id not in ids))

    def restoring(self, id_: str) -> Self:
        """An answer that was set aside changes places with the one in its box."""
        if not (kept := next((each for each in self.set_aside if each.id == id_), None)):
            return self
        label, held = kept.label, self.texts.get(kept.label)
        work = self.with_answer(label, Answer(kept.text), Origin(kept.origin.stamp))
        return work.setting_aside(SetAside(label, held, "swap", self.origin(label))) if held else work

    def without_problem(self, number: int) -> Self:
        def others(by_label: Mapping[str, Value]) -> dict[str, Value]:
            return {label: value for label, value in by_label.items() if problem_number(label) != number}

        return replace(
            self,
            answers=others(self.answers),
            marked=self.marked - {number},
            origins=others(self.origins),
            set_aside=tuple(each for each in self.set_aside if problem_number(each.label) != number),
            last_marked=others(self.last_marked),
            hints=others(self.hints),
        )

    def without_files(self, names: Collection[str]) -> Self:
        """The functions that they define go with them."""
        answers = {key: a for key, a in self.answers.items() if problem_number(key) or a.file not in names}
        files, attachments = (
            {name: digest for name, digest in kept.items() if name not in names}
            for kept in (self.files, self.attachments)
        )
        return replace(self, answers=answers, files=files, attachments=attachments)

    def to_json(self) -> str:
        answers = {
            label: {"text": answer.text, "file": answer.file, "warning": answer.warning}
            for label, answer in self.answers.items()
        }
        return json.dumps(
            {
                **{name: getattr(self, name) for name in _PLAIN},
                "answers": answers,
                "notices": [each.to_json() for each in self.notices],
                "marked": sorted(self.marked),
                "remarks": self.remarks,
                "origins": {
                    label: {"stamp": each.stamp, "page": each.page, "serial": each.serial}
                    for label, each in self.origins.items()
                },
                "set_aside": list(map(asdict, self.set_aside)),
            }
        )

    @classmethod
    def from_json(cls, text: str) -> Self:
        content = json.loads(text)
        notices = (
            *map(Notice.from_json, content.get("notices", ())),
            *stored_sentences(content.get("flags", ())),
        )
        return cls(
            **{name: content[name] for name in _PLAIN if name in content},
            answers={label: Answer(**answer) for label, answer in content["answers"].items()},
            notices=notices,
            marked=frozenset(content["marked"]),
            remarks=tuple(content.get("remarks", ())),
            origins={label: Origin(**origin) for label, origin in content.get("origins", {}).items()},
            set_aside=tuple(
                SetAside(**each | {"origin": Origin(**each["origin"])})
                for each in content.get("set_aside", ())
            ),
        )


_PLAIN = ("files", "stamp", "attachments", "last_marked", "hints")


@dataclass(frozen=True, slots=True)
class HandIn:
    student: str
    attempt: int
    received_at: datetime
    receipt: str
    nonce: str  # of the form that sent it, by which a repeat is known
    work: Work


@dataclass(frozen=True, slots=True)
class RegradeRequest:
    """A student's wish that a part be looked at again."""

    student: str
    label: str
    reason: str
    asked_at: datetime

    @property
    def key(self) -> str:
        """Its name in the `seen` line of the marking policy that settles it."""
        return f"{self.student}/regrade/{self.label}/{short_digest(self.reason)}"

    @property
    def item(self) -> ReviewItem:
        return ReviewItem("regrade", self.reason, self.student, self.label, seen_key=self.key)


def problem_number(label: str) -> int:
    """0 for a function, which is filed under its name."""
    return int(digits[0]) if (digits := re.match("[0-9]+", label)) else 0
