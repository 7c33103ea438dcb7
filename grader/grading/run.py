"""Grading a class: from what was handed in to `results/NAME/`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from grader.code_parts.executing import executed
from grader.course.corrections import some_of
from grader.course.drawing import Progress, quietly
from grader.course.known_students import remember, under_current_ids
from grader.course.roster import Student
from grader.course.starter import empty_policy
from grader.errors import PolhodeError
from grader.files import short_digest, to_json_with, write_file
from grader.grading.changes import find_changes
from grader.grading.concerns import class_concerns
from grader.grading.counting import Counted
from grader.grading.current import as_executed, remembering
from grader.grading.freshness import Bases, basis_of, program_stamp
from grader.grading.handed_in import HandedIn, load_handed_in
from grader.grading.kept import KEPT, SEALED, Kept, load_kept, may_be_kept
from grader.grading.marking import Rules
from grader.grading.one_student import Graded, Grader, Task
from grader.grading.paper_marks import incomplete_marks
from grader.grading.policy import Policy, max_score, policy_path
from grader.grading.results_folder import earlier_results, publishing, results_folder
from grader.notices import Notice
from grader.parallel import map_in_processes
from grader.reports.class_feedback import CLASS_FEEDBACK, ReturnCodes
from grader.reports.report import report_page
from grader.reports.review import notice_items, review_queue
from grader.reports.spreadsheet import grades_csv
from grader.results import Results, StudentResult
from grader.sandbox import Isolation, find_isolation
from grader.submissions.submission import Collection

__all__ = ["grade"]

_WRITTEN = (
    "grades.csv",
    "grades-excel.csv",
    "results.json",
    "report.html",
    "feedback",
    CLASS_FEEDBACK,
    KEPT,
    SEALED,
)


def grade(
    rules: Rules,
    paths: Sequence[Path] = (),
    received: Collection | None = None,
    *,
    prove: bool = False,
    fresh: bool = False,
    trust_code: bool = False,
    execute: bool = False,
    progress: Progress = quietly,
) -> Results:
    """Grade the files under `paths`, what other channels `received`, and unless `fresh` all earlier files."""
    course, key, received = rules.course, rules.key, received or Collection()
    students, folder = course.students(), results_folder(course.root, key.assignment)
    with publishing(folder, _WRITTEN) as draft:
        earlier = earlier_results(course.root, key.assignment)
        before = _under_current_ids(earlier, students)
        handed_in = _take_in(rules, students, paths, fresh)
        collection = (handed_in.collection + received).for_class(students)
        unfinished = tuple(incomplete_marks(rules.policy, course, key))
        if not (collection.attempts or collection.unmatched or rules.policy.override or unfinished):
            mend = "Name the files, folders or zip archives that the students handed in."
            raise PolhodeError("There are no submissions to grade.", mend=mend)
        basis, attempts = basis_of(rules, students, collection), collection.by_student()
        rules = replace(rules, policy=remembering(rules.policy, before), extensions=collection.extensions)
        counted = {id_: found for id_, own in attempts.items() if (found := rules.count(id_, own))}
        isolation, notices = Isolation("none"), _kept(handed_in, counted, students, paths)
        if rules.intake(students).functions or execute:
            isolation = find_isolation(trust_code=trust_code, hide=course.root)
            notices += _about(isolation)
        if execute:
            handed_in = _with_outputs(handed_in, counted, isolation, progress)
        counted = {id_: as_executed(each, handed_in) for id_, each in counted.items()}
        kept, means = Kept() if fresh else load_kept(folder, earlier), _means(prove, isolation)
        entries = kept.entries if kept.means == means else {}
        last = {
            row.id: Graded(row, entries[row.id])
            for row in (earlier.students if earlier else ())
            if row.id in entries
        }
        codes = ReturnCodes.of(attempts, kept.lock)
        grader = Grader(rules, prove, isolation, codes, folder, draft)
        graded = _grade_class(grader, students, counted, last, progress)
        rows = tuple(
            replace(row, attempts=tuple(sorted({each.id for each in attempts.get(row.id, ())})))
            for row, _ in graded.values()
        )
        sealed = [student for student in students if graded[student.id].entry.sealed]
        notices += codes.left_out(row.id for row in rows if row.status != "missing")
        references = kept.references.today(rules)
        concerns = [
            *notice_items(references.notices, rules.policy.seen),
            *class_concerns(rules, handed_in, collection, rows),
        ]
        results = Results(
            key.assignment,
            key.title,
            max_score(rules.policy, key),
            tuple(dict.fromkeys([*key.labels, *(part.label for row in rows for part in row.parts)])),
            rows,
            review_queue(rows, concerns, seen=rules.policy.seen),
            find_changes(before, rows, upgraded=bool(earlier and not earlier.basis)),
            (*notices, *_worth_knowing(rules.policy, rows), *_not_run(key.assignment, counted, execute)),
            basis,
            len(sealed),
        )
        write_file(draft / CLASS_FEEDBACK, codes.page(course, key, map(grader.sealed_page, sealed)))
        _write_tables(draft, results)
        facts = {row.id: entry.facts for row, entry in graded.values()}
        write_file(draft / "report.html", report_page(course, results, facts))
        sound = {row.id: entry for row, entry in graded.values() if may_be_kept(row)}
        Kept(means, codes.lock, sound, references).save(draft, results)
    remember(students, course.root)
    if not (path := policy_path(course.root, key.assignment)).exists():
        write_file(path, empty_policy())
    return results


def _under_current_ids(results: Results | None, students: Sequence[Student]) -> list[StudentResult]:
    rows = under_current_ids({row.id: row for row in (results.students if results else ())}, students)
    return [replace(row, id=id_) for id_, row in rows.items()]


def _take_in(rules: Rules, students: Sequence[Student], paths: Sequence[Path], fresh: bool) -> HandedIn:
    """The record is saved first, so that a run which fails later loses nothing."""
    folder, intake = results_folder(rules.course.root, rules.key.assignment), rules.intake(students)
    stored = load_handed_in(folder)
    handed_in = (stored.afresh() if fresh else stored).read_under(intake, program_stamp())
    if paths:
        handed_in = handed_in.given(paths, intake, skipping=folder)
    if handed_in is not stored and (handed_in.runs or stored.runs):
        handed_in.save()
    return handed_in


def _kept(
    handed_in: HandedIn, counted: Mapping[str, Counted], roster: Sequence[Student], paths: Sequence[Path]
) -> list[str]:
    """What became of this run's files, and of the earlier ones."""
    given = handed_in.runs[-1].found.attempts if paths else ()
    students = {attempt.student for attempt in given}
    earlier = handed_in.collection.for_class(roster).by_student().keys() - students
    count = f"{len(earlier)} earlier submission{'s' * (len(earlier) > 1)}"
    notices = [f"Kept and regraded {count}. To start afresh, use --fresh."] if earlier else []
    for student in sorted(students & counted.keys()):
        if all(each.texts != counted[student].attempt.texts for each in given if each.student == student):
            notices.append(f"{student}: another attempt counts, and not the file given now.")
    return notices


