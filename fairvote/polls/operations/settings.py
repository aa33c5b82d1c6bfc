"""Changing a poll's settings after it was created."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from allocation.rules import RULES
from fairvote.polls.models import Poll, Valuation
from fairvote.polls.models.locks import Refused, locked, save_change, while_open
from fairvote.polls.validation import check, name_problems

from .closing import close_poll, refreeze, settle


def rule_problems(rule: str) -> Iterator[str]:
    if rule not in RULES:
        yield _("Choose one of: %(choices)s.") % {"choices": ", ".join(RULES)}


def change_rule(poll: Poll, rule: str) -> None:
    """A closed poll stays closed, and its ratings are solved again under the new rule."""
    check(rule=rule_problems(rule))
    settle(poll)
    with locked(poll):
        if rule == poll.rule:
            return
        poll.rule = rule
        poll.rule_changed_late |= _ratings_could_be_seen(poll)
        if poll.result:
            refreeze(poll, poll.result)
        save_change(poll, "rule", "rule_changed_late")
    if poll.result_id:
        close_poll(poll)


def rename_poll(poll: Poll, title: str) -> None:
    check(title=name_problems([title]))
    with locked(poll):
        poll.title = title
        save_change(poll, "title")


def allow_suggestions(poll: Poll, *, allowed: bool) -> None:
    with while_open(poll):
        poll.allows_suggestions = allowed
        poll.save(update_fields=["allows_suggestions"])


def shows_more(poll: Poll, *, ratings_public: bool, live_results: bool) -> bool:
    return ratings_public > poll.ratings_public or live_results > poll.live_results


def change_privacy(poll: Poll, *, ratings_public: bool, live_results: bool) -> None:
    """Showing less is always allowed. Showing more is not, once anyone can have opened a ballot.

    A ballot that is open on someone's phone goes on making the promise that it was loaded with,
    so it would not be enough that nobody has rated yet.
    """
    with locked(poll):
        more = shows_more(poll, ratings_public=ratings_public, live_results=live_results)
        # A stored result can hold the ratings of members who have been removed since.
        if more and (poll.seats.exists() or poll.results.exists()):
            raise Refused(
                _(
                    "Nothing was changed. Members have already been told who can see their "
                    "ratings, so this poll cannot show more than that."
                )
            )
        poll.ratings_public, poll.live_results = ratings_public, live_results
        save_change(poll, "ratings_public", "live_results")


def _ratings_could_be_seen(poll: Poll) -> bool:
    """The organizer can download the ratings at any time, and old results outlast their ratings."""
    return Valuation.objects.filter(good__poll=poll).exists() or poll.results.exists()
