from fairvote.polls.models import Poll
from fairvote.polls.operations import PollDraft, accept_invitation, create_poll, replace_ballot
from fairvote.tokens import new_token


def secret_poll(ratings, *, secret_ballots=True, items=None, **options):
    """A poll whose members have accepted their invitations and given their rows of ratings."""
    items = items or list("ABCDEFGHIJ"[: len(next(iter(ratings.values())))])
    options |= {"items": items, "members": list(ratings), "secret_ballots": secret_ballots}
    poll = create_poll(PollDraft(title="Books", **options))
    Poll.objects.filter(pk=poll.pk).update(seed=1)
    accept_all(poll.group)
    rate(poll, ratings)
    return poll


def accept_all(group):
    for member in group.members.filter(is_invited=True):
        accept_invitation(member, attempt=new_token())


def rate(poll, ratings):
    goods = [good.pk for good in poll.goods.all()]
    for member in poll.group.members.filter(name__in=ratings):
        replace_ballot(poll, member, dict(zip(goods, ratings[member.name], strict=True)))
