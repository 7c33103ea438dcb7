"""One budget of work for each answer. It is counted and not timed, so a verdict is the same on any machine.

Every tree is paid for as it is built, and none can outgrow a fixed size or depth. So a new rewrite is
covered without doing anything. Only a new way of visiting a tree, or of scanning text, must call `spend`.
"""

from collections.abc import Callable
from contextvars import Context, ContextVar
from dataclasses import dataclass
from functools import lru_cache, wraps
from typing import Any, ParamSpec, TypeVar

from grader.reading.source import Unreadable

P = ParamSpec("P")
T = TypeVar("T")

ALLOWANCE = 3_000_000  # a unit is about the work of evaluating one operation in plain Python
_BRIEF = 100_000


class TooMuchWork(Exception):
    """We give up on this answer. It is not `Unreadable`, so that no search for a reading passes over it."""


class _NotBrief(BaseException):
    """It passes every handler on its way to `if_brief`, so nothing half done is kept as an outcome."""


@dataclass(slots=True)
class Meter:
    spent: int = 0
    limit: int = ALLOWANCE


_meter: ContextVar[Meter | None] = ContextVar("meter", default=None)


class budget:
    """Count the work inside against one allowance. A budget inside another is the same budget."""

    __slots__ = ("_token",)

    def __enter__(self) -> Meter:
        meter = _meter.get() or Meter()
        self._token = _meter.set(meter)
        return meter

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        _meter.reset(self._token)
        if kind and issubclass(kind, RecursionError):
            raise TooMuchWork from None


def spend(work: int) -> None:
    if meter := _meter.get():
        meter.spent += work
        if meter.spent > meter.limit:
            raise TooMuchWork if meter.limit == ALLOWANCE else _NotBrief


def with_own_budget(work: Callable[[], T]) -> T:
    """Do work that does not count against the answer that is being read."""
    meter = _meter.get()
    return work() if meter and meter.limit < ALLOWANCE else Context().run(work)


def if_brief(work: Callable[[], T]) -> T | None:
    """The result, or None as soon as the work is more than an ordinary answer needs."""
    token = _meter.set(Meter(limit=_BRIEF))
    try:
        return work()
    except _NotBrief:
        return None
    finally:
        _meter.reset(token)


def remembered(size: int) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """A cache that charges for a result each time, so that no verdict depends on what was judged before.

    It remembers that a text is `Unreadable`, too.
    """

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        @lru_cache(maxsize=size)
        def priced(*args: Any, **options: Any) -> tuple[T | Unreadable, int]:
            with budget() as meter:
                before = meter.spent
                try:
                    result: T | Unreadable = function(*args, **options)
                except Unreadable as error:
                    result = error.copy()
                cost, meter.spent = meter.spent - before, before
            return result, cost

        @wraps(function)
        def charged(*args: P.args, **options: P.kwargs) -> T:
            result, cost = priced(*args, **options)  # type: ignore[arg-type]
            spend(cost)
            if isinstance(result, Unreadable):
                raise result.copy()
            return result

        return charged

    return decorate
