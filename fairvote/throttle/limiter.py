"""Count requests against a rate limit. Each step is one SQL statement, so no race can overdraw."""

import math
import threading
import time
from collections import OrderedDict
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import timedelta

from django.conf import settings
from django.db.models import F, QuerySet
from django.db.models.functions import Greatest
from django.utils.crypto import salted_hmac

from .models import Allowance
from .rates import Limit

# The allowances that are counted in memory, as `Allowance.full_at`, least recently used first.
_memory: OrderedDict[tuple[str, ...], int] = OrderedDict()
_memory_lock = threading.Lock()
MOST_IN_MEMORY = 50_000


class Throttled(Exception):
    def __init__(self, limit: Limit, seconds: int) -> None:
        super().__init__(limit.name)
        self.limit, self.seconds = limit, seconds


@dataclass(frozen=True)
class Meter:
    """One limit, counted together for all requests with the same `who`, such as an address."""

    limit: Limit
    who: tuple[str, ...]
    factor: int = 1

    @property
    def count(self) -> int:
        return max(1, round(self.limit.count * self.factor * (settings.RATE_LIMITS or 1)))

    def spend(self, times: int = 1) -> None:
        """Spend from the allowance. If too little is left, spend nothing and raise `Throttled`."""
        if settings.RATE_LIMITS is None:
            return
        cost = self._cost(times)
        if self.limit.in_memory:
            self._spend_in_memory(cost)
            return
        while True:
            now = now_ms()
            latest = now + self.limit.seconds * 1000 - cost
            with_enough_left = self._row.filter(full_at__lte=latest)
            if with_enough_left.update(full_at=Greatest("full_at", now) + cost):
                return
            row, is_new = Allowance.objects.get_or_create({"full_at": now + cost}, key=self._key)
            if is_new:
                forget_old()
                return
            if row.full_at > latest:
                raise Throttled(self.limit, math.ceil((row.full_at - latest) / 1000))

    def _spend_in_memory(self, cost: int) -> None:
        key, now = (self.limit.name, *self.who), now_ms()
        latest = now + self.limit.seconds * 1000 - cost
        with _memory_lock:
            full_at = _memory.pop(key, now)
            _memory[key] = full_at if full_at > latest else max(full_at, now) + cost
            if len(_memory) > MOST_IN_MEMORY:
                _memory.popitem(last=False)
        if full_at > latest:
            raise Throttled(self.limit, math.ceil((full_at - latest) / 1000))

    def refund(self) -> None:
        if settings.RATE_LIMITS is not None:
            self._row.update(full_at=F("full_at") - self._cost(1))

    def block(self, period: timedelta) -> None:
        """Allow nothing for so long. After that, the allowance comes back as usual."""
        full_at = now_ms() + int(period.total_seconds() + self.limit.seconds) * 1000
        Allowance.objects.update_or_create({"full_at": full_at}, key=self._key)

    def reset(self) -> None:
        self._row.delete()

    def _cost(self, times: int) -> int:
        """The milliseconds that `times` uses take to come back, at most a whole allowance's."""
        return self.limit.seconds * 1000 * min(times, self.count) // self.count

    @property
    def _key(self) -> str:
        text = ascii((self.limit.name, *self.who))
        return salted_hmac("throttle", text, algorithm="sha256").hexdigest()

    @property
    def _row(self) -> QuerySet[Allowance]:
        return Allowance.objects.filter(key=self._key)


def spend_all(meters: Iterable[Meter]) -> None:
    """Spend one from each meter, or nothing at all if any of them is used up.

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
