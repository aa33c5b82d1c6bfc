"""What one member's card tells them. Each claim rests on that member's audit."""

from fairvote.polls.presenters.member_card import Card

from .choosing import Names, Passage, every, first


def blank_card(card: Card) -> Names:
    """Why the card has no figures, if it has none."""
    outcome, is_indifferent = card.outcome, card.shares["indifferent"]
    gets_nothing = not card.shares["personal_best"]
    return first(
        rated_only_withdrawn=is_indifferent
        and card.member["id"] in outcome.circumstances.rated_withdrawn,
        no_ratings_left=not card.answered and outcome.report["ratings_deleted"],
        did_not_rate=not card.answered,
        rated_nothing=is_indifferent,
        nothing_affordable=gets_nothing and outcome.budget and not outcome.is_restricted,
        nothing_allowed=gets_nothing,
    )


def card_lead(card: Card) -> Names:
    if card.loved:
        return first(favorite_vetoed=card.loves_by_default, loves=True)
    is_one, has_scale = len(card.picks) == 1, not card.outcome.has_ticks
    return every(loves_nothing=True) + first(
        rated_the_pick=card.best_rating and is_one,
        best_of_the_picks=card.best_rating,
        rated_the_pick_zero=has_scale and is_one,
        rated_all_picks_zero=has_scale and card.picks,
    )


def owed(card: Card) -> Names:
    report, shares = card.outcome.report, card.shares
    if report["meets_ejr"] is None:
        return first(owed_a_total=card.has_turns, owed_no_share=not card.loved)
    takes_turns = "history" in report or (card.turn and card.turn.next)
    claim = report["unrepresented"] if shares["unrepresented"] else None
    return every(
        owed_loved_picks=shares["loved_due"],
        owed_more=shares["loved_picks"] < shares["loved_due"],
        owed_nothing_alone=not (shares["loved_due"] or claim or takes_turns),
        owed_with_others=claim and claim["members"] not in (None, 1),
        owed_these=card.owed_picks,
    )


def totals(card: Card) -> Names:
    outcome = card.outcome
    return every(what_you_get=True, choosing_alone=True) + first(
        only_alone_is_pinned=outcome.is_restricted and outcome.has_shares and not outcome.budget,
        alone_is_pinned_too=outcome.is_restricted,
    )


def claims(card: Card) -> list[Passage]:
    """The member's envy where things are shared out, and their two shares."""
    envy = [_envy(card)] if card.outcome.kind.has_owners else []
    return envy + ([_share(card), _slice(card)] if card.has_shares else [])


def _envy(card: Card) -> Passage:
    if not card.envy:
        return Passage(["envies_nobody"], "met")
    if card.shares["meets_ef1"]:
        return Passage(["envies_one_item", "envy_explained"], "near")
    return Passage(["envies_more", "envy_explained"], "missed")


def _share(card: Card) -> Passage:
    is_met = card.shares["meets_rrs"]
    names = every(
        share_met=is_met,
        share_missed=not is_met,
        share_explained=True,
        share_ignores_pins=card.outcome.is_restricted,
        share_ignores_terms=True,
    )
    return Passage(names, "met" if is_met else "missed")


def _slice(card: Card) -> Passage:
    outcome, report, shares = card.outcome, card.outcome.report, card.shares
    is_free = outcome.kind.takes_pins and not (outcome.is_restricted or report.get("quotas"))
    names = first(
        slice_met=shares["meets_prop"], slice_near=shares["meets_prop1"], slice_missed=True
    ) + every(
        slice_explained=True,
        swap=shares["swap"],
        any_list_is_as_near=shares["swap"] and is_free and report["k"] == report["voters"],
        slice_not_promised=not shares["meets_prop"],
    )
    tone = "met" if shares["meets_prop"] else "near" if shares["meets_prop1"] else "missed"
    return Passage(names, tone)


def badge(card: Card) -> list[Passage]:
    """How the member fares, in a list of everyone."""
    shares = card.shares
    is_short = (
        shares["loved_picks"] < shares["loved_due"]
        or shares["unrepresented"]
        or (card.outcome.is_contested and not shares["meets_rrs"])
    )
    if shares["indifferent"]:
        name, tone = "badge_no_preference" if card.answered else "badge_no_ratings", "badge"
    elif not shares["loved_picks"]:
        name, tone = "badge_loves_nothing", "badge bad"
    elif not card.outcome.kind.has_owners:
        name, tone = ("badge_short", "badge bad") if is_short else ("badge_loves", "badge good")
    elif not shares["meets_ef1"]:
        name, tone = "badge_envy", "badge bad"
    else:
        name, tone = ("badge_some_envy", "badge") if card.envy else ("badge_no_envy", "badge good")
    return [Passage([name], tone)]
