"""Explanations against every k-set, scored here straight from the rules' definitions."""

import math
import random
from dataclasses import replace
from fractions import Fraction
from itertools import product
from operator import ge

import pytest

from allocation import InputError, PublicGoods, audit, solve
from allocation.clock import Deadline
from allocation.explain import Counts, explain, why_not
from allocation.explain.find_ties import nearer
from allocation.rules import RULES
from allocation.solving import solve_under
from tests.allocation.groups import Definition
from tests.allocation.oracle import EXACT_RULES, selections

RANKING_RULES = ["nash-ejr", *EXACT_RULES]


def small_instances(count=30):
    """Coarse ratings, so that ties abound; some with pins, vetoes and indifferent members."""
    rng = random.Random(4)
    for _ in range(count):
        goods, scale = rng.randint(3, 7), rng.choice([[0, 1], [0, 0, 1, 2], [0, 1, 2, 3, 4, 5]])
        values = [[rng.choice(scale) for _ in range(goods)] for _ in range(rng.randint(1, 4))]
        values[0][rng.randrange(goods)] = 1
        pins = {"include": [0], "exclude": [1]} if rng.random() < 0.25 else {}
        yield PublicGoods(values, rng.randint(1, goods - bool(pins)), **pins)


def utilities(instance, picks):
    return [sum(row[good] for good in picks) for row in instance.values.tolist() if any(row)]


def score(instance, rule, picks):
    if rule == "nash-ejr":
        return Definition(instance).score(picks)
    got = utilities(instance, picks)
    ranked = [sorted(row, reverse=True) for row in instance.values.tolist() if any(row)]
    turns = instance.k // len(got)
    nash = sum(map(bool, got)), math.prod(filter(None, got))
    pairs = list(zip(got, ranked, strict=True))
    return {
        "nash": nash,
        "nash-rrs": (all(u >= sum(row[:turns]) for u, row in pairs), nash),
        "nash-smooth": math.prod(1 + u for u in got),
        "leximin": sorted(Fraction(u, sum(row[: max(1, turns)])) for u, row in pairs),
        "leximin-raw": sorted(got),
        "popular": sum(got),
    }[rule]


def picks_of(alternative, result):
    return tuple(sorted({*result.selected, *alternative.added} - {*alternative.dropped}))


def explained(values, k, rule, **options):
    instance = PublicGoods(values, k)
    result = solve(instance, rule)
    return result, explain(instance, result, **options)


@pytest.mark.parametrize("rule", RANKING_RULES)
@pytest.mark.usefixtures("no_other_rules")
@pytest.mark.slow
def test_ties_and_pareto_optimality_are_stated_exactly_when_they_hold(rule):
    seen = set()
    for instance in small_instances():
        result = solve(instance, rule)
        best = score(instance, result.rule, result.selected)
        ties = {each for each in selections(instance) if score(instance, result.rule, each) == best}
        found = explain(instance, result)
        assert found.tie_settled
        if found.tie:
            assert picks_of(found.tie, result) in ties - {result.selected}
        else:
            assert ties == {result.selected}
        seen.add(bool(found.tie))
        # The claims of groups can rule out a selection that is better for everyone.
        assert found.pareto_optimal or RULES[rule].without_claims
        ours = utilities(instance, result.selected)
        for theirs in (utilities(instance, each) for each in selections(instance)):
            assert not (found.pareto_optimal and theirs != ours and all(map(ge, theirs, ours)))
    assert seen == {True, False}


@pytest.mark.parametrize("rule", ["nash", "nash-rrs", "nash-smooth", "leximin", "leximin-raw"])
def test_a_tie_two_swaps_away_is_found(rule):
    # Goods 0 and 1 give everyone 1, and so do 2 and 3. Any mixed pair leaves someone out.
    result, found = explained([[1, 0, 1, 0], [1, 0, 0, 1], [0, 1, 1, 0], [0, 1, 0, 1]], 2, rule)
    assert {result.selected, found.tie.added} == {(0, 1), (2, 3)}


