"""The staff's overview, an assignment's page with its release, and the links."""

from collections import Counter
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

from starlette.responses import Response

from grader.errors import PolhodeError
from grader.results import Results
from grader.web.catalogue import Offer
from grader.web.desk import Desk
from grader.web.grades import feedback_html, fingerprint, run_grade, waiting
from grader.web.hand_in_terms import is_open
from grader.web.links import assistant
from grader.web.staff_visit import offer_of, record, staff_page, student_of, with_query
from grader.web.student_pages import receipt_page
from grader.web.visit import Visit, not_found, redirect


def _progress(visit: Visit, offer: Offer) -> dict[str, Any]:
    students, results = visit.catalogue.students(), visit.catalogue.results(offer)
    return {
        "results": results,
        "open": is_open(offer, visit.now),
        "handed_in": {row.id for row in results.students if row.attempts},
        "drafts": {id_: time for id_, time in visit.store(offer).draft_times().items() if id_ in students},
    }


def overview(visit: Visit) -> Response:
    rows = [{"offer": offer, **_progress(visit, offer)} for offer in visit.catalogue.offers()]
    return staff_page(visit, "overview.html", None, rows=rows, lms=visit.catalogue.about_lms())


def links(visit: Visit) -> Response:
    urls = {id_: visit.links.url(id_) for id_ in visit.catalogue.students()}
    return staff_page(visit, "links.html", None, urls=urls)


def revoke(visit: Visit) -> Response:
    students, student = visit.catalogue.students(), student_of(visit, visit.posted.get("student")).id
    visit.links.issue(list(students.values()), revoking=student)
    return redirect(f"{visit.home}/-/links#row-{list(students).index(student) + 1}")


def assistants(visit: Visit) -> Response:
    rows = [(staff, fingerprint(staff), visit.links.url(staff.owner)) for staff in visit.links.staff()]
    return staff_page(visit, "assistants.html", None, rows=rows)


def change_assistants(visit: Visit) -> Response:
    if removed := visit.posted.get("remove"):
        for staff in visit.links.staff():
            if fingerprint(staff) == removed:
                visit.links.remove(staff)
    else:
        visit.links.staff_url(assistant(visit.posted.get("name")))
    return redirect(f"{visit.home}/-/assistants")


def assignment(visit: Visit) -> Response:
    offer = offer_of(visit)
    progress, path = _progress(visit, offer), offer.results_folder / "results.json"
    written_at = datetime.fromtimestamp(path.stat().st_mtime, UTC) if path.exists() else None
    results: Results = progress["results"]
    parts = [part for row in results.students for part in row.parts]
    return staff_page(
        visit, "class.html", offer, **progress, waiting=waiting(results), written_at=written_at,
        latest={each.student: each for each in visit.store(offer).every_hand_in()},
        decided=Counter(part.label for part in parts if part.decision and part.decision.kind == "override"),
        is_local=visit.catalogue.is_for_marking_only,
        current=bool(written_at) and visit.catalogue.is_written(offer), still_due=_still_due(visit, offer),
    )  # fmt: skip


def _still_due(visit: Visit, offer: Offer) -> bool:
    return offer.assignment.due is not None and visit.now <= offer.assignment.due


def act(visit: Visit) -> Response:
    offer, posted, saved = offer_of(visit), visit.posted, ""
    match action := posted.get("do"):
        case "grade":
            run_grade(offer)
        case "release" | "release-solutions":
            return _release(visit, offer, solutions=action == "release-solutions")
        case "withdraw":
            seen = offer.policy.release_marks or offer.policy.closed
            record(visit, offer, _showing(marks=False, solutions=False, closed=seen))
        case "reopen" if not offer.policy.release_marks:
            record(visit, offer, {("closed",): None})
        case "excuse":
            student = student_of(visit, posted.get("student"))
            saved = record(visit, offer, {("excuse", student.id): posted.get("reason").strip()})
        case "drop" | "full_marks":
            saved = record(visit, offer, {(action, posted.get("part")): posted.get("reason").strip()})
    return redirect(with_query(visit.address(offer), saved=saved))


def _showing(*, marks: bool, solutions: bool, closed: bool) -> dict[tuple[str, ...], bool | None]:
    """All three are set each time, so that nothing is left over from an earlier release."""
    return {
        ("release_marks",): marks or None,
        ("release_solutions",): solutions or None,
        ("closed",): closed or None,
    }


def _unsettled(results: Results) -> str:
    """Stands for all that is open or held, so that a yes to one list is no yes to a longer one."""
    without_score = [(row.id, row.status) for row in results.students if row.status in ("held", "pending")]
    return "" if results.settled else fingerprint(results.review, without_score)


def _release(visit: Visit, offer: Offer, *, solutions: bool) -> Response:
    """Nothing is written unless all of it can be."""
    if not visit.catalogue.is_written(offer):
        if offer.has_code:
            raise PolhodeError(f"Run `polhode grade {offer.name}` first: the marks are not up to date.")
        run_grade(offer)
    offer = offer_of(visit)
    if _unsettled(visit.catalogue.results(offer)) not in ("", visit.posted.get("despite")):
        return redirect(with_query(f"{visit.address(offer)}/release", solutions="yes" * solutions))
    record(visit, offer, _showing(marks=True, solutions=solutions, closed=True))
    with suppress(PolhodeError):  # students see no file, and the page says if these are out of date
        if not visit.catalogue.is_written(offer_of(visit)):
            run_grade(offer)
    return redirect(visit.address(offer))


def confirm_release(visit: Visit) -> Response:
    offer = offer_of(visit)
    results = visit.catalogue.results(offer)
    return staff_page(
        visit, "release.html", offer, results=results, despite=_unsettled(results),
        solutions=bool(visit.query.get("solutions")), still_due=_still_due(visit, offer),
    )  # fmt: skip


def report(visit: Visit) -> Response:
    offer = offer_of(visit)
    if not visit.catalogue.is_written(offer):
        run_grade(offer)
    return visit.written_page(offer, "report.html", visit.address(offer))


def feedback(visit: Visit) -> Response:
    offer = offer_of(visit)
    for student in visit.catalogue.students().values():
        if student.folder == visit.params["folder"]:
            page = feedback_html(offer, visit.catalogue.result(offer, student))
            return visit.with_way_back(page, visit.address(offer))
    raise not_found("There is no such student.")


def receipt(visit: Visit) -> Response:
    offer, students = offer_of(visit), visit.catalogue.students()
    store = visit.store(offer)
    hand_in = store.with_receipt(visit.params["receipt"].upper())
    if hand_in is None or hand_in.student not in students:
        raise not_found("There is no such receipt.")
    return receipt_page(visit, Desk(offer, students[hand_in.student], store), hand_in)
