"""Changing a poll's settings after it was created."""

from collections.abc import Iterator

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from allocation.rules import RULES
from fairvote.polls.models import Poll, Result, Valuation
from fairvote.polls.snapshot import take_snapshot

from .closing import close_poll
from .state import Refused, locked, save_change


def rule_problems(rule: str) -> Iterator[str]:
    if rule not in RULES:
        yield _("Choose one of: %(choices)s.") % {"choices": ", ".join(RULES)}


def change_rule(poll: Poll, rule: str) -> None:
    """A closed poll stays closed, and its ratings are solved again under the new rule."""
    if problems := list(rule_problems(rule)):
        raise ValidationError({"rule": problems})
    with locked(poll):
        if rule == poll.rule:
            return
        poll.rule = rule
        poll.rule_changed_late |= _ratings_could_be_seen(poll)
        if not poll.is_open:
            poll.result = Result.objects.create(poll=poll, snapshot=take_snapshot(poll))
        save_change(poll, "rule", "rule_changed_late", "result")
    if not poll.is_open:
        close_poll(poll)


def change_privacy(poll: Poll, *, ratings_public: bool, live_results: bool) -> None:
    """Showing less is always allowed. Showing more is not, once anyone can have opened a ballot.

    A ballot that is open on someone's phone goes on making the promise that it was loaded with,
    so it would not be enough that nobody has rated yet.
    """
    with locked(poll):
        shows_more = ratings_public > poll.ratings_public or live_results > poll.live_results
        if shows_more and poll.group.members.exists():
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