def test_every_good_of_several_distant_ties_is_named():
    # Each member likes one good of each pair, so only a whole pair serves everyone.
    rows = [[a, 1 - a, b, 1 - b, c, 1 - c] for a, b, c in product([0, 1], repeat=3)]
    found = explained(rows, 2, "nash")[1]
    assert (found.tied, found.tied_complete) == ((0, 1, 2, 3, 4, 5), True)


def test_a_rival_loses_the_differences_that_its_score_does_not_need():
    scorer = RULES["nash"].scorer(PublicGoods([[2, 2, 5, 1]], 2))
    assert nearer(scorer, [0, 2], [1, 3], Deadline(None)) == {1, 2}


def test_a_rival_that_misses_a_share_is_no_tie_under_nash_rrs():
    # Goods 1 and 2 give 3 * 4 = 12. Goods 0 and 2 give 2 * 6 = 12, but 2 is below a share of 3.
    values = [[2, 3, 0], [2, 0, 4]]
    assert explained(values, 2, "nash")[1].tie
    assert explained(values, 2, "nash-rrs")[1].tie is None


def test_a_difference_too_small_for_floating_point_is_no_tie():
    big = 10**9 - 1
    instance = PublicGoods([[big, big + 1], [big, big - 1]], 1)
    result = replace(solve(instance, "nash"), selected=(0,), utilities=(big, big))
    found = explain(instance, result)
    assert (found.tie, found.pareto_optimal) == (None, False)


def test_with_no_time_nothing_is_solved_and_no_tie_is_ruled_out(monkeypatch):
    for solver in "explanation.solve", "find_ties.solve_under":
        monkeypatch.setattr(f"allocation.explain.{solver}", None)
    _, found = explained([[1, 1, 1]], 1, "nash", time_limit=0)
    assert (list(found.rules), found.tie, found.tie_settled) == (["popular"], None, False)


def test_a_stopped_search_for_a_tie_settles_nothing(monkeypatch):
    def stopped(*args, **kwargs):
        return replace(solve_under(*args, **kwargs), optimal=False, stopped=True)

    monkeypatch.setattr("allocation.explain.find_ties.solve_under", stopped)
    _, found = explained([[4, 3, 2, 1]], 2, "nash")
    assert (found.tie, found.tie_settled) == (None, False)


@pytest.mark.parametrize("rule", EXACT_RULES)
def test_a_proved_optimum_is_called_pareto_optimal_without_a_search(rule):
    assert explained([[4, 5, 0], [2, 0, 4]], 2, rule, time_limit=0)[1].pareto_optimal


def test_nothing_is_claimed_for_a_result_that_was_not_proved():
    instance = PublicGoods([[1, 1, 1]], 1)
    stopped = replace(solve(instance, "nash"), optimal=False, stopped=True)
    for result in stopped, solve(instance, "greedy"):
        found = explain(instance, result)
        assert (found.pareto_optimal, found.tie, found.tie_settled) == (False, None, False)


def test_another_rule_shows_its_optimum_and_differs_only_if_it_must():
    for instance in small_instances():
        result = solve(instance, "greedy")
        found = explain(instance, result).rules
        for rule, other in ((rule, found[rule]) for rule in RANKING_RULES if rule in found):
            best = max(score(instance, rule, each) for each in selections(instance))
            assert picks_of(other, result) in selections(instance)
            assert score(instance, rule, picks_of(other, result)) == best
            assert bool(other.added) == (score(instance, rule, result.selected) < best)


def test_counts_agree_with_the_audit():
    for instance in small_instances():
        result = solve(instance, "leximin")
        popular = explain(instance, result, time_limit=0).rules["popular"]
        picks = picks_of(popular, result)
        members = audit(instance, picks).members
        changes = [m.utility - u for m, u in zip(members, result.utilities, strict=True)]
        assert popular.gainers == sum(change > 0 for change in changes)
        assert popular.losers == sum(change < 0 for change in changes)
        assert popular.counts == Counts(
            nothing=utilities(instance, picks).count(0),
            favored=sum(0 < max(row) == max(row[list(picks)]) for row in instance.values),
            below_rrs=sum(not member.meets_rrs for member in members),
            below_prop=sum(not member.meets_prop for member in members),
            loved=sum(bool(loved & set(picks)) for loved in Definition(instance).loves),
        )


