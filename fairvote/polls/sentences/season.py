"""What a member is told of taking turns: on their ballot, in a result, and for next time."""

from fairvote.polls.policy import Viewer
from fairvote.polls.presenters.member_card import Card
from fairvote.polls.presenters.season import Pause, Say

from .choosing import Names, Passage, every, first


def say_on_ballot(say: Say | Pause | None) -> list[Passage]:
    if not isinstance(say, Say):
        return [Passage([say], "warning", "say")] if say else []
    place, is_new = say.place, not say.own.rounds
    is_inexact = say.among.has_absences or say.among.deleted
    if place == "secret":
        names = first(own_say=say.weight, say_of_newcomer=is_new, missed_rounds=True)
        return [Passage([*names, "say_scale"], "warning", "say")]
    names = every(say_counts_more=place == "more", say_counts_less=place == "less") + first(
        counted_fewer_picks=place == "more" and is_inexact,
        had_fewer_picks=place == "more",
        counted_more_picks=place == "less" and is_inexact,
        had_more_picks=place == "less",
        say_is_equal=place == "equal",
        say_of_newcomer=place == "new",
        say_is_average=True,
    )
    names += every(others_count_more_too=place == "more") + first(
        deleted_rounds=say.has_deleted, missed_rounds=say.among.has_absences and not is_new
    )
    return [Passage(names, "notice" if place == "more" else "warning", "say")]


def whose_turn(card: Card) -> list[Passage]:
    """What the earlier rounds did for the member. A turn is named only where it decided."""
    outcome, then, got = card.outcome, card.turn and card.turn.then, card.shares["utility"]
    otherwise = card.shares["utility_under"].get("without_history", got)
    if not (then and outcome.without_history) or otherwise == got:
        return []
    if otherwise < got:
        is_turn = outcome.was_a_turn and bool(card.loved)
        names = first(
            own_turn_by_say=is_turn and then.place == "more",
            own_turn_by_wait=is_turn and then.has_waited_longest,
            history_helped_you=True,
        )
    else:
        is_turn = outcome.was_a_turn and then.place not in ("secret", "more")
        names = first(
            their_turn_by_say=is_turn and then.place == "less",
            their_turn_by_wait=is_turn and then.own.waited < then.among.longest_wait,
            history_helped_others=True,
        )
    return [Passage(names, "turn")]


def promise(card: Card) -> Names:
    """What the next rounds hold for a member who loved none of the picks."""
    if card.loved or not (card.turn and card.turn.next):
        return []
    place, is_one = card.turn.next.place, card.outcome.report["k"] == 1
    say = first(
        next_say_times=place == "more",
        next_say_kept=place == "secret",
        next_say_equal=place == "equal",
        next_say_less=place == "less",
        next_say_average=True,
    )
    return every(was_away=card.turn.was_away) + say + first(certain=is_one, certain_at_k=True)


def next_time(card: Card) -> list[Passage]:
    """What the next round holds for a member who gets no `promise`."""
    if not card.turn or promise(card):
        return []
    place = card.turn.next and card.turn.next.place
    names = first(
        next_say_more=place == "more",
        next_say_less=place == "less",
        no_say_earned=not card.loved and card.outcome.turns.are_off,
    )
    return [Passage(names, "next-time")]


def whose_rounds(viewer: Viewer) -> Names:
    """Whose figures the group's history shows."""
    return first(you_see_public_rounds=viewer.member, members_see_public_rounds=True)
