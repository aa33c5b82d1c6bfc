"""Starting a group's next poll from an earlier one, and choosing which earlier rounds count."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext

from fairvote.languages.wording import grouped
from fairvote.polls.item_draft import ItemDraft
from fairvote.polls.kinds import KINDS, QuotaEntry
from fairvote.polls.kinds.quota_checks import checks_quotas
from fairvote.polls.limits import MAX_NAME_LENGTH, MAX_POLLS
from fairvote.polls.models import Good, Group, Poll, Seat
from fairvote.polls.models.locks import Refused, count_change, group_locked, locked
from fairvote.polls.seasons import this_season
from fairvote.polls.validation import check, choice_problems, new_name_problems

from .carried_ratings import Copies, carry, copied_ahead, copy_of
from .closing import check_room, settle, settle_group
from .items import revise_items
from .secret_ballots import SECRET, STAYS_SECRET, make_secret, secrecy_problems
from .settings import SETTINGS, TERMS, shows_more


class Keep(models.TextChoices):
    UNPICKED = "unpicked", gettext_lazy("The items not yet picked")
    ALL = "all", gettext_lazy("All the items again")
    NONE = "none", gettext_lazy("None of them")


@dataclass(frozen=True, kw_only=True)
class RoundDraft:
    """The next round before it is stored. A setting that is left out stays as it was."""

    title: str
    rule: str | None = None
    k: int | None = None
    budget: int | None = None
    currency: str | None = None
    quotas: Sequence[QuotaEntry] | None = None
    keep: str = Keep.UNPICKED
    items: Sequence[ItemDraft] = ()
    carry_ratings: bool = True
    nominations: bool | None = None
    #: A new name for the group, which until now was named after its first poll.
    group_name: str = ""
    ratings_public: bool | None = None
    live_results: bool | None = None
    secret_ballots: bool | None = None


def start_next_round(poll: Poll, draft: RoundDraft) -> Poll:
    """Start the round after a closed poll. A poll has only one, so a second call returns it.

    Withdrawn items, pins, vetoes and the deadline are left behind.
    """
    check(title=new_name_problems([draft.title]))
    is_renamed = draft.group_name not in ("", poll.group.name)
    check(group_name=new_name_problems([draft.group_name]) if is_renamed else ())
    check(keep=choice_problems(draft.keep, Keep.values))
    check(rule=KINDS[poll.kind].rule_problems(draft.rule) if draft.rule else ())
    settle(poll)
    with ratings_for_next_round(poll, draft) as ahead:
        return add_round(poll, draft, ahead)


def ratings_for_next_round(poll: Poll, draft: RoundDraft) -> AbstractContextManager[Copies | None]:
    """Enter this before the lock, and give its value to `add_round`."""
    is_due = poll.result_id and not Poll.objects.filter(previous=poll).exists()
    return copied_ahead(
        poll, kept_goods(poll, draft.keep) if is_due and draft.carry_ratings else []
    )


@checks_quotas
def add_round(poll: Poll, draft: RoundDraft, ahead: Copies | None) -> Poll:
    with locked(poll):
        if started := Poll.objects.filter(previous=poll).first():
            return started
        if poll.result is None or poll.result.summary is None:
            raise Refused(_("The next round can start once this poll has its result."))
        privacy = _privacy_after(poll, draft)
        if privacy.pop("secret_ballots"):
            make_secret(poll.group)
        # Unless told otherwise, a round that is given items of its own goes straight to the rating.
        nominations = (
            poll.nominations and not draft.items if draft.nominations is None else draft.nominations
        )
        check(nominations=KINDS[poll.kind].nomination_problems(nominations))
        own = {
            "nominations": nominations,
            "is_nominating": nominations,
            "rule": draft.rule or poll.rule,
        }
        schedule = poll.schedule and poll.schedule | {"goes_on": True}
        kept = kept_goods(poll, draft.keep)
        carries = draft.carry_ratings and bool(kept)
        if carries and shows_more(poll, **privacy):
            message = _(
                "These ratings were given on a promise of more privacy. Keep the privacy settings "
                "as they were, or start without the earlier ratings."
            )
            raise ValidationError({"carry_ratings": message})
        new = _new_poll(poll, title=draft.title, previous=poll, schedule=schedule, **own, **privacy)
        if draft.group_name:
            new.group.name = draft.group_name
            new.group.save(update_fields=["name"])
        if carries:
            carry(poll, new, kept, ahead)
        else:
            Good.objects.bulk_create(copy_of(good, new) for good in kept)
        terms = {name: getattr(draft, name) for name in TERMS}
        revise_items(new, add=draft.items, **terms)
        if not carries:
            new.goods.update(added_in=0)  # On a blank ballot, no item is newer than another.
        return new


def _privacy_after(poll: Poll, draft: RoundDraft) -> dict[str, bool]:
    is_secret = poll.group.secret_ballots
    check(secret_ballots=[str(STAYS_SECRET)] if is_secret and draft.secret_ballots is False else [])
    usual = SECRET if is_secret or draft.secret_ballots else vars(poll)
    privacy = {
        name: usual[name] if (wish := getattr(draft, name)) is None else wish for name in SECRET
    }
    check(secret_ballots=secrecy_problems(**privacy))
    return privacy


def duplicate_poll(poll: Poll) -> Poll:
    """Create an open poll in the same group, with the same items and settings and no ratings."""
    with locked(poll):
        title = Truncator(
            pgettext("name to store", "Copy of %(title)s") % {"title": poll.title}
        ).chars(MAX_NAME_LENGTH)
        new = _new_poll(
            poll, title=title, nominations=poll.is_nominating, is_nominating=poll.is_nominating
        )
        Good.objects.bulk_create(copy_of(good, new, good.status) for good in poll.goods.on_ballot())
        check_room(new, members=new.seats.count())
        return new


def set_carry_over(group: Group, *, carry_over: bool) -> None:
    """Choose whether rounds count the earlier ones. It holds for every round that is still open."""
    settle_group(group)
    with group_locked(group):
        group.carry_over = carry_over
        group.save(update_fields=["carry_over"])
        count_change(group)


def start_season(group: Group) -> None:
    """Let everyone start level. A season in which no round has closed is fresh already."""
    settle_group(group)
    with group_locked(group):
        if this_season(group).exists():
            group.season, group.season_started_at = group.season + 1, timezone.now()
            group.save(update_fields=["season", "season_started_at"])
            count_change(group)


def kept_goods(poll: Poll, keep: str) -> list[Good]:
    """The goods of a closed poll that would go on to its next round."""
    if keep == Keep.NONE or (keep == Keep.UNPICKED and KINDS[poll.kind].has_owners):
        return []
    summary = poll.result and poll.result.summary
    picked = set(summary["picks"]) if summary and keep == Keep.UNPICKED else set()
    return [good for good in poll.goods.on_ballot() if str(good) not in picked]


def _new_poll(poll: Poll, **fields: object) -> Poll:
    if poll.group.polls.count() >= MAX_POLLS:
        message = _("A group can have %(limit)s polls. Delete an old one first.")
        raise Refused(message % {"limit": grouped(MAX_POLLS)})
    inherited = {each.name: getattr(poll, each.name) for each in SETTINGS if each.inherited}
    secrecy = SECRET if poll.group.secret_ballots else {}
    new = Poll.objects.create(group=poll.group, **inherited | fields | secrecy)
    Seat.objects.bulk_create(Seat(poll=new, member=member) for member in poll.group.members.all())
    return new
