from fractions import Fraction

import pytest

from allocation import InputError, PublicGoods, Swap, audit
from tests.allocation.oracle import instances, outcomes, selections


def test_every_figure_follows_its_definition():
    for instance in instances(1, 120, goods=(2, 8), pins=0.4):
        feasible, table = list(selections(instance)), outcomes(instance)
        picks = feasible[len(feasible) // 2]
        near = [len(set(picks) - set(other)) <= 1 for other in feasible]
        n = int(instance.values.any(axis=1).sum())
        for i, member in enumerate(audit(instance, picks).members):
            row = instance.values[i].tolist()
            assert member.utility == sum(row[good] for good in picks)
            assert member.personal_best == table[:, i].max()
            assert member.prop == Fraction(member.personal_best, n)
            assert member.rrs == sum(sorted(row, reverse=True)[: instance.k // n])
            assert member.meets_prop1 == (int(table[near, i].max()) >= member.prop)


def test_the_swap_that_shows_prop1_is_named():
    member = audit(PublicGoods([[0, 1, 5, 4], [5, 5, 0, 0]], 2), [0, 1]).members[0]
    assert (member.utility, member.prop) == (1, Fraction(9, 2))
    assert member.swap == Swap(drop=0, add=2, utility=6)


def test_an_indifferent_member_meets_every_share_and_does_not_count():
    checked = audit(PublicGoods([[0, 0, 0], [1, 2, 3]], 2), [0, 1])
    idle, voter = checked.members
    assert (idle.indifferent, idle.meets_prop, idle.meets_prop1, idle.meets_rrs) == (True,) * 4
    assert (checked.voters, voter.prop, voter.rrs) == (1, 5, 5)


def test_paper_example_12_prop_without_the_round_robin_share():
    member = audit(PublicGoods([[1, 1, 0, 0, 0], [1] * 5], 4), [0, 2, 3, 4]).members[0]
    assert (member.utility, member.prop, member.rrs) == (1, 1, 2)
    assert (member.meets_prop, member.meets_rrs) == (True, False)


def test_paper_example_13_prop1_with_nothing():
    member = audit(PublicGoods([[1, 1, 0], [0, 0, 1]], 2), [0, 1]).members[1]
    assert (member.utility, member.meets_prop1, member.meets_rrs) == (0, True, False)


def test_paper_footnote_4_prop_can_be_impossible():
    instance = PublicGoods([[1, 1, 1, 0, 0, 0], [0, 0, 0, 1, 1, 1]], 3)
    for picks in selections(instance):
        assert not all(member.meets_prop for member in audit(instance, picks).members)


@pytest.mark.parametrize(
    ("selected", "message"), [([0, 0], "twice"), ([3], "goods are 0 to 2"), ([0.5], "whole number")]
)
def test_a_bad_selection_is_refused(selected, message):
    with pytest.raises(InputError, match=message):
        audit(PublicGoods([[1, 2, 3]], 2), selected)
