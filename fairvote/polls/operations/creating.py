"""Creating a poll, together with the group that holds its members."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from allocation.rules import DEFAULT_RULE, RULES
from fairvote.polls.limits import DEFAULT_MAX_RATING, MAX_ITEMS, MAX_MEMBERS, MAX_RATING
from fairvote.polls.models import Good, Group, Member, Poll

from .names import name_problems

PROBLEMS_SHOWN_PER_FIELD = 5


@dataclass(frozen=True, kw_only=True)
class PollDraft:
    title: str
    items: Sequence[str]
    k: int
    members: Sequence[str] = ()
    rule: str = DEFAULT_RULE
    max_rating: int = DEFAULT_MAX_RATING
    is_example: bool = False


def create_poll(draft: PollDraft) -> Poll:
    _validate(draft)
    with transaction.atomic():
        group = Group.objects.create(name=draft.title)
        poll = Poll.objects.create(
            group=group,
            title=draft.title,
            k=draft.k,
            rule=draft.rule,
            max_rating=draft.max_rating,
            is_example=draft.is_example,
        )
        Good.objects.bulk_create(Good(poll=poll, name=name) for name in draft.items)
        Member.objects.bulk_create(Member(group=group, name=name) for name in draft.members)
    return poll


def _validate(draft: PollDraft) -> None:
    checks = {
        "title": name_problems([draft.title]),
        "items": _list_problems(draft.items, limit=MAX_ITEMS),
        "members": _list_problems(draft.members, limit=MAX_MEMBERS),
    }
    problems = {
        field: messages
        for field, found in checks.items()
        if (messages := list(islice(found, PROBLEMS_SHOWN_PER_FIELD)))
    }
    if not draft.items:
        problems["items"] = [_("List at least one item.")]
    elif not 1 <= draft.k <= len(draft.items):
        message = _("Pick from 1 to %(count)d: that is how many items are listed.")
        problems["k"] = [message % {"count": len(draft.items)}]
    if draft.rule not in RULES:
        problems["rule"] = [_("Choose one of: %(rules)s.") % {"rules": ", ".join(RULES)}]
    if not 1 <= draft.max_rating <= MAX_RATING:
        problems["max_rating"] = [_("Choose from 1 to %(limit)d.") % {"limit": MAX_RATING}]
    if problems:
        raise ValidationError(problems)


def _list_problems(names: Sequence[str], *, limit: int) -> Iterator[str]:
    if len(names) > limit:
        message = _("The limit is %(limit)d, and this list has %(count)d.")
        yield message % {"limit": limit, "count": len(names)}
    else:
        yield from name_problems(names)
