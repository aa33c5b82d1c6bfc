"""Reading and writing one member's ballot."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from fairvote.polls.models import Member, Poll
from fairvote.polls.models.ballot_sql import (
    Item,
    Marks,
    Rating,
    StoredBallot,
    read_ballots,
    read_items,
    write_ballots,
)
from fairvote.polls.models.group_commit import GroupCommit
from fairvote.polls.models.locks import Refused, lock_for_rating, while_open
from fairvote.polls.policy import ORGANIZER, sees_ratings
from fairvote.polls.scales import figure, steps_in
from fairvote.throttle.limiter import now_ms

from .nominations import start_rating_if_due

Changes = Mapping[int, float | None]
"""Good's id -> rating as people read it, or None to leave that good unrated."""


@dataclass(frozen=True)
class Saved:
    """A ballot as a save has left it."""

    #: As `read_ballot` gives them.
    ratings: dict[int, float]
    items: Mapping[int, Item]


@dataclass(frozen=True)
class _Save:
    member: Member
    changes: Changes
    by_organizer: bool
    tapped_at: Mapping[int, int] = field(default_factory=dict)
    token: str | None = None
    finishes: bool = False
    replaces: bool = False


_saves = GroupCommit[_Save, Saved]()


def read_ballot(poll: Poll, member: Member) -> dict[int, float]:
    """The ratings of the goods that are not withdrawn."""
    own = member.valuations.filter(good__in=poll.goods.on_ballot()).order_by("good_id")
    return {good: figure(steps, poll.unit) for good, steps in own.values_list("good_id", "value")}


def save_ratings(
    poll: Poll,
    member: Member,
    changes: Changes,
    *,
    by_organizer: bool = False,
    tapped_at: Mapping[int, int] | None = None,
    token: str | None = None,
) -> Saved:
    """Change the given ratings and keep the rest.

    `tapped_at` says when a change was made, in milliseconds since 1970, and is now by default. A
    change is passed over if that rating has been changed or removed since. With `token`, the save
    is refused unless that is still the member's own.

    A ballot that was loaded earlier may rate a good that is now withdrawn. That rating is kept
    with the good's others, and counts if it is restored.
    """
    return _save(poll, _Save(member, changes, by_organizer, tapped_at or {}, token))


def finish_ballot(
    poll: Poll, member: Member, changes: Changes, *, by_organizer: bool = False
) -> Saved:
    """As `save_ratings`, and tell the organizer that this member is done.

    A member who finishes a ballot that the organizer entered makes it their own.
    """
    return _save(poll, _Save(member, changes, by_organizer, finishes=True))


def replace_ballot(
    poll: Poll, member: Member, ratings: Changes, *, by_organizer: bool = False
) -> Saved:
    """As `finish_ballot`, but every good on the ballot that is not given becomes unrated."""
    return _save(poll, _Save(member, ratings, by_organizer, finishes=True, replaces=True))


def check_organizer_may_open(poll: Poll) -> None:
    """Refuse unless the organizer may read and enter members' ballots."""
    if not sees_ratings(ORGANIZER, poll):
        raise Refused(_("The ballots are secret, so only a member can see or enter their ratings."))


def _save(poll: Poll, save: _Save) -> Saved:
    if save.by_organizer:
        check_organizer_may_open(poll)
    return _saves.run(poll.pk, save, partial(_save_together, poll))


def _save_together(poll: Poll, saves: Sequence[_Save]) -> list[Saved]:
    with transaction.atomic():
        if not lock_for_rating(poll):
            _start_rating_or_refuse(poll)
        items, before = read_items(poll), read_ballots(poll, {save.member.pk for save in saves})
        after, answers = dict(before), []
        for save in saves:
            old = after.get(save.member.pk)
            if old is None or save.token not in (None, old.token):
                raise Refused(_("%(name)s is not in this poll.") % {"name": save.member.name})
            _validate(poll, items, save)
            after[save.member.pk] = ballot = _apply(poll, items, save, old)
            ratings = {
                good: figure(rating.steps, poll.unit)
                for good, rating in sorted(ballot.ratings.items())
                if not items[good].is_withdrawn
            }
            answers.append(Saved(ratings, items))
        write_ballots(poll, before, after)
    return answers


def _start_rating_or_refuse(poll: Poll) -> None:
    with while_open(poll):
        start_rating_if_due(poll)
        if poll.is_nominating:
            raise Refused(_("The poll is still taking nominations, so the rating has not started."))


def _apply(poll: Poll, items: Mapping[int, Item], save: _Save, old: StoredBallot) -> StoredBallot:
    now, changes = now_ms(), save.changes
    if save.replaces:
        changes = {good: changes.get(good) for good, item in items.items() if not item.is_withdrawn}
    ratings, cleared_at = dict(old.ratings), old.marks.cleared_at
    for good, value in changes.items():
        at = min(save.tapped_at.get(good, now), now)
        last = old.ratings[good].rated_at if good in old.ratings else old.marks.cleared_at
        if at < (last or 0) <= now:  # A time in the future means that the clock was set back.
            continue
        if value is None:
            ratings.pop(good, None)
            cleared_at = max(at, min(cleared_at or 0, now))
        else:
            ratings[good] = Rating(round(value * poll.unit), at)
    if save.tapped_at and (ratings, cleared_at) == (old.ratings, old.marks.cleared_at):
        return old  # Every tap was late or a repeat, so it says nothing about whose ballot this is.
    marks = Marks(
        finished=save.finishes or old.marks.finished,
        carried_over=False,
        entered_by_organizer=save.by_organizer
        or (old.marks.entered_by_organizer and not save.finishes),
        cleared_at=cleared_at,
    )
    return StoredBallot(old.token, marks, ratings)


def _validate(poll: Poll, items: Mapping[int, Item], save: _Save) -> None:
    for good, value in save.changes.items():
        if good not in items:
            raise ValidationError({"ratings": _("This poll has no item %(id)d.") % {"id": good}})
        if save.replaces and items[good].is_withdrawn:
            message = _("“%(name)s” has been withdrawn, so it cannot be rated.")
        elif value is None:
            continue
        elif not 0 <= value <= poll.top_rating:
            message = _("Rate “%(name)s” from 0 to %(top)s.")
        elif steps_in(value, poll.unit) is None:
            message = _("Rate “%(name)s” in steps of %(step)s.")
        else:
            continue
        scale = {"name": items[good].name, "top": poll.top_rating, "step": poll.rating_step}
        raise ValidationError({"ratings": message % scale})
