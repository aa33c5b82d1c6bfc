"""Members, links, rounds and the history."""

import pytest
from django.core.exceptions import ValidationError

from fairvote.polls.models import Group, Poll
from fairvote.polls.operations import (
    ItemDraft,
    Refused,
    RoundDraft,
    add_members,
    change_group,
    change_privacy,
    close_poll,
    duplicate_poll,
    finish_ballot,
    join_group,
    recompute_result,
    remove_member,
    rename_member,
    reopen_poll,
    replace_ballot,
    start_next_round,
)
from fairvote.tokens import new_token
from tests.polls.helpers import (
    group_url,
    member_named,
    member_url,
    next_round,
    organizer_url,
    ratings_of,
    set_status,
    text_of,
)
from tests.polls.results import section, trio

pytestmark = pytest.mark.storage


def group_page(client, poll, name):
    return client.get(member_named(poll, name).url + "group/")


def test_by_invitation_only_those_who_were_added_get_in(client, poll):
    change_group(poll.group, name="Club", by_invitation=True)
    page = client.post(poll.share_url, {"name": "Dee", "attempt": new_token()})
    assert (page.status_code, "by invitation only" in page.text, "Curry" in page.text) == (
        422,
        True,
        False,
    )
    assert poll.share_url not in client.get(poll.organizer_url).text
    client.post(group_url("members", poll), {"names": " Dee \n\nEve"})
    assert "Curry" in client.get(member_named(poll, "Eve").url, follow=True).text


@pytest.mark.parametrize(
    ("page", "link"), [("new-group-link", "share_url"), ("new-organizer-link", "organizer_url")]
)
def test_a_replaced_link_stops_working(client, poll, page, link):
    shown = client.post(group_url(page, poll), follow=True)
    new = getattr(Group.objects.get(), link)
    assert new in shown.text
    assert [client.get(url).status_code for url in (getattr(poll, link), new)] == [404, 200]


def test_names_stay_distinct_and_a_renamed_member_keeps_everything(rated_poll):
    ana = member_named(rated_poll, "Ana")
    with pytest.raises(ValidationError, match="“Ben” is already a member"):
        rename_member(ana, "ben")
    with pytest.raises(ValidationError, match="“Ben” is already a member"):
        add_members(rated_poll.group, ["Dee", "BEN"])
    rename_member(ana, "ANA")
    assert (member_named(rated_poll, "ANA").token, ratings_of(rated_poll, "ANA")["Curry"]) == (
        ana.token,
        5,
    )


def test_a_late_joiner_sees_earlier_picks_but_nobodys_ratings(client):
    first = trio(ratings_public=True)
    second = next_round(first)
    dee = join_group(first.group, "Dee", attempt="one")
    page = text_of(group_page(client, first, "Dee"))
    assert (
        "Before you joined Tacos" in page or "Before you joined Pizza" in page,
        "Ana" in page,
    ) == (True, False)
    assert client.get(member_url("member-result", first, "Dee")).status_code == 404
    api = client.get(
        f"/api/v1/polls/{first.pk}/result/", headers={"Authorization": f"Bearer {dee.token}"}
    )
    assert api.status_code == 404
    assert (first.seats.count(), second.seats.count()) == (3, 4)
    reopen_poll(first)
    assert first.seats.count() == 4


def test_a_personal_link_shows_what_still_needs_ratings(client):
    second = next_round(trio(), items=[ItemDraft("Stew")])
    ana = member_named(second, "Ana")
    page = text_of(client.get(ana.url, follow=True))
    assert "Needs your ratings Second Your earlier ratings are filled in. 1 item is new." in page
    finish_ballot(second, ana, {second.goods.get(name="Stew").pk: 3})
    assert "Nothing needs your ratings" in text_of(client.get(ana.url, follow=True))


