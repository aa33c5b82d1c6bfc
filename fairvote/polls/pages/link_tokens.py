"""Access to pages by a link's token. A wrong or replaced link, or another group's, gets a 404.

So does an invitation, which opens only the page on which it is accepted.
"""

from django.http import Http404
from django.shortcuts import get_object_or_404

from fairvote.polls.models import Group, Member, Poll, Seat
from fairvote.polls.models.ballot_sql import seated
from fairvote.polls.policy import ORGANIZER, Viewer, sees_ratings


def group_for_organizer(token: str) -> Group:
    return get_object_or_404(Group, organizer_token=token)


def poll_for_organizer(token: str, poll_id: int) -> Poll:
    polls = Poll.objects.select_related("group")
    return get_object_or_404(polls, pk=poll_id, group__organizer_token=token)


def member_for_organizer(token: str, member_id: int) -> Member:
    members = Member.objects.select_related("group")
    return get_object_or_404(members, pk=member_id, group__organizer_token=token)


def member_for_link(token: str) -> Member:
    return get_object_or_404(Member.objects.select_related("group"), token=token, is_invited=False)


def group_for_viewer(role: str, token: str) -> tuple[Group, Viewer]:
    if role == ORGANIZER.role:
        return group_for_organizer(token), ORGANIZER
    member = member_for_link(token)
    return member.group, Viewer(member)


def seat_for(token: str, poll_id: int, member_id: int | None = None) -> Seat:
    """A member's own seat, or with `member_id` the one that the organizer fills in for them."""
    seats = Seat.objects.select_related("poll__group", "member").filter(poll=poll_id)
    if member_id is None:
        return get_object_or_404(seats, member__token=token, member__is_invited=False)
    seat = get_object_or_404(seats, member=member_id, poll__group__organizer_token=token)
    if not sees_ratings(ORGANIZER, seat.poll):
        raise Http404
    return seat


def rater_for(token: str, poll_id: int, member_id: int | None) -> tuple[Poll, Member]:
    """The poll and the member of `seat_for`, at a fraction of its cost for a member's own tap.

    That link may have been replaced since its last tap, so give its token to `save_ratings` too.
    """
    if member_id is None and (found := seated(token, poll_id, from_memory=True)):
        return found
    seat = seat_for(token, poll_id, member_id)
    return seat.poll, seat.member


def poll_for_viewer(role: str, token: str, poll_id: int) -> tuple[Poll, Viewer]:
    if role == ORGANIZER.role:
        return poll_for_organizer(token, poll_id), ORGANIZER
    poll, member = poll_for_member(token, poll_id)
    return poll, Viewer(member)


def poll_for_member(token: str, poll_id: int) -> tuple[Poll, Member]:
    seat = seat_for(token, poll_id)
    return seat.poll, seat.member
