"""From all of one student's files to the answers that count. Attempts are never mixed."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, tzinfo

from grader.submissions.answers import merged, same_text
from grader.submissions.documents import Document
from grader.submissions.identity import Authority, Claim
from grader.submissions.lms import Origin
from grader.submissions.programs import is_script
from grader.submissions.submission import Answer, Submission
from grader.submissions.uploads import LazyFiles

# What a browser, a file manager or Canvas adds to the name of a second copy.
_COPY = re.compile(r"(?: ?\((\d+)\)|-(\d)|-(checkpoint))(?=\.\w+$)")
_MOST_REMARKS = 10
ALL_BLANK = "Every answer in"


@dataclass(slots=True)
class _Remarks:
    flags: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def tell_both(self, remark: str) -> None:
        self.flags.append(remark)
        self.notes.append(remark)


@dataclass(frozen=True, slots=True)
class _Attempt:
    """Files that were handed in together."""

    claims: Sequence[Claim]

    @property
    def documents(self) -> list[Document]:
        return [claim.document for claim in self.claims]

    @property
    def origins(self) -> list[Origin]:
        return [document.source.origin for document in self.documents if document.source]

    @property
    def answered(self) -> list[Document]:
        return [document for document in self.documents if document.answered]

    @property
    def time(self) -> datetime | None:
        return max((origin.time for origin in self.origins if origin.time), default=None)

    @property
    def standing(self) -> tuple[bool, bool, datetime, int]:
        """What the instructor and the LMS say of which attempt counts."""
        chosen = any(c.authority is Authority.INSTRUCTOR and c.document.answered for c in self.claims)
        sequence = max((origin.sequence for origin in self.origins), default=0)
        return chosen, bool(self.origins), self.time or datetime.min, sequence

    @property
    def appearance(self) -> tuple[bool, Authority, float, str]:
        """What is left to go by where they say nothing."""
        newest = max((d.upload.modified, d.upload.name) for d in self.answered or self.documents)
        return bool(self.answered), max(claim.authority for claim in self.claims), *newest


def assemble(claims: Sequence[Claim], timezone: tzinfo) -> Submission:
    together: dict[object, list[Claim]] = {}
    for claim in claims:
        together.setdefault(_attempt_key(claim.document), []).append(claim)
    *earlier, latest = sorted(map(_Attempt, together.values()), key=lambda a: (a.standing, a.appearance))
    remarks = _Remarks([claim.flag for claim in claims], [claim.note for claim in latest.claims])
    sheets = _current_versions(latest, remarks)
    sheet = merged([document.sheet for document in sheets])
    remarks.flags += sheet.flags
    remarks.notes += sheet.notes
    paths = {document.name: document.upload.name for document in sheets}
    answers = {label: replace(answer, file=paths[answer.file]) for label, answer in sheet.answers.items()}
    _explain_unread(latest, remarks)
    for attempt in earlier:
        _explain_superseded(attempt, latest, answers, remarks)
    # Loose code may lie in a folder of its own, which is no other attempt.
    beside = [d for a in earlier if not (a.origins or a.answered or latest.origins) for d in a.documents]
    code = [d for d in (*beside, *sorted(latest.documents, key=_age), *sheets) if _is_code(d)]
    return Submission(
        student=claims[0].student.id,
        answers=answers,
        files=LazyFiles({_COPY.sub("", d.name): d.upload for d in code}),
        submitted_at=latest.time and latest.time.replace(tzinfo=timezone),
        late=any(origin.late for origin in latest.origins),
        flags=_distinct(remarks.flags),
        notes=_distinct(remarks.notes),
    )


def _is_code(document: Document) -> bool:
    return (is_script(document.name) or document.name.lower().endswith(".ipynb")) and not document.broken


def _distinct(remarks: Iterable[str]) -> tuple[str, ...]:
    kept = tuple(dict.fromkeys(filter(None, remarks)))
    more = len(kept) - _MOST_REMARKS
    return (*kept[:_MOST_REMARKS], f"There are {more} more remarks like these.") if more > 1 else kept


def _attempt_key(document: Document) -> object:
    upload, source = document.upload, document.source
    if source is None:
        return upload.folder
    download = (upload.path if upload.archive else None, upload.parts[: source.depth])
    return source.origin.attempt or download


def _age(document: Document) -> tuple[int, int, float, str]:
    copy = _COPY.search(document.name)
    number = (-1 if copy[3] else int(copy[1] or copy[2])) if copy else 0
    sequence = document.source.origin.sequence if document.source else 0
    return sequence, number, document.upload.modified, document.upload.name


def _texts(document: Document) -> dict[str, Answer]:
    return {label: answer for label, answer in document.sheet.answers.items() if answer.text}


def _adds_to(document: Document, answers: dict[str, Answer]) -> bool:
    texts = _texts(document).items()
    return any(label not in answers or not same_text(answers[label], answer) for label, answer in texts)


def _current_versions(attempt: _Attempt, remarks: _Remarks) -> list[Document]:
    """The files to read. Two of one kind are versions if they share a name or answer the same part."""
    disputed = [claim.document for claim in attempt.claims if claim.authority is Authority.DISPUTED]
    chosen = [claim.document for claim in attempt.claims if claim.authority is Authority.INSTRUCTOR]
    current: list[Document] = []
    for document in sorted(attempt.answered, key=lambda d: (d in chosen, d not in disputed, _age(d)))[::-1]:
        newer = next((other for other in current if _are_versions(document, other)), None)
        if newer is None:
            current.append(document)
        elif _adds_to(document, _texts(newer)):
            old, new = (d.name if document.name != newer.name else d.upload.name for d in (document, newer))
            remark = f"{old} and {new} are versions of the same work. Only {new} was marked."
            remarks.notes.append(remark)
            if newer not in chosen:
                remarks.flags.append(remark)
    blank = [d for d in attempt.documents if d.sheet.answers and not d.fault and not d.answered]
    return current + [d for d in blank if not any(_are_versions(d, other) for other in current)]


def _are_versions(first: Document, second: Document) -> bool:
    same_name = _COPY.sub("", first.name).lower() == _COPY.sub("", second.name).lower()
    overlap = bool(_texts(first).keys() & _texts(second).keys())
    return same_name or (overlap and first.sheet.is_notebook == second.sheet.is_notebook)


def _explain_unread(attempt: _Attempt, remarks: _Remarks) -> None:
    if not attempt.answered and not any(d.fault for d in attempt.documents if not d.companion):
        blank = ", ".join(d.name for d in attempt.documents if d.sheet.answers and not d.fault)
        if blank or not any(document.fault for document in attempt.documents):
            remarks.tell_both(f"{ALL_BLANK} {blank} is blank." if blank else "No file was handed in.")
            return
    for document in attempt.documents:
        if document.broken or not attempt.answered:
            remarks.tell_both(document.fault)
        elif document.fault and not document.companion:
            remarks.notes.append(f"{document.name} was received, but holds no answers that can be marked.")


def _explain_superseded(
    attempt: _Attempt, latest: _Attempt, answers: dict[str, Answer], remarks: _Remarks
) -> None:
    differing = [d for d in attempt.answered if _adds_to(d, answers)]
    if attempt.origins and attempt.standing < latest.standing:
        when = f", of {attempt.time:%Y-%m-%d %H:%M}," if attempt.time else ""
        remarks.notes.append(f"Only one attempt counts, so another{when} was not marked.")
        if differing and not latest.answered:
            remarks.flags.append(f"The latest attempt has no answers, but {differing[0].upload.name} has.")
        return
    counted = (latest.answered or latest.documents)[0].upload.name
    for document in attempt.documents:
        if document in differing and not latest.standing[0]:
            remarks.flags.append(f"{document.upload.name} has other answers than {counted}, which counts.")
            remarks.notes.append("Your work was found more than once, and only one copy was marked.")
        elif document.broken:
            remarks.flags.append(f"Also found, in {'/'.join(document.upload.parts[:-1])}: {document.fault}")
        elif document.fault and not document.companion:
            remarks.notes.append(f"{document.name} was received, but holds no answers that can be marked.")