@pytest.mark.parametrize(
    ("keep", "names"),
    [("unpicked", "Burgers Stew"), ("all", "Pizza Tacos Burgers Curry Stew"), ("none", "Stew")],
)
def test_a_next_round_leaves_pins_vetoes_and_withdrawn_items_behind(keep, names):
    poll = trio()
    set_status(poll, Soup="withdrawn", Burgers="vetoed", Pizza="pinned")
    second = next_round(poll, keep=keep, items=[ItemDraft("Stew")])
    assert list(second.goods.values_list("name", "status")) == [
        (n, "running") for n in names.split()
    ]


def test_a_refused_next_round_leaves_nothing_behind(client, closed_poll):
    form = {"title": "Again", "k": 5, "keep": "unpicked"}
    assert "would pick 5 of only 4" in text_of(
        client.post(organizer_url("next-round", closed_poll), form)
    )
    assert Poll.objects.count() == 1


def test_an_open_poll_has_no_next_round(rated_poll):
    with pytest.raises(Refused, match="once this poll has its result"):
        start_next_round(rated_poll, RoundDraft(title="Next", k=1))


@pytest.mark.parametrize("setting", ["ratings_public", "live_results"])
def test_private_ratings_are_never_carried_into_a_round_that_shows_more(setting):
    poll = trio()
    with pytest.raises(ValidationError, match="promise of more privacy"):
        next_round(poll, **{setting: True})
    second = next_round(poll)
    with pytest.raises(Refused):
        change_privacy(second, **{"ratings_public": False, "live_results": False, setting: True})
    third = next_round(second, keep="all", carry_ratings=False, **{setting: True})
    assert (getattr(third, setting), ratings_of(third, "Ana")) == (True, {})


def test_removing_everyone_does_not_unlock_their_stored_ratings(closed_poll):
    for member in closed_poll.group.members.all():
        remove_member(member)
    with pytest.raises(Refused):
        change_privacy(closed_poll, ratings_public=True, live_results=False)


def test_the_history_follows_each_rounds_own_privacy(client):
    first = trio()
    second = next_round(first, keep="all", carry_ratings=False, ratings_public=True)
    replace_ballot(second, member_named(first, "Cy"), {second.goods.first().pk: 3})
    close_poll(second)
    assert "Cy 100% in 1 round Second 3 of a possible 3" in section(
        group_page(client, first, "Ana"), "fares"
    )
    # 4 of 6, then 3 of 3.
    assert "Cy 83% on average over 2 rounds" in section(
        client.get(first.group.organizer_url), "fares"
    )
    change_privacy(second, ratings_public=False, live_results=False)
    assert "Cy" not in text_of(group_page(client, first, "Ana"))


def test_reopening_keeps_the_earlier_result_in_the_history(client):
    poll = trio(k=1, rule="popular")
    set_status(poll, Soup="pinned")
    close_poll(poll)
    reopen_poll(poll)
    assert "Reopened 1 earlier result" in section(group_page(client, poll, "Ana"), "history")
    set_status(poll, Soup="running", Curry="pinned")
    close_poll(poll)
    history = section(client.get(poll.group.organizer_url), "history")
    assert ("Curry 1 earlier result" in history, history.endswith("Soup")) == (True, True)


def test_recomputing_uses_the_ratings_of_the_close(closed_poll):
    before = closed_poll.result
    remove_member(member_named(closed_poll, "Ana"))
    again = recompute_result(closed_poll)
    assert again.pk != before.pk
    assert (again.snapshot, again.report) == (before.snapshot, before.report)


def test_a_duplicate_has_the_items_and_members_and_no_ratings(closed_poll):
    copy = duplicate_poll(closed_poll)
    assert (copy.is_open, copy.k, copy.goods.count(), copy.seats.count()) == (True, 5, 9, 3)
    assert (copy.title, ratings_of(copy, "Ana")) == ("Copy of Dinners", {})


def test_a_picked_item_that_is_typed_in_again_starts_unrated():
    second = next_round(trio(), items=[ItemDraft("Pizza")])
    assert ratings_of(second, "Ana") == {"Burgers": 3, "Soup": 0}
