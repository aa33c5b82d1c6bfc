from allocation import PublicGoods, solve
from tests.allocation.oracle import instances, selections


def test_greedy_fills_the_list_and_claims_no_optimum():
    for instance in instances(6, 40, pins=0.5):
        result = solve(instance, "greedy")
        assert result.selected in set(selections(instance))
        assert not result.optimal
        assert not result.stopped


def test_greedy_fills_by_nash_gain_and_not_by_totals():
    values = [[5, 5, 0], [5, 5, 0], [0, 0, 1]]
    assert solve(PublicGoods(values, 2), "greedy").selected == (0, 2)
