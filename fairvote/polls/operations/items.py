"""Adding, suggesting, editing, pinning, vetoing and withdrawing a poll's items."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import URLValidator
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from fairvote.polls.kinds import ITEM_FIELD, PINNABLE, Kind, QuotaEntry, answer_label
from fairvote.polls.limits import (
    MAX_CATEGORIES,
    MAX_CENTS,
    MAX_ITEMS,
    MAX_LINK_LENGTH,
    MAX_NOTE_LENGTH,
    MAX_SUGGESTIONS,
)
from fairvote.polls.models import Good, Member, Poll
from fairvote.polls.models.locks import Refused, while_open
from fairvote.polls.money import spell_amount
from fairvote.polls.validation import (
    check,
    first_spellings,
    has_control_characters,
    name_key,
    name_problems,
)

from .terms import Terms, check_terms, unknown_categories


@dataclass(frozen=True)
class ItemDraft:
    name: str
    note: str = ""
    link: str = ""
    #: In cents.
    cost: int | None = field(default=None, kw_only=True)
    categories: Sequence[str] = field(default_factory=list, kw_only=True)
    question: str = field(default="", kw_only=True)

    def __str__(self) -> str:
        return answer_label(self.question, self.name)


#: What a draft and a stored good have in common.
DETAILS = tuple(each.name for each in fields(ItemDraft))


def details(item: ItemDraft | Good) -> dict[str, Any]:
    return {name: getattr(item, name) for name in DETAILS}


def naming_problems(items: Sequence[ItemDraft]) -> Iterator[str]:
    """Answers to different questions may have the same name."""
    found = False
    for item in items:
        for problem in name_problems([item.name]):
            found = True
            yield problem
    seen = set()
    for item in () if found else items:
        if (key := name_key(str(item))) in seen:
            yield _("“%(name)s” is listed twice.") % {"name": item}
        seen.add(key)


def unify_spellings(goods: Sequence[Good], quotas: Sequence[QuotaEntry]) -> list[QuotaEntry]:
    """Questions or categories that differ only in case or spacing take the first spelling.

    The goods are changed in place, and the quotas are given back.
    """
    unified = first_spellings()
    for good in goods:
        good.question = unified(good.question)
        good.categories = [unified(category) for category in good.categories]
    return [{**quota, "category": unified(quota["category"])} for quota in quotas]


def detail_problems(item: ItemDraft, kind: str) -> Iterator[str]:
    name = Truncator(item.name).chars(40)
    yield from _kind_problems(item, kind, name)
    if has_control_characters(item.note):
        yield _("The note on “%(name)s” holds a line break or control character.") % {"name": name}
    elif len(item.note) > MAX_NOTE_LENGTH:
        message = _("The note on “%(name)s” is longer than %(limit)d characters.")
        yield message % {"name": name, "limit": MAX_NOTE_LENGTH}
    if len(item.link) > MAX_LINK_LENGTH:
        message = _("The link of “%(name)s” is longer than %(limit)d characters.")
        yield message % {"name": name, "limit": MAX_LINK_LENGTH}
    elif item.link and not _is_web_address(item.link):
        message = _("The link of “%(name)s” must be a web address like https://example.org/page.")
        yield message % {"name": name}


def _kind_problems(item: ItemDraft, kind: str, name: str) -> Iterator[str]:
    for part, is_given, message in (
        ("cost", item.cost is not None, _("“%(name)s” has a cost, but the poll has no budget.")),
        ("categories", item.categories, _("“%(name)s” has categories, but this poll has none.")),
        ("question", item.question, _("“%(name)s” has a question, but this poll has none.")),
    ):
        if is_given and ITEM_FIELD.get(kind) != part:
            yield message % {"name": name}
    if kind == Kind.BUDGET and (item.cost is None or not 0 <= item.cost <= MAX_CENTS):
        message = _("“%(name)s” needs a cost, from 0 to %(most)s.")
        yield message % {"name": name, "most": spell_amount(MAX_CENTS)}
    elif kind == Kind.QUOTAS:
        if len(item.categories) > MAX_CATEGORIES:
            message = _("“%(name)s” has more than %(limit)d categories.")
            yield message % {"name": name, "limit": MAX_CATEGORIES}
        if any("," in category for category in item.categories):
            yield _("A category of “%(name)s” holds a comma.") % {"name": name}
        yield from name_problems(item.categories)
    elif kind == Kind.DECISIONS and not item.question:
        yield _("“%(name)s” needs a question to answer.") % {"name": name}
    elif kind == Kind.DECISIONS:
        yield from name_problems([item.question])


def _is_web_address(link: str) -> bool:
    try:
        URLValidator(schemes=["http", "https"])(link)
    except ValidationError:
        return False
    return not has_control_characters(link)


FORCED = (Good.Status.PINNED, Good.Status.VETOED)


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
    budget: int | None = None,
    currency: str | None = None,
    quotas: Sequence[QuotaEntry] | None = None,
) -> list[Good]:
    """Make all these changes or none, and give the added goods. `edit` is by the good's id.

    They are judged together, so that one call can lower `k` and withdraw what that frees. A
    term that is left out stays as it is.
    """
    edit = edit or {}
    with while_open(poll):
        goods = {good.pk: good for good in poll.goods.all()}
        if unknown := edit.keys() - goods.keys():
            raise ValidationError(
                {"items": _("This poll has no item %(id)d.") % {"id": min(unknown)}}
            )
        changes = [*edit.items(), *((None, item) for item in add)]
        check(items=_item_problems(goods, changes, poll.kind))
        revision = poll.revision + 1
        added = [Good(poll=poll, added_in=revision, **asdict(item)) for item in add]
        for pk, item in edit.items():
            good = goods[pk]
            if good.status == Good.Status.WITHDRAWN != item.status:
                good.added_in = revision  # Whoever rated in the meantime has not seen it.
            for name, value in asdict(item).items():
                setattr(good, name, value)
        # The untouched come first, so that their spelling of a question or category stands.
        after = [*sorted(goods.values(), key=lambda good: good.pk in edit), *added]
        terms = Terms(
            poll.kind,
            poll.k if k is None else k,
            poll.budget if budget is None else budget,
            poll.currency if currency is None else currency,
            unify_spellings(after, poll.quotas if quotas is None else quotas),
        )
        if poll.kind == Kind.QUOTAS:
            new = [quota for quota in terms.quotas if quota not in poll.quotas]
            check(quotas=unknown_categories(new, after))
        check_terms(terms, after, members=poll.seats.count())
        fields = [*DETAILS, "status", "added_in"]
        Good.objects.bulk_update([goods[pk] for pk in edit], fields)
        for name, value in asdict(terms).items():
            setattr(poll, name, value)
        poll.save(update_fields=list(asdict(terms)))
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
            if name_key(str(gone)) == name_key(str(item)):
                message = _("“%(name)s” was withdrawn. Only the organizer can restore it.")
                raise ValidationError({"items": message % {"name": gone}})
        if item.question and not poll.goods.on_ballot().filter(question=item.question).exists():
            raise ValidationError({"question": _("Choose one of the poll's questions.")})
        [good] = revise_items(poll, add=[item])
        good.suggested_by = member
        good.save(update_fields=["suggested_by"])
        return good


def _item_problems(
    goods: Mapping[int, Good], changes: Sequence[tuple[int | None, ItemDraft]], kind: str
) -> Iterator[str]:
    count = len(goods) + sum(pk is None for pk, _item in changes)
    if count > MAX_ITEMS:
        message = _("The limit is %(limit)d, and this list has %(count)d.")
        yield message % {"limit": MAX_ITEMS, "count": count}
        return
    yield from naming_problems([item for _pk, item in changes])
    named = {name_key(str(good)): good for good in goods.values()}
    for pk, item in changes:
        namesake = named.get(name_key(str(item)))
        if namesake and namesake.pk != pk:
            if namesake.status == Good.Status.WITHDRAWN:
                message = _(
                    "“%(name)s” was withdrawn. To restore it, with its ratings, edit it and put it "
                    "back in the running."
                )
            else:
                message = _("“%(name)s” is already on the list.")
            yield message % {"name": namesake}
        if isinstance(item, ItemEdit) and item.status not in Good.Status.values:
            yield _("Choose one of: %(choices)s.") % {"choices": ", ".join(Good.Status.values)}
        elif isinstance(item, ItemEdit) and item.status in FORCED and kind not in PINNABLE:
            yield _("This kind of poll has no pins or vetoes. An item can be withdrawn instead.")
        yield from detail_problems(item, kind)