@pytest.mark.parametrize(("first", "tied"), [([2, 2, 0], True), ([3, 2, 0], False)])
def test_a_tie_among_the_most_popular_is_flagged(first, tied):
    assert explained([first, [0, 0, 1]], 1, "nash")[1].popular_tied is tied


@pytest.mark.parametrize(("others", "suggested"), [([1, 5], "nash-smooth"), ([4, 5], None)])
def test_smoothing_is_suggested_only_where_one_more_served_costs_much(others, suggested):
    result, found = explained([[1, 0], *[others] * 9], 1, "nash")
    assert (result.selected, found.rules["nash-smooth"].added) == ((0,), (1,))
    assert found.suggested_rule == suggested


def test_the_order_turns_to_whoever_has_had_least():
    # Good 1 gives most, and nothing to the last member, who therefore chooses next.
    _, found = explained([[4, 5, 0, 3], [4, 5, 0, 3], [0, 0, 2, 1]], 4, "nash")
    assert found.order == (1, 2, 3, 0)


def test_each_next_pick_best_serves_those_served_least():
    for instance in small_instances():
        result = solve(instance, "nash")
        order = explain(instance, result, time_limit=0).order
        assert tuple(sorted(order)) == result.selected
        parts = [
            [Fraction(v, max(row)) for v in row] for row in instance.values.tolist() if any(row)
        ]
        for step, pick in enumerate(order):
            had = [(sum(row[good] for good in order[:step]), row) for row in parts]
            gains = {
                good: [sum(row[good] for h, row in had if h == level) for level, _ in sorted(had)]
                for good in order[step:]
            }
            assert gains[pick] == max(gains.values())


@pytest.mark.parametrize("rule", RANKING_RULES)
@pytest.mark.slow
def test_why_not_gives_the_best_list_with_the_good_and_one_swap_where_that_will_do(rule):
    verdicts = set()
    for instance in small_instances(30):
        result = solve(instance, rule)
        ours = score(instance, result.rule, result.selected)
        for good in {*range(instance.values.shape[1])} - {*result.selected, *instance.exclude}:
            scores = {p: score(instance, result.rule, p) for p in selections(instance) if good in p}
            if not scores:
                continue
            best = max(scores.values())
            fewest = min(len({*p} - {*result.selected}) for p in scores if scores[p] == best)
            answer = why_not(instance, result, good, seed=good)
            assert scores[picks_of(answer.alternative, result)] == best
            assert (len(answer.alternative.added) == 1) == (fewest == 1)
            assert answer.verdict == ("tie" if best == ours else "worse")
            assert (answer.reason is None) == (best == ours)
            assert not answer.alternative.stopped
            verdicts.add(answer.verdict)
    assert verdicts == {"tie", "worse"}


def test_why_not_admits_a_list_that_beats_a_stopped_search():
    instance = PublicGoods([[1, 2]], 1)
    poor = replace(solve(instance), selected=(0,), utilities=(1,), optimal=False, stopped=True)
    assert why_not(instance, poor, 1).verdict == "better"


def test_why_not_out_of_time_gives_a_list_marked_as_stopped():
    instance = PublicGoods([[5, 4, 3, 2, 1], [1, 4, 5, 2, 0], [4, 0, 2, 5, 1]], 2)
    answer = why_not(instance, solve(instance, "nash"), 4, time_limit=0)
    assert answer.alternative.stopped
    assert 4 in answer.alternative.added


def test_greedy_ranks_no_lists():
    instance = PublicGoods([[3, 2, 1]], 2)
    answer = why_not(instance, solve(instance, "greedy"), 2)
    assert (answer.verdict, answer.alternative.added) == ("unranked", (2,))


@pytest.mark.parametrize(
    ("good", "options", "message"),
    [
        (0, {}, "was picked"),
        (3, {}, "the goods are 0 to 2"),
        (2, {}, "both include and exclude"),
        (1, {"time_limit": -1}, "time_limit"),
        (1, {"time_limit": "soon"}, "time_limit"),
    ],
)
def test_why_not_refuses_a_question_with_no_answer(good, options, message):
    instance = PublicGoods([[3, 2, 1]], 1, exclude=[2])
    with pytest.raises(InputError, match=message):
        why_not(instance, solve(instance), good, **options)
