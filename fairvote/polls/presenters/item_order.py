"""The order in which one member sees a poll's items."""

import hashlib

from fairvote.polls.kinds import KINDS
from fairvote.polls.models import Good, Seat
from fairvote.polls.models.poll import by_question


def in_own_order(seat: Seat) -> list[Good]:
    """Shuffled for each member, so that being first helps no item. It is the same at every visit.

    Items that came after the member did stay at the end, where they move no others.
    """
    poll, goods = seat.poll, by_question(seat.poll.goods.on_ballot())
    if poll.fixed_order or not KINDS[poll.kind].has_loose_items:
        return goods

    def place(good: Good) -> tuple[bool, bytes]:
        lot = hashlib.sha256(f"{poll.seed}:{seat.member_id}:{good.pk}".encode()).digest()
        return good.added_in > seat.since, lot

    return sorted(goods, key=place)
