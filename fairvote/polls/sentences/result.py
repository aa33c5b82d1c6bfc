"""What a result tells of the group as a whole, on its page and in the text to share."""

from fairvote.polls.presenters.result import Outcome

from .choosing import Names, Passage, every, first


def picks_title(outcome: Outcome) -> Names:
    return first(picks_heading=outcome.picks, nothing_picked=True)


def verdict(outcome: Outcome) -> Names:
    report = outcome.report
    voters, loved = report["voters"], report["counts"]["loved"]
    return first(
        all_picked=not outcome.has_choice,
        one_voter_left=voters == 1 and report["ratings_deleted"],
        one_voter=voters == 1 and (outcome.is_restricted or report.get("quotas")),
        one_voter_decides=voters == 1,
        ballots_are_secret=loved is None,
        none_love=not loved,
        some_love=loved != voters,
        both_love=voters == 2,
        all_love=True,
    )


def summary(outcome: Outcome) -> list[Passage]:
    report = outcome.report
    is_out_of_reach = report["ratings_deleted"] and outcome.is_restricted and not outcome.budget
    is_short = outcome.has_shares and report["counts"]["below_rrs"]
    return [
        Passage(verdict(outcome), "lead verdict"),
        Passage(_answered(outcome) if outcome.circumstances.carried else [], "hint"),
        Passage(_turn(outcome, is_brief=bool(outcome.viewer.member)), id="turn"),
        Passage(every(owed_badge=report["owed"]), "hint"),
        Passage(first(lots_named=outcome.tied, lots=outcome.tie), id="lots"),
        Passage(_unrepresented(outcome), "notice", "unrepresented"),
        Passage(_interventions(outcome), "notice", "interventions"),
        Passage(every(shares_estimated=report.get("shares_estimated")), "notice"),
        Passage(_shares_impossible(outcome), "notice"),
        Passage(every(shares_out_of_reach=is_out_of_reach and is_short), "notice"),
        Passage(every(rule_changed=report["rule_changed_late"]), "notice", "rule-changed"),
    ]


def text_to_share(outcome: Outcome) -> Names:
    """It holds nobody's own figures, so it is safe to send to the whole group."""
    return [
        "spending",
        *_answered(outcome),
        *verdict(outcome),
        *_turn(outcome, is_brief=False),
        *first(lots_named=outcome.tied and outcome.may_share_tie, lots=outcome.tie),
        *_interventions(outcome),
        *every(rule_changed=outcome.report["rule_changed_late"]),
    ]


def _answered(outcome: Outcome) -> Names:
    return every(
        answered=outcome.circumstances.answered is not None,
        carried_ballots=outcome.circumstances.carried,
        best_in_time=outcome.report["stopped"],
    )


def _turn(outcome: Outcome, *, is_brief: bool) -> Names:
    if not (other := outcome.without_history):
        return []
    decided = every(turns_decided=outcome.was_a_turn and not is_brief)
    return decided + first(without_history_so_far=other.change["stopped"], without_history=True)


def _unrepresented(outcome: Outcome) -> Names:
    report = outcome.report
    if not (claim := report["unrepresented"]):
        return []
    names = first(claim_of_several=claim["members"], claim_of_some=True)
    names += first(claim_to_item=claim["item"], claim_to_an_item=True)
    names += first(claim_to_one_pick=claim["level"] == 1, claim_to_picks=True)
    names += every(claim_names=outcome.unrepresented_names)
    if report["ratings_deleted"]:
        return names
    is_impossible = report["groups_impossible"]
    return names + first(
        claims_after_waits=is_impossible and "history" in report,
        claims_impossible=is_impossible and report["shares_impossible"],
        claims_with_shares_impossible=is_impossible,
        claims_not_found=outcome.rule.without_claims,
        claims_not_promised=True,
    )


def _shares_impossible(outcome: Outcome) -> Names:
    report = outcome.report
    if not report["shares_impossible"]:
        return []
    by_limits = report.get("quotas") and not outcome.is_restricted
    names = first(shares_impossible_by_limits=by_limits, shares_impossible=True)
    return names + every(longest_waits_first="history" in report)


def _interventions(outcome: Outcome) -> Names:
    """What shaped the result besides the members' ratings."""
    report = outcome.report
    return every(
        pinned=report["pinned"],
        vetoed=report["vetoed"],
        withdrawn=outcome.circumstances.withdrawn,
        renamed=report["renamed"],
        entered=report["entered_by_organizer"],
        ratings_deleted=report["ratings_deleted"],
    )


def suggestion(outcome: Outcome) -> list[Passage]:
    """The gentler rule that would have cost most members less."""
    if not outcome.suggestion:
        return []
    rule, other = outcome.suggestion
    names = first(gentler_in_figures=other.change["counts"], gentler_balance=True)
    values = {"rule": rule, "change": other.change}
    return [Passage(["rule_is_costly", *names], "", "suggestion", values)]


def love(outcome: Outcome) -> Names:
    has_scale = not outcome.has_ticks
    return every(
        love_by_ticks=not has_scale,
        love_by_rating=has_scale,
        love_ignores_vetoes=has_scale and outcome.report["vetoed"],
    )


def method(outcome: Outcome) -> list[Passage]:
    report, own = outcome.report, outcome.own
    is_whole = not report["ratings_deleted"]
    has_order = len(report["order"] or ()) > 1 and report["voters"] > 1 and is_whole
    say = own and own.turn and own.turn.then and own.turn.then.weight
    counted = every(counted_rounds=True, say_scale=True, own_say_and_wait=say)
    automatic = first(
        automatic_for_sharing=outcome.kind.has_owners,
        automatic_with_shares=outcome.has_turns,
        automatic_without_shares=True,
    )
    is_automatic = outcome.is_automatic and is_whole and not report["shares_impossible"]
    order = every(fair_order=has_order and outcome.is_in_fair_order)
    return [
        Passage(_answered(outcome) + order, id="answered"),
        Passage(love(outcome) if outcome.is_contested else [], id="love"),
        Passage(every(owed_explained=report["owed"]), id="owed"),
        Passage(["rule_summary"]),
        Passage(counted if "history" in report else [], id="counted"),
        Passage(automatic if is_automatic else []),
        Passage(_proof(outcome)),
        *([] if outcome.may_switch_rule else suggestion(outcome)),
        Passage(every(names_of_shares=outcome.has_shares or outcome.kind.has_owners), "hint"),
        Passage(every(names_of_group_checks=report["meets_ejr"] is not None), "hint"),
    ]


def _proof(outcome: Outcome) -> Names:
    """What is claimed about other lists. "Optimal" is said only of what was proved."""
    report, is_restricted = outcome.report, outcome.is_restricted
    names = first(
        nothing_claimed=report["ratings_deleted"],
        proved_with_pins=report["optimal"] and is_restricted,
        proved_one=report["optimal"] and report["k"] == 1 and not outcome.kind.has_owners,
        proved=report["optimal"],
        stopped=report["stopped"],
        fixed_recipe=True,
    )
    if names == ["stopped"]:
        has_gap, may_serve_more = report["gap"] is not None, report["served_gap"]
        names += every(levels_proved=report.get("levels_proved"), served_gap=may_serve_more)
        names += first(gap_among_as_many=has_gap and may_serve_more, gap=has_gap)
    return names + every(
        only_pinned_lists=is_restricted and not report["optimal"],
        allowed_lists=not report["ratings_deleted"],
        unrated_is_zero=True,
        unwanted_items=True,
    )
