"""Changing an open poll's items and its number of picks. No rating is ever lost by it."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from fairvote.polls.limits import MAX_ITEMS, MAX_SUGGESTIONS
from fairvote.polls.models import Good, Member, Poll

from .items import ItemDraft, detail_problems
from .names import name_key, name_problems
from .problems import check
from .state import Refused, while_open


@dataclass(frozen=True)
class ItemEdit(ItemDraft):
    """An item as it is to be. Its status pins, vetoes, withdraws or restores it."""

    status: str = Good.Status.RUNNING


def revise_items(
    poll: Poll,
    *,
    add: Sequence[ItemDraft] = (),
    edit: Mapping[int, ItemEdit] | None = None,
    k: int | None = None,
) -> list[Good]:
    """Make all these changes or none, and give the added goods. `edit` is by the good's id.

    They are judged together, so that one call can lower `k` and withdraw what that frees.
    """
    edit = edit or {}
    with while_open(poll):
        goods = {good.pk: good for good in poll.goods.all()}
        if unknown := edit.keys() - goods.keys():
            raise ValidationError(
                {"items": _("This poll has no item %(id)d.") % {"id": min(unknown)}}
            )
        check(items=_item_problems(goods, [*edit.items(), *((None, item) for item in add)]))
        revision = poll.revision + 1
        added = [Good(poll=poll, added_in=revision, **asdict(item)) for item in add]
        for pk, item in edit.items():
            good = goods[pk]
            if good.status == Good.Status.WITHDRAWN != item.status:
                good.added_in = revision  # Whoever rated in the meantime has not seen it.
            good.name, good.note, good.link = item.name, item.note, item.link
            good.status = item.status
        wanted = poll.k if k is None else k
        check(k=pick_problems(wanted, [*goods.values(), *added]))
        fields = ["name", "note", "link", "status", "added_in"]
        Good.objects.bulk_update([goods[pk] for pk in edit], fields)
        poll.k = wanted
        poll.save(update_fields=["k"])
        return Good.objects.bulk_create(added)


def suggest_item(poll: Poll, member: Member, item: ItemDraft) -> Good:
    """It goes straight onto every ballot. The organizer can withdraw it."""
    with while_open(poll):
        if not poll.allows_suggestions or not poll.seats.filter(member=member.pk).exists():
            raise Refused(_("This poll takes no suggestions."))
        if poll.goods.filter(suggested_by=member).count() >= MAX_SUGGESTIONS:
            message = _("You have suggested %(limit)d items, which is the most for one member.")
            raise Refused(message % {"limit": MAX_SUGGESTIONS})
        for gone in poll.goods.filter(status=Good.Status.WITHDRAWN):
            if name_key(gone.name) == name_key(item.name):
                message = _("“%(name)s” was withdrawn. Only the organizer can restore it.")
                raise ValidationError({"items": message % {"name": gone.name}})
        [good] = revise_items(poll, add=[item])
        good.suggested_by = member
        good.save(update_fields=["suggested_by"])
        return good


def pick_problems(k: int, goods: Sequence[Good]) -> Iterator[str]:
    statuses = Counter(good.status for good in goods)
    pinned = statuses[Good.Status.PINNED]
    figures = {"k": k, "pinned": pinned, "left": pinned + statuses[Good.Status.RUNNING]}
    if k < 1:
        yield _("Pick at least one item.")
    elif pinned > k:
        yield (
            _("The poll would pick %(k)d, with %(pinned)d pinned. Pick more, or pin fewer.")
            % figures
        )
    elif figures["left"] < k:
        yield (_("The poll would pick %(k)d of only %(left)d. Pick fewer, or add items.") % figures)


def _item_problems(
    goods: Mapping[int, Good], changes: Sequence[tuple[int | None, ItemDraft]]
) -> Iterator[str]:
    count = len(goods) + sum(pk is None for pk, _item in changes)
    if count > MAX_ITEMS:
        message = _("The limit is %(limit)d, and this list has %(count)d.")
        yield message % {"limit": MAX_ITEMS, "count": count}
        return
    yield from name_problems([item.name for _pk, item in changes])
    named = {name_key(good.name): good for good in goods.values()}
    for pk, item in changes:
        namesake = named.get(name_key(item.name))
        if namesake and namesake.pk != pk:
            if namesake.status == Good.Status.WITHDRAWN:
                message = _(
                    "“%(name)s” was withdrawn. To restore it, with its ratings, edit it and put it "
                    "back in the running."
                )
            else:
                message = _("“%(name)s” is already on the list.")
            yield message % {"name": namesake.name}
        if isinstance(item, ItemEdit) and item.status not in Good.Status.values:
            yield _("Choose one of: %(choices)s.") % {"choices": ", ".join(Good.Status.values)}
        yield from detail_problems(item)
