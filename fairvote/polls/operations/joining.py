"""Joining a poll by name."""

from django.core.exceptions import ValidationError
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.translation import gettext as _

from fairvote.polls.limits import MAX_MEMBERS
from fairvote.polls.models import Member, Poll
from fairvote.tokens import TOKEN_LENGTH

from .names import name_key, name_problems
from .state import Refused, while_open


def join_poll(poll: Poll, name: str, *, attempt: str) -> Member:
    """Add a member. `attempt` is a random secret that stays the same when a request is repeated.

    The member's token is derived from it, so that a double tap gets the same member back while
    anyone else who types the name is told that it is taken.
    """
    if problems := list(name_problems([name])):
        raise ValidationError({"name": problems})
    key = name_key(name)
    digest = salted_hmac("join", f"{poll.join_token}:{attempt}:{key}", algorithm="sha256")
    token = digest.hexdigest()[:TOKEN_LENGTH]
    with while_open(poll):
        members = {name_key(member.name): member for member in poll.group.members.all()}
        if namesake := members.get(key):
            if constant_time_compare(namesake.token, token):
                return namesake
            message = _(
                "“%(name)s” has already joined. If that is you, open your personal link, or ask "
                "the organizer to send it again. If not, add an initial to your name."
            )
            raise ValidationError({"name": message % {"name": namesake.name}})
        if len(members) >= MAX_MEMBERS:
            raise Refused(
                _("This poll is full: it has %(limit)d members.") % {"limit": MAX_MEMBERS}
            )
        return Member.objects.create(group=poll.group, name=name, token=token)
