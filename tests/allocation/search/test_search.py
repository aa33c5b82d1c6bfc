"""The search where it has to branch, against exhaustive search and against the textbook."""

import math
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from unittest.mock import patch

import numpy as np
import pytest
from numpy.random import default_rng
from threadpoolctl import threadpool_info

from allocation import PrivateGoods, PublicGoods, Quota, arrays, clock, solve
from allocation.formats import is_allowed
from allocation.instances.feasible import FREE, IN, OUT, ExactlyK
from allocation.rules import run
from allocation.search import methods, prove
from allocation.search.goals import leximin
from allocation.search.goals.floors import Floors
from allocation.search.trades import Trades
from allocation.search.tree import branch_and_bound, dominance, kernel
from allocation.shares import leximin_scales
from benchmarks import ballots, textbook
from tests.allocation.oracle import best_and_runner_up, best_outcome, instances, is_as_good, scorer

RULES = ["nash", "nash-rrs", "nash-smooth", "leximin", "leximin-raw"]


def searched(instance, rule, most_nodes=math.inf):
    """The result and its number of nodes. The search is cancelled past `most_nodes`."""

    class Watch(clock.Clock):
        def check(self):
            if self.nodes > most_nodes:
                raise clock.Stopped

    watch = Watch()
    with patch("allocation.solving.Clock", return_value=watch):
        return solve(instance, rule, method="search"), watch.nodes


@pytest.fixture
def tree_alone(monkeypatch):
    monkeypatch.setattr(prove, "FIRST_WORK", math.inf)


@pytest.fixture
def check_from_runner_up(monkeypatch):
    """Start each search just short of the optimum, where the bounds prune all that they may."""

    def check(rule, cases):
        total = 0
        for instance in cases:
            best, start = best_and_runner_up(instance, rule)
            monkeypatch.setattr(run, "fill_by_total", lambda *args, start=start: start)
            result, nodes = searched(instance, rule)
            assert result.optimal
            assert len(result.selected) == instance.k
            assert is_as_good(instance, rule, result.utilities, best)
            total += nodes
        return total

    return check


@pytest.mark.usefixtures("tree_alone", "leaves_only")
@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(("members", "count"), [((2, 8), 60), ((8, 40), 12)])
@pytest.mark.slow
def test_the_tree_never_prunes_the_optimum(rule, members, count, check_from_runner_up):
    cases = instances(1, count, members, (12, 14), pins=0.2)
    assert check_from_runner_up(rule, cases) > count


@pytest.mark.usefixtures("tree_alone", "leaves_only")
@pytest.mark.parametrize("rule", ["nash", "leximin"])
@pytest.mark.slow
def test_the_tree_never_prunes_the_optimum_where_many_go_unserved(rule, check_from_runner_up):
    rng = default_rng(2)
    tables = (rng.integers(1, 6, (24, 14)) * (rng.random((24, 14)) < 0.13) for _ in range(16))
    assert check_from_runner_up(rule, (PublicGoods(values, 4) for values in tables)) > 16


@pytest.mark.usefixtures("tree_alone", "leaves_only")
@pytest.mark.parametrize("rule", ["nash", "leximin"])
@pytest.mark.slow
def test_the_paths_of_large_tables_never_prune_the_optimum(rule, check_from_runner_up, monkeypatch):
    for module in (arrays, kernel):
        monkeypatch.setattr(module, "BLOCK_CELLS", 100)
    monkeypatch.setattr(dominance, "DIRECT_CELLS", 20)
    monkeypatch.setattr(leximin, "MANY_UNSERVED", 0)
    monkeypatch.setattr(branch_and_bound, "STACK_BYTES", 1000)
    assert check_from_runner_up(rule, instances(3, 12, (3, 30), (12, 14), pins=0.2)) > 12


@pytest.mark.parametrize("rule", RULES)
def test_highs_alone_finds_the_optimum(rule, check_from_runner_up, monkeypatch):
    def by_highs(kernel, goal):
        if isinstance(goal, Floors):
            prove.prove(kernel, goal)
        else:
            assert prove._try_highs(kernel, goal, effort=10_000)

    monkeypatch.setattr(methods, "prove", by_highs)
    cases = instances(4, 30, (2, 9), (5, 10), pins=0.2)
    check_from_runner_up(rule, (each for each in cases if each.values.max() < 50))


@pytest.mark.usefixtures("tree_alone")
@pytest.mark.parametrize(
    ("rule", "make", "members", "goods", "k", "seed"),
    [
        ("nash", ballots.approvals, 50, 40, 5, 1),
        ("nash", ballots.approvals, 70, 50, 10, 2),
        ("nash", ballots.club, 60, 60, 6, 2),
        ("leximin", ballots.uniform, 6, 36, 10, 1),
        ("leximin", ballots.club, 9, 40, 10, 1),
    ],
)
@pytest.mark.slow
def test_deep_searches_agree_with_the_textbook_program(rule, make, members, goods, k, seed):
    instance = PublicGoods(make(default_rng(seed), members, goods), k)
    (result, nodes), answer = searched(instance, rule), textbook.PROGRAMS[rule](instance, 600)
    score = scorer(instance, rule)
    assert (result.optimal, answer.proved) == (True, True)
    assert score(result.utilities) == score(instance.utilities(answer.selected))
    assert nodes > 50


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(
    "make",
    [ballots.nominations, ballots.identical_items, ballots.identical_members, ballots.all_equal],
)
@pytest.mark.slow
def test_ties_and_symmetry_do_not_blow_up_the_tree(rule, make):
    values = make(default_rng(0), 20, 60)
    for k in (1, 5, 25, 59):
        result, nodes = searched(PublicGoods(values, k), rule, most_nodes=5000)
        assert result.optimal
        assert nodes <= 5000


