from allocation import PublicGoods, solve
from tests.allocation.oracle import instances, selections, voters_under


def test_greedy_gives_round_robin_shares_and_prop1():
    for member, _ in voters_under("greedy", 5):
        assert member.meets_rrs
        assert member.meets_prop1


def test_greedy_fills_the_list_and_claims_no_optimum():
    for instance in instances(6, 100, pins=0.5):
        result = solve(instance, "greedy")
        assert result.selected in set(selections(instance))
        assert not result.optimal
        assert not result.stopped


def test_greedy_fills_by_nash_gain_and_not_by_totals():
    values = [[5, 5, 0], [5, 5, 0], [0, 0, 1]]
    assert solve(PublicGoods(values, 2), "greedy").selected == (0, 2)
