"""The search where it has to branch, against exhaustive search and against the textbook."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.random import default_rng
from threadpoolctl import threadpool_info

from allocation import PublicGoods, arrays, solve
from allocation.search import clock, core, dominance, leximin, proving, run, tree
from benchmarks import ballots, textbook
from tests.allocation.oracle import best_outcome, instances, is_as_good, scorer

RULES = ["nash", "nash-rrs", "nash-smooth", "leximin", "leximin-raw"]


def searched(instance, rule, most_nodes=math.inf):
    """The result and its number of nodes. The search is cancelled past `most_nodes`."""
    watch = clock.Clock(report=lambda now: now.nodes > most_nodes)
    return run.Run(instance, rule, watch).result(), watch.nodes


@pytest.fixture
def tree_alone(monkeypatch):
    monkeypatch.setattr(proving, "FIRST_WORK", math.inf)


@pytest.fixture
def no_candidates(monkeypatch):
    """Without local search the first selections are poor, so a bound that is too low shows."""
    for module in ("product", "leximin", "coverage", "floors"):
        monkeypatch.setattr(f"allocation.search.{module}.climb", lambda *args: None)
    monkeypatch.setattr("allocation.search.coverage.serve_more", lambda *args: None)


def check_against_every_selection(rule, seed, count):
    """Returns the number of nodes."""
    total = 0
    for instance in instances(seed, count, members=(3, 70), goods=(12, 16), pins=0.25):
        result, nodes = searched(instance, rule)
        assert result.optimal
        assert len(result.selected) == instance.k
        assert is_as_good(instance, rule, result.utilities, best_outcome(instance, rule))
        total += nodes
    return total


@pytest.mark.usefixtures("tree_alone", "no_candidates")
@pytest.mark.parametrize("rule", RULES)
def test_the_tree_agrees_with_exhaustive_search(rule):
    assert check_against_every_selection(rule, 1, 60) > 200


@pytest.mark.usefixtures("tree_alone", "no_candidates")
@pytest.mark.parametrize("rule", ["nash", "leximin"])
def test_the_paths_that_large_tables_take_agree_with_exhaustive_search(rule, monkeypatch):
    for module in (arrays, core):
        monkeypatch.setattr(module, "BLOCK_CELLS", 100)
    monkeypatch.setattr(dominance, "DIRECT_CELLS", 20)
    monkeypatch.setattr(leximin, "MANY_UNSERVED", 0)
    monkeypatch.setattr(tree, "STACK_BYTES", 1000)
    assert check_against_every_selection(rule, 2, 40) > 100


@pytest.mark.usefixtures("no_candidates")
@pytest.mark.parametrize("rule", RULES)
def test_highs_alone_agrees_with_exhaustive_search(rule, monkeypatch):
    def prove(core, goal):
        if goal.has_needs and not goal.serves_first:  # Floors, which HiGHS is never asked about.
            proving.prove(core, goal)
        else:
            assert proving._try_highs(core, goal, effort=10_000)

    monkeypatch.setattr(run, "prove", prove)
    for instance in instances(3, 60, members=(2, 9), goods=(5, 10), pins=0.25):
        if instance.values.max() < 50:
            result = solve(instance, rule)
            assert is_as_good(instance, rule, result.utilities, best_outcome(instance, rule))


@pytest.mark.usefixtures("tree_alone")
@pytest.mark.parametrize(
    ("rule", "make", "members", "goods", "k"),
    [
        ("nash", ballots.approvals, 50, 40, 5),
        ("nash", ballots.approvals, 70, 50, 10),
        ("nash", ballots.club, 60, 60, 6),
        ("leximin", ballots.uniform, 6, 36, 10),
        ("leximin", ballots.club, 9, 40, 10),
    ],
)
def test_deep_searches_agree_with_the_textbook_program(rule, make, members, goods, k):
    total = 0
    for seed in range(3):
        instance = PublicGoods(make(default_rng(seed), members, goods), k)
        (result, nodes), answer = searched(instance, rule), textbook.PROGRAMS[rule](instance, 600)
        score = scorer(instance, rule)
        assert (result.optimal, answer.proved) == (True, True)
        assert score(result.utilities) == score(instance.utilities(answer.selected))
        total += nodes
    assert total > 100


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(
    "make",
    [ballots.nominations, ballots.identical_items, ballots.identical_members, ballots.all_equal],
)
def test_ties_and_symmetry_do_not_blow_up_the_tree(rule, make):
    values = make(default_rng(0), 20, 60)
    for k in (1, 5, 25, 59):
        result, nodes = searched(PublicGoods(values, k), rule, most_nodes=5000)
        assert result.optimal
        assert nodes <= 5000


def test_dominance_follows_its_definition_on_a_table_that_is_screened_first():
    values = default_rng(0).integers(0, 3, (6, 300)).astype(np.float32)
    at_least = (values[:, :, None] >= values[:, None, :]).all(axis=0)
    same, earlier = at_least & at_least.T, np.arange(300)[:, None] < np.arange(300)
    found = dominance.Dominance.of(values, clock.Clock())
    assert (found.table == at_least & (~same | earlier)).all()
    assert ((found.kinds[:, None] == found.kinds) == same).all()


def test_searches_on_several_threads_do_not_disturb_each_other():
    before = threadpool_info()
    cases = [PublicGoods(ballots.nominations(default_rng(i), 20, 50), 6) for i in range(6)]
    with ThreadPoolExecutor(3) as pool:
        together = list(pool.map(solve, cases))
    assert together == [solve(instance) for instance in cases]
    assert threadpool_info() == before