@pytest.mark.slow
def test_searches_near_the_best_selection_improve_a_search_that_cannot_finish(monkeypatch):
    tables = [ballots.club(default_rng(seed), 60, 150) for seed in range(3)]
    cases, scores = [PublicGoods(values, 60) for values in tables], []
    monkeypatch.setattr(prove, "NEARBY_AFTER", 0)
    for part in (0, 10):
        monkeypatch.setattr(prove, "NEARBY_PART", part)
        results = [searched(case, "leximin", most_nodes=1500)[0] for case in cases]
        scores.append(
            [scorer(c, "leximin")(r.utilities) for c, r in zip(cases, results, strict=True)]
        )
    assert sum(near > plain for plain, near in zip(*scores, strict=True)) >= 2


@pytest.mark.parametrize("rule", ["nash", "leximin"])
def test_a_candidate_from_the_bound_on_members_served_leads_to_the_optimum(rule):
    rng = default_rng(10)
    instance = PublicGoods(rng.integers(1, 6, (24, 14)) * (rng.random((24, 14)) < 0.13), 4)
    assert is_as_good(instance, rule, solve(instance, rule).utilities, best_outcome(instance, rule))


def test_the_tree_goes_on_when_highs_gives_up(monkeypatch):
    tries, try_highs = [], prove._try_highs
    monkeypatch.setattr(prove, "_try_highs", lambda *a: tries.append(try_highs(*a)) or tries[-1])
    result = solve(PrivateGoods([[5, *[1] * 8]] * 3), "nash", seed=1)
    assert (result.optimal, sorted(result.utilities), False in tries) == (True, [4, 4, 5], True)


def test_dominance_follows_its_definition_on_a_table_that_is_screened_first():
    values = default_rng(0).integers(0, 3, (6, 300)).astype(np.float32)
    at_least = (values[:, :, None] >= values[:, None, :]).all(axis=0)
    same, earlier = at_least & at_least.T, np.arange(300)[:, None] < np.arange(300)
    found = dominance.Dominance.of(values, ExactlyK(300, 5), clock.Clock())
    assert (found.table == at_least & (~same | earlier)).all()
    assert ((found.kinds[:, None] == found.kinds) == same).all()


def test_dominance_settles_only_what_a_chain_of_goods_forces():
    values, two = np.array([[4, 3, 2, 1, 0], [0, 0, 0, 0, 9]]), ExactlyK(5, 2)
    chain = dominance.Dominance.of(values, two, clock.Clock())
    assert chain.verdicts(two).tolist() == [IN, FREE, OUT, OUT, FREE]


def test_searches_on_several_threads_do_not_disturb_each_other():
    before = threadpool_info()
    cases = [PublicGoods(ballots.nominations(default_rng(i), 20, 50), 6) for i in range(6)]
    with ThreadPoolExecutor(3) as pool:
        together = list(pool.map(solve, cases))
    assert together == [solve(instance) for instance in cases]
    assert threadpool_info() == before


@pytest.mark.usefixtures("leaves_only")
@pytest.mark.parametrize("rule", ["leximin", "leximin-raw"])
@pytest.mark.slow
def test_the_levels_that_a_stopped_leximin_calls_proved_are_the_optimums(rule, monkeypatch):
    def worst_first(instance, result):
        scales = leximin_scales(instance) if rule == "leximin" else 1
        return np.sort(np.array(result.utilities) / scales).tolist()

    cases = [PublicGoods(ballots.uniform(default_rng(seed), 12, 20), 7) for seed in range(4)]
    optima = [solve(instance, rule) for instance in cases]
    assert {result.levels_proved for result in optima} == {None}
    for name, value in {
        "NEARBY_AFTER": 0,
        "NEARBY_PART": 0,
        "WORST_PART": 9,
        "MAX_ENTRIES": 0,
    }.items():
        monkeypatch.setattr(prove, name, value)
    proved = 0
    for (instance, best), nodes in product(zip(cases, optima, strict=True), (100, 400, 1600)):
        result = searched(instance, rule, most_nodes=nodes)[0]
        count = 12 if result.optimal else result.levels_proved
        assert worst_first(instance, result)[:count] == worst_first(instance, best)[:count]
        proved += result.levels_proved or 0
    assert proved > 0


@pytest.mark.parametrize("seed", range(4))
def test_trades_better_a_share_out_and_keep_to_its_quotas(seed):
    private = PrivateGoods(default_rng(seed).integers(0, 30, (4, 9)) * (np.arange(9) > 0))
    one_each = [Quota(range(4 * item, 4 * item + 4), at_least=1, at_most=1) for item in range(9)]
    few_for_first = Quota(range(0, 36, 4), at_most=1)
    instance = PublicGoods(private.goods.values, 9, quotas=[*one_each, few_for_first])
    whole, start = kernel.Kernel.of(instance, clock.Clock()), tuple(range(1, 36, 4))
    goal = leximin.Leximin(whole, start, clock.Clock(), np.ones(4, np.int64))
    Trades(whole, goal, np.arange(36).reshape(9, 4)).search()
    assert is_allowed(instance, list(goal.selected))
    assert goal.utilities.tolist() == instance.utilities(goal.selected).tolist()
    assert sorted(goal.utilities) > sorted(instance.utilities(start))
