"""An LMS's list of who handed in, given with its archive: Moodle's worksheet, or Canvas's gradebook."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo

from grader.course.roster_columns import Entry, entries, letters, read_people_table
from grader.errors import PolhodeError
from grader.files import short_digest
from grader.notices import Notice
from grader.submissions.class_list import ClassList, Participant
from grader.submissions.lms import english_time
from grader.submissions.submission import Collection
from grader.submissions.uploads import Upload

_SECONDS = {"year": 365 * 86_400, "day": 86_400, "hour": 3600, "min": 60, "sec": 1}
_AMOUNT = rf"(\d+) ({'|'.join(_SECONDS)})s? "
_LATE = re.compile(rf"((?:{_AMOUNT})+)late\b")
_EXTENSION = re.compile(r"Extension granted until: (.+?)(?: - | -$|$)")
_IN_ENGLISH = ("Submitted", "Draft", "No submission", "Reopened")
# Minutes by which one zone's clocks can differ from another's, the likeliest first.
_SHIFTS = sorted(range(-14 * 60, 14 * 60 + 1, 15), key=lambda m: (m % 60 != 0, m % 30 != 0, abs(m)))


@dataclass(frozen=True, slots=True)
class _Row:
    entry: Entry
    status: str
    time: datetime | None  # on the clock of whoever downloaded the file
    group: str

    @property
    def extension(self) -> datetime | None:
        return english_time(match[1]) if (match := _EXTENSION.search(self.status)) else None

    def agrees(self, due: datetime, shift: int) -> bool:
        """Whether Status and the time tell the same story, if the times are `shift` minutes ahead."""
        if not self.time or self.extension or not self.status.startswith(("Submitted", "Draft")):
            return True
        time = (self.time - timedelta(minutes=shift)).replace(tzinfo=due.tzinfo)
        delay = time.timestamp() - due.timestamp()
        if not (late := _LATE.search(self.status)):
            return delay <= 0
        amounts = [(int(count), _SECONDS[unit]) for count, unit in re.findall(_AMOUNT, late[1])]
        least = sum(count * unit for count, unit in amounts)
        # Moodle gives the two largest units, and the time to the minute.
        step = next((unit for unit in _SECONDS.values() if unit < amounts[0][1]), 1)
        return least - 60 <= delay < least + step


def read_worksheet(
    upload: Upload, students: ClassList, timezone: tzinfo, due: datetime | None
) -> Collection | None:
    """Tell `students` whose the archive's numbers are. None if this is some other file."""
    if not (rows := _rows(upload)):
        return None
    shift, notices = _shift(rows, due, upload.parts[-1]) if due else (0, ())
    ahead, extensions, listed = timedelta(minutes=shift), [], []
    for row in rows:
        time, draft = row.time and row.time - ahead, row.status.startswith("Draft")
        student = students.learn(row.entry, Participant(row.entry.name, time, draft, row.group))
        if student and row.status.startswith(_IN_ENGLISH):
            listed.append((student.id, upload.seen))
        if student and row.extension:
            extensions.append((student.id, (row.extension - ahead).replace(tzinfo=timezone)))
    return Collection(extensions=tuple(extensions), notices=notices, listed=tuple(listed))


def _rows(upload: Upload) -> list[_Row]:
    # Only one that the instructor names: a student's upload must not set anyone's time.
    if not upload.named or not upload.name.lower().endswith((".csv", ".tsv", ".xlsx", ".ods")):
        return []
    try:
        table = read_people_table(upload.read(), upload.name)
    except PolhodeError:  # then it is reported with the other files
        return []
    headings = [letters(heading) for heading in table.header.cells]

    def cell(entry: Entry, heading: str) -> str:
        return entry.row[headings.index(heading)] if heading in headings else ""

    return [
        _Row(e, cell(e, "status"), english_time(cell(e, "lastmodifiedsubmission")), cell(e, "group"))
        for e in entries(table)
        if e.lms_id
    ]


def _shift(rows: Sequence[_Row], due: datetime, name: str) -> tuple[int, tuple[Notice, ...]]:
    """Moodle writes times in the teacher's own zone without naming it, but Status says who was late."""
    shift = next((shift for shift in _SHIFTS if all(row.agrees(due, shift) for row in rows)), None)
    if shift == 0:
        return 0, ()
    if shift:
        side, about = "ahead of" if shift > 0 else "behind", short_digest(shift)
        return shift, (Notice.of("other-clock", name, about=about, hours=f"{abs(shift) / 60:g}", side=side),)
    others = ", ".join(row.entry.name or row.entry.lms_id for row in rows if not row.agrees(due, 0))
    return 0, (Notice.of("other-deadline", name, about=short_digest(others), others=others),)
