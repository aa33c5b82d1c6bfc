"""The example poll. Three of its four members agree, so "most popular" would leave Noor out."""

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from fairvote.polls.item_draft import ItemDraft
from fairvote.polls.kinds import PICKS
from fairvote.polls.models import Poll

from .ballots import replace_ballot
from .new_poll import PollDraft, create_poll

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
    goods = [good.pk for good in poll.goods.all()]
    ballots = zip(*RATINGS.values(), strict=True)
    for member, ballot in zip(poll.group.members.all(), ballots, strict=True):
        replace_ballot(poll, member, dict(zip(goods, ballot, strict=True)))
    return poll
