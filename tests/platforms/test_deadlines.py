from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from grader.grading.lateness import lateness
from grader.grading.policy import LateRule, Policy
from grader.platforms.deadlines import Deadline, schedule
from grader.platforms.record import Version

NEW_YORK = ZoneInfo("America/New_York")
DUE = datetime(2030, 3, 9, 17, tzinfo=NEW_YORK)  # the clocks change that night
DAY = 24 * 60


@pytest.mark.parametrize(
    ("rule", "absent_at", "seen_at", "penalty"),
    [
        ({}, -DAY, -5, 0),
        ({}, -DAY, 25, 0),
        ({}, None, 60, 0),
        ({}, -DAY, 61, 10),
        ({}, 2, 21, 10),
        ({}, 21, DAY + 25, 10),
        ({}, DAY + 2, DAY + 25, 20),
        ({}, 21, DAY + 90, 20),
        ({"grace_minutes": 15}, 2, 40, 0),
        ({"grace_minutes": 15}, 16, 40, 10),
        ({"per": "hour"}, 5, 70, 10),
        ({"per": "hour"}, 65, 130, 20),
    ],
)
def test_a_look_that_starts_a_little_late_costs_nothing(rule, absent_at, seen_at, penalty):
    policy, due = Policy(late=LateRule(percent=10, **rule)), DUE.astimezone(UTC)
    after = None if absent_at is None else due + timedelta(minutes=absent_at)
    version = Version("", "", "", due + timedelta(minutes=seen_at), after)
    time = Deadline.of(DUE, policy).time_of(version, timedelta(hours=1))
    assert time <= version.seen
    assert lateness(policy.late, DUE, time, called_late=False)[1] == penalty


def test_the_schedule_looks_just_after_each_deadline_in_utc():
    policy = Policy(extension={"ada": datetime(2030, 3, 31, 23, 59, 59, tzinfo=NEW_YORK)})
    assert schedule(DUE, policy) == ["1 22 * * *", "1 22 9 3 *", "21 22 9 3 *", "0 4 1 4 *", "20 4 1 4 *"]


def test_the_schedule_follows_the_late_rule():
    policy = Policy(late=LateRule(percent=1, per="hour", grace_minutes=15))
    assert schedule(DUE, policy) == ["1 * * * *", "16 22 9 3 *", "36 22 9 3 *"]
