"""Spending an allowance. Each step is one conditional statement, so nobody can overdraw it."""

import math
import time
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass

from django.conf import settings
from django.db.models import F, QuerySet
from django.db.models.functions import Greatest
from django.utils.crypto import salted_hmac

from .limits import Limit
from .models import Allowance


class Throttled(Exception):
    def __init__(self, limit: Limit, seconds: int) -> None:
        super().__init__(limit.name)
        self.limit, self.seconds = limit, seconds


@dataclass(frozen=True)
class Meter:
    """One limit, for whoever shares `who`."""

    limit: Limit
    who: tuple[str, ...]
    factor: int = 1

    @property
    def count(self) -> int:
        return max(1, round(self.limit.count * self.factor * (settings.RATE_LIMITS or 1)))

    def spend(self, times: int = 1) -> None:
        """Raises `Throttled`, and then spends nothing."""
        if settings.RATE_LIMITS is None:
            return
        cost = self._cost(times)
        while True:
            now = now_ms()
            latest = now + self.limit.seconds * 1000 - cost
            if self._row.filter(full_at__lte=latest).update(
                full_at=Greatest("full_at", now) + cost
            ):
                return
            row, is_new = Allowance.objects.get_or_create({"full_at": now + cost}, key=self._key)
            if is_new:
                forget_old()
                return
            if row.full_at > latest:
                raise Throttled(self.limit, math.ceil((row.full_at - latest) / 1000))

    def refund(self) -> None:
        if settings.RATE_LIMITS is not None:
            self._row.update(full_at=F("full_at") - self._cost(1))

    def reset(self) -> None:
        self._row.delete()

    def _cost(self, times: int) -> int:
        """The milliseconds that this takes to come back. A full allowance covers any request."""
        return self.limit.seconds * 1000 * min(times, self.count) // self.count

    @property
    def _key(self) -> str:
        text = ascii((self.limit.name, *self.who))
        return salted_hmac("throttle", text, algorithm="sha256").hexdigest()

    @property
    def _row(self) -> QuerySet[Allowance]:
        return Allowance.objects.filter(key=self._key)


def spend_all(meters: Iterable[Meter]) -> None:
    """One from each, or none from any.

    A guess is paid for first and refunded if it was right, so that many cannot slip in at once.
    """
    with ExitStack() as undo:
        for meter in meters:
            meter.spend()
            undo.callback(meter.refund)
        undo.pop_all()


def forget_old() -> None:
    Allowance.objects.filter(full_at__lt=now_ms()).delete()


def now_ms() -> int:
    return int(time.time() * 1000)
