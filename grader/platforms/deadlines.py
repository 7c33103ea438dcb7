"""When the collector must look, and what time it may fairly give to what it saw."""

import math
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Self

from grader.grading.policy import Policy
from grader.platforms.record import Version

_SECOND_TRY = timedelta(minutes=20)  # a service may drop a scheduled run


@dataclass(frozen=True, slots=True)
class Deadline:
    """One student's, in UTC so that sums ignore a change of the clocks."""

    due: datetime
    end: datetime  # of the grace
    step: timedelta | None  # by which the penalty grows; None if the policy takes no late work

    @classmethod
    def of(cls, due: datetime, policy: Policy) -> Self:
        due, rule = due.astimezone(UTC), policy.late
        if rule is None:
            return cls(due, due, None)
        return cls(due, due + timedelta(minutes=rule.grace_minutes), timedelta(**{f"{rule.per}s": 1}))

    def time_of(self, version: Version, allowance: timedelta) -> datetime:
        """When it was seen; but a look that only just missed the deadline, or a step of the penalty, is
        taken as made then, provided that no look since then found the work absent."""
        if version.seen <= self.end:
            return version.seen
        if version.may_precede(self.end) and version.seen - self.end <= allowance:
            return self.end
        if self.step is None:
            return version.seen
        earliest = max(version.seen - allowance, (version.after or self.end) + timedelta.resolution, self.end)
        return min(version.seen, self.due + self.step * math.ceil((earliest - self.due) / self.step))


def schedule(due: datetime | None, policy: Policy) -> list[str]:
    """Cron lines in UTC: daily, which also finds a broken repository early, and at each extension."""
    if due is None:
        return ["17 4 * * *"]
    deadline = Deadline.of(due, policy)
    hourly = deadline.step == timedelta(hours=1)
    lines = [f"{_next_minute(deadline.due):%M {'*' if hourly else '%H'}} * * *"]
    for own in (deadline, *(Deadline.of(moment, policy) for moment in sorted(policy.extension.values()))):
        lines += [f"{_next_minute(own.end + wait):%M %H %d %m} *" for wait in (timedelta(), _SECOND_TRY)]
        lines += [f"{_next_minute(own.due):%M %H} * * *"] if own.step and not hourly else []
    return list(dict.fromkeys(" ".join(f.lstrip("0") or "0" for f in line.split()) for line in lines))


def _next_minute(moment: datetime) -> datetime:
    return (moment + timedelta(minutes=1)).replace(second=0, microsecond=0)
