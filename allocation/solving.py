"""Solve an instance under a rule."""

from collections.abc import Callable, Collection
from dataclasses import replace

from allocation.clock import Clock, Deadline, Stopped
from allocation.errors import InputError
from allocation.input_checks import check_types, seconds
from allocation.instances.decisions import Instance, as_goods
from allocation.instances.history import History, check_rows, standing_after
from allocation.results import Progress, ProgressCallback, Result
from allocation.rules import DEFAULT_RULE, RULES, Rule, rule_for
from allocation.rules.run import Run
from allocation.search.methods import SPECIAL, check_method
from allocation.search.threads import one_thread
from allocation.tie_breaking import can_draw_lots, draw_lots, member_places, shuffled_order

# Solving again to list the ties ends after this many nodes in all. A solve counts as a few itself.
MAX_LOT_NODES, NODES_A_SOLVE = 2000, 10


def solve(
    instance: Instance,
    rule: str = DEFAULT_RULE,
    *,
    time_limit: float | None = None,
    seed: int | None = None,
    progress: ProgressCallback | None = None,
    method: str = "auto",
    history: History | None = None,
) -> Result:
    """Find the best selection under a rule, or the best found before the search is stopped.

    Args:
        instance: The values, and which selections are allowed.
        rule: The name of a rule. docs/users/rules.md defines each.
        time_limit: Seconds after which the search stops. None means no limit.
        seed: Draws the lot between equally good selections, so that no order wins a tie.
        progress: Called about ten times a second. Returning True stops the search.
        method: "auto", "search", "member-types" or "good-types". All of them are exact.
        history: For `nash-ejr`, the group's earlier rounds as pairs of an instance and its picks,
            oldest first; or the `Standing` that they left. docs/library/rounds.md has the details.

    Returns:
        The selection and its utilities. Its `optimal` is true only if that was proved.

    Reference: Garg, Kulkarni and Murhekar, "On Fair and Efficient Allocations of Indivisible
    Public Goods" (2021), which docs/library/paper.md maps to the code.
    """
    check_types(progress=(progress, Callable | None))
    goods = as_goods(instance)  # Refuses anything that is not an instance.
    used = RULES[rule_for(instance, rule)]
    if history is not None and (standing := standing_after(history)).rounds:
        if not used.remembers:
            able = ", ".join(name for name, each in RULES.items() if each.remembers)
            raise InputError(f"The rule {rule} cannot use a history. Use {able}, or leave it out.")
        check_rows(standing, goods, "The instance")
        used = used.after(standing.with_rows(len(goods.weights)))
    check_method(method, instance)
    if method in SPECIAL and not used.optimizes:
        raise InputError(f"{method} finds an optimum, and the rule {used.name} has none.")
    deadline, halfway = Deadline(time_limit), Deadline(time_limit).part(0.5)
    result, nodes = _search(used, instance, time_limit, seed, progress, method)
    if seed is None or not result.optimal or not can_draw_lots(goods, len(result.selected)):
        return result
    if goods.k is None and halfway.passed:  # The lot would search for every share once more.
        return result
    return _with_lots_drawn(used, instance, result, seed, nodes, deadline)


def _with_lots_drawn(
    used: Rule, instance: Instance, result: Result, seed: int, nodes: int, deadline: Deadline
) -> Result:
    def solver(case: Instance) -> frozenset[int] | None:
        nonlocal nodes
        if nodes > MAX_LOT_NODES or deadline.passed:
            return None
        rival, more = _search(
            used, case, deadline.time_limit, seed, lambda now: now.nodes > MAX_LOT_NODES
        )
        nodes += more + NODES_A_SOLVE
        return frozenset(instance.picks_of(rival.selected))

    picks = frozenset(instance.picks_of(result.selected))
    with one_thread():
        drawn = draw_lots(instance, used.scorer(instance), picks, seed, solver, deadline)
    return with_picks(result, instance, drawn)


def with_picks(result: Result, instance: Instance, picks: Collection[int]) -> Result:
    """The result with other picks, which are numbers of goods, and their utilities."""
    if (selected := instance.from_goods(picks)) == result.selected:
        return result
    utilities = tuple(instance.utilities(selected).tolist())
    return replace(result, selected=selected, utilities=utilities, evidence=None)


def could_have_won(
    used: Rule, instance: Instance, picks: Collection[int], fresh: Result, seed: int | None
) -> bool:
    """Whether release 0.1.0 could have made these allowed `picks` in the place of `fresh`.

    That release drew no lots between tied selections, and let members take turns as listed.
    """
    if used.optimizes:
        score = used.scorer(instance).score
        return not fresh.stopped and score(picks) == score(instance.picks_of(fresh.selected))
    return set(picks) == set(in_typed_order(used, instance, seed))


def in_typed_order(used: Rule, instance: Instance, seed: int | None) -> list[int]:
    """The goods that a rule picks if members take turns in the order of the list."""
    result, _ = _search(used, instance, None, seed, shuffles_members=False)
    return list(instance.picks_of(result.selected))


def solve_under(
    used: Rule, instance: Instance, time_limit: float | None, seed: int | None
) -> Result:
    """As `solve`, for a rule that need not be in the list, and with any of the tied selections."""
    return _search(used, instance, time_limit, seed)[0]


def _search(
    used: Rule,
    instance: Instance,
    time_limit: float | None,
    seed: int | None,
    progress: ProgressCallback | None = None,
    method: str = "auto",
    *,
    shuffles_members: bool = True,
) -> tuple[Result, int]:
    """The result, and the number of nodes that it took."""
    goods = instance.goods

    def answer(selected: tuple[int, ...]) -> tuple[int, ...]:
        return instance.from_goods(order[good] for good in selected)

    def report(clock: Clock) -> bool | None:
        return progress and progress(Progress(clock.elapsed, clock.nodes, answer(run.selected)))

    clock = Clock(seconds(time_limit, "time_limit"))
    order = shuffled_order(goods.values.shape[1], seed)
    with one_thread():
        shuffled = goods if seed is None else goods.reordered(order)
        run = Run(
            instance,
            shuffled,
            order,
            clock,
            method,
            turns=used.starts_with_turns(shuffled),
            places=member_places(goods.values, seed) if shuffles_members else None,
        )
        clock.report = report if progress else None  # Only now is there a selection to report.
        try:
            used.search(run)
            stopped = False
        except Stopped:
            stopped = True
        gap, served_gap = used.gaps(run) if stopped else (None, None)
    result = Result(
        rule=run.fallback or used.name,
        selected=answer(run.selected),
        utilities=tuple(shuffled.utilities(run.selected).tolist()),
        optimal=used.optimizes and not stopped,
        stopped=stopped,
        gap=gap,
        served_gap=served_gap,
        shares_impossible=run.shares_impossible,
        groups_impossible=run.groups_impossible,
        standing=used.standing,
        levels_proved=used.levels_proved(run) if stopped else None,
        evidence=run.evidence,
    )
    return result, clock.nodes
