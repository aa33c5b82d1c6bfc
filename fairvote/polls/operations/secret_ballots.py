"""Turning on secret ballots, and the invitations that keep members' links from the organizer.

A member's link opens all their ballots, so the first secret poll makes the whole group secret.
`fairvote.polls.policy` says who then sees what.
"""

from django.db.models import Exists, F, OuterRef
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fairvote.polls.models import DeviceCode, Group, Member, Result, Seat, Subscription, Valuation
from fairvote.polls.models.locks import Refused, group_locked, reread
from fairvote.polls.models.poll import SECRET_SHOWS_NOTHING
from fairvote.tokens import TOKEN_LENGTH

from .device_codes import drop_device_codes
from .hidden_groups import ROWS_AT_ONCE

#: The privacy settings of every poll with secret ballots.
SECRET = {"secret_ballots": True, "ratings_public": False, "live_results": False}
STAYS_SECRET = gettext_lazy("This group's ballots are secret, and that cannot be undone.")


def secrecy_problems(
    *, secret_ballots: bool, ratings_public: bool, live_results: bool
) -> list[str]:
    return (
        [str(SECRET_SHOWS_NOTHING)] if secret_ballots and (ratings_public or live_results) else []
    )


def make_secret(group: Group) -> None:
    """Give secret ballots to every poll of a locked group that has no result, and to all to come.

    The organizer has been able to copy every member's link, so each becomes an invitation.
    """
    if group.secret_ballots:
        return
    polls = group.polls.filter(result=None)
    carried = Seat.objects.filter(
        poll=OuterRef("good__poll"), member=OuterRef("member"), carried_over=True
    )
    given = Valuation.objects.filter(good__poll__in=polls).exclude(Exists(carried))
    if given.exists() or Result.objects.filter(poll__in=polls).exists():
        message = _(
            "Someone has already rated in a poll that is still open. Close it, and choose secret "
            "ballots for the next round."
        )
        raise Refused(message)
    polls.update(**SECRET, revision=F("revision") + 1)
    group.secret_ballots = True
    group.save(update_fields=["secret_ballots"])
    members = list(group.members.all())
    for member in members:
        member.invite()
    Member.objects.bulk_update(members, ["token", "invitation", "is_invited"], ROWS_AT_ONCE)
    DeviceCode.objects.filter(member__group=group).delete()
    Subscription.objects.filter(member__group=group).forget()


def invited_by(invitation: str) -> Member | None:
    """Whose invitation this is, or was."""
    members = Member.objects.select_related("group")
    return members.filter(invitation=invitation).first() if invitation else None


def accept_invitation(member: Member, *, attempt: str) -> None:
    """Give an invited member a token that only they learn. `attempt` is as in `join_group`."""
    invitation = member.invitation
    digest = salted_hmac("accept", f"{invitation}:{attempt}", algorithm="sha256")
    token = digest.hexdigest()[:TOKEN_LENGTH]
    with group_locked(member.group):
        is_current = reread(member) and member.invitation == invitation
        if not is_current or not (member.is_invited or member.token == token):
            raise Refused(_("This invitation has been used or replaced."))
        member.token, member.is_invited = token, False
        member.save(update_fields=["token", "is_invited"])
        drop_device_codes(member.group, member)
        Subscription.objects.filter(member=member).exclude(link=token).forget()


def let_invitations_rate(group: Group) -> None:
    """Let a new group's invitations work as tokens of the API, whose caller hands them out.

    They are never shown again, and the pages still take them only as invitations.
    """
    if group.secret_ballots:
        group.members.filter(is_invited=True).update(token=F("invitation"))
