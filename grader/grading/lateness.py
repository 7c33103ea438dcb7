"""Who was late, and what that costs."""

import math
from datetime import datetime, timedelta

from grader.grading.policy import LateRule

_PERIODS = {"day": timedelta(days=1), "hour": timedelta(hours=1)}


def lateness(
    rule: LateRule | None, due: datetime | None, submitted_at: datetime | None, *, called_late: bool
) -> tuple[bool, float | None]:
    """Whether the work was late, and the penalty in percent: None if that needs a time that nobody knows."""
    if due is None or submitted_at is None:
        return called_late, None if called_late and rule else 0
    # Timestamps count the hours that really passed when the clocks change.
    delay = timedelta(seconds=submitted_at.timestamp() - due.timestamp())
    if delay <= timedelta(minutes=rule.grace_minutes if rule else 0):
        return False, 0
    return True, min(rule.percent * math.ceil(delay / _PERIODS[rule.per]), rule.max_percent) if rule else 0
