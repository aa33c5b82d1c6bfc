"""The polls of tests/kinds.py, made through the home page."""

from django.test import Client

from fairvote.polls.models import Poll
from fairvote.polls.operations import ItemEdit, add_members, replace_ballot, revise_items
from tests.kinds import MEMBERS, POLLS


def create(kind, **fields):
    form = {name: value for name, value in POLLS[kind].items() if name != "ratings"}
    return Client().post(f"/?kind={kind}", {"title": "Ours", **form, **fields})


def rated(kind, ratings=None, **fields):
    assert create(kind, **fields).status_code == 302
    poll = Poll.objects.latest("pk")
    goods = [good.pk for good in poll.goods.all()]
    rows = ratings or POLLS[kind]["ratings"]
    for member, row in zip(add_members(poll.group, MEMBERS), rows, strict=True):
        replace_ballot(poll, member, dict(zip(goods, row, strict=True)))
    return poll


def edit(poll, name, **changes):
    good = poll.goods.get(name=name)
    revise_items(
        poll, edit={good.pk: ItemEdit(**vars(good.as_edit()) | {"status": "running"} | changes)}
    )
