"""What a rule gets by being listed: a place for its evidence, its own answers, a true refusal."""

import json

import pytest
from django.core.management import CommandError

from allocation import InputError, PublicGoods, solve
from allocation.explain import explain, why_not
from allocation.ratings import Ratings
from allocation.report import report, why_not_report
from allocation.report_types import is_comparison_cut_short
from allocation.solving import with_picks
from tests.allocation import toy_rule

VALUES = [[1, 5, 0, 2], [4, 0, 3, 1], [0, 0, 0, 0]]
RATINGS = Ratings(["Ana", "Ben", "Cy"], ["Pool", "Park", "Bench", "Tree"], VALUES, money_unit=10)
TOWN = PublicGoods(VALUES, costs=[80, 45, 30, 10], budget=100)


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    toy_rule.register(monkeypatch)


def reported(rule, seed=None, time_limit=0):
    result = solve(TOWN, rule, seed=seed)
    return report(RATINGS, TOWN, result, explain(TOWN, result, time_limit=time_limit))


@pytest.mark.parametrize("seed", [None, 1, 2])
def test_evidence_reaches_the_report_in_the_names_and_units_of_the_input(seed):
    made = reported("shopping", seed)
    assert (made["selected"], made["evidence"]) == (["Park", "Bench"], {"left": 2.5})
    assert [member.get("evidence") for member in made["members"]] == [
        {"bought": "Park", "paid": 4.5},
        {"bought": "Bench", "paid": 3},
        None,
    ]


def test_evidence_is_not_passed_off_for_other_picks():
    result = solve(TOWN, "shopping")
    assert with_picks(result, TOWN, [2, 1]).evidence.left == 25
    assert with_picks(result, TOWN, [0]).evidence is None


def test_a_rule_that_ranks_nothing_answers_why_not_itself():
    answer = why_not(TOWN, solve(TOWN, "shopping"), 3)
    assert (answer.verdict, answer.reason, answer.evidence.left) == ("unranked", "no_buyer", 15)
    stored = json.loads(json.dumps(reported("shopping")))
    answer = why_not_report(RATINGS, TOWN, stored, "Pool")
    assert (answer["reason"], answer["evidence"]) == ("too_dear", {"left": -5.5})


def test_a_refusal_names_what_the_rule_needs(run):
    with pytest.raises(InputError, match=r"shopping needs a budget\. The rules here are nash-ejr,"):
        solve(PublicGoods(VALUES, 2), "shopping")
    with pytest.raises(CommandError, match="shopping needs a budget"):
        run(",A,B\nAna,1,2\nBen,2,1\n", "--k=1", "--rule=shopping")


def test_the_rule_is_compared_only_where_it_can_be_used():
    whole, hurried = reported("nash", time_limit=None), reported("nash")
    assert whole["compared"] == hurried["compared"] == list(whole["rules"])
    assert whole["compared"][-3:] == ["popular", "greedy", "shopping"]
    assert (is_comparison_cut_short(whole), is_comparison_cut_short(hurried)) == (False, True)
    picks = PublicGoods(VALUES, 2)
    assert "shopping" not in explain(picks, solve(picks), time_limit=0).compared
