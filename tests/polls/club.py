"""A club of five thriller readers and three poetry readers, who give each other's books 1 star."""

from fairvote.polls.models import Poll
from fairvote.polls.operations import ItemDraft, close_poll, replace_ballot
from fairvote.polls.snapshot import take_snapshot
from tests.polls.helpers import next_round, poll_with

FIVE, THREE = ["Ana", "Ben", "Cy", "Dee", "Eli"], ["Pam", "Quin", "Ray"]
BOOKS = ["Thriller", "Poetry"]
RATINGS = dict.fromkeys(FIVE, (5, 1)) | dict.fromkeys(THREE, (1, 5))


def first_month(**options):
    return poll_with(RATINGS, **{"k": 1, "items": BOOKS, "rule": "nash-ejr", **options})


def rate(poll, *, away=(), **others):
    goods = [good.pk for good in poll.goods.all()]
    for member in poll.group.members.exclude(name__in=away):
        ratings = (RATINGS | others)[member.name]
        replace_ballot(poll, member, dict(zip(goods, ratings, strict=True)))
    return poll


def next_month(poll, *, away=(), **options):
    """Closes a round, and gives the next one with everyone's ratings in."""
    items = list(map(ItemDraft, BOOKS))
    return rate(next_round(poll, keep="none", items=items, **options), away=away)


def month(number, **options):
    poll = first_month(**options)
    for _ in range(number - 1):
        poll = next_month(poll)
    return poll


def pick(poll):
    return close_poll(poll).report["selected"][0]


def fresh(poll):
    return Poll.objects.get(pk=poll.pk)


def standings(poll):
    """Each member's loved picks and wait, as the open poll would count them now."""
    members = take_snapshot(fresh(poll))["members"]
    return {m["name"]: (s["loved"], s["waited"]) for m in members if (s := m.get("standing"))}


def sides(poll):
    found = standings(poll)
    return found.get("Ana"), found.get("Pam")
