"""Groups one student's files into attempts, and picks the newer of two copies of a file."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import tzinfo

from grader.files import short_digest
from grader.notices import Notice
from grader.submissions.answers import merged, same_text
from grader.submissions.documents import Document
from grader.submissions.identity import Claim
from grader.submissions.programs import is_script
from grader.submissions.submission import Attempt
from grader.submissions.uploads import LazyFiles

# What a browser, a file manager or Canvas adds to the name of a second copy.
_COPY = re.compile(r"(?: ?\((\d+)\)|-(\d)|-(checkpoint))(?=\.\w+$)")
_MOST_NOTICES = 20


def attempts_in(claims: Sequence[Claim], timezone: tzinfo) -> Iterator[Attempt]:
    """One for each folder of loose files, and for each hand-in that an LMS's archive tells apart."""
    together: dict[object, list[Claim]] = {}
    for claim in claims:
        together.setdefault(_occasion(claim.document), []).append(claim)
    loose = [group for group in together.values() if not group[0].document.source]
    answering = [group for group in loose if any(claim.document.answered for claim in group)]
    # Loose code or a scan may lie in a folder of its own, which is no other attempt.
    beside = [group for group in loose if answering and group not in answering]
    for group in together.values():
        if group in answering:
            yield assemble(group, [claim for other in beside for claim in other])
        elif group not in beside:
            yield _as_the_lms_has_it(assemble(group), [claim.document for claim in group], timezone)


def assemble(claims: Sequence[Claim], beside: Sequence[Claim] = ()) -> Attempt:
    """Files that were handed in together. `beside` are the student's other files, which hold no answers."""
    documents, others = ([claim.document for claim in group] for group in (claims, beside))
    current, remarks = _current_versions(claims)
    sheet = merged([document.sheet for document in current])
    paths = {document.name: document.upload.name for document in current}
    notices = [notice for claim in (*claims, *beside) for notice in claim.notices]
    notices += [*remarks, *sheet.notices, *_on_unread(documents), *_on_others(others)]
    every = (*others, *sorted(documents, key=_age), *current)
    telling = current or [document for document in documents if not document.companion] or documents
    return Attempt(
        claims[0].student.id,
        {label: replace(answer, file=paths[answer.file]) for label, answer in sheet.answers.items()},
        LazyFiles({_COPY.sub("", d.name): d.upload for d in every if _is_code(d)}),
        LazyFiles({d.name: d.upload for d in every if _is_attachment(d)}),
        id=short_digest(claims[0].student.id, sorted((d.name, d.upload.digest) for d in telling)),
        name=telling[0].upload.name,
        seen=max(document.upload.seen for document in telling),
        rank=(max(document.upload.modified for document in telling),),
        standing=max(claim.standing for claim in claims if claim.document in telling),
        stamp=sheet.stamp,
        notices=tuple(dict.fromkeys(notices))[:_MOST_NOTICES],
        return_codes=tuple(sorted({document.sheet.return_code for document in every} - {""})),
    )


def _as_the_lms_has_it(attempt: Attempt, documents: Sequence[Document], timezone: tzinfo) -> Attempt:
    sources = [document.source for document in documents if document.source]
    if not sources:
        return attempt
    title, origin = sources[0].lms.title, max((source.origin for source in sources), key=lambda o: o.sequence)
    time = origin.time and origin.time.replace(tzinfo=timezone)
    return replace(
        attempt,
        id=short_digest(attempt.id, title, time and time.isoformat(), origin.sequence, origin.late),
        source=title,
        account=origin.account,
        time=time,
        late=origin.late,
        sequence=origin.sequence,
        notices=attempt.notices + (Notice.of("draft", source=title),) * origin.draft,
    )


def _is_code(document: Document) -> bool:
    return (is_script(document.name) or document.name.lower().endswith(".ipynb")) and not document.broken


def _is_attachment(document: Document) -> bool:
    """No version of an answer file is one: it would count as new work for whoever marks by hand."""
    return not (_is_code(document) or document.upload.fault or document.answered or document.blank)


def _occasion(document: Document) -> object:
    upload, source = document.upload, document.source
    if source is None:
        return upload.folder
    return source.origin.attempt or (source.lms.title, upload.root, upload.parts[: source.depth])


def _age(document: Document) -> tuple[int, int, float, str]:
    copy = _COPY.search(document.name)
    number = (-1 if copy[3] else int(copy[1] or copy[2])) if copy else 0
    sequence = document.source.origin.sequence if document.source else 0
    return sequence, number, document.upload.modified, document.upload.name


def _answered(document: Document) -> set[str]:
    return {label for label, answer in document.sheet.answers.items() if answer.text}


def _current_versions(claims: Sequence[Claim]) -> tuple[list[Document], list[Notice]]:
    """The files to read. Two of one kind are versions if they share a name or answer the same part."""
    current: list[Claim] = []
    notices = []
    answered = [claim for claim in claims if claim.document.answered]
    for claim in sorted(answered, key=lambda claim: (claim.standing, _age(claim.document)), reverse=True):
        old = claim.document
        newer = next((other for other in current if _are_versions(old, other.document)), None)
        if newer is None:
            current.append(claim)
        elif _adds_to(old, new := newer.document):
            first, second = (d.name if old.name != new.name else d.upload.name for d in (old, new))
            code = "chosen-version" if newer.standing > 0 else "versions"
            notices.append(Notice.of(code, first, newer=second))
    kept = [claim.document for claim in current]
    blank = sorted((claim.document for claim in claims if claim.document.blank), key=_age, reverse=True)
    return kept + [d for d in blank if not any(_are_versions(d, other) for other in kept)], notices


def _adds_to(old: Document, new: Document) -> bool:
    ours, theirs = old.sheet.answers, new.sheet.answers
    return any(label not in theirs or not same_text(ours[label], theirs[label]) for label in _answered(old))


def _are_versions(first: Document, second: Document) -> bool:
    same_name = _COPY.sub("", first.name).lower() == _COPY.sub("", second.name).lower()
    overlap = bool(_answered(first) & _answered(second))
    return same_name or (overlap and first.sheet.is_notebook == second.sheet.is_notebook)


def _on_unread(documents: Sequence[Document]) -> Iterator[Notice]:
    answered, faulty = any(d.answered for d in documents), [d for d in documents if d.fault]
    if not answered and all(document.companion for document in faulty):
        if blank := ", ".join(document.name for document in documents if document.blank):
            yield Notice.of("all-blank", blank)
            return
        if not faulty:
            yield Notice.of("no-file")
    for document in faulty:
        if document.broken or not answered:
            yield Notice.of("unread", document.name, fault=document.fault)
        elif not document.companion:
            yield Notice.of("not-marked", document.name)


def _on_others(documents: Iterable[Document]) -> Iterator[Notice]:
    for document in documents:
        if document.broken:
            folder = "/".join(document.upload.parts[:-1])
            yield Notice.of("also-found", document.upload.name, folder=folder, fault=document.fault)
        elif document.fault and not document.companion:
            yield Notice.of("not-marked", document.name)
