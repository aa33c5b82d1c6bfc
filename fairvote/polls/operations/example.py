"""The examples: a household's dinners, and a book club some months into its season."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop, pgettext

from fairvote.polls.item_draft import ItemDraft
from fairvote.polls.kinds import PICKS
from fairvote.polls.models import Poll, Result
from fairvote.polls.models.locks import locked
from fairvote.polls.seasons import record_round
from fairvote.polls.snapshot import EXPLAIN_SECONDS, solve_snapshot, summarize, take_snapshot

from .ballots import replace_ballot
from .members import change_group
from .new_poll import PollDraft, create_poll
from .rounds import Keep, RoundDraft, start_next_round

# Three of the four agree, so "most popular" would leave Noor out.
MEMBERS = ("Ada", "Ben", "Cleo", "Noor")
RATINGS = {
    gettext_noop("Lasagne"): (5, 5, 4, 0),
    gettext_noop("Fish tacos"): (4, 3, 5, 0),
    gettext_noop("Chickpea curry"): (2, 1, 2, 5),
    gettext_noop("Roast chicken"): (5, 4, 4, 0),
    gettext_noop("Mushroom risotto"): (3, 0, 2, 4),
    gettext_noop("Burgers"): (3, 5, 4, 0),
    gettext_noop("Pepperoni pizza"): (3, 5, 3, 1),
    gettext_noop("Lentil soup"): (1, 0, 1, 4),
}
NOTES = {
    "Chickpea curry": gettext_noop("Mild, and ready in half an hour"),
    "Roast chicken": gettext_noop("Leftovers for Monday's lunch"),
}

# Each member's ratings of a month's thriller, poetry and long classic.
CLUB = {
    "Amir": (5, 1, 2),
    "Bea": (5, 1, 1),
    "Carl": (5, 1, 3),
    "Dina": (5, 1, 2),
    "Emil": (5, 1, 0),
    "Fay": (1, 5, 2),
    "Gus": (2, 5, 3),
    "Hana": (1, 5, 1),
}
MONTHS = (
    (gettext_noop("The Moonstone"), gettext_noop("Leaves of Grass"), gettext_noop("Moby-Dick")),
    (
        gettext_noop("The Thirty-Nine Steps"),
        gettext_noop("Gitanjali"),
        gettext_noop("War and Peace"),
    ),
    (
        gettext_noop("The Woman in White"),
        gettext_noop("Goblin Market"),
        gettext_noop("Don Quixote"),
    ),
    (
        gettext_noop("The Secret Agent"),
        gettext_noop("Lyrical Ballads"),
        gettext_noop("Middlemarch"),
    ),
    (
        gettext_noop("The Riddle of the Sands"),
        gettext_noop("Songs of Innocence"),
        gettext_noop("Vanity Fair"),
    ),
)


@transaction.atomic
def create_example() -> Poll:
    draft = PollDraft(
        title=_("Dinners this week"),
        items=[ItemDraft(_(name), _(NOTES[name]) if name in NOTES else "") for name in RATINGS],
        k=5,
        members=MEMBERS,
        rule=PICKS.usual_rule,
        is_example=True,
    )
    poll = create_poll(draft)
    _rate(poll, zip(*RATINGS.values(), strict=True))
    return poll


def create_example_club() -> Poll:
    """A club that has picked one book a month. Returns this month's poll, which is rated."""
    notes, poll = (_("A thriller"), _("Poetry"), _("A long classic")), None
    for number, books in enumerate(MONTHS, 1):
        day = timezone.now().replace(day=15) - timedelta(days=30 * (len(MONTHS) - number))
        title = pgettext("name to store", "The book for %(month)s") % {
            "month": date_format(day, "F")
        }
        items = list(map(ItemDraft, map(_, books), notes))
        if poll is None:
            rule, members = PICKS.usual_rule, list(CLUB)
            draft = PollDraft(title=title, items=items, k=1, members=members, rule=rule)
            poll = create_poll(replace(draft, is_example=True))
            change_group(poll.group, name=_("The Thursday book club"), by_invitation=False)
        else:
            poll = start_next_round(poll, RoundDraft(title=title, keep=Keep.NONE, items=items))
        _rate(poll, CLUB.values())
        if number < len(MONTHS):
            _close_on(poll, day)
    assert poll
    return poll


@transaction.atomic
def _rate(poll: Poll, ballots: Iterable[Sequence[int]]) -> None:
    goods = [good.pk for good in poll.goods.all()]
    for member, ballot in zip(poll.group.members.all(), ballots, strict=True):
        replace_ballot(poll, member, dict(zip(goods, ballot, strict=True)))


def _close_on(poll: Poll, day: datetime) -> None:
    """Close a tiny poll that nobody has a link to yet, without ever waiting for a worker."""
    snapshot = take_snapshot(poll)
    solved = solve_snapshot(snapshot, time_limit=EXPLAIN_SECONDS)
    figures = {"snapshot": snapshot, "report": solved, "summary": summarize(snapshot, solved)}
    with locked(poll):
        poll.result = Result.objects.create(poll=poll, created_at=day, **figures)
        poll.save(update_fields=["result"])
        record_round(poll, snapshot, solved)
