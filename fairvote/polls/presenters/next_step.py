"""Where a group stands, and the one thing for its organizer or a member to do now."""

from dataclasses import dataclass

from django.urls import reverse
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from fairvote.polls.models import Group, Member, Poll
from fairvote.polls.policy import ORGANIZER, Viewer
from fairvote.polls.time_zones import wall_clock

from .participation import turnout


@dataclass(frozen=True)
class Step:
    #: The newest open poll, or else the newest.
    poll: Poll
    state: str
    action: str
    url: str


def next_step(group: Group, viewer: Viewer) -> Step:
    poll = group.polls.open().last() or group.polls.latest("pk")
    poll.group = group
    if viewer.is_organizer:
        return Step(poll, *_for_organizer(poll))
    assert viewer.member
    return Step(poll, *_for_member(poll, viewer.member))


def _for_member(poll: Poll, member: Member) -> tuple[str, str, str]:
    ballot = reverse("ballot", args=[member.token, poll.pk])
    own = turnout(poll, Viewer(member)).own
    if own is None:
        return _("Closed"), _("See the group"), reverse("member-group", args=[member.token])
    if poll.phase == "nominating":
        return _("Taking nominations"), _("Nominate"), ballot
    if poll.phase == "closed":
        return (
            _("Closed"),
            _("See the result"),
            reverse("member-result", args=[member.token, poll.pk]),
        )
    if own.is_done:
        return _("You have rated"), _("Change my ratings"), ballot
    return _("Open for ratings"), _("Rate"), ballot


def _for_organizer(poll: Poll) -> tuple[str, str, str]:
    page, token = poll.organizer_url, poll.group.organizer_token
    if poll.phase == "closed":
        if not poll.result_id:
            return _("Closed, with no result"), _("Reopen it"), page
        return _after_the_close(poll)
    answers = turnout(poll, ORGANIZER)
    if not answers.members:
        return _("Nobody has joined yet"), _("Invite the group"), page
    if poll.phase == "nominating":
        state = _("Taking nominations: %(count)d so far") % {
            "count": poll.goods.on_ballot().count()
        }
        return state, _("Review the nominations"), page
    state = _("%(done)d of %(members)d done") % {"done": answers.done, "members": answers.members}
    if answers.done < answers.members:
        return state, _("Send a reminder"), reverse("reminder", args=[token, poll.pk])
    return state, _("Review and close"), page


def _after_the_close(poll: Poll) -> tuple[str, str, str]:
    group, place = poll.group, [poll.group.organizer_token, poll.pk]
    if poll.schedule and (
        coming := list(
            poll.dates.filter(is_done=False, at__gte=timezone.now()).select_related("good")[:2]
        )
    ):
        when = date_format(wall_clock(coming[0].at, poll.schedule["time_zone"]), "MONTH_DAY_FORMAT")
        state = _("Next: %(name)s, on %(date)s") % {"name": coming[0], "date": when}
        if len(coming) > 1 or group.next_round_at:
            return state, _("See the dates"), reverse("schedule", args=place)
        return state, _("Start the next round"), reverse("next-round", args=place)
    if group.next_round_at:
        return _("The next round starts by itself"), _("See the group"), group.organizer_url
    if not poll.schedule:
        return _("Closed"), _("See the result"), reverse("organizer-result", args=place)
    return _("Closed"), _("Start the next round"), reverse("next-round", args=place)
