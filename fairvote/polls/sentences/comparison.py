"""What is said of other lists: the most popular one, a tie, other rules, and "Why not?"."""

from collections.abc import Iterator
from typing import cast

from fairvote.polls.presenters.result import Comparison, Outcome, WhyNotAnswer

from .choosing import Names, Passage, every, first

#: The verdicts that come with no list to compare. Each has a sentence `why_not_VERDICT`.
WITHOUT_A_LIST = ("vetoed", "all_pinned", "ratings_deleted", "secret", "unwanted")


def gainers(other: Comparison) -> Names:
    return first(some_gain=other.change["gainers"], none_gain=True)


def losers(other: Comparison) -> Names:
    return first(some_lose=other.change["losers"], none_lose=True)


def effects(other: Comparison, outcome: Outcome) -> list[Passage]:
    """The points that follow those on who would gain and lose."""
    change, own = other.change, other.own
    yours = Passage(first(own_same=own and own.then == own.now, own_differs=own), "you")
    if not change["counts"]:
        return [yours]
    if not (change["gainers"] or change["losers"]):
        return [Passage(["all_the_same"], "same")]
    return [*_counts(other, outcome), *_groups(other, outcome), yours]


def _counts(other: Comparison, outcome: Outcome) -> Iterator[Passage]:
    then, now = cast("list[dict[str, int]]", [other.change["counts"], outcome.report["counts"]])

    def compared(field: str, some: str, nobody: str, *, is_good: bool = False) -> Passage:
        people, actual = then[field], now[field]
        tone = "same" if people == actual else "better" if (people > actual) == is_good else "worse"
        names = [some if people else nobody, "now_some" if actual else "now_none"]
        return Passage(names, tone, values={"people": people, "now": actual})

    if then.get("loved", now["loved"]) != now["loved"]:
        yield compared("loved", "would_love", "would_love", is_good=True)
    if then["nothing"] or now["nothing"]:
        yield compared("nothing", "some_get_nothing", "none_get_nothing")
    if then.get("envious") or now.get("envious"):
        yield compared("envious", "some_envy", "none_envy")
    has_shares = outcome.has_shares or outcome.kind.has_uneven_shares
    if has_shares and (then["below_rrs"] or now["below_rrs"]):
        yield compared("below_rrs", "some_below_share", "none_below_share")
    elif outcome.has_shares and then["below_prop"] != now["below_prop"]:
        yield compared("below_prop", "some_below_slice", "none_below_slice")


def _groups(other: Comparison, outcome: Outcome) -> Iterator[Passage]:
    represents, core = other.change["meets_ejr"], other.change.get("core")
    is_met = outcome.report["meets_ejr"]
    if represents is False:
        yield Passage(["would_miss_groups"], "worse" if is_met else "same")
    elif represents and (core or not is_met):
        yield Passage(["would_represent"], "same" if is_met else "better")
    if core:
        then, now = core["stable"], (actual := outcome.report["core"]) and actual["stable"]
        names = first(would_be_in_core=then, would_be_blocked=then is False, core_stopped=True)
        differs = None not in (then, now) and then != now
        yield Passage(names, ("better" if then else "worse") if differs else "same")


def popular_lead(outcome: Outcome) -> Names:
    assert outcome.popular
    return every(
        popular=True,
        best_found=outcome.popular.change["stopped"],
        same_pins=outcome.is_restricted,
    ) + first(popular_tied=outcome.report["popular_tied"], popular_changes=True)


def popular_reason(outcome: Outcome) -> Names:
    return first(
        served_deleted_ratings=outcome.report["ratings_deleted"],
        looks_at_history="history" in outcome.report,
        looks_at_who=True,
    )


def rules_column(outcome: Outcome) -> Names:
    """The heading over `rules_count`."""
    return first(
        column_envious=outcome.kind.has_owners,
        column_below_rrs=outcome.has_shares,
        column_nothing=True,
    )


def rules_count(counts: dict[str, int], outcome: Outcome) -> int:
    return counts[rules_column(outcome)[0].removeprefix("column_")]


def rules_notes(outcome: Outcome) -> Names:
    return every(
        rules_may_tie=True,
        rules_ignore_history="history" in outcome.report or outcome.is_later_round,
        rules_cut_short=outcome.rules_cut_short,
    )


def why_not(answer: WhyNotAnswer, outcome: Outcome) -> Names:
    """Each `allocation.rules.base.Reason` has a sentence `worse_REASON`."""
    verdict = answer.verdict
    if verdict in WITHOUT_A_LIST:
        return [f"why_not_{verdict}"]
    if (obstacle := answer.obstacle) and answer.reason == "cost":
        short = first(dearer_than_pins_leave=obstacle["with_pins"], dearer_than_budget=True)
        return ["too_dear", *short]
    if obstacle:
        return every(barred_by_limits=True, pins_have_a_part=obstacle["with_pins"])
    if names := first(
        why_not_tie=verdict == "tie",
        why_not_better=verdict == "better",
        why_not_unranked=verdict == "unranked",
    ):
        return names
    assert answer.comparison
    lead = [f"worse_{answer.reason}" if answer.reason else "does_not_beat"]
    return lead + first(
        only_best_found=answer.comparison.change["stopped"],
        no_better_list=not answer.reason,
        not_as_good_a_pick=outcome.report["k"] == 1,
        not_as_good_a_list=True,
    )


def why_not_notes(answer: WhyNotAnswer, outcome: Outcome) -> list[Passage]:
    is_balance = answer.reason == "balance"
    weights = every(
        says_decide=answer.reason == "turn",
        points_count_unequally=is_balance,
        history_weighs_too=is_balance and "history" in outcome.report,
    )
    moves = every(moves_not_shown=answer.comparison and not answer.comparison.size)
    return [Passage(moves, "hint"), Passage(weights, "hint")]
