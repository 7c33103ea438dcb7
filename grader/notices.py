"""Notices: what a person should know about a hand-in or a class. They are data, worded only when shown."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Self, TypeAlias

from grader.files import short_digest

Topic: TypeAlias = Literal["submission", "late", "reference", "policy"]


class _Wording(NamedTuple):
    """The audience is whoever has a text. `staff` puts the notice on the instructor's list."""

    staff: str = ""
    student: str = ""
    topic: Topic = "submission"
    # Format 1 named a notice in a `seen` line by its sentence. When you reword one, keep the old here.
    former: str = ""


def _both(text: str, former: str = "") -> _Wording:
    return _Wording(text, text, former=former)


_VERSIONS = "{subject} and {newer} are versions of the same work. Only {newer} was marked."
_WORDINGS = {
    # Files
    "no-file": _both("No file was handed in."),
    "all-blank": _both("Every answer in {subject} is blank."),
    "unread": _both("{fault}"),
    "also-found": _Wording("Also found, in {folder}: {fault}"),
    "not-marked": _Wording(student="{subject} was received, but holds no answers that can be marked."),
    "unknown-part": _Wording(
        student="{place}: there is no part {subject}, so this answer does not count. The parts are {parts}."
    ),
    "answered-twice": _Wording("{first} and {second} answer {subject} differently. {first} counts."),
    "code-page": _Wording(
        "{file} is not saved as UTF-8, so these characters are a guess: {signs} (part {subject}, read as "
        "{page})."
    ),
    "versions": _both(_VERSIONS),
    "chosen-version": _Wording(student=_VERSIONS),
    "no-output": _Wording("{file} was run, but gave no value for {subject}."),
    "draft": _Wording("{source} has this as a draft that was never submitted. It was graded all the same."),
    "only-scans": _Wording(
        "Only {subject} came, and no typed answers. Mark each part from it, or accept zeros for those parts.",
        "{subject} was received, but no typed answers.",
    ),
    # Whose they are
    "names-another": _Wording(
        "{source} has {subject} from {student}, but the file names {others}. It was marked against the "
        "numbers of {student}.",
        "{subject} names another student. It is marked against your own numbers.",
        former="{subject} names {others}, but came from {student}, by whose numbers it was marked.",
    ),
    "namesakes": _Wording(
        '{source} gives only the name "{subject}", which fits {others}. The id inside the file decided.'
    ),
    "misfiled": _Wording(
        "{subject} is filed under {owner}, but the file names {signer}, and is taken as theirs."
    ),
    "unknown-name": _Wording('{subject} names "{name}", who is not on the roster. Its path names {student}.'),
    # Which attempt counts
    "superseded": _Wording(student="Only one attempt counts, so another ({other}) was not marked."),
    "later-blank": _Wording(
        "A later attempt ({other}) gave no answers, so an earlier one counts.",
        "Your later attempt ({other}) gave no answers, so an earlier one counts.",
        former="The version seen {when} gave no answers, so an earlier one counts.",
    ),
    "later-late": _Wording(
        "A later attempt ({other}) came after the deadline, so an earlier one counts. To count it, give an "
        "extension or add a late rule.",
        "Your later attempt ({other}) came after the deadline, so an earlier one counts.",
        former="The answers were changed after the deadline, and the changes do not count. To count them, "
        "give an extension or add a late rule.",
    ),
    "rival": _Wording(
        "{other} has other answers than {counted}, which counts.",
        "Your work was found more than once, and only one copy was marked.",
    ),
    "not-kept": _Wording(
        "The submission of {when} counts, but {source} does not give its answers. Make it the active one."
    ),
    # Lateness
    "late-no-rule": _Wording(
        "This came late. The policy has no late rule, so nothing was taken off.", topic="late"
    ),
    "late-untimed": _Wording(
        "The LMS calls this late but does not say how late, so nothing was taken off. Fill in the time.",
        topic="late",
    ),
    "late-scans": _Wording(
        "{subject} came late ({other}), apart from the attempt that counts. It is shown to whoever marks by "
        "hand, and nothing was taken off for it.",
        topic="late",
    ),
    "maybe-late": _Wording(
        "These answers were first seen {when}, but may have been pushed earlier: the repository was not "
        "fetched at the deadline. The student has the benefit of the doubt. "
        "If you know more, set handed_in.",
        topic="late",
        former="These answers were first seen {when}, but may have come on time: the repository was not read "
        "at the deadline. Set handed_in, or raise allowance_minutes in course.toml.",
    ),
    "same-time": _Wording(
        "{source} gives the same time, {when}, for two different attempts, so its worksheet may be older "
        "than the archive. Download both again, and grade with --fresh.",
        topic="late",
    ),
    "other-clock": _Wording(
        "By its Status column, the times in {subject} are {hours} h {side} the course's clocks, as when your "
        "own time zone in the LMS is another. They were corrected. If instead the LMS has another due time, "
        "make the two agree, download the file again and grade with --fresh.",
        topic="policy",
    ),
    "other-deadline": _Wording(
        "{subject} disagrees with the assignment's due time about whether {others} handed in late. The "
        "assignment's time was used.",
        topic="policy",
    ),
    # Which numbers
    "earlier-numbers": _Wording(
        student="This was marked against the handout that you worked from, which has since been replaced."
    ),
    "unknown-numbers": _Wording(
        "It cannot be told which numbers this was done on, so the grade is held. {stamps}"
    ),
    "added-later": _Wording(student="The handout that you worked from did not yet have {subject}."),
    "other-total": _Wording("This was done on an earlier handout, whose dropped parts have other points."),
    "crash": _Wording("{cause}"),
    # The class
    "edited": _Wording(
        "{subject} was edited after it was built ({edits}). It is marked as it was handed out.",
        topic="reference",
    ),
    "reference-changed": _Wording(
        "The reference of {subject} ({part}) has changed for {others}: today's code gives {change}. "
        "The key is used until you run `polhode build {assignment} --update-references`.",
        topic="reference",
    ),
    "reference-unchecked": _Wording(
        "Problem {subject} ({exercise}) cannot be checked for {others}: {cause} It is marked as it was "
        "handed out.",
        topic="reference",
    ),
    "simulated": _Wording(
        "Real submissions are mixed with {count} simulated. Grade the real ones with --fresh.", topic="policy"
    ),
    "not-built": _Wording(
        "{subject} never got {assignment}. Run `polhode build {assignment}`.", topic="policy"
    ),
    "never-shown": _Wording(
        "The handout of {others} did not yet have {subject}, which you added later. Those parts count as "
        "blank. Ask for the work again, or drop the problem.",
        topic="policy",
    ),
    "other-problem": _Wording(
        "The policy names {subject}, which is another problem on the earlier handout than on today's. The "
        "line applies to whatever has that label on each student's own handout.",
        topic="policy",
    ),
    "rubric-points": _Wording(
        "Part {subject} was worth {then} when it was marked, and is now worth {now}. The items of its rubric "
        "still have their old points. Edit them to suit.",
        topic="policy",
    ),
    "left": _Wording(
        "{subject} handed in, but got no grade for not being on the roster any more.", topic="policy"
    ),
    "shared-code": _Wording(
        "The same return code came from {subject}, so one file may be a copy of another. That code opens "
        "nothing in class-feedback.html.",
        topic="policy",
    ),
    "incomplete-marks": _Wording(
        "The marks of {subject} do not count yet, because {parts} has none. Enter 0 for no points.",
        topic="policy",
    ),
    "idle-accept": _Wording(
        "Accepting {answer} for {subject} affects nobody. Is it written as you meant?", topic="policy"
    ),
    # Format 1 stored sentences.
    "stored-flag": _Wording("{text}"),
    "stored-note": _Wording(student="{text}"),
}  # fmt: skip


