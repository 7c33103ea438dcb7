"""Finds a file's owner: from the policy, or else from the LMS, the file's contents, or its path."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from grader.course.roster import Student
from grader.notices import Notice
from grader.submissions.class_list import ClassList, Found
from grader.submissions.documents import Document, Source
from grader.submissions.submission import Unmatched
from grader.submissions.uploads import Upload


@dataclass(frozen=True, slots=True)
class Claim:
    """A document that counts as this student's. `standing` is as in `Attempt`."""

    document: Document
    student: Student
    notices: tuple[Notice, ...] = ()
    standing: int = 0


def assigned_to(upload: Upload, assigned: Mapping[str, str]) -> str | None:
    """The id given to any run of its path. The run that ends nearest the file wins, then the longest.

    `PATH@DIGEST` names one of several files that were given under the same path.
    """
    if student := assigned.get(exact_name(upload.name, upload.digest)):
        return student
    for end in range(len(upload.parts), 0, -1):
        for start in range(end):
            if student := assigned.get("/".join(upload.parts[start:end])):
                return student
    return None


def exact_name(path: str, digest: str) -> str:
    return f"{path}@{digest[:8]}"


def vouched(document: Document, student: Student, students: ClassList, source: str) -> Claim:
    """A document from the student's own account, which is theirs whatever name it carries."""
    signers = students.called(_signature(document))
    if not signers or student in signers:
        return Claim(document, student)
    notice = Notice.of(
        "names-another", document.name, source=source, student=student.id, others=_ids(signers)
    )
    # The other student's stamp says nothing of this one's numbers.
    return Claim(replace(document, sheet=replace(document.sheet, stamp="")), student, (notice,))


def identify(
    documents: Sequence[Document], students: ClassList, assigned: Mapping[str, str]
) -> Iterator[Claim | Unmatched]:
    accounts: dict[tuple[str, str], list[Document]] = {}
    folders: dict[object, list[Document]] = {}
    unaided = identify(documents, students, {}) if assigned else ()
    owners = {claim.document.upload: claim.student for claim in unaided if isinstance(claim, Claim)}
    for document in documents:
        if student_id := assigned_to(document.upload, assigned):
            yield _by_instructor(document, student_id, students, owners.get(document.upload))
        elif source := document.source:
            accounts.setdefault((source.lms.title, source.origin.account), []).append(document)
        else:
            folders.setdefault(document.upload.folder, []).append(document)
    yield from _by_lms(list(accounts.values()), students)
    for folder in folders.values():
        yield from _in_folder(folder, students)


def _unmatched(document: Document, reason: str) -> Unmatched:
    fault = document.fault.removeprefix(document.name).lstrip(":, ")
    return Unmatched(
        document.upload.name, f"{fault[:1].upper()}{fault[1:]} {reason}".strip(), document.upload.digest
    )


def _ids(students: Found) -> str:
    return " and ".join(student.id for student in students)


def _signature(document: Document) -> str:
    return document.sheet.student or ""


def _by_instructor(
    document: Document, student_id: str, students: ClassList, owner: Student | None
) -> Claim | Unmatched:
    """To assign a file to the student who has it anyway is to choose it as the one that counts."""
    if len(found := students.identified(student_id)) == 1:
        return Claim(document, found[0], standing=int(found[0] == owner))
    return _unmatched(document, f'It is assigned to "{student_id}", who is not on the roster.')


def _source(account: list[Document]) -> Source:
    return next(document.source for document in account if document.source)


def _by_lms(accounts: list[list[Document]], students: ClassList) -> Iterator[Claim | Unmatched]:
    rivals: dict[tuple[str, str], list[list[Document]]] = {}
    for account in accounts:
        source = _source(account)
        fitting = source.origin.students
        if source.origin.anonymous and not fitting:
            fitting = _signers(account, students, tuple(students.by_id.values()))
        elif len(fitting) > 1:
            fitting = _signers(account, students, fitting) or fitting
        if source.origin.group:
            why = "which is a group. Each student has their own numbers, so assign the file to the one whose"
            yield from _nobodys(account, f"{why} numbers it uses, and give the others overrides")
        elif source.origin.anonymous and not fitting:
            yield from _nobodys(account, "who is anonymous. Reveal the identities and download it again")
        elif len(fitting) == 1:
            rivals.setdefault((source.lms.title, fitting[0].id), []).append(account)
        else:
            who = f"which fits {_ids(fitting)}" if fitting else "who is not on the roster"
            yield from _nobodys(account, who)
    for (_, student_id), contenders in rivals.items():
        student = students.by_id[student_id]
        own = (
            contenders
            if len(contenders) == 1
            else [a for a in contenders if _signers(a, students, (student,))]
        )
        for account in contenders:
            if len(own) == 1 and account is own[0]:
                yield from (_lms_claim(document, student, students) for document in account)
            else:
                yield from _nobodys(account, f"and another account also fits {student_id}")


