"""A group's name, its members, how they join, and the links that lead into it."""

from collections.abc import Iterator, Sequence

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.translation import gettext as _

from fairvote.polls.limits import MAX_MEMBERS
from fairvote.polls.models import Good, Group, Member, Seat, Subscription
from fairvote.polls.models.locks import Refused, count_change, group_locked, reread
from fairvote.polls.policy import ORGANIZER, token_to_send
from fairvote.polls.validation import check, name_key, new_name_problems, original_key
from fairvote.tokens import TOKEN_LENGTH, new_token

from .closing import check_room, settle_group
from .device_codes import drop_device_codes
from .hidden_groups import delete_rows


def change_group(group: Group, *, name: str, by_invitation: bool) -> None:
    with group_locked(group):
        check(name=new_name_problems([name]) if name != group.name else ())
        group.name, group.by_invitation = name, by_invitation
        group.save(update_fields=["name", "by_invitation"])


def add_members(group: Group, names: Sequence[str]) -> list[Member]:
    with group_locked(group):
        check(names=_name_problems(group, names))
        return admit(group, [Member.named(group, name) for name in names])


def join_group(group: Group, name: str, *, attempt: str) -> Member:
    """Add a member. `attempt` is a random secret that stays the same when a request is repeated.

    The member's token is derived from it, so that a double tap gets the same member back while
    anyone else who types the name is told that it is taken.
    """
    check(name=new_name_problems([name]))
    secret = f"{group.join_token}:{attempt}:{original_key(name)}"
    digest = salted_hmac("join", secret, algorithm="sha256")
    token = digest.hexdigest()[:TOKEN_LENGTH]
    with group_locked(group):
        if group.by_invitation:
            raise Refused(_("This group is by invitation only. Ask the organizer for your link."))
        if not group.polls.open().exists():
            raise Refused(_("The poll has closed. You can join when another one opens."))
        members = {name_key(member.name): member for member in group.members.all()}
        if namesake := members.get(name_key(name)):
            if constant_time_compare(namesake.token, token):
                return namesake
            message = _("“%(name)s” has already joined. If you are someone else, add your surname.")
            raise ValidationError({"name": message % {"name": namesake.name}})
        member = Member(group=group, name=name, token=token, joined_at=timezone.now())
        return admit(group, [member])[0]


def admit(group: Group, members: list[Member]) -> list[Member]:
    """Store the new members of a locked group, and seat them in its open polls."""
    total = group.members.count() + len(members)
    if total > MAX_MEMBERS:
        message = _("This group is full: it can have %(limit)d members.")
        raise Refused(message % {"limit": MAX_MEMBERS})
    polls = list(group.polls.open())
    for poll in polls:
        check_room(poll, members=total)
    Member.objects.bulk_create(members)
    Seat.objects.bulk_create(
        Seat(poll=poll, member=member, since=poll.revision) for poll in polls for member in members
    )
    count_change(group)
    return members


def rename_member(member: Member, name: str) -> None:
    """Rename a member. Stored results keep the name that they were made with."""
    with group_locked(member.group):
        if not Member.objects.filter(pk=member.pk, name=name).exists():
            check(name=_name_problems(member.group, [name], but=member.pk))
        Member.objects.filter(pk=member.pk).update(name=name)
        count_change(member.group)
    member.name = name


def replace_member_link(member: Member) -> Member:
    """Stop a member's link, and return the member who has the new one.

    With secret ballots that is a newcomer of the same name, since the organizer gets the link: no
    rating, card, say or wait is theirs. The old member leaves as if they had been removed.
    """
    group = member.group
    settle_group(group)
    with group_locked(group):
        if not reread(member):
            raise Refused(_("%(name)s has been removed.") % {"name": member.name})
        if token_to_send(ORGANIZER, member) is None:
            suggested = list(member.suggestions.values_list("pk", flat=True))
            delete_rows(group.members.filter(pk=member.pk))
            [successor] = admit(group, [Member.named(group, member.name)])
            Good.objects.filter(pk__in=suggested).update(suggested_by=successor)
            return successor
        member.token = new_token()
        if member.is_invited:
            member.invite()
        member.save(update_fields=["token", "invitation"])
        drop_device_codes(group, member)
        Subscription.objects.filter(member=member).forget()
        return member


def replace_group_link(group: Group) -> None:
    with group_locked(group):
        group.join_token = new_token()
        group.save(update_fields=["join_token"])


def replace_organizer_link(group: Group) -> None:
    with group_locked(group):
        group.organizer_token = new_token()
        group.save(update_fields=["organizer_token"])
        drop_device_codes(group, None)
        Subscription.objects.filter(group=group, member=None).forget()


def replace_calendar_link(group: Group) -> None:
    with group_locked(group):
        group.calendar_token = new_token()
        group.save(update_fields=["calendar_token"])


def _name_problems(group: Group, names: Sequence[str], *, but: int | None = None) -> Iterator[str]:
    yield from new_name_problems(names)
    taken = {name_key(member.name): member for member in group.members.all() if member.pk != but}
    for name in names:
        if namesake := taken.get(name_key(name)):
            yield _("“%(name)s” is already a member.") % {"name": namesake.name}
