"""Rounds that start by themselves on a rhythm, and stop when nobody comes."""

from contextlib import suppress
from datetime import datetime, timedelta

from django.core.exceptions import ValidationError
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from fairvote.languages.choice import offered
from fairvote.languages.wording import is_english
from fairvote.polls.kinds import KINDS
from fairvote.polls.kinds.quota_checks import checks_quotas
from fairvote.polls.models import Group, Poll, Valuation
from fairvote.polls.models.locks import Refused, group_locked
from fairvote.polls.rhythm import DAYS, Rhythm
from fairvote.polls.round_titles import next_title
from fairvote.polls.validation import check, name_problems

from .carried_ratings import Copies, Outdated
from .closing import reopen_poll
from .dates import checked_rhythm
from .rounds import Keep, RoundDraft, add_round, kept_goods, ratings_for_next_round

# A round closes at least this long before the next starts, so that its result is there by then.
PAUSE = timedelta(hours=1)


def set_rhythm(group: Group, first: datetime, every: str, time_zone: str, days: int) -> None:
    """Start a round on each date of this rhythm, and close it so many days later."""
    rhythm = checked_rhythm(first, every, time_zone)
    message = _("Choose from 1 to %(limit)d.") % {"limit": DAYS[every]}
    check(days=[] if 1 <= days <= DAYS[every] else [message])
    # A worker has no reader, so it names the rounds in the language of whoever set the rhythm.
    stored = rhythm.to_json() | ({} if is_english() else {"language": translation.get_language()})
    with group_locked(group):
        group.rhythm, group.round_days, group.rhythm_is_new = stored, days, True
        group.next_round_at = next(rhythm.dates(timezone.now()))
        group.save(update_fields=["rhythm", "round_days", "rhythm_is_new", "next_round_at"])


def stop_rhythm(group: Group) -> None:
    with group_locked(group):
        group.rhythm, group.round_days, group.next_round_at = None, 0, None
        group.save(update_fields=["rhythm", "round_days", "next_round_at"])


def start_due_rounds() -> None:
    """For the workers. Dates that passed while the server was down give one round, not several."""
    for group in Group.objects.filter(next_round_at__lte=timezone.now()):
        with suppress(Refused, ValidationError, Poll.DoesNotExist):
            last = group.polls.latest("pk")
            if not _is_being_solved(last):
                with translation.override(offered((group.rhythm or {}).get("language"))):
                    draft = _draft_after(last)
                with ratings_for_next_round(last, draft) as ahead:
                    _start_due_round(group, last, draft, ahead)


@checks_quotas
def _start_due_round(group: Group, seen: Poll, draft: RoundDraft, ahead: Copies | None) -> None:
    with group_locked(group):
        now, last = timezone.now(), group.polls.latest("pk")
        is_same = (last.pk, last.result_id) == (seen.pk, seen.result_id)
        if (
            not group.next_round_at
            or group.next_round_at > now
            or not is_same
            or _is_being_solved(last)
        ):
            return
        rhythm = Rhythm.from_json(group.rhythm)
        group.next_round_at = following = next(rhythm.dates(now))
        ends = min(now + timedelta(days=group.round_days), following - PAUSE)
        # While a round is still open, this date is passed over. So is one that is nearly over.
        if not last.is_open and ends - now > PAUSE:
            is_wanted = group.rhythm_is_new or _anyone_came(last)
            if not (is_wanted and _start_after(last, draft, ahead, ends, rhythm.time_zone)):
                group.next_round_at = None
            group.rhythm_is_new = False
        group.save(update_fields=["rhythm_is_new", "next_round_at"])


def _is_being_solved(poll: Poll) -> bool:
    if poll.result:
        return poll.result.summary is None and not poll.result.has_failed
    # The worker closes overdue polls first, so this lasts only if the deadline has just passed.
    return poll.deadline is not None and timedelta(0) <= timezone.now() - poll.deadline < timedelta(
        minutes=1
    )


def _anyone_came(poll: Poll) -> bool:
    """Ratings that were only carried over show nobody."""
    touched = poll.seats.filter(carried_over=False).values("member")
    return (
        bool(poll.result) and Valuation.objects.filter(good__poll=poll, member__in=touched).exists()
    )


def _draft_after(last: Poll) -> RoundDraft:
    has_enough = len(kept_goods(last, Keep.UNPICKED)) > (last.k or 1) or last.nominations
    keep = Keep.UNPICKED if has_enough and not KINDS[last.kind].repeats_items else Keep.ALL
    return RoundDraft(title=next_title(last.title, last.created_at), keep=keep)


def _start_after(
    last: Poll, draft: RoundDraft, ahead: Copies | None, ends: datetime, zone: str
) -> bool:
    """A round that ended without a result is opened again, since no other can follow it."""
    poll, now = last, timezone.now()
    try:
        if last.result:
            check(title=name_problems([draft.title]))
            poll = add_round(last, draft, ahead)
        else:
            reopen_poll(poll)
    except Outdated:
        raise  # The next sweep tries again.
    except (Refused, ValidationError):
        return False
    halfway = now + (ends - now) / 2
    poll.deadline, poll.time_zone = ends.replace(second=0, microsecond=0), zone
    poll.rating_starts = halfway.replace(second=0, microsecond=0) if poll.is_nominating else None
    poll.save(update_fields=["deadline", "time_zone", "rating_starts"])
    return True