@dataclass(frozen=True, slots=True)
class Notice:
    """`about` is a short digest of the attempt or setting concerned, so that a new one is noticed anew."""

    code: str
    subject: str = ""
    details: tuple[tuple[str, str], ...] = ()
    about: str = ""

    @classmethod
    def of(cls, code: str, subject: str = "", /, *, about: str = "", **details: object) -> Self:
        return cls(code, subject, tuple((name, str(value)) for name, value in details.items()), about)

    @classmethod
    def from_json(cls, content: Mapping[str, Any]) -> Self:
        return cls.of(content["code"], content["subject"], about=content["about"], **content["details"])

    def to_json(self) -> dict[str, Any]:
        return {
            "code": self.code,
            "subject": self.subject,
            "about": self.about,
            "details": dict(self.details),
        }

    @property
    def topic(self) -> Topic:
        return _WORDINGS[self.code].topic

    @property
    def for_staff(self) -> str:
        return self._worded(_WORDINGS[self.code].staff)

    @property
    def for_student(self) -> str:
        return self._worded(_WORDINGS[self.code].student)

    def key(self, student: str = "") -> str:
        """Its name in a `seen` line of the marking policy."""
        return "/".join(filter(None, (student, self.code, self.subject, self.about)))

    def is_open(self, seen: Collection[str], student: str = "") -> bool:
        """Whether it is for the instructor, and no `seen` line names it."""
        sentences = filter(None, (self.for_staff, self._worded(_WORDINGS[self.code].former)))
        names = [self.key(student), *(f"{student}: {text}" if student else text for text in sentences)]
        return bool(self.for_staff) and not any(name in seen for name in names)

    def _worded(self, text: str) -> str:
        return text.format(subject=self.subject, **dict(self.details))


def stored_sentences(flags: Iterable[str], notes: Iterable[str] = ()) -> tuple[Notice, ...]:
    """What format 1 kept as plain sentences, for the instructor and for the student."""
    return (
        *(Notice.of("stored-flag", short_digest(text), text=text) for text in flags),
        *(Notice.of("stored-note", text=text) for text in notes),
    )


def for_staff(notices: Iterable[Notice]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, (notice.for_staff for notice in notices))))


def for_student(notices: Iterable[Notice]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, (notice.for_student for notice in notices))))
