"""Adding, editing, pinning, vetoing and withdrawing a poll's items."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from fairvote.polls.item_draft import DETAILS, ItemDraft, ItemEdit, new_naming_problems
from fairvote.polls.kinds import KINDS, Kind, QuotaEntry, Terms
from fairvote.polls.kinds.quota_checks import checks_quotas
from fairvote.polls.kinds.quotas import unknown_categories
from fairvote.polls.limits import MAX_ITEMS, list_too_long
from fairvote.polls.models import Good, Poll, Valuation
from fairvote.polls.models.locks import while_open
from fairvote.polls.renames import with_former_name
from fairvote.polls.validation import check, choice_problems, first_spellings, name_key, stored_key


def unify_spellings(
    goods: Sequence[Good], quotas: Sequence[QuotaEntry], key: Callable[[str], str] = name_key
) -> list[QuotaEntry]:
    """Questions or categories that differ only in case or spacing take the first spelling.

    The goods are changed in place, and the respelled quotas are returned.
    """
    unified = first_spellings(key)
    for good in goods:
        good.question = unified(good.question)
        good.categories = [unified(category) for category in good.categories]
    return [{**quota, "category": unified(quota["category"])} for quota in quotas]


@checks_quotas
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
    """Make all these changes or none, and return the added goods. `edit` is keyed by good id.

    The changes are checked together, so that one call can lower `k` and withdraw the items that are
    no longer needed. A term that is left out stays as it is.
    """
    edit = edit or {}
    with while_open(poll):
        goods = {good.pk: good for good in poll.goods.all()}
        if unknown := edit.keys() - goods.keys():
            message = _("This poll has no item %(id)d.")
            raise ValidationError({"items": message % {"id": min(unknown)}})
        changes = [*edit.items(), *((None, item) for item in add)]
        kind = KINDS[poll.kind]
        check(items=_item_problems(goods, changes, kind))
        revision = poll.revision + 1
        added = [Good(poll=poll, added_in=revision, **asdict(item)) for item in add]
        key, labels = (
            _spelling_key(goods.values(), poll.quotas),
            {pk: str(goods[pk]) for pk in edit},
        )
        for pk, item in edit.items():
            good = goods[pk]
            if good.status == Good.Status.WITHDRAWN != item.status:
                good.added_in = revision  # Whoever rated in the meantime has not seen it.
            for name, value in asdict(item).items():
                setattr(good, name, value)
        # Unedited goods come first, so that their spelling of a question or category wins.
        after = [*sorted(goods.values(), key=lambda good: good.pk in edit), *added]
        terms = Terms(
            poll.kind,
            poll.k if k is None else k,
            poll.budget if budget is None else budget,
            poll.currency if currency is None else currency,
            unify_spellings(after, poll.quotas if quotas is None else quotas, key),
        )
        edited = [good.as_edit() for good in after]
        if "quotas" in kind.terms and not poll.is_nominating:
            new = [quota for quota in terms.quotas if quota not in poll.quotas]
            check(quotas=unknown_categories(new, edited))
        kind.check_terms(terms, edited, members=poll.seats.count(), unfinished=poll.is_nominating)
        for pk, label in labels.items():
            _note_rename(poll, goods[pk], label)
        fields = [*DETAILS, "status", "added_in", "former_names", "renamed_in"]
        Good.objects.bulk_update([goods[pk] for pk in edit], fields)
        for name, value in asdict(terms).items():
            setattr(poll, name, value)
        poll.save(update_fields=list(asdict(terms)))
        if poll.secret_ballots and any(good.added_in == revision for good in after):
            # Who is done must not tell who has rated an item, since a skipped one counts as 0.
            poll.seats.update(finished=False)
        return Good.objects.bulk_create(added)


def _note_rename(poll: Poll, good: Good, before: str) -> None:
    """Remember the label that a good had `before`, if anyone can have rated it under that."""
    # With secret ballots, a rename must not tell which items have been skipped.
    rated = {"good__poll": poll} if poll.secret_ballots else {"good": good}
    if before == str(good) or not Valuation.objects.filter(**rated).exists():
        return
    if not (good.former_names and good.renamed_in == poll.revision):
        good.former_names = with_former_name(good.former_names, before, now=str(good))
    good.renamed_in = poll.revision + 1


def _spelling_key(goods: Iterable[Good], quotas: Sequence[QuotaEntry]) -> Callable[[str], str]:
    """Questions or categories that were stored apart stay apart, however alike they look."""
    stored = {word for good in goods for word in (good.question, *good.categories)}
    stored |= {quota["category"] for quota in quotas}
    has_twins = len(set(map(name_key, stored))) < len(set(map(stored_key, stored)))
    return stored_key if has_twins else name_key


def _item_problems(
    goods: Mapping[int, Good], changes: Sequence[tuple[int | None, ItemDraft]], kind: Kind
) -> Iterator[str]:
    count = len(goods) + sum(pk is None for pk, _item in changes)
    if count > MAX_ITEMS:
        yield list_too_long(count, MAX_ITEMS)
        return
    # An item that keeps its name can be edited, even if that name would be refused today.
    kept = {pk for pk, item in changes if pk and _words_of(item) == _words_of(goods[pk])}
    yield from new_naming_problems([item for pk, item in changes if pk not in kept])
    named = {name_key(str(good)): good for good in goods.values()}
    for pk, item in changes:
        namesake = named.get(name_key(str(item)))
        if namesake and namesake.pk != pk and pk not in kept:
            if namesake.status == Good.Status.WITHDRAWN:
                message = _(
                    "“%(name)s” was withdrawn. To restore it, with its ratings, edit it and put it "
                    "back in the running."
                )
            else:
                message = _("“%(name)s” is already on the list.")
            yield message % {"name": namesake}
        status = item.status if isinstance(item, ItemEdit) else Good.Status.RUNNING
        yield from choice_problems(status, Good.Status.values)
        if status in (Good.Status.PINNED, Good.Status.VETOED) and not kind.takes_pins:
            yield _("This kind of poll has no pins or vetoes. An item can be withdrawn instead.")
        yield from kind.item_problems(item)


def _words_of(item: ItemDraft | Good) -> list[str]:
    return [item.question, item.name, *item.categories]
