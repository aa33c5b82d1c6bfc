"""Who may see what. Pages, API, admin site, mail and downloads ask here, and nowhere else.

docs/users/privacy.md and docs/users/secret-ballots.md give the reasons.
"""

from dataclasses import dataclass
from typing import Literal

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet

from allocation import MemberStanding
from fairvote.polls.kinds import KINDS
from fairvote.polls.models import Good, Group, Member, Poll, RoundRecord

#: A member who takes themselves out of a count about fewer others can often tell what each rated.
FEWEST_OTHERS = 5


@dataclass(frozen=True)
class Viewer:
    """Whoever is being shown something. By default, they hold only the group's link."""

    member: Member | None = None
    is_organizer: bool = False

    @property
    def role(self) -> Literal["member", "organizer", "outsider"]:
        return "member" if self.member else "organizer" if self.is_organizer else "outsider"

    @property
    def is_outsider(self) -> bool:
        return self.role == "outsider"

    def is_member(self, member_id: int | None) -> bool:
        return self.member is not None and self.member.pk == member_id

    def token_in(self, group: Group) -> str:
        """The token of the viewer's own link."""
        if self.member:
            return self.member.token
        return group.organizer_token if self.is_organizer else group.join_token

    def url_in(self, group: Group) -> str:
        if self.member:
            return self.member.url
        return group.organizer_url if self.is_organizer else group.share_url

    def as_stored(self) -> Member | None:
        """For a row that hands out a link. There, null stands for the organizer."""
        if self.is_outsider:
            raise PermissionDenied
        return self.member


ORGANIZER, OUTSIDER = Viewer(is_organizer=True), Viewer()


def privacy_of(subject: Poll | Group) -> Literal["secret", "private", "public"]:
    """What was promised about the ratings, so that a page can say so."""
    if subject.secret_ballots:
        return "secret"
    return "public" if isinstance(subject, Poll) and subject.ratings_public else "private"


# Polls, items and links


def visible_polls(viewer: Viewer, group: Group) -> QuerySet[Poll]:
    """The polls that the viewer may open. The questions below take that for granted."""
    if viewer.member:
        return group.polls.filter(seats__member=viewer.member)
    return group.polls.all() if viewer.is_organizer else group.polls.none()


def visible_goods(viewer: Viewer, poll: Poll) -> QuerySet[Good]:
    if viewer.is_outsider and poll.group.by_invitation:
        return poll.goods.none()
    return poll.goods.all() if viewer.is_organizer else poll.goods.on_ballot()


def visible_suggester(viewer: Viewer, good: Good) -> int | None:
    return good.suggested_by_id if viewer.is_organizer else None


def token_to_send(viewer: Viewer, member: Member) -> str | None:
    """The member's token that the organizer may pass on. It never opens a secret ballot."""
    if not viewer.is_organizer:
        return None
    if not member.group.secret_ballots:
        return member.token
    return member.invitation if member.is_invited and member.invitation != member.token else None


# Ratings


def sees_ratings(viewer: Viewer, poll: Poll) -> bool:
    """Whether the viewer sees everyone's ratings, and all that follows from them."""
    if viewer.is_outsider or poll.secret_ballots:
        return False
    return viewer.is_organizer or poll.ratings_public


def sees_ratings_of(viewer: Viewer, poll: Poll, member_id: int) -> bool:
    return viewer.is_member(member_id) or sees_ratings(viewer, poll)


def ratings_for_organizers() -> Q:
    """`sees_ratings` for an organizer, as a filter on stored ratings."""
    return Q(good__poll__secret_ballots=False)


# Results


def has_live_result(poll: Poll) -> bool:
    return poll.live_results and poll.phase == "rating"


def picks_are_personal(poll: Poll) -> bool:
    """Who gets what in a share-out stays within the poll, and out of mail."""
    return KINDS[poll.kind].has_owners


def sees_picks(viewer: Viewer, poll: Poll) -> bool:
    return not (viewer.is_outsider and (poll.group.by_invitation or picks_are_personal(poll)))


def sees_other_picks(viewer: Viewer, poll: Poll) -> bool:
    """Whether another list's picks are shown. In a share-out, they tell how each owner rated."""
    return sees_ratings(viewer, poll) or not (viewer.is_outsider or picks_are_personal(poll))


def sees_search(viewer: Viewer, poll: Poll) -> bool:
    """Whether the best list so far is shown while a search runs."""
    return sees_other_picks(viewer, poll) and not poll.secret_ballots


def sees_counts(viewer: Viewer, subject: Poll | Group) -> bool:
    """Whether the viewer is told how many members rated, love or would gain from something.

    Two secret rounds that differ by one member would have counts that differ by that ballot.
    """
    return not (viewer.is_outsider or subject.secret_ballots)


def sees_comparisons(viewer: Viewer, poll: Poll, others: int) -> bool:
    """Whether the viewer learns how the `others`, who rated above 0, fare under other lists."""
    return sees_ratings(viewer, poll) or (sees_counts(viewer, poll) and _are_many(others))


def all_see_comparisons(poll: Poll, voters: int) -> bool:
    """Whether `sees_comparisons` holds for every member, so that a text for all may have them."""
    return poll.ratings_public or (not poll.secret_ballots and _are_many(voters - 1))


def _are_many(others: int) -> bool:
    return not 0 < others < FEWEST_OTHERS


def sees_why_not(viewer: Viewer, poll: Poll) -> bool:
    """Whether "Why not this one?" shows a list. Asked of every item, it would rank them all."""
    return sees_counts(viewer, poll)


# Seasons


def sees_standings(
    viewer: Viewer, group: Group, records: QuerySet[RoundRecord], rounds: int
) -> bool:
    """Everyone's say and wait tell of all these rounds, so the viewer must see their ratings."""
    if viewer.member and not group.secret_ballots:
        public = records.filter(poll__ratings_public=True, poll__seats__member=viewer.member)
        return public.count() == rounds
    return viewer.is_organizer and not group.secret_ballots


def sees_own_say(viewer: Viewer, subject: Poll | Group, own: MemberStanding, rounds: int) -> bool:
    """A missed round counts as the others' mean, so that member's say holds a count of them."""
    return own.rounds == rounds or sees_counts(viewer, subject)
