"""Time one solve, and race it against the textbook's integer program."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from allocation import PrivateGoods, PublicGoods, Result, solve
from allocation.arrays import Ints
from allocation.instances.decisions import Instance
from allocation.rules import RULES
from benchmarks.textbook import PROGRAMS

Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Budget:
    costs: Ints
    limit: int


#: A number of picks, a budget, or None to share the goods out.
Terms = int | Budget | None


def _instance(values: Ints, k: Terms) -> Instance:
    if k is None:
        return PrivateGoods(values)
    if isinstance(k, Budget):
        return PublicGoods(values, costs=k.costs, budget=k.limit)
    return PublicGoods(values, k)


def repeated(work: Callable[[], Answer]) -> tuple[Answer, float]:
    """The answer, and the time that it took. Quick work's time is the median of five runs."""
    times: list[float] = []
    while len(times) < 5 and sum(times) < 1:
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    return answer, statistics.median(times)


def timed(values: Ints, k: Terms, rule: str, limit: float) -> tuple[Result, float]:
    """Solve from the raw table, and time it."""
    return repeated(lambda: solve(_instance(values, k), rule, time_limit=limit))


@dataclass(frozen=True)
class Race:
    ours: float
    theirs: float
    we_proved: bool
    they_proved: bool
    #: Whether the textbook's selection is better than ours.
    beaten: bool

    @property
    def ratio(self) -> float:
        return self.theirs / self.ours

    def __str__(self) -> str:
        ratio = f"{self.ratio:,.1f}x" if self.ratio < 10 else f"{self.ratio:,.0f}x"
        if self.we_proved:
            verdict = ratio if self.they_proved else f"> {ratio}"
        else:
            verdict = "only the textbook proved" if self.they_proved else "neither proved"
        return f"{verdict}, WORSE ANSWER" if self.beaten else verdict


def race(values: Ints, k: Terms, rule: str, limit: float) -> Race:
    result, ours = timed(values, k, rule, limit)
    instance, start = _instance(values, k), time.perf_counter()
    answer = PROGRAMS[rule](instance, limit)
    theirs = min(limit, time.perf_counter() - start)
    score = RULES[rule].scorer(instance).score
    beaten = bool(answer.selected) and score(answer.selected) > score(
        instance.picks_of(result.selected)
    )
    return Race(ours, theirs, result.optimal, answer.proved, beaten)