def _about(isolation: Isolation) -> list[str]:
    if isolation.level == "none":
        return [f"Code parts are held back. {isolation.problem}", isolation.mend]
    return ["Students' code was run without a sandbox, on trust."] if isolation.level == "trusted" else []


def _with_outputs(
    handed_in: HandedIn, counted: Mapping[str, Counted], isolation: Isolation, progress: Progress
) -> HandedIn:
    if isolation.level == "none":
        raise PolhodeError(f"Notebooks cannot be run. {isolation.problem}", mend=isolation.mend)
    waiting = [each.attempt for each in counted.values() if as_executed(each, handed_in).attempt.unsaved]
    done = progress(
        map_in_processes(partial(executed, isolation), waiting), "Running notebooks", len(waiting)
    )
    handed_in = replace(handed_in, executed={**handed_in.executed, **{each.id: each for each in done}})
    handed_in.save()
    return handed_in


def _not_run(assignment: str, counted: Mapping[str, Counted], execute: bool) -> list[str]:
    count = sum(bool(each.attempt.unsaved) for each in counted.values())
    if execute or not count:
        return []
    mend = f"To run them in the sandbox: polhode grade {assignment} --execute"
    return [f"Notebooks whose computed answers have no saved output: {count}. {mend}"]


def _grade_class(
    grader: Grader,
    students: Sequence[Student],
    counted: Mapping[str, Counted],
    last: Mapping[str, Graded],
    progress: Progress,
) -> dict[str, Graded]:
    """In the roster's order."""
    for name in ("feedback", SEALED):
        (grader.draft / name).mkdir()
    bases = Bases(grader.rules)
    tasks = [Task(each, counted.get(each.id), bases.of(each, counted.get(each.id))) for each in students]
    found = [grader.reuse(task, last.get(task.student.id)) for task in tasks]
    waiting = [each for each in found if isinstance(each, Task)]
    marked = progress(map_in_processes(grader.grade, waiting), "Grading", len(waiting))
    graded = {each.result.id: each for each in (*marked, *found) if isinstance(each, Graded)}
    return {student.id: graded[student.id] for student in students}


def _means(prove: bool, isolation: Isolation) -> str:
    return short_digest(prove, isolation.level, isolation.limits, sorted(isolation.libraries.items()))


def _worth_knowing(policy: Policy, students: Sequence[StudentResult]) -> Iterator[str]:
    untimed = [s.id for s in students if s.status != "missing" and not s.submitted_at and not s.late]
    if policy.late and untimed:
        yield (
            f"No time of hand-in, and so no late penalty: {some_of(untimed)}. Give Moodle's worksheet with "
            "its archive, or add handed_in to the policy."
        )
    if ids := [s.id for s in students if Notice("earlier-numbers") in s.notices]:
        yield f"Marked against the handout that they worked from, before the reissue: {some_of(ids)}."


def _write_tables(draft: Path, results: Results) -> None:
    table = grades_csv(results)
    write_file(draft / "grades.csv", table, durable=True)
    if not table.isascii():
        # Excel needs a byte-order mark to read UTF-8, and Python's csv would take one for part of "id".
        write_file(draft / "grades-excel.csv", f"\ufeff{table}")
    rest, students = replace(results, students=()).to_json(), map(StudentResult.to_json, results.students)
    write_file(draft / "results.json", to_json_with(rest, "students", students), durable=True)
