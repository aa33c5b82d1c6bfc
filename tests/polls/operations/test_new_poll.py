import pytest
from django.core.exceptions import ValidationError

from fairvote.polls.models import Group
from fairvote.polls.operations import ItemDraft, PollDraft, Refused, create_poll, join_group
from tests import dinners

pytestmark = pytest.mark.storage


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
        ("items", [ItemDraft("A", note="x" * 501)], "note on “A” is longer than 500"),
        ("items", [ItemDraft("A", note="a\x00")], "control character"),
        ("items", [ItemDraft("A", link="javascript:go()")], "must be a web address"),
        ("items", [ItemDraft("A", link="ftp://example.org/")], "must be a web address"),
        ("items", [ItemDraft("A", link="https://[")], "must be a web address"),
        ("items", [ItemDraft("A", link="https://a.org/" + "x" * 987)], "longer than 1000"),
        ("members", ["Ana", "ana"], "listed twice"),
        ("members", ["İpek", "ipek"], "listed twice"),
        ("members", ["\N{ZERO WIDTH SPACE}"], "blank"),
        ("ballot_style", "dice", "Choose one of: stars, ticks, slider"),
        ("k", 0, "from 1 to 9"),
        ("k", 10, "from 1 to 9"),
        ("rule", "dice", "Choose one of: nash-ejr, auto"),
        ("max_rating", 0, "from 1 to 1000"),
    ],
)
def test_a_bad_draft_names_its_field_and_creates_nothing(field, value, message):
    with pytest.raises(ValidationError) as caught:
        create_poll(PollDraft(**{**dinners.NEW_POLL, field: value}))
    assert message in caught.value.message_dict[field][0]
    assert not Group.objects.exists()


@pytest.mark.parametrize(
    ("top", "style"), [(1, "ticks"), (2, "stars"), (10, "stars"), (11, "slider"), (1000, "slider")]
)
def test_a_top_rating_alone_chooses_the_style(top, style):
    assert create_poll(PollDraft(**dinners.NEW_POLL, max_rating=top)).ballot_style == style


def test_a_style_that_cannot_show_the_scale_is_refused():
    with pytest.raises(ValidationError, match="“ticks” cannot show a top rating of 5; “stars” can"):
        create_poll(PollDraft(**dinners.NEW_POLL, ballot_style="ticks", max_rating=5))


def test_repeating_a_join_gives_the_same_member(poll):
    assert join_group(poll.group, "Dee", attempt="one") == join_group(
        poll.group, "Dee", attempt="one"
    )


def test_a_taken_name_is_refused_with_advice(poll):
    join_group(poll.group, "Éva", attempt="one")
    with pytest.raises(ValidationError, match=r"“Éva” has already joined.*add your surname"):
        join_group(poll.group, "éva", attempt="two")


def test_a_closed_poll_cannot_be_joined(closed_poll):
    with pytest.raises(Refused, match="closed"):
        join_group(closed_poll.group, "Dee", attempt="one")


def test_a_full_poll_cannot_be_joined(poll, monkeypatch):
    monkeypatch.setattr("fairvote.polls.operations.members.MAX_MEMBERS", 3)
    with pytest.raises(Refused, match="full"):
        join_group(poll.group, "Dee", attempt="one")
