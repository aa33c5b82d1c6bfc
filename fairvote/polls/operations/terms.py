"""A poll's terms, and the check that its items leave a result possible under them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from allocation import InputError, PublicGoods, Quota, QuotaConflict
from fairvote.polls.kinds import COUNTED, Kind, QuotaEntry, spell_quota
from fairvote.polls.limits import MAX_CENTS, MAX_ITEMS, MAX_PRIVATE_CELLS, MAX_QUOTAS
from fairvote.polls.models import Good, Poll
from fairvote.polls.models.locks import Refused
from fairvote.polls.money import is_currency, spell_amount
from fairvote.polls.validation import check, name_problems


@dataclass(frozen=True)
class Terms:
    kind: str
    k: int | None
    #: In cents.
    budget: int | None
    currency: str
    quotas: Sequence[QuotaEntry]


def check_terms(terms: Terms, goods: Sequence[Good], *, members: int) -> None:
    """Raise a `ValidationError` unless some result obeys the terms and every pin and veto."""
    listed = [good for good in goods if good.status != Good.Status.WITHDRAWN]
    check(
        k=_pick_problems(terms, listed),
        budget=_budget_problems(terms, listed),
        currency=_currency_problems(terms),
        quotas=_quota_problems(terms),
        items=_size_problems(terms.kind, len(listed), members),
    )
    check(quotas=_conflicts(terms, listed))


def check_room(poll: Poll, *, members: int) -> None:
    """Refuse to seat more members than the poll's items can be shared out among."""
    if poll.kind == Kind.PRIVATE:
        for problem in _size_problems(poll.kind, poll.goods.on_ballot().count(), members):
            raise Refused(problem)


def unknown_categories(quotas: Sequence[QuotaEntry], goods: Sequence[Good]) -> Iterator[str]:
    """A limit on a category that no item has is most likely a slip of the pen."""
    known = dict.fromkeys(name for good in goods for name in good.categories)
    for quota in quotas:
        if quota["category"] not in known:
            problem = _("No item has the category “%(category)s”.") % quota
            names = ", ".join(list(known)[:10])
            hint = _("They have: %(names)s.") % {"names": names} if names else ""
            yield f"{problem} {hint}".strip()


def _pick_problems(terms: Terms, goods: Sequence[Good]) -> Iterator[str]:
    k, statuses = terms.k, Counter(good.status for good in goods)
    pinned = statuses[Good.Status.PINNED]
    figures = {"k": k, "pinned": pinned, "left": pinned + statuses[Good.Status.RUNNING]}
    if terms.kind not in COUNTED:
        if k is not None:
            yield _("This kind of poll has no number of picks.")
    elif k is None:
        yield _("Say how many to pick.")
    elif k < 1:
        yield _("Pick at least one item.")
    elif pinned > k:
        message = _("The poll would pick %(k)d, with %(pinned)d pinned. Pick more, or pin fewer.")
        yield message % figures
    elif pinned + statuses[Good.Status.RUNNING] < k:
        yield _("The poll would pick %(k)d of only %(left)d. Pick fewer, or add items.") % figures


def _budget_problems(terms: Terms, goods: Sequence[Good]) -> Iterator[str]:
    def spelled(**amounts: int) -> dict[str, str]:
        return {name: spell_amount(cents, terms.currency) for name, cents in amounts.items()}

    budget = terms.budget
    costs = [good.cost or 0 for good in goods if good.status != Good.Status.VETOED]
    pinned = sum(good.cost or 0 for good in goods if good.status == Good.Status.PINNED)
    if terms.kind != Kind.BUDGET:
        if budget is not None:
            yield _("This kind of poll has no budget.")
    elif budget is None or not 0 < budget <= MAX_CENTS:
        yield _("Give a budget above 0, of at most %(most)s.") % spelled(most=MAX_CENTS)
    elif pinned > budget:
        yield _(
            "The pinned items would cost %(cost)s, and the budget is %(budget)s. "
            "Raise it, or pin fewer."
        ) % spelled(cost=pinned, budget=budget)
    elif goods and not costs:
        yield _("Every item would be vetoed, so there would be nothing to pick.")
    elif costs and min(costs) > budget:
        yield _(
            "A budget of %(budget)s would buy nothing: the cheapest item costs %(cost)s."
        ) % spelled(cost=min(costs), budget=budget)


