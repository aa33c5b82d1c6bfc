"""Items that members add: nominations before the rating starts, and suggestions after."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from difflib import SequenceMatcher

from django.core.exceptions import ValidationError
from django.db import connection
from django.db.models import F
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from fairvote.polls.item_draft import DETAILS, ItemDraft, ItemEdit
from fairvote.polls.kinds.quota_checks import NeedsSearch, checks_quotas, without_searching
from fairvote.polls.limits import MAX_SUGGESTIONS
from fairvote.polls.models import Good, Member, Poll
from fairvote.polls.models.locks import Refused, locked, save_change, while_open
from fairvote.polls.pasted_items import with_link_apart
from fairvote.polls.validation import name_key

from .items import revise_items

# Names that have this part of their letters in common, in order, are pointed out as alike.
ALIKE = 0.85
MOST_ALIKE = 3
ROUNDS_RECALLED = 50


def suggest_item(poll: Poll, member: Member, item: ItemDraft) -> Good:
    """Put a member's nomination or suggestion on the list. The organizer can withdraw it."""
    item = _named(item)
    start_rating_if_due(poll)
    good = _suggest(poll, member, item)
    start_rating_if_due(poll)
    return good


@checks_quotas
def _suggest(poll: Poll, member: Member, item: ItemDraft) -> Good:
    with while_open(poll):
        is_wanted = poll.is_nominating or poll.allows_suggestions
        if not is_wanted or not poll.seats.filter(member=member.pk).exists():
            over = _("The nominations are over, and the rating has started.")
            raise Refused(over if poll.nominations else _("This poll takes no suggestions."))
        _check_room(poll, member)
        for gone in poll.goods.filter(status=Good.Status.WITHDRAWN):
            if name_key(str(gone)) == name_key(str(item)):
                message = _("“%(name)s” was withdrawn. Only the organizer can restore it.")
                raise ValidationError({"items": message % {"name": gone}})
        if item.question and not poll.goods.on_ballot().filter(question=item.question).exists():
            raise ValidationError({"question": _("Choose one of the poll's questions.")})
        [good] = revise_items(poll, add=[item])
        good.suggested_by = member
        good.save(update_fields=["suggested_by"])
    return good


@checks_quotas
def edit_nomination(poll: Poll, member: Member, good: Good, item: ItemDraft) -> None:
    item = _named(item)
    start_rating_if_due(poll)
    with while_open(poll):
        status = _own(poll, member, good).status
        details = {name: getattr(item, name) for name in DETAILS}
        revise_items(poll, edit={good.pk: ItemEdit(**details, status=status)})


def withdraw_nomination(poll: Poll, member: Member, good: Good) -> None:
    """Delete a member's own nomination, which frees its place. Nobody has rated it yet."""
    start_rating_if_due(poll)
    with while_open(poll):
        _own(poll, member, good).delete()


@checks_quotas
def start_rating(poll: Poll, *, k: int | None = None) -> None:
    """End the nominations, perhaps with fewer picks. Doing so again changes nothing."""
    with while_open(poll):
        if not poll.is_nominating:
            return
        running = poll.goods.exclude(status__in=(Good.Status.WITHDRAWN, Good.Status.VETOED)).count()
        if not running:
            raise Refused(_("Nothing has been nominated yet. Add some items, or wait for some."))
        if running < (k or poll.k or 0):
            message = ngettext(
                "Only %(count)d item is on the list, and the poll would pick %(k)d. "
                "Add items, wait for more, or pick fewer.",
                "Only %(count)d items are on the list, and the poll would pick %(k)d. "
                "Add items, wait for more, or pick fewer.",
                running,
            )
            raise Refused(message % {"count": running, "k": k or poll.k})
        poll.is_nominating, poll.rating_starts = False, None
        poll.save(update_fields=["is_nominating", "rating_starts"])
        revise_items(poll, k=k)
        # Nominations are new only beside ratings that were carried over.
        poll.seats.filter(carried_over=False).update(since=poll.revision)


