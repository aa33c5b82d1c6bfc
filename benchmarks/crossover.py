"""The `crossover` part: where the methods for few kinds of member or good overtake the search."""

import time
from collections.abc import Iterator

from numpy.random import default_rng

from allocation import InputError, PublicGoods, solve
from benchmarks.ballots import opposed, uniform
from benchmarks.parts import Rows

RIVALS = ("member-types", "good-types", "auto")
GROUPS = [
    ("Stars", uniform, 2, (300, 1000)),
    ("Stars", uniform, 3, (300,)),
    ("Opposed", opposed, 2, (30, 300)),
    ("Opposed", opposed, 3, (30, 100)),
]


def crossover(seed: int, limit: float) -> Rows:
    """Each ratio is the search's CPU time over the method's, so above 1 the method is faster."""
    yield "Ballots, a third picked", "Rule", "`search`", *(f"`{method}`" for method in RIVALS)
    for label, instance in _cases(seed):
        for rule in ("nash", "leximin"):
            search = _seconds(instance, rule, "search", limit)
            shown = "stopped" if search is None else f"{search * 1000:,.1f} ms"
            yield (
                label,
                f"`{rule}`",
                shown,
                *(_ratio(search, instance, rule, method, limit) for method in RIVALS),
            )


def _cases(seed: int) -> Iterator[tuple[str, PublicGoods]]:
    for name, make, members, sizes in GROUPS:
        for goods in sizes:
            values = make(default_rng(seed), members, goods)
            yield f"{name}, {members} x {goods}", PublicGoods(values, goods // 3)
    rng = default_rng(seed)
    costs = rng.integers(1, 10, 300)
    budgeted = PublicGoods(uniform(rng, 2, 300), costs=costs, budget=int(costs.sum()) // 3)
    yield "Stars and costs, 2 x 300", budgeted
    for kinds, copies in ((3, 200), (5, 15), (6, 15)):
        values = opposed(default_rng(seed), 6, kinds).repeat(copies, axis=1)
        goods = kinds * copies
        yield f"Opposed, {kinds} kinds of good, 6 x {goods}", PublicGoods(values, goods // 3)


def _ratio(
    search: float | None, instance: PublicGoods, rule: str, method: str, limit: float
) -> str:
    try:
        seconds = _seconds(instance, rule, method, limit)
    except InputError:
        return "refused"
    if seconds is None:
        return "stopped"
    ratio = (search or limit) / seconds
    return f"{'> ' * (search is None)}{ratio:,.{2 if ratio < 0.95 else 1}f}x"


def _seconds(instance: PublicGoods, rule: str, method: str, limit: float) -> float | None:
    """The least of up to five runs. None if there was no proof within the limit."""
    times: list[float] = []
    while len(times) < 5 and sum(times) < 0.2:
        start = time.process_time()
        if not solve(instance, rule, method=method, time_limit=limit).optimal:
            return None
        times.append(time.process_time() - start)
    # Some systems count CPU time in steps longer than a quick solve.
    return max(min(times), 1e-6)
