"""`nash`, `nash-rrs` and `nash-smooth`, and `auto`, which chooses among them."""

import pytest

from allocation import PublicGoods, audit, solve
from tests.allocation.oracle import instances, outcomes


def test_one_member_forces_an_item_under_nash_but_not_under_nash_smooth():
    instance = PublicGoods([[5, 1]] * 11 + [[0, 1]], 1)
    assert solve(instance, "nash").selected == (1,)
    assert solve(instance, "nash-smooth").selected == (0,)


@pytest.mark.parametrize(("k", "rule"), [(1, "nash-smooth"), (2, "nash-rrs")])
def test_auto_counts_only_the_members_who_value_something(k, rule):
    assert solve(PublicGoods([[1, 2, 0], [0, 0, 0], [3, 0, 1]], k)).rule == rule


def test_nash_rrs_falls_back_only_where_pins_make_the_shares_impossible():
    seen = set()
    for instance in instances(7, 80, members=(2, 5), goods=(6, 11), pins=1):
        shares = [member.rrs for member in audit(instance, []).members]
        possible = (outcomes(instance) >= shares).all(axis=1).any()
        result = solve(instance, "nash-rrs")
        assert result.rule == ("nash-rrs" if possible else "nash")
        assert result.shares_impossible == (not possible)
        seen.add(result.rule)
    assert seen == {"nash", "nash-rrs"}


def test_shares_are_found_where_taking_turns_leaves_no_room_for_a_pin():
    values = [[0, 3, 0, 3, 0], [0, 0, 3, 3, 0]]
    result = solve(PublicGoods(values, 2, include=[0]), "nash-rrs")
    assert (result.rule, result.selected) == ("nash-rrs", (0, 3))


def test_products_that_floats_cannot_tell_apart_are_compared_exactly():
    big = 10**9 - 1
    assert solve(PublicGoods([[big - 1, big], [big + 1, big]], 1), "nash").selected == (1,)
