"""Creating a poll, together with the group that holds its members."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass

from django.db import transaction

from allocation.rules import DEFAULT_RULE
from fairvote.languages.wording import storable_gettext as _
from fairvote.polls.item_draft import ItemDraft, new_naming_problems
from fairvote.polls.kinds import KINDS, Kind, QuotaEntry, Terms, implied_kind
from fairvote.polls.kinds.quota_checks import checks_quotas
from fairvote.polls.kinds.quotas import unknown_categories
from fairvote.polls.limits import (
    MAX_ITEMS,
    MAX_MEMBERS,
    MAX_RATING,
    MAX_SUGGESTIONS,
    USUAL_NOMINATIONS,
    list_too_long,
)
from fairvote.polls.models import Good, Group, Member, Poll, Seat
from fairvote.polls.round_titles import group_name
from fairvote.polls.scales import DEFAULT_STYLE, TOP_RATINGS, style_for
from fairvote.polls.validation import check, choice_problems, new_name_problems

from .items import unify_spellings
from .secret_ballots import SECRET, secrecy_problems


@dataclass(frozen=True, kw_only=True)
class PollDraft:
    """A poll before it is stored. The budget is in cents.

    If `ballot_style` or `max_rating` is left out, it follows from the other. If `kind` is left out,
    it follows from a budget, quotas or questions.
    """

    title: str
    items: Sequence[str | ItemDraft]
    kind: str | None = None
    k: int | None = None
    budget: int | None = None
    currency: str = ""
    quotas: Sequence[QuotaEntry] = ()
    members: Sequence[str] = ()
    rule: str = DEFAULT_RULE
    ballot_style: str | None = None
    max_rating: int | None = None
    ratings_public: bool = False
    live_results: bool = False
    secret_ballots: bool = False
    is_example: bool = False
    #: Whether members nominate first, in which case `items` may be empty.
    nominations: bool = False
    nomination_limit: int = USUAL_NOMINATIONS
    fixed_order: bool = False


def create_poll(draft: PollDraft) -> Poll:
    poll, goods = unsaved_poll(draft)
    with transaction.atomic():
        name, is_secret = group_name(draft.title), draft.secret_ballots
        poll.group = group = Group.objects.create(name=name, secret_ballots=is_secret)
        poll.save()
        Good.objects.bulk_create(goods)
        members = Member.objects.bulk_create(Member.named(group, n) for n in draft.members)
        Seat.objects.bulk_create(Seat(poll=poll, member=member) for member in members)
    return poll


@checks_quotas
def unsaved_poll(draft: PollDraft, most_members: int = MAX_MEMBERS) -> tuple[Poll, list[Good]]:
    """Check a draft, and build its poll and goods. The poll still needs a group."""
    items = [ItemDraft(item) if isinstance(item, str) else item for item in draft.items]
    asks = any(item.question for item in items)
    implied = implied_kind(budget=draft.budget, quotas=bool(draft.quotas), questions=asks)
    check(kind=choice_problems(draft.kind or implied.name, KINDS))
    kind = KINDS[draft.kind or implied.name]
    privacy = {name: getattr(draft, name) for name in SECRET}
    check(
        secret_ballots=secrecy_problems(**privacy),
        title=new_name_problems([draft.title]),
        items=_item_problems(items, kind) if items or not draft.nominations else (),
        k=_pick_problems(draft.k, len(items))
        if "k" in kind.terms and not draft.nominations
        else (),
        nominations=kind.nomination_problems(draft.nominations),
        nomination_limit=_limit_problems(draft.nomination_limit),
        members=_member_problems(draft.members, most_members),
        rule=kind.rule_problems(draft.rule),
        ballot_style=choice_problems(draft.ballot_style or DEFAULT_STYLE, TOP_RATINGS),
        max_rating=_scale_problems(draft.ballot_style, draft.max_rating),
    )
    goods = [Good(**asdict(item)) for item in items]
    quotas = unify_spellings(goods, draft.quotas)
    terms = Terms(kind.name, draft.k, draft.budget, draft.currency, quotas)
    edited = [good.as_edit() for good in goods]
    if "quotas" in kind.terms and not draft.nominations:
        check(quotas=unknown_categories(quotas, edited))
    kind.check_terms(terms, edited, members=len(draft.members), unfinished=draft.nominations)
    style = draft.ballot_style or style_for(draft.max_rating)
    poll = Poll(
        title=draft.title,
        **asdict(terms),
        rule=draft.rule,
        ballot_style=style,
        max_rating=draft.max_rating or TOP_RATINGS[style].usual,
        **privacy,
        is_example=draft.is_example,
        nominations=draft.nominations,
        is_nominating=draft.nominations,
        nomination_limit=draft.nomination_limit,
        fixed_order=draft.fixed_order,
    )
    for good in goods:
        good.poll = poll
    return poll, goods


def _item_problems(items: Sequence[ItemDraft], kind: Kind) -> Iterator[str]:
    if not items:
        yield _("List at least one item.")
    if len(items) > MAX_ITEMS:
        yield list_too_long(len(items), MAX_ITEMS)
        return
    yield from new_naming_problems(items)
    for item in items:
        yield from kind.item_problems(item)


def _pick_problems(k: int | None, items: int) -> Iterator[str]:
    if items and k is not None and not 1 <= k <= items:
        yield _("Pick from 1 to %(count)d: that is how many items are listed.") % {"count": items}


def _limit_problems(limit: int) -> Iterator[str]:
    if not 1 <= limit <= MAX_SUGGESTIONS:
        yield _("Choose from 1 to %(limit)d.") % {"limit": MAX_SUGGESTIONS}


def _member_problems(names: Sequence[str], limit: int) -> Iterator[str]:
    if len(names) > limit:
        yield list_too_long(len(names), limit)
    else:
        yield from new_name_problems(names)


def _scale_problems(style: str | None, top: int | None) -> Iterator[str]:
    if top is None:
        return
    if not 1 <= top <= MAX_RATING:
        yield _("Choose from 1 to %(limit)d.") % {"limit": MAX_RATING}
    elif style in TOP_RATINGS and not TOP_RATINGS[style].allow(top):
        message = _("The style “%(style)s” cannot show a top rating of %(top)d; “%(fit)s” can.")
        yield message % {"style": style, "top": top, "fit": style_for(top)}
