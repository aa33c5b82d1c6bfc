"""Which sentences a reader gets, and that every name has its words."""

import ast
import re
from pathlib import Path
from types import SimpleNamespace as Stub
from typing import get_args

import pytest
from django.template import Context, Template, TemplateSyntaxError

from allocation.rules.base import Reason
from fairvote.polls.kinds import KINDS
from fairvote.polls.models import Group, Poll
from fairvote.polls.presenters.result import WhyNotAnswer
from fairvote.polls.presenters.season import Pause
from fairvote.polls.sentences import card, checks, comparison, result, season
from fairvote.polls.templatetags import sentences

ROOT = Path(__file__).parents[2]
REPORT = {
    **dict.fromkeys(["ratings_deleted", "stopped", "optimal", "pareto_optimal"], False),
    **dict.fromkeys(["gap", "served_gap", "unrepresented", "meets_ejr", "core"]),
    **{"k": 1, "voters": 4, "turns": 0, "counts": {"loved": 1}},
}


def outcome(facts=(), **report):
    usual = dict.fromkeys(["has_choice", "is_contested"], True)
    usual |= dict.fromkeys(["is_restricted", "has_ticks", "has_turns", "budget"], False)
    return Stub(report=REPORT | report, **usual | {"kind": KINDS["picks"]} | dict(facts))


def said(passages):
    return [name for passage in passages for name in passage.names]


# The words


