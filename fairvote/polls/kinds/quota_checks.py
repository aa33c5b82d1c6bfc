"""Keeping the search that checks quotas out of the lock, and within a request's time.

Whether overlapping quotas can be met is NP-hard. An operation learns what it must check only under
the lock. So it rolls back, the search runs, and the operation starts again with the answer at hand.
"""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import ParamSpec, TypeVar

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from allocation import InputError, QuotaConflict
from allocation.clock import Stopped
from allocation.instances.quotas import quota_time_limit

P = ParamSpec("P")
T = TypeVar("T")
#: It raises an `InputError` unless the quotas can be met.
Check = Callable[[], object]
Answers = dict[Hashable, InputError | None]

# An operation starts again so often if others keep changing the items meanwhile.
MOST_TRIES = 4

_answers: ContextVar[Answers | None] = ContextVar("quota_answers", default=None)


class NeedsSearch(Exception):
    def __init__(self, key: Hashable, check: Check) -> None:
        self.key, self.check = key, check


def objection(key: Hashable, check: Check) -> InputError | None:
    """What `check` raises, if anything. The `key` holds everything that its answer depends on."""
    if (answers := _answers.get()) is None:
        return _raised_by(check)
    if key in answers:
        return answers[key]
    try:
        with quota_time_limit(0):
            error = _raised_by(check)
    except Stopped:
        raise NeedsSearch(key, check) from None
    if isinstance(error, QuotaConflict) and not error.is_minimal:
        raise NeedsSearch(key, check)
    return error


@contextmanager
def without_searching(answers: Answers) -> Iterator[None]:
    """A check in the block raises `NeedsSearch`, unless its answer is obvious or given."""
    outer = _answers.set(answers)
    try:
        yield
    finally:
        _answers.reset(outer)


def checks_quotas(operation: Callable[P, T]) -> Callable[P, T]:
    """For whatever takes the lock around a check of quotas. It must be safe to start again."""

    @wraps(operation)
    def retried(*args: P.args, **kwargs: P.kwargs) -> T:
        if _answers.get() is not None:
            return operation(*args, **kwargs)  # A caller holds the lock, and will start again.
        answers: Answers = {}
        for _try in range(MOST_TRIES):
            try:
                with without_searching(answers):
                    return operation(*args, **kwargs)
            except NeedsSearch as needed:
                answers[needed.key] = _searched(needed.check)
        raise ValidationError({"quotas": _("The items changed while this was checked. Try again.")})

    return retried


def _searched(check: Check) -> InputError | None:
    try:
        with quota_time_limit(settings.QUICK_SECONDS):
            return _raised_by(check)
    except Stopped:
        return InputError("Time ran out.")


def _raised_by(check: Check) -> InputError | None:
    try:
        check()
    except InputError as error:
        return error
    return None
