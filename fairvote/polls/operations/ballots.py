"""Reading and writing one member's ballot."""

from collections.abc import Mapping

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from fairvote.polls.models import Good, Member, Poll
from fairvote.polls.models.ballot_sql import ballot_lines, mark_seat, put_ratings
from fairvote.polls.models.locks import Refused, while_open
from fairvote.polls.scales import figure, steps_in

from .nominations import start_rating_if_due

Changes = Mapping[int, float | None]
"""Good's id -> rating as people read it, or None to leave that good unrated."""


def read_ballot(poll: Poll, member: Member) -> dict[int, float]:
    return {
        line.good_id: figure(line.steps, poll.unit)
        for line in ballot_lines(poll, member)
        if line.steps is not None and not line.is_withdrawn
    }


def save_ratings(
    poll: Poll, member: Member, changes: Changes, *, by_organizer: bool = False
) -> None:
    """Change the given ratings and keep the rest.

    A ballot that was loaded earlier may rate a good that is now withdrawn. That rating is kept
    with the good's others, and counts if it is restored.
    """
    with while_open(poll):
        _mark(poll, member, finished=None, by_organizer=by_organizer or None)
        _write(poll, member, changes)


def finish_ballot(
    poll: Poll, member: Member, changes: Changes, *, by_organizer: bool = False
) -> None:
    """As `save_ratings`, and tell the organizer that this member is done.

    A member who finishes a ballot that the organizer entered makes it their own.
    """
    with while_open(poll):
        _mark(poll, member, finished=True, by_organizer=by_organizer)
        _write(poll, member, changes)


def replace_ballot(
    poll: Poll, member: Member, ratings: Changes, *, by_organizer: bool = False
) -> None:
    """As `finish_ballot`, but every good on the ballot that is not given becomes unrated."""
    with while_open(poll):
        _mark(poll, member, finished=True, by_organizer=by_organizer)
        for good in poll.goods.filter(status=Good.Status.WITHDRAWN):
            if good.pk in ratings:
                message = _("“%(name)s” has been withdrawn, so it cannot be rated.")
                raise ValidationError({"ratings": message % {"name": good.name}})
        own = member.valuations.filter(good__poll=poll)
        own.exclude(good__status=Good.Status.WITHDRAWN).delete()
        _write(poll, member, ratings)


def _mark(poll: Poll, member: Member, *, finished: bool | None, by_organizer: bool | None) -> None:
    start_rating_if_due(poll)
    if poll.is_nominating:
        raise Refused(_("The poll is still taking nominations, so the rating has not started."))
    if not mark_seat(poll, member, finished=finished, by_organizer=by_organizer):
        raise Refused(_("%(name)s is not in this poll.") % {"name": member.name})


def _write(poll: Poll, member: Member, changes: Changes) -> None:
    _validate(poll, {line.good_id: line.name for line in ballot_lines(poll, member)}, changes)
    if cleared := [good for good, value in changes.items() if value is None]:
        member.valuations.filter(good__in=cleared).delete()
    steps = {good: round(value * poll.unit) for good, value in changes.items() if value is not None}
    put_ratings(member, steps)


def _validate(poll: Poll, names: Mapping[int, str], changes: Changes) -> None:
    for good, value in changes.items():
        if good not in names:
            raise ValidationError({"ratings": _("This poll has no item %(id)d.") % {"id": good}})
        if value is None:
            continue
        if not 0 <= value <= poll.top_rating:
            message = _("Rate “%(name)s” from 0 to %(top)s.")
        elif steps_in(value, poll.unit) is None:
            message = _("Rate “%(name)s” in steps of %(step)s.")
        else:
            continue
        scale = {"name": names[good], "top": poll.top_rating, "step": poll.rating_step}
        raise ValidationError({"ratings": message % scale})
