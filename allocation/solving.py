"""Solve an instance under a rule."""

import hashlib
from dataclasses import replace

from allocation.clock import Clock
from allocation.input_checks import seconds, whole_number
from allocation.instances.decisions import Instance, as_goods
from allocation.instances.public_goods import PublicGoods
from allocation.results import Progress, ProgressCallback, Result
from allocation.rules import DEFAULT_RULE, rule_for
from allocation.search.methods import check_method
from allocation.search.run import Run
from allocation.search.threads import one_thread


def solve(
    instance: Instance,
    rule: str = DEFAULT_RULE,
    *,
    time_limit: float | None = None,
    seed: int | None = None,
    progress: ProgressCallback | None = None,
    method: str = "auto",
) -> Result:
    """The best selection under `rule`, or the best found if the search is stopped.

    The search stops after `time_limit` seconds, or when `progress` returns True. A `seed` shuffles
    the goods first, so that their order wins no ties. Every `method` is exact.
    """
    goods = as_goods(instance)
    rule = rule_for(instance, rule)
    check_method(method, instance, rule)

    def answer(selected: tuple[int, ...]) -> tuple[int, ...]:
        picks = tuple(sorted(order[good] for good in selected))
        return picks if isinstance(instance, PublicGoods) else instance.from_goods(picks)

    def report(clock: Clock) -> bool | None:
        return progress and progress(Progress(clock.elapsed, clock.nodes, answer(run.selected)))

    clock = Clock(seconds(time_limit, "time_limit"), report if progress else None)
    order = _order(goods.values.shape[1], seed)
    with one_thread():
        shuffled = goods if seed is None else goods.reordered(order)
        run = Run(instance, shuffled, rule, clock, method)
        result = run.result()
    return replace(result, selected=answer(result.selected))


def _order(goods: int, seed: int | None) -> list[int]:
    """Hashes order the goods, since a random generator may change from one version to the next."""
    if seed is None:
        return list(range(goods))
    seed = whole_number(seed, "seed")
    return sorted(range(goods), key=lambda j: hashlib.sha256(f"{seed}:{j}".encode()).digest())