def _currency_problems(terms: Terms) -> Iterator[str]:
    if terms.currency and terms.kind != Kind.BUDGET:
        yield _("This kind of poll has no budget.")
    elif not is_currency(terms.currency):
        yield _("A currency is a sign or a short code, such as € or CHF.")


def _size_problems(kind: str, items: int, members: int) -> Iterator[str]:
    if not items and kind not in COUNTED:
        yield _("The poll needs at least one item.")
    if kind == Kind.PRIVATE and items * members > MAX_PRIVATE_CELLS:
        yield _(
            "%(items)d items can be shared out among at most %(most)d members, "
            "and this would make %(members)d."
        ) % {"items": items, "most": MAX_PRIVATE_CELLS // items, "members": members}


def _quota_problems(terms: Terms) -> Iterator[str]:
    if terms.quotas and terms.kind != Kind.QUOTAS:
        yield _("This kind of poll has no limits on categories.")
        return
    if len(terms.quotas) > MAX_QUOTAS:
        message = _("The limit is %(limit)d, and this list has %(count)d.")
        yield message % {"limit": MAX_QUOTAS, "count": len(terms.quotas)}
        return
    yield from name_problems([quota["category"] for quota in terms.quotas])
    for quota in terms.quotas:
        least, most = quota["at_least"], quota["at_most"]
        if not (0 <= least <= MAX_ITEMS and 0 <= (most or 0) <= MAX_ITEMS):
            message = _("The limits of “%(category)s” must be from 0 to %(most)d.")
            yield message % {**quota, "most": MAX_ITEMS}
        elif most is not None and most < least:
            yield _("“%(limit)s” contradicts itself.") % {"limit": spell_quota(quota)}


def _conflicts(terms: Terms, goods: Sequence[Good]) -> Iterator[str]:
    if not terms.quotas:
        return
    quotas = [
        Quota(
            [j for j, good in enumerate(goods) if quota["category"] in good.categories],
            at_least=quota["at_least"],
            at_most=quota["at_most"],
            name=spell_quota(quota),
        )
        for quota in terms.quotas
    ]
    pins = [j for j, good in enumerate(goods) if good.status == Good.Status.PINNED]
    vetoes = [j for j, good in enumerate(goods) if good.status == Good.Status.VETOED]
    try:
        PublicGoods(np.ones((1, len(goods))), terms.k, include=pins, exclude=vetoes, quotas=quotas)
    except QuotaConflict as conflict:
        yield _spell_conflict(conflict, terms, goods)
    except InputError:
        yield _("These limits overlap in too many ways to tell whether they can be met.")


def _spell_conflict(conflict: QuotaConflict, terms: Terms, goods: Sequence[Good]) -> str:
    figures = {
        "k": terms.k,
        "total": len(goods),
        "limits": _(" together with ").join(f"“{quota.name}”" for quota in conflict.quotas),
    }
    sentences = [_("No list of %(k)d from these %(total)d items can meet %(limits)s.") % figures]
    sentences += [
        _("Only %(count)d would be in that category.") % {"count": len(quota.goods)}
        for quota in conflict.quotas
        if len(quota.goods) < quota.at_least
    ]
    if conflict.with_pins:
        for status, message in (
            (Good.Status.PINNED, _("That is with these pinned: %(names)s.")),
            (Good.Status.VETOED, _("That is with these vetoed: %(names)s.")),
        ):
            if names := [good.name for good in goods if good.status == status]:
                sentences.append(message % {"names": ", ".join(names)})
    return " ".join(sentences)
