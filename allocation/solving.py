"""Solve an instance under a rule."""

from dataclasses import replace

from allocation.clock import Clock, Stopped
from allocation.errors import InputError
from allocation.input_checks import seconds
from allocation.instances.decisions import Instance, as_goods
from allocation.instances.history import History, check_rows, standing_after
from allocation.instances.public_goods import PublicGoods
from allocation.results import Progress, ProgressCallback, Result
from allocation.rules import DEFAULT_RULE, RULES, Rule, rule_for
from allocation.rules.run import Run
from allocation.search.methods import SPECIAL, check_method
from allocation.search.threads import one_thread
from allocation.tie_breaking import draw_lots, shuffled_order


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
        seed: Shuffles the goods first, so that their order wins no ties.
        progress: Called about ten times a second. Returning True stops the search.
        method: "auto", "search", "member-types" or "good-types". All of them are exact.
        history: For `nash-ejr`, the group's earlier rounds as pairs of an instance and its picks,
            oldest first; or the `Standing` that they left. docs/library/rounds.md has the details.

    Returns:
        The selection and its utilities. Its `optimal` is true only if that was proved.

    Reference: Garg, Kulkarni and Murhekar, "On Fair and Efficient Allocations of Indivisible
    Public Goods" (2021), which docs/library/paper.md maps to the code.
    """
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
    result = solve_under(used, instance, time_limit, seed, progress, method)
    if used.draws_lots and seed is not None and result.optimal:
        selected = draw_lots(used, goods, result.selected, seed)
        return replace(result, selected=selected, utilities=(*goods.utilities(selected).tolist(),))
    return result


def solve_under(
    used: Rule,
    instance: Instance,
    time_limit: float | None,
    seed: int | None,
    progress: ProgressCallback | None = None,
    method: str = "auto",
) -> Result:
    """As `solve`, for a rule that need not be in the list."""
    goods = as_goods(instance)

    def answer(selected: tuple[int, ...]) -> tuple[int, ...]:
        picks = tuple(sorted(order[good] for good in selected))
        return picks if isinstance(instance, PublicGoods) else instance.from_goods(picks)

    def report(clock: Clock) -> bool | None:
        return progress and progress(Progress(clock.elapsed, clock.nodes, answer(run.selected)))

    clock = Clock(seconds(time_limit, "time_limit"), report if progress else None)
    order = shuffled_order(goods.values.shape[1], seed)
    with one_thread():
        shuffled = goods if seed is None else goods.reordered(order)
        run = Run(instance, shuffled, clock, method, turns=used.starts_with_turns(shuffled))
        try:
            used.search(run)
            stopped = False
        except Stopped:
            stopped = True
        gap, served_gap = used.gaps(run) if stopped else (None, None)
    return Result(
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
    )
