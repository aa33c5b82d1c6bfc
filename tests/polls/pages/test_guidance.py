"""Pages that must say what comes of a step, or show the way back."""

import pytest
from django.core.exceptions import ValidationError

from fairvote.polls.operations import (
    ItemDraft,
    change_group,
    change_settings,
    close_poll,
    remove_member,
    suggest_item,
)
from tests.polls.helpers import (
    account_for,
    group_url,
    member_named,
    member_url,
    next_round,
    organizer_url,
    set_status,
    text_of,
)
from tests.polls.results import read, trio
from tests.wording import known


def test_a_member_on_another_device_is_shown_the_way_back_first(client):
    poll = next_round(trio())
    page = text_of(client.get(poll.share_url))
    assert page.index("ask the organizer to send it") < page.index("Your name")
    attempt = client.get(poll.share_url).context["attempt"]
    refused = client.post(poll.share_url, {"name": "Ana", "attempt": attempt})
    assert "Joining again would count you twice" in text_of(refused)
    assert "ask me to send it again" in text_of(client.get(organizer_url("reminder", poll)))
    assert "bookmark this link too" in text_of(client.get(member_url("member-result", poll)))


def test_the_next_round_warns_that_a_veto_ends(client):
    poll = trio()
    set_status(poll, Soup="vetoed")
    close_poll(poll)
    page = text_of(client.get(organizer_url("next-round", poll)))
    assert "can be picked again, by any earlier ratings too: Soup." in page


def test_a_removed_member_is_marked_and_can_be_erased_later(client):
    poll, other = trio(), trio()
    close_poll(poll)
    cy = member_named(poll, "Cy")
    url = group_url("erase-member", poll, cy.pk)
    assert client.post(url).url == group_url("remove-member", poll, cy.pk)
    remove_member(cy)
    for page in organizer_url("organizer-result", poll), poll.group.organizer_url:
        response = client.get(page)
        assert "Cy Removed from the group" in text_of(response)
        assert url in response.text
    assert client.post(group_url("erase-member", other, cy.pk)).status_code == 404
    assert "Erase Cy from all results?" in text_of(client.get(url))
    client.post(url)
    assert "Cy" not in read(poll, None)
    assert "ratings were deleted after the close" in read(poll, None)
    assert client.get(url).status_code == 404


def test_a_device_can_be_passed_on_without_the_organizers_login(client):
    poll = trio()
    change_group(poll.group, name="Dinners", by_invitation=True)
    url, owner = member_url("member-result", poll), account_for(poll, "owner")
    page = text_of(client.get(url))
    assert ("Pass this device" in page, "You are logged in" in page) == (True, False)
    assert "You are logged in" in text_of(owner.get(url))
    assert owner.post("/admin/logout/", {"next": poll.share_url}).url == poll.share_url
    assert known("You are logged in") not in text_of(owner.get(url))


def test_an_account_is_another_way_back(client):
    poll = trio()
    assert "bookmark it too" in client.get(poll.organizer_url).text
    assert known("bookmark it too") not in account_for(poll, "owner").get(poll.organizer_url).text


@pytest.mark.parametrize("k", [1, 2])
def test_items_on_one_line_get_a_hint(client, k):
    form = {"title": "Films", "items": "Up, Coco, Jaws", "k": k}
    assert "commas do not separate items" in text_of(client.post("/", form, follow=True))


def test_each_is_told_what_they_can_do_about_a_withdrawn_item(client):
    poll = trio()
    set_status(poll, Soup="withdrawn")
    change_settings(poll, allows_suggestions=True)
    page = text_of(client.post(organizer_url("items", poll), {"items": "Soup", "k": 3}))
    assert "edit it and put it back in the running" in page
    with pytest.raises(ValidationError, match="Only the organizer can restore it"):
        suggest_item(poll, member_named(poll, "Ana"), ItemDraft("soup"))