def written():
    """The names that the pages say outright, and those that the choosing functions can give."""
    pages = " ".join(path.read_text("utf-8") for path in (ROOT / "templates").rglob("*.html"))
    chosen, strings = set(re.findall(r"\{% say [\"'](\w+)", pages)), set()
    for topic in sentences.TOPICS:
        for node in ast.walk(ast.parse(Path(topic.__file__).read_text("utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("first", "every"):
                chosen |= {keyword.arg for keyword in node.keywords}
            elif isinstance(node, ast.Constant):
                strings.add(node.value)
    chosen |= {f"why_not_{verdict}" for verdict in comparison.WITHOUT_A_LIST}
    return chosen | {f"worse_{reason}" for reason in get_args(Reason)} | {*get_args(Pause)}, strings


def test_every_name_has_a_sentence_and_every_sentence_is_used():
    chosen, strings = written()
    assert chosen - sentences.catalogue().keys() == set()
    assert sentences.catalogue().keys() - chosen - strings == set()


@pytest.mark.parametrize("privacy", ["private", "public", "secret"])
@pytest.mark.parametrize("kind", KINDS)
def test_a_kind_and_a_privacy_reword_only_sentences_that_exist(kind, privacy):
    assert sentences.catalogue(kind, privacy).keys() == sentences.catalogue().keys()


def say(arguments, **context):
    return Template(f"{{% load sentences %}}{{% say {arguments} %}}").render(Context(context))


@pytest.mark.parametrize("misspelt", ['"all_piked"', "nmaes", "names|verdikt"])
def test_a_misspelt_name_is_an_error(misspelt):
    assert say("names", names=["all_picked"]).startswith("Every item was picked")
    with pytest.raises(TemplateSyntaxError):
        say(misspelt, names=["all_picked"])


def test_a_misspelt_partial_in_a_kinds_file_is_an_error(monkeypatch):
    read = sentences._partials
    monkeypatch.setattr(sentences, "_partials", lambda f: {"swapp": ""} if "/" in f else read(f))
    with pytest.raises(TemplateSyntaxError, match=r"kinds/budget\.html rewords no sentence: swapp"):
        sentences.catalogue.__wrapped__("budget")


def test_the_words_follow_the_kind_and_the_privacy():
    assert say('"share_label"', poll=Poll(kind="budget")) == "Your part would buy"
    assert say('"who_sees_what"', poll=Poll(ratings_public=True)) == "The group sees all ratings."
    earlier = Poll(group=Group(secret_ballots=True))
    assert say('"link_not_kept"', poll=earlier) == ""
    assert "cannot look it up" in say('"link_not_kept" poll.group', poll=earlier)


# The choices


@pytest.mark.parametrize(
    ("told", "name"),
    [
        (outcome({"has_choice": False}), "all_picked"),
        (outcome(voters=1), "one_voter_decides"),
        (outcome({"is_restricted": True}, voters=1), "one_voter"),
        (outcome(voters=1, quotas=[{}]), "one_voter"),
        (outcome(voters=1, ratings_deleted=True), "one_voter_left"),
        (outcome(counts={"loved": None}), "ballots_are_secret"),
        (outcome(counts={"loved": 0}), "none_love"),
        (outcome(counts={"loved": 3}), "some_love"),
        (outcome(counts={"loved": 2}, voters=2), "both_love"),
        (outcome(counts={"loved": 4}), "all_love"),
    ],
)
def test_the_verdict(told, name):
    assert result.verdict(told) == [name]


@pytest.mark.parametrize(
    ("told", "names"),
    [
        (outcome(optimal=True), ["proved_one"]),
        (outcome(optimal=True, k=2), ["proved"]),
        (outcome({"is_restricted": True}, optimal=True), ["proved_with_pins"]),
        (outcome(optimal=True, ratings_deleted=True), ["nothing_claimed"]),
        (outcome({"is_restricted": True}), ["fixed_recipe", "only_pinned_lists"]),
        (outcome(stopped=True, gap=0.0), ["stopped", "gap"]),
        (outcome(stopped=True, levels_proved=2), ["stopped", "levels_proved"]),
        (
            outcome(stopped=True, gap=0.5, served_gap=1),
            ["stopped", "served_gap", "gap_among_as_many"],
        ),
    ],
)
def test_only_what_was_proved_is_called_optimal(told, names):
    always = ("allowed_lists", "unrated_is_zero", "unwanted_items")
    assert [name for name in result._proof(told) if name not in always] == names


@pytest.mark.parametrize(
    ("told", "expected"),
    [
        (outcome(), []),
        (outcome({"is_contested": False}, pareto_optimal=True), []),
        (outcome(pareto_optimal=True), [("met", "no_waste")]),
        (outcome(meets_ejr=True), [("met", "large_groups_represented")]),
        (outcome(meets_ejr=False, unrepresented={"level": 1}), [("missed", "group_unrepresented")]),
        (outcome(core={"stable": None}), [("open", "core_unknown")]),
        (outcome(history={"overdue": 0}), [("met", "no_long_wait")]),
        (outcome(history={"overdue": None}), [("missed", "some_long_wait")]),
        (outcome({"has_turns": True}, counts={"below_rrs": 0}), [("met", "shares_met")]),
        (outcome({"has_turns": True}, counts={"below_rrs": 2}), [("missed", "shares_missed")]),
        (
            outcome({"kind": KINDS["private"]}, counts={"envious": None}),
            [("missed", "envy_of_some")],
        ),
    ],
)
def test_a_check_is_shown_as_met_only_where_it_was_made_and_held(told, expected):
    assert [(each.tone, each.names[0]) for each in checks.checks(told)] == expected


@pytest.mark.parametrize(
    ("loved", "best", "picks", "has_ticks", "names"),
    [
        (["A"], 5, 1, False, ["loves"]),
        ([], 3, 1, False, ["loves_nothing", "rated_the_pick"]),
        ([], 3, 2, False, ["loves_nothing", "best_of_the_picks"]),
        ([], 0, 1, False, ["loves_nothing", "rated_the_pick_zero"]),
        ([], 0, 2, False, ["loves_nothing", "rated_all_picks_zero"]),
        ([], 0, 2, True, ["loves_nothing"]),
        ([], 0, 0, False, ["loves_nothing"]),
    ],
)
def test_the_first_words_of_a_card(loved, best, picks, has_ticks, names):
    own = Stub(loved=loved, loves_by_default=False, best_rating=best, picks=["A"] * picks)
    own.outcome = outcome({"has_ticks": has_ticks})
    assert card.card_lead(own) == names


@pytest.mark.parametrize(
    ("gain", "was_a_turn", "place", "waited", "name"),
    [
        (2, True, "more", 0, "own_turn_by_say"),
        (2, True, "equal", 3, "own_turn_by_wait"),
        (2, True, "less", 0, "history_helped_you"),
        (2, False, "more", 3, "history_helped_you"),
        (-2, True, "less", 3, "their_turn_by_say"),
        (-2, True, "equal", 0, "their_turn_by_wait"),
        (-2, True, "equal", 3, "history_helped_others"),
        (-2, True, "more", 0, "history_helped_others"),
        (-2, True, "secret", 0, "history_helped_others"),
        (-2, False, "less", 0, "history_helped_others"),
        (0, True, "more", 3, None),
    ],
)
def test_a_turn_is_named_only_where_say_or_wait_explains_it(gain, was_a_turn, place, waited, name):
    then = Stub(place=place, own=Stub(waited=waited), among=Stub(longest_wait=3))
    then.has_waited_longest = waited == 3
    shares = {"utility": 3, "utility_under": {"without_history": 3 - gain}}
    told = outcome({"was_a_turn": was_a_turn, "without_history": True})
    own = Stub(outcome=told, shares=shares, loved=gain > 0, turn=Stub(then=then))
    assert said(season.whose_turn(own)) == ([name] if name else [])


def compared(**change):
    return Stub(change={"stopped": False, "meets_ejr": None} | change, own=None)


@pytest.mark.parametrize(
    ("answer", "names"),
    [
        (WhyNotAnswer("secret"), ["why_not_secret"]),
        (WhyNotAnswer("tie", None, compared()), ["why_not_tie"]),
        (WhyNotAnswer("worse", "share", compared()), ["worse_share", "not_as_good_a_pick"]),
        (WhyNotAnswer("worse", "turn", compared(stopped=True)), ["worse_turn", "only_best_found"]),
        (WhyNotAnswer("no_better", None, compared()), ["does_not_beat", "no_better_list"]),
        (
            WhyNotAnswer("impossible", "cost", obstacle={"with_pins": True}),
            ["too_dear", "dearer_than_pins_leave"],
        ),
        (WhyNotAnswer("impossible", "quota", obstacle={"with_pins": False}), ["barred_by_limits"]),
    ],
)
def test_the_answer_to_why_not(answer, names):
    assert comparison.why_not(answer, outcome()) == names


def test_another_list_is_worse_where_fewer_love_a_pick_or_more_get_nothing():
    def tones(loved, nothing):
        told = outcome({"has_shares": False}, counts={"loved": 2, "nothing": 1})
        other = compared(gainers=1, losers=1, counts={"loved": loved, "nothing": nothing})
        return [each.tone for each in comparison.effects(other, told) if each.names]

    assert (tones(1, 2), tones(3, 0), tones(2, 1)) == (["worse"] * 2, ["better"] * 2, ["same"])
