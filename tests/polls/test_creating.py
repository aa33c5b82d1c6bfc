import pytest
from django.core.exceptions import ValidationError

from fairvote.polls.models import Group
from fairvote.polls.operations import PollDraft, Refused, create_poll, join_poll
from tests import dinners


def test_items_and_members_keep_their_order(poll):
    assert [good.name for good in poll.goods.all()] == dinners.ITEMS
    assert [member.name for member in poll.group.members.all()] == ["Ana", "Ben", "Cy"]


@pytest.mark.parametrize(
    ("field", "value", "message"),
    [
        ("title", " ", "blank"),
        ("title", "x" * 201, "longer than 200"),
        ("items", [], "at least one"),
        ("items", ["Café  noir", "CAFE\u0301 noir"], "listed twice"),
        ("items", ["a\x00b"], "control character"),
        ("items", [str(n) for n in range(2001)], "limit is 2000"),
        ("members", ["Ana", "ana"], "listed twice"),
        ("k", 0, "from 1 to 9"),
        ("k", 10, "from 1 to 9"),
        ("rule", "dice", "Choose one of: auto"),
        ("max_rating", 0, "from 1 to 1000"),
    ],
)
def test_a_bad_draft_names_its_field_and_creates_nothing(field, value, message):
    with pytest.raises(ValidationError) as caught:
        create_poll(PollDraft(**{**dinners.NEW_POLL, field: value}))
    assert message in caught.value.message_dict[field][0]
    assert not Group.objects.exists()


def test_repeating_a_join_gives_the_same_member(poll):
    assert join_poll(poll, "Dee", attempt="one") == join_poll(poll, "Dee", attempt="one")


def test_a_taken_name_explains_the_way_back_in(poll):
    join_poll(poll, "Éva", attempt="one")
    with pytest.raises(ValidationError, match=r"“Éva” has already joined.*personal link"):
        join_poll(poll, "éva", attempt="two")


def test_a_closed_poll_cannot_be_joined(closed_poll):
    with pytest.raises(Refused, match="closed"):
        join_poll(closed_poll, "Dee", attempt="one")


def test_a_full_poll_cannot_be_joined(poll, monkeypatch):
    monkeypatch.setattr("fairvote.polls.operations.joining.MAX_MEMBERS", 3)
    with pytest.raises(Refused, match="full"):
        join_poll(poll, "Dee", attempt="one")
