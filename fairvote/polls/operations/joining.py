"""Joining a group by name, through its link."""

from django.core.exceptions import ValidationError
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.translation import gettext as _

from fairvote.polls.models import Group, Member
from fairvote.polls.models.locks import Refused, group_locked
from fairvote.polls.validation import check, name_key, name_problems
from fairvote.tokens import TOKEN_LENGTH

from .membership import admit


def join_group(group: Group, name: str, *, attempt: str) -> Member:
    """Add a member. `attempt` is a random secret that stays the same when a request is repeated.

    The member's token is derived from it, so that a double tap gets the same member back while
    anyone else who types the name is told that it is taken.
    """
    check(name=name_problems([name]))
    key = name_key(name)
    digest = salted_hmac("join", f"{group.join_token}:{attempt}:{key}", algorithm="sha256")
    token = digest.hexdigest()[:TOKEN_LENGTH]
    with group_locked(group):
        if group.by_invitation:
            raise Refused(_("This group is by invitation only. Ask the organizer for your link."))
        if not group.polls.open().exists():
            raise Refused(_("The poll has closed. You can join when another one opens."))
        members = {name_key(member.name): member for member in group.members.all()}
        if namesake := members.get(key):
            if constant_time_compare(namesake.token, token):
                return namesake
            message = _(
                "“%(name)s” has already joined. If that is you, do not join again: ask the "
                "organizer for your personal link, which has your ratings. Only someone else of "
                "that name should join, under a fuller name."
            )
            raise ValidationError({"name": message % {"name": namesake.name}})
        return admit(group, [Member(group=group, name=name, token=token)])[0]
