import html

from django.urls import reverse
from django.utils.html import strip_tags

from fairvote.polls.operations import PollDraft, create_poll, replace_ballot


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


def organizer_url(page, poll):
    return reverse(page, args=[poll.group.organizer_token, poll.pk])


def text_of(response):
    return " ".join(html.unescape(strip_tags(response.text)).split())
