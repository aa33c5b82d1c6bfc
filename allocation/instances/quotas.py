"""Quotas, and the check that they can all be met."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from allocation.arrays import Floats, Ints, Mask
from allocation.clock import Clock, Deadline, Stopped
from allocation.errors import InputError, shown
from allocation.highs import Program
from allocation.input_checks import good_numbers, whole_number
from allocation.instances.feasible import FREE, WithinQuotas
from allocation.messages import message

MAX_QUOTAS = 200
# Whether overlapping quotas can be met is NP-hard, so the check must be able to give up.
CHECK_EFFORT = 2000
# Finding which of the quotas conflict takes one more check for each of them.
BLAME_SECONDS = 2

_deadline: ContextVar[Deadline | None] = ContextVar("quota_deadline", default=None)


@contextmanager
def quota_time_limit(time_limit: float | None) -> Iterator[None]:
    """Limit the searches that check quotas, wherever the block builds or narrows an instance.

    They share the time, and raise `Stopped` if it is not enough. A shorter outer limit still holds.
    """
    limits = [each for each in (time_limit, _time_left()) if each is not None]
    outer = _deadline.set(Deadline(min(limits, default=None)))
    try:
        yield
    finally:
        _deadline.reset(outer)


def _time_left() -> float | None:
    deadline = _deadline.get()
    return deadline.time_limit if deadline else None


class Quota:
    """A least and a most for the picks among `goods`. Messages call the quota by its `name`."""

    def __init__(
        self, goods: Iterable[int], *, at_least: int = 0, at_most: int | None = None, name: str = ""
    ) -> None:
        self.goods = good_numbers(goods, None, "a quota")
        self.at_least = whole_number(at_least, "at_least")
        self.at_most = None if at_most is None else whole_number(at_most, "at_most")
        self.name = str(name)
        if self.at_least < 0 or (self.at_most or 0) < 0:
            raise InputError(f"The quota of {self} is negative.")
        if self.at_most is not None and self.at_most < self.at_least:
            raise InputError(f"The quota of {self} contradicts itself.")

    def __repr__(self) -> str:
        return f"<Quota: {self}>"

    def __str__(self) -> str:
        limits = [f"at least {self.at_least}"] if self.at_least or self.at_most is None else []
        limits += [] if self.at_most is None else [f"at most {self.at_most}"]
        listed = ", ".join(map(str, self.goods[:8])) + ", ..." * (len(self.goods) > 8)
        return f"{' and '.join(limits)} of {self.name or f'goods [{listed}]'}"


class QuotaConflict(InputError):
    """Raised with a set of quotas that cannot all be met.

    If it `is_minimal`, any smaller set of them can. It is not if the time to tell ran out.
    """

    def __init__(
        self, quotas: Sequence[Quota], k: int, *, with_pins: bool, is_minimal: bool = True
    ) -> None:
        self.quotas, self.with_pins, self.is_minimal = tuple(quotas), with_pins, is_minimal
        pins = ", with these pins and vetoes," if with_pins else ""
        super().__init__(f"No {k} picks{pins} hold {', and also '.join(map(str, quotas))}.")


def checked_quotas(quotas: Iterable[Quota], goods: int) -> tuple[Quota, ...]:
    if not isinstance(quotas, Iterable):
        raise InputError(f"quotas must be a list of Quota, not {shown(quotas)}.")
    checked = tuple(quotas)
    if len(checked) > MAX_QUOTAS:
        raise InputError(f"There are {len(checked):,} quotas; the limit is {MAX_QUOTAS}.")
    for number, quota in enumerate(checked):
        if not isinstance(quota, Quota):
            raise InputError(f"quotas[{number}] must be a Quota, not {shown(quota)}.")
        good_numbers(quota.goods, goods, f"quotas[{number}]")
    return checked


def within(quotas: Iterable[Quota], goods: int, k: int) -> WithinQuotas:
    ranges = [
        (
            np.array(each.goods, np.int64),
            min(each.at_least, k + 1),
            min(k, k if each.at_most is None else each.at_most),
        )
        for each in quotas
    ]
    return WithinQuotas(goods, k, ranges)


def witness(quotas: Sequence[Quota], k: int, state: Ints) -> Mask:
    """Some selection that meets the quotas and the pins in `state`. Raises if there is none."""
    if (found := _find(quotas, k, state)) is not None:
        return found
    needed, is_minimal = list(quotas), True
    try:
        with quota_time_limit(BLAME_SECONDS):
            if state.any() and _find(quotas, k, np.zeros_like(state)) is None:
                state = np.zeros_like(state)
            for quota in quotas:
                others = needed.copy()
                others.remove(quota)
                if _find(others, k, state) is None:
                    needed = others
    except (Stopped, InputError):
        is_minimal = False
    raise QuotaConflict(needed, k, with_pins=bool(state.any()), is_minimal=is_minimal)


def _find(quotas: Sequence[Quota], k: int, state: Ints) -> Mask | None:
    feasible, states = within(quotas, len(state), k), state[None].copy()
    endings = feasible.endings(states)
    if not endings.is_open[0]:
        return next(iter(endings.complete), None)
    if found := list(feasible.rounded(np.zeros(states.shape), states)):
        return found[0]  # type: ignore[no-any-return]

    def keep(x: Floats) -> None:
        found.extend((x > 0.5)[None][feasible.allows((x > 0.5)[None])])

    clock = Clock() if (left := _time_left()) is None else Clock(left)
    clock.check()
    program, goods = Program(len(state), CHECK_EFFORT, clock), np.arange(len(state))
    feasible.impose(program)
    program.add_row(goods, state.astype(np.float64), int((state > FREE).sum()))
    if program.maximum(goods, np.zeros(len(goods)), -1, keep) > -1 and not found:
        raise InputError(
            message("The quotas overlap in too many ways to tell whether they can be met.")
        )
    return next(iter(found), None)
