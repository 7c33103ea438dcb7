"""Whose each file is: the instructor's word, then the LMS's, then the file's own, then its path's."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

from grader.course.roster import Student
from grader.submissions.class_list import ClassList, Found
from grader.submissions.documents import Document, Source
from grader.submissions.submission import Unmatched
from grader.submissions.uploads import Upload


class Authority(IntEnum):
    DISPUTED = 0  # the file names this student, and its path another
    FILE = 1
    LMS = 2
    INSTRUCTOR = 3


@dataclass(frozen=True, slots=True)
class Claim:
    """A document that counts as this student's."""

    document: Document
    student: Student
    authority: Authority
    flag: str = ""
    note: str = ""


def assigned_to(upload: Upload, assigned: Mapping[str, str]) -> str | None:
    """The id given to any run of its path. The run that ends nearest the file wins, then the longest."""
    for end in range(len(upload.parts), 0, -1):
        for start in range(end):
            if student := assigned.get("/".join(upload.parts[start:end])):
                return student
    return None


def identify(
    documents: Sequence[Document], students: ClassList, assigned: Mapping[str, str]
) -> Iterator[Claim | Unmatched]:
    accounts: dict[tuple[str, str], list[Document]] = {}
    folders: dict[object, list[Document]] = {}
    for document in documents:
        if student_id := assigned_to(document.upload, assigned):
            yield _by_instructor(document, student_id, students)
        elif source := document.source:
            accounts.setdefault((source.lms.title, source.origin.account), []).append(document)
        else:
            folders.setdefault(document.upload.folder, []).append(document)
    yield from _by_lms(list(accounts.values()), students)
    for folder in folders.values():
        yield from _in_folder(folder, students)


def _unmatched(document: Document, reason: str) -> Unmatched:
    fault = document.fault.removeprefix(document.name).lstrip(":, ")
    return Unmatched(document.upload.name, f"{fault[:1].upper()}{fault[1:]} {reason}".strip())


def _ids(students: Found) -> str:
    return " and ".join(student.id for student in students)


def _signature(document: Document) -> str:
    return document.sheet.student or ""


def _by_instructor(document: Document, student_id: str, students: ClassList) -> Claim | Unmatched:
    if len(found := students.identified(student_id)) == 1:
        return Claim(document, found[0], Authority.INSTRUCTOR)
    return _unmatched(document, f'It is assigned to "{student_id}", who is not on the roster.')


def _source(account: list[Document]) -> Source:
    return next(document.source for document in account if document.source)


def _by_lms(accounts: list[list[Document]], students: ClassList) -> Iterator[Claim | Unmatched]:
    rivals: dict[tuple[str, str], list[list[Document]]] = {}
    for account in accounts:
        source = _source(account)
        fitting = source.origin.students
        if len(fitting) > 1:
            fitting = _signers(account, students, fitting) or fitting
        if len(fitting) == 1:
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
    source, signature = _source([document]), _signature(document)
    claim = Claim(document, student, Authority.LMS)
    signers = students.called(signature)
    if signers and student not in signers:
        flag = (
            f"{source.lms.title} has {document.name} from {student.id}, but the file names {_ids(signers)}."
        )
        note = f"{document.name} names another student. It was marked against your own numbers."
        return replace(claim, flag=f"{flag} It was marked against the numbers of {student.id}.", note=note)
    if len(source.origin.students) > 1:
        flag = f'{source.lms.title} gives only the name "{source.origin.person}", which fits '
        return replace(claim, flag=f"{flag}{_ids(source.origin.students)}. The id inside the file decided.")
    return claim


def _in_folder(folder: list[Document], students: ClassList) -> Iterator[Claim | Unmatched]:
    outcomes = [list(_loose(document, students)) for document in folder]
    claims = [first for first, *_ in outcomes if isinstance(first, Claim)]
    sole = len({claim.student.id for claim in claims}) == 1
    for document, outcome in zip(folder, outcomes, strict=True):
        if sole and document.companion and isinstance(outcome[0], Unmatched):
            yield Claim(document, claims[0].student, claims[0].authority)
        else:
            yield from outcome


def _loose(document: Document, students: ClassList) -> Iterator[Claim | Unmatched]:
    signature, path = _signature(document), document.upload.name
    signers, named = students.called(signature), _named_by_path(document.upload, students)
    if named and (named in signers or not signature):
        yield Claim(document, named, Authority.FILE)
    elif named and len(signers) == 1:
        flag = (
            f"{path} is filed under {named.id}, but the file names {signers[0].id}, and is taken as theirs."
        )
        yield Claim(document, signers[0], Authority.DISPUTED, flag)
        fault = f"{document.name}: It names another student, so it was not marked as yours."
        yield Claim(replace(document, fault=fault, broken=True), named, Authority.DISPUTED, flag)
    elif named:
        flag = f'{path} names "{signature}", who is not on the roster. Its path names {named.id}.'
        yield Claim(document, named, Authority.FILE, flag)
    elif len(signers) == 1:
        yield Claim(document, signers[0], Authority.FILE)
    elif signature:
        who = f"which fits {_ids(signers)}" if signers else "who is not on the roster"
        yield _unmatched(document, f'It names "{signature}", {who}.')
    else:
        yield _unmatched(document, "Nothing in it or in its path names a student on the roster.")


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
