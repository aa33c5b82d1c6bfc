"""A search that is stopped at any of its checks still gives an honest result."""

import itertools
import math
import threading
from types import SimpleNamespace

import pytest
from numpy.random import default_rng

from allocation import PublicGoods, audit, clock, solve
from allocation.explain import explain
from allocation.search import prove
from allocation.search.goals.total import Total
from benchmarks import ballots
from tests.allocation.oracle import best_outcome, instances, scorer, selections
from tests.hard import hard_budget


@pytest.fixture(autouse=True)
def ticking(monkeypatch):
    """Each look at the time takes one second, so that a time limit counts checks."""
    monkeypatch.setattr(clock, "time", SimpleNamespace(perf_counter=itertools.count().__next__))


def stopped_results(rule, seed, **sizes):
    for instance in instances(seed, 12, goods=(12, 14), **sizes):
        for limit in (0, 3, 8, 14, 20, 24, 28, 32, 40, 130, 160):
            result = solve(instance, rule, time_limit=limit)
            assert result.optimal != result.stopped
            if result.stopped:
                yield instance, result


def mean(utilities, instance, shift):
    points = [u + shift for u, best in zip(utilities, instance.favorites, strict=True) if best]
    logs = [math.log(u) for u in points if u]
    return len(logs), math.exp(sum(logs) / max(1, len(logs)))


@pytest.mark.usefixtures("leaves_only")
@pytest.mark.parametrize("rule", ["nash", "nash-rrs", "nash-smooth"])
@pytest.mark.slow
def test_the_gaps_bound_the_true_optimum(rule):
    best, gaps, short = {}, [], 0
    for instance, result in stopped_results(rule, 1, members=(3, 90), pins=0.2):
        if instance not in best:
            best[instance] = best_outcome(instance, rule)
        shift = rule == "nash-smooth"
        served, ours = mean(result.utilities, instance, shift)
        most_served, theirs = mean(best[instance], instance, shift)
        assert most_served <= served + result.served_gap
        assert theirs <= ours * (1 + result.gap)
        gaps.append(result.gap)
        short += theirs > ours
    assert short > 5
    assert sum(gap < 0.05 for gap in gaps) > 2


@pytest.mark.parametrize("rule", ["nash-rrs", "leximin", "greedy"])
def test_a_stopped_search_still_gives_everyone_their_round_robin_share(rule):
    with_turns = 0
    for instance in instances(2, 25, members=(2, 6), goods=(12, 14)):
        for limit in (0, 3, 8, 14, 20):
            result = solve(instance, rule, time_limit=limit)
            assert all(member.meets_rrs for member in audit(instance, result.selected).members)
            with_turns += result.stopped and instance.turns > 0
    assert with_turns > 20


@pytest.mark.parametrize("rule", ["nash-rrs", "leximin-raw"])
@pytest.mark.slow
def test_a_stopped_search_obeys_pins_and_vetoes(rule):
    results = list(stopped_results(rule, 3, members=(2, 9), pins=1))
    assert results
    for instance, result in results:
        assert result.selected in set(selections(instance))


def test_progress_never_gets_worse_and_cancelling_keeps_the_last_selection():
    instance, seen = PublicGoods(ballots.uniform(default_rng(0), 25, 60), 25), []

    def watch(progress):
        seen.append(progress)
        return progress.nodes > 300

    result = solve(instance, "leximin", seed=5, progress=watch)
    score = scorer(instance, "leximin")
    scores = [score(instance.utilities(each.selected)) for each in seen]
    assert scores == sorted(scores)
    assert scores[0] < scores[-1] <= score(result.utilities)
    assert (result.optimal, result.stopped, result.gap) == (False, True, None)


def test_cancelling_ends_highs_too(monkeypatch):
    monkeypatch.setattr(prove, "FIRST_WORK", 0)
    monkeypatch.setattr(prove, "WORK_AN_ENTRY", 0)
    monkeypatch.setattr(prove, "FIRST_EFFORT", 10**9)
    running = []

    def cancel_in_highs(progress):
        running.extend(thread for thread in threading.enumerate() if thread.name == "highs")
        return bool(running)

    instance = PublicGoods(ballots.uniform(default_rng(0), 40, 80), 12)
    assert solve(instance, "leximin", progress=cancel_in_highs).stopped
    running[0].join()


def test_an_audit_that_runs_out_of_time_says_so_and_understates_no_share():
    instance = hard_budget()
    exact, hasty = audit(instance, [0, 1]), audit(instance, [0, 1], time_limit=0)
    assert (exact.stopped, hasty.stopped) == (False, True)
    for true, shown in zip(exact.members, hasty.members, strict=True):
        assert (shown.rrs >= true.rrs, shown.prop >= true.prop) == (True, True)


@pytest.mark.parametrize("rule", ["auto", "leximin", "greedy"])
def test_with_no_time_no_members_knapsack_is_searched(rule, monkeypatch):
    monkeypatch.setattr(Total, "examine", lambda *_, **__: pytest.fail("A knapsack was searched."))
    result = solve(instance := hard_budget(), rule, time_limit=0)
    assert result.stopped
    assert explain(instance, result, time_limit=0, audit_limit=0).audit.stopped


@pytest.mark.parametrize("rule", ["auto", "leximin", "greedy"])
def test_progress_waits_for_a_first_selection(rule):
    seen, instance = [], hard_budget()
    assert not solve(instance, rule, progress=seen.append).stopped
    assert seen
    assert all(instance.costs[list(each.selected)].sum() <= instance.budget for each in seen)
