import html
from datetime import timedelta

from django.contrib.auth.models import User
from django.test import Client
from django.urls import reverse
from django.utils import timezone
from django.utils.html import strip_tags

from fairvote.polls.models import Poll
from fairvote.polls.operations import (
    ItemEdit,
    PollDraft,
    RoundDraft,
    close_poll,
    create_account,
    create_poll,
    replace_ballot,
    revise_items,
    start_next_round,
)

PASSWORD = "seven quiet herons"


def poll_with(ratings, *, k, items=None, title="Dinners", **options):
    """A poll in which each named member has given their row of ratings; None is unrated."""
    items = items or list("ABCDEFGHIJ"[: len(next(iter(ratings.values())))])
    poll = create_poll(PollDraft(title=title, items=items, k=k, members=list(ratings), **options))
    goods = [good.pk for good in poll.goods.all()]
    for member in poll.group.members.all():
        replace_ballot(poll, member, dict(zip(goods, ratings[member.name], strict=True)))
    return poll


def member_url(page, poll, name="Ana"):
    return reverse(page, args=[poll.group.members.get(name=name).token, poll.pk])


def organizer_url(page, poll, *more):
    return group_url(page, poll, poll.pk, *more)


def group_url(page, poll, *more):
    return reverse(page, args=[poll.group.organizer_token, *more])


def member_named(poll, name):
    return poll.group.members.get(name=name)


def ratings_of(poll, name):
    """By item name, withdrawn items included."""
    ratings = member_named(poll, name).valuations.filter(good__poll=poll)
    return dict(ratings.values_list("good__name", "value"))


def set_status(poll, **statuses):
    goods = poll.goods.filter(name__in=statuses)
    revise_items(poll, edit={g.pk: ItemEdit(g.name, status=statuses[g.name]) for g in goods})


def next_round(poll, **options):
    close_poll(poll)
    return start_next_round(poll, RoundDraft(**{"title": "Second", "k": 1, **options}))


def pass_deadline(poll):
    Poll.objects.filter(pk=poll.pk).update(deadline=timezone.now() - timedelta(minutes=1))


def account_for(poll, username):
    """A client that is logged in as a new organizer of the poll's group."""
    user = User(username=username)
    user.set_password(PASSWORD)
    code = create_account(poll.group, user)
    client = Client()
    client.force_login(user)
    client.user, client.code = user, code
    return client


def text_of(response):
    return " ".join(html.unescape(strip_tags(response.text)).split())
