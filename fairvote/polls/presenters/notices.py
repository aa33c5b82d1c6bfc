"""Notices on a result's page that its snapshot cannot supply, such as withdrawn items.

They are read from the seats and the items. In a closed poll, those change only when
ratings or members are deleted.
"""

from functools import cached_property

from django.db.models import Exists, OuterRef, Q

from fairvote.polls.models import Good, Poll, Valuation
from fairvote.polls.policy import Viewer, sees_counts
from fairvote.polls.snapshot import Snapshot


class Circumstances:
    def __init__(self, poll: Poll, snapshot: Snapshot, viewer: Viewer) -> None:
        self._poll, self._shows_counts = poll, sees_counts(viewer, poll)
        self._members = snapshot["members"]

    @cached_property
    def _is_carried(self) -> dict[int, bool]:
        return dict(self._poll.seats.values_list("member", "carried_over"))

    @cached_property
    def _raters(self) -> list[int]:
        return [m["id"] for m in self._members if any(r is not None for r in m["ratings"])]

    @property
    def carried(self) -> int:
        """How many ballots came from the round before, and were never touched."""
        return sum(self._is_carried.get(member, False) for member in self._raters)

    @property
    def answered(self) -> int | None:
        """None where a fall in the count would tell whether a deleted ballot held anything."""
        if not self._shows_counts and self._poll.result and self._poll.result.ratings_deleted:
            return None
        return len(self._raters) - self.carried

    @cached_property
    def removed(self) -> set[int]:
        """The ids of the members in the result who have left the group since."""
        return {member["id"] for member in self._members} - self._is_carried.keys()

    @cached_property
    def _changed(self) -> list[Good]:
        """The items that were withdrawn or renamed after somebody had rated them.

        A secret poll lists every withdrawn item, or removing a member would tell what they rated.
        """
        is_rated = Exists(Valuation.objects.filter(good=OuterRef("pk")))
        rated = Q(is_rated) if self._shows_counts else Q()
        withdrawn = Q(status=Good.Status.WITHDRAWN)
        return list(
            self._poll.goods.filter((withdrawn & rated) | ~(withdrawn | Q(former_names=[])))
        )

    @cached_property
    def renamed(self) -> list[Good]:
        on_ballot = (good for good in self._changed if good.status != Good.Status.WITHDRAWN)
        return [good for good in on_ballot if good.renamed_from]

    @cached_property
    def withdrawn(self) -> list[str]:
        """The names of the withdrawn items that somebody has rated."""
        return [str(good) for good in self._changed if good.status == Good.Status.WITHDRAWN]

    @cached_property
    def rated_withdrawn(self) -> set[int]:
        """The ids of the members who rated a withdrawn item."""
        if not self.withdrawn:
            return set()
        rows = Valuation.objects.filter(good__poll=self._poll, good__status=Good.Status.WITHDRAWN)
        return set(rows.values_list("member", flat=True).distinct())