def start_rating_if_due(poll: Poll) -> None:
    """Start the rating once its time has come and there is a real choice. Until then, wait."""
    if not (poll.is_nominating and poll.nominations_are_over and poll.is_open):
        return
    if connection.in_atomic_block:
        # The caller holds the lock. If the limits take a search, a worker starts the rating.
        try:
            with without_searching({}):
                _start_if_due(poll)
        except NeedsSearch:
            poll.refresh_from_db()
    else:
        with suppress(ValidationError):
            _start_if_due(poll)


@checks_quotas
def _start_if_due(poll: Poll) -> None:
    with suppress(Refused), locked(poll):
        if poll.is_nominating and poll.nominations_are_over and not items_wanted(poll):
            with suppress(Refused, ValidationError):  # The limits on categories cannot be met.
                start_rating(poll)
            poll.refresh_from_db()


def start_due_ratings() -> None:
    """For the workers. A poll with too few items is tried once, and again when it gets one."""
    waiting = Poll.objects.open().filter(is_nominating=True, rating_starts__lte=timezone.now())
    for poll in waiting.filter(changed_at__lt=F("rating_starts"), group__purge_at=None):
        start_rating_if_due(poll)
        with suppress(Refused), locked(poll):
            save_change(poll)


def items_wanted(poll: Poll) -> int:
    """How many more items it takes before something can be left out."""
    running = poll.goods.exclude(status__in=(Good.Status.WITHDRAWN, Good.Status.VETOED))
    return max(0, (poll.k or 1) + 1 - running.count())


def similar_items(poll: Poll, item: ItemDraft, *, but: int | None = None) -> list[Good]:
    """Items that may be the same thing: the same link, a subtitle more, or nearly the same name.

    If the list has none, these are the group's earlier picks that may be, as unsaved goods.
    """
    with suppress(ValidationError):
        item = with_link_apart(item)
    listed = poll.goods.on_ballot().filter(question=item.question).exclude(pk=but or 0)
    earlier = poll.group.polls.filter(result__summary__isnull=False).order_by("-pk")
    summaries = earlier.values_list("result__summary", flat=True)[:ROUNDS_RECALLED]
    return _alike(item, listed) or _alike(
        item,
        (
            Good(name=n)
            for n in dict.fromkeys(n for each in filter(None, summaries) for n in each["picks"])
        ),
    )


def _alike(item: ItemDraft, goods: Iterable[Good]) -> list[Good]:
    words, found = _words(item.name), []
    matcher = SequenceMatcher(b=" ".join(words))
    for good in goods:
        matcher.set_seq1(" ".join(others := _words(good.name)))
        same_numbers = [*filter(str.isdigit, words)] == [*filter(str.isdigit, others)]
        is_near = same_numbers and matcher.quick_ratio() >= ALIKE and matcher.ratio() >= ALIKE
        is_main = _words(_main_title(good.name)) == _words(_main_title(item.name))
        if (words and (is_near or is_main)) or (item.link and item.link == good.link):
            found.append(good)
    return found[:MOST_ALIKE]


def _main_title(name: str) -> str:
    return re.split(r"[:(]| [-\N{EN DASH}] | by ", name)[0] or name


def _words(name: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", name_key(name))
    words = re.findall(r"\w+", "".join(char for char in letters if not unicodedata.combining(char)))
    return [word for word in words if word not in ("the", "a", "an")]


def _named(item: ItemDraft) -> ItemDraft:
    try:
        return with_link_apart(item)
    except ValidationError as error:
        raise ValidationError({"name": error.messages}) from None


def _check_room(poll: Poll, member: Member) -> None:
    own = poll.goods.filter(suggested_by=member)
    if poll.is_nominating and own.on_ballot().count() >= poll.nomination_limit:
        message = _("You have nominated %(limit)d, which is the most. Withdraw one to add another.")
        raise Refused(message % {"limit": poll.nomination_limit})
    if own.count() >= MAX_SUGGESTIONS + poll.is_nominating * poll.nomination_limit:
        message = _("You have suggested %(limit)d items, which is the most for one member.")
        raise Refused(message % {"limit": MAX_SUGGESTIONS})


def _own(poll: Poll, member: Member, good: Good) -> Good:
    if not poll.is_nominating:
        raise Refused(_("The rating has started, so only the organizer can change an item now."))
    if (own := poll.goods.on_ballot().filter(pk=good.pk, suggested_by=member).first()) is None:
        raise Refused(_("You can change only your own nominations."))
    return own
