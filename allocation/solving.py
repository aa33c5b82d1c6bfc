"""Solve an instance under a rule."""

import copy
import hashlib
from dataclasses import replace

from allocation.checks import seconds, whole_number
from allocation.errors import InputError
from allocation.instances import PublicGoods
from allocation.results import Progress, ProgressCallback, Result
from allocation.rules import DEFAULT_RULE, rule_for
from allocation.search.clock import Clock
from allocation.search.run import Run
from allocation.search.threads import one_thread


def solve(
    instance: PublicGoods,
    rule: str = DEFAULT_RULE,
    *,
    time_limit: float | None = None,
    seed: int | None = None,
    progress: ProgressCallback | None = None,
) -> Result:
    """The best selection under `rule`, or the best found if the search is stopped.

    The search stops after `time_limit` seconds, or when `progress` returns True. A `seed` shuffles
    the goods first, so that their order wins no ties.
    """
    if not isinstance(instance, PublicGoods):
        raise InputError(f"instance must be a PublicGoods, not a {type(instance).__name__}.")
    rule = rule_for(instance, rule)

    def unshuffled(selected: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(sorted(order[good] for good in selected))

    def report(clock: Clock) -> bool | None:
        return progress and progress(Progress(clock.elapsed, clock.nodes, unshuffled(run.selected)))

    clock = Clock(seconds(time_limit, "time_limit"), report if progress else None)
    order = _order(instance.values.shape[1], seed)
    run = Run(instance if seed is None else _reordered(instance, order), rule, clock)
    with one_thread():
        result = run.result()
    return replace(result, selected=unshuffled(result.selected))


def _order(goods: int, seed: int | None) -> list[int]:
    """Hashes order the goods, since a random generator may change from one version to the next."""
    if seed is None:
        return list(range(goods))
    seed = whole_number(seed, "seed")
    return sorted(range(goods), key=lambda j: hashlib.sha256(f"{seed}:{j}".encode()).digest())


def _reordered(instance: PublicGoods, order: list[int]) -> PublicGoods:
    """The instance whose good j is the given one's good `order[j]`."""
    place = {good: j for j, good in enumerate(order)}
    other = copy.copy(instance)
    other.values = instance.values.take(order, axis=1)
    other.include = tuple(sorted(place[good] for good in instance.include))
    other.exclude = tuple(sorted(place[good] for good in instance.exclude))
    return other
