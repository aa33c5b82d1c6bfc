"""Creating a poll, together with the group that holds its members."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass

from django.db import transaction
from django.utils.translation import gettext as _

from allocation.rules import DEFAULT_RULE
from fairvote.polls.limits import MAX_ITEMS, MAX_MEMBERS, MAX_RATING
from fairvote.polls.models import Good, Group, Member, Poll, Seat
from fairvote.polls.scales import TOP_RATINGS, style_for

from .configuring import rule_problems
from .items import ItemDraft, detail_problems
from .names import name_problems
from .problems import check


@dataclass(frozen=True, kw_only=True)
class PollDraft:
    """Of `ballot_style` and `max_rating`, one that is left out follows from the other."""

    title: str
    items: Sequence[str | ItemDraft]
    k: int
    members: Sequence[str] = ()
    rule: str = DEFAULT_RULE
    ballot_style: str | None = None
    max_rating: int | None = None
    ratings_public: bool = False
    live_results: bool = False
    is_example: bool = False


def create_poll(draft: PollDraft) -> Poll:
    items = [ItemDraft(item) if isinstance(item, str) else item for item in draft.items]
    _validate(draft, items)
    style = draft.ballot_style or style_for(draft.max_rating)
    with transaction.atomic():
        group = Group.objects.create(name=draft.title)
        poll = Poll.objects.create(
            group=group,
            title=draft.title,
            k=draft.k,
            rule=draft.rule,
            ballot_style=style,
            max_rating=draft.max_rating or TOP_RATINGS[style].usual,
            ratings_public=draft.ratings_public,
            live_results=draft.live_results,
            is_example=draft.is_example,
        )
        Good.objects.bulk_create(Good(poll=poll, **asdict(item)) for item in items)
        members = Member.objects.bulk_create(Member(group=group, name=n) for n in draft.members)
        Seat.objects.bulk_create(Seat(poll=poll, member=member) for member in members)
    return poll


def _validate(draft: PollDraft, items: Sequence[ItemDraft]) -> None:
    checks = {
        "title": name_problems([draft.title]),
        "items": _item_problems(items),
        "k": _pick_problems(draft.k, len(items)),
        "members": _list_problems(draft.members, limit=MAX_MEMBERS),
        "rule": rule_problems(draft.rule),
        "ballot_style": _style_problems(draft.ballot_style),
        "max_rating": _scale_problems(draft.ballot_style, draft.max_rating),
    }
    check(**checks)


def _item_problems(items: Sequence[ItemDraft]) -> Iterator[str]:
    if not items:
        yield _("List at least one item.")
    yield from _list_problems([item.name for item in items], limit=MAX_ITEMS)
    for item in items[:MAX_ITEMS]:
        yield from detail_problems(item)


def _pick_problems(k: int, items: int) -> Iterator[str]:
    if items and not 1 <= k <= items:
        yield _("Pick from 1 to %(count)d: that is how many items are listed.") % {"count": items}


def _list_problems(names: Sequence[str], *, limit: int) -> Iterator[str]:
    if len(names) > limit:
        message = _("The limit is %(limit)d, and this list has %(count)d.")
        yield message % {"limit": limit, "count": len(names)}
    else:
        yield from name_problems(names)


def _style_problems(style: str | None) -> Iterator[str]:
    if style and style not in TOP_RATINGS:
        yield _("Choose one of: %(choices)s.") % {"choices": ", ".join(TOP_RATINGS)}


def _scale_problems(style: str | None, top: int | None) -> Iterator[str]:
    if top is None:
        return
    if not 1 <= top <= MAX_RATING:
        yield _("Choose from 1 to %(limit)d.") % {"limit": MAX_RATING}
    elif style in TOP_RATINGS and not TOP_RATINGS[style].allow(top):
        message = _("The style “%(style)s” cannot show a top rating of %(top)d; “%(fit)s” can.")
        yield message % {"style": style, "top": top, "fit": style_for(top)}