def _signers(account: list[Document], students: ClassList, among: Found) -> Found:
    signed = {student for document in account for student in students.called(_signature(document))}
    return tuple(student for student in among if student in signed)


def _nobodys(account: list[Document], why: str) -> Iterator[Unmatched]:
    source = _source(account)
    for document in [document for document in account if not document.companion] or account:
        reason = f'{source.lms.title} has it from "{source.origin.person}", {why}.'
        if signature := _signature(document):
            reason += f' The file itself names "{signature}".'
        yield _unmatched(document, reason)


def _lms_claim(document: Document, student: Student, students: ClassList) -> Claim:
    source = _source([document])
    claim, fitting = vouched(document, student, students, source.lms.title), source.origin.students
    if claim.notices or len(fitting) < 2:
        return claim
    notice = Notice.of("namesakes", source.origin.person, source=source.lms.title, others=_ids(fitting))
    return replace(claim, notices=(notice,))


def _in_folder(folder: list[Document], students: ClassList) -> Iterator[Claim | Unmatched]:
    outcomes = [list(_loose(document, students)) for document in folder]
    claims = [first for first, *_ in outcomes if isinstance(first, Claim)]
    sole = len({claim.student.id for claim in claims}) == 1
    for document, outcome in zip(folder, outcomes, strict=True):
        if sole and document.companion and isinstance(outcome[0], Unmatched):
            yield Claim(document, claims[0].student, standing=claims[0].standing)
        else:
            yield from outcome


def _loose(document: Document, students: ClassList) -> Iterator[Claim | Unmatched]:
    signature, path = _signature(document), document.upload.name
    signers, named = students.called(signature), _named_by_path(document.upload, students)
    if named and (named in signers or not signature):
        yield Claim(document, named)
    elif named and len(signers) == 1:
        notice = Notice.of("misfiled", path, owner=named.id, signer=signers[0].id)
        yield Claim(document, signers[0], (notice,), standing=-1)
        fault = f"{document.name}: It names another student, so it was not marked as yours."
        yield Claim(replace(document, fault=fault, broken=True), named, (notice,))
    elif named:
        yield Claim(document, named, (Notice.of("unknown-name", path, name=signature, student=named.id),))
    elif len(signers) == 1:
        yield Claim(document, signers[0])
    elif signature:
        who = f"which fits {_ids(signers)}" if signers else "who is not on the roster"
        yield _unmatched(document, f'It names "{signature}", {who}.')
    else:
        yield _unmatched(document, "It has no line “student: ID”, and its path names nobody on the roster.")


def _named_by_path(upload: Upload, students: ClassList) -> Student | None:
    stems = [(part, re.sub(r"(\.[A-Za-z]{2,5})+$", "", part)) for part in reversed(upload.parts)]
    for part, stem in stems:
        if len(found := students.identified(part) or students.identified(stem)) == 1:
            return found[0]
    for _, stem in stems[:2]:
        if len(found := students.named(stem) or _within(stem, students)) == 1:
            return found[0]
    return None


def _within(stem: str, students: ClassList) -> Found:
    """Those whose id stands apart in a name such as `hw1_ada (2)`. Short ids would turn up by chance."""
    words = list(re.finditer(r"[^\W_]+", stem))[:12]
    runs = {stem[first.start() : last.end()] for i, first in enumerate(words) for last in words[i:]}
    ids = [run for run in runs if len(run) > 2 and students.identified(run)]
    whole = [run for run in ids if not any(run in other and run != other for other in ids)]
    return tuple({student for run in whole for student in students.identified(run)})
