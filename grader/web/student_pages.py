"""The pages that a student sees under their link."""

import secrets
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from http import HTTPStatus
from typing import Any, Self

from starlette.responses import Response

from grader.course.frozen import variant_stamp
from grader.database.work import HandIn, Work
from grader.grading.counting import Counted
from grader.handouts.boxes import BOX_HELPERS, reading_in, uses_earlier_answers
from grader.handouts.handout import Handout
from grader.results import StudentResult
from grader.web.catalogue import Offer
from grader.web.desk import Desk, parts_of
from grader.web.draft_files import answer_key, takes_attachments
from grader.web.grades import feedback_html
from grader.web.hand_in_terms import Terms, is_open, terms_at
from grader.web.request_limits import LARGEST_UPLOAD, TOO_LARGE
from grader.web.scan_pages import download
from grader.web.versions import Version
from grader.web.visit import Visit, data, not_found


def open_desks(visit: Visit) -> list[Desk]:
    return list(filter(None, (_desk(visit, offer) for offer in visit.catalogue.offers())))


def desk_of(visit: Visit, name: str = "") -> Desk:
    offer = visit.catalogue.offer(name or visit.params["name"])
    if desk := offer and _desk(visit, offer):
        return desk
    raise not_found(
        "This assignment is not open to you. If you think that it should be, tell your instructor."
    )


def _desk(visit: Visit, offer: Offer) -> Desk | None:
    student = visit.catalogue.students()[visit.owner or ""]
    if is_open(offer, visit.now) and student.id in offer.key.variants:
        return Desk(offer, student, visit.store(offer))
    return None


@dataclass(frozen=True, slots=True)
class Standing:
    """A student's draft, beside the work that counts."""

    offer: Offer
    work: Work
    hand_ins: list[HandIn]
    counted: Counted | None
    terms: Terms

    @classmethod
    def of(cls, desk: Desk, now: datetime) -> Self:
        return cls(desk.offer, desk.draft(), desk.hand_ins(), desk.counted(), desk.terms(now))

    @property
    def receipt(self) -> HandIn | None:
        """The hand-in that counts. There is none if a file that the instructor has counts instead."""
        return next((h for h in self.hand_ins if self.counted and h.receipt == self.counted.attempt.id), None)

    @property
    def unsent(self) -> bool:
        """Whether the draft is other than what counts."""
        if self.receipt:
            return not self.receipt.work.same_as(self.work)
        return not self.work.empty and (not self.counted or self.counted.attempt.texts != self.work.texts)


def assignments(visit: Visit) -> Response:
    student = visit.catalogue.students()[visit.owner or ""]
    rows = [Standing.of(desk, visit.now) for desk in open_desks(visit)]
    return visit.page("assignments.html", student=student, rows=rows)


def problems(visit: Visit) -> Response:
    desk = desk_of(visit)
    return problems_page(visit, desk, **_message(visit, desk))


def _message(visit: Visit, desk: Desk) -> dict[str, Any]:
    """What the post that led here has left to be said."""
    return desk.store.take_message(desk.student.id, said) if (said := visit.query.get("said")) else {}


def problems_page(visit: Visit, desk: Desk, status: HTTPStatus = HTTPStatus.OK, **notice: Any) -> Response:
    state, offer = Standing.of(desk, visit.now), desk.offer
    handout = Handout(
        offer.course.title, offer.name, offer.key.title, offer.practice, state.terms.due,
        offer.key.max_score, desk.student, desk.problems,
    )  # fmt: skip
    return visit.page(
        "problems.html",
        status,
        state=state,
        offer=offer,
        work=state.work,
        terms=state.terms,
        handout=handout if offer.practice else handout.without_answers(),
        judgements=desk.judgements(state.work),
        earlier_judgements=desk.earlier_judgements(state.work),
        outdated=desk.outdated(state.work),
        notice=notice,
        has_code=any(part.form.function for part in desk.parts),
        takes_attachments=not offer.practice and takes_attachments(desk.parts),
        answer_key=answer_key,
        nonce=secrets.token_hex(8),
        version=Version.of(state.work, desk.problems),
        largest_upload=LARGEST_UPLOAD,
        too_large=TOO_LARGE,
        reading_in=partial(reading_in, desk.problems, texts=state.work.texts),
        **BOX_HELPERS,
    )


def preview(visit: Visit) -> Response:
    desk, typed = desk_of(visit), visit.posted.typed
    parts = desk.written_parts
    needs_draft = any(uses_earlier_answers(parts[label].form) for label in typed if label in parts)
    texts = desk.draft().texts | typed if needs_draft else typed
    readings = {
        label: visit.render("reading.html", text=text, reading=reading_in(desk.problems, label, texts))
        for label, text in typed.items()
        if label in parts
    }
    return data({"readings": readings})


def receipt(visit: Visit) -> Response:
    desk = desk_of(visit)
    hand_in = desk.store.with_receipt(visit.params["receipt"])
    if hand_in is None or hand_in.student != desk.student.id:
        raise not_found("There is no such receipt.")
    return receipt_page(visit, desk, hand_in, **_message(visit, desk))


def receipt_page(visit: Visit, desk: Desk, hand_in: HandIn, **notice: Any) -> Response:
    hand_ins, problems = desk.hand_ins(), desk.done_on(hand_in.work)
    return visit.page(
        "receipt.html",
        offer=desk.offer,
        student=desk.student,
        hand_in=hand_in,
        counted=counted.attempt if (counted := desk.counted()) else None,
        penalty=desk.penalty(hand_in),
        terms=terms_at(desk.offer, desk.student.id, hand_in.received_at, len(hand_ins)),
        parts=[(p.label, p.form, hand_in.work.answers.get(answer_key(p))) for p in parts_of(problems)],
        doubts=list(dict.fromkeys([*notice.get("remarks", ()), *desk.doubts(hand_in.work)])),
        repeated=bool(notice.get("repeated")),
        reissued=variant_stamp(problems) != variant_stamp(desk.problems[: len(problems)]),
        own=visit.owner == desk.student.id,
        reading_in=partial(reading_in, problems, texts=hand_in.work.texts),
    )


def attachment(visit: Visit) -> Response:
    """A student's own file, so that they can see which photo is which."""
    desk, digest = desk_of(visit), visit.params["digest"]
    for work in (desk.draft(), *(hand_in.work for hand_in in desk.hand_ins())):
        if name := next((name for name, its in work.attachments.items() if its == digest), None):
            return download(name, desk.store.file(desk.student.id, digest))
    raise not_found("There is no such file.")


def released_result(visit: Visit, desk: Desk) -> StudentResult:
    if not desk.terms(visit.now).released:
        raise not_found("The marks have not been released yet.")
    return visit.catalogue.result(desk.offer, desk.student)


def marks(visit: Visit) -> Response:
    desk = desk_of(visit)
    page = feedback_html(desk.offer, released_result(visit, desk))
    regrade = f"{visit.address(desk.offer)}/regrade"
    return visit.with_way_back(page, visit.home, regrade=regrade)
