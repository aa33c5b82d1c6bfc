"""Old pages, the group's link, this device's groups, and a second device."""

import html
import re

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from fairvote.polls import operations as do
from fairvote.polls.models import DeviceCode, Group
from fairvote.polls.policy import Viewer
from tests.polls import kinds
from tests.polls.helpers import (
    account_for,
    member_named,
    member_url,
    next_round,
    organizer_url,
    text_of,
)
from tests.polls.results import section, trio, why_not_url
from tests.wording import known


def preview(client, poll, name="description"):
    page = client.get(poll.share_url).text
    return html.unescape(re.search(f'property="og:{name}" content="([^"]*)"', page)[1])


def test_every_old_page_leads_to_the_round_that_is_open(client):
    second = next_round(first := trio())
    own, managed = member_url("ballot", second), second.organizer_url
    pages = {
        member_url("ballot", first): own,
        member_url("member-result", first): own,
        why_not_url(first, "Ana", "Soup"): own,
        first.organizer_url: managed,
        organizer_url("organizer-result", first): managed,
    }
    for url, target in pages.items():
        assert f'id="open-now" href="{target}"' in client.get(url, follow=True).text, url
    do.close_poll(second)
    assert "open-now" not in client.get(first.organizer_url).text


def test_the_groups_link_shows_the_picks_and_nothing_personal(client):
    poll = trio()
    assert preview(client, poll).startswith("Add your ratings")
    do.close_poll(poll)
    assert section(client.get(poll.share_url), "picks") == "Pizza Curry Tacos"
    assert not re.search(r"\b(Ana|Ben|Cy)\b", client.get(poll.share_url).text)
    assert preview(client, poll) == "The result is in: “Pizza”, “Curry” and “Tacos”."
    assert client.get(preview(client, poll, "image"))["Content-Type"] == "image/png"
    next_round(poll, nominations=True)
    assert preview(client, poll).startswith("Nominate")
    assert section(client.get(poll.share_url), "picks") == "Last time Pizza Curry Tacos"


def test_a_group_by_invitation_and_a_share_out_show_no_picks(client):
    do.close_poll(poll := trio())
    do.change_group(poll.group, name="Club", by_invitation=True)
    assert "Pizza" not in client.get(poll.share_url).text
    do.close_poll(shared := kinds.rated("private"))
    assert section(client.get(shared.share_url), "picks") == ""
    assert preview(client, shared) == "This poll has closed."


def test_the_home_page_lists_what_this_browser_has_opened_until_it_is_forgotten(client):
    club, family = trio(title="Club"), trio(title="Family")
    assert section(client.get("/"), "groups") == ""
    client.get(member_named(club, "Ana").url, follow=True)
    client.get(family.organizer_url)
    client.get(organizer_url("enter-ballot", club, member_named(club, "Ben").pk))
    home = client.get("/", headers={"Accept-Encoding": "gzip"})
    assert re.search(
        "Family Organizer · 3 of 3 done .* Club Ana · You have rated", section(home, "groups")
    )
    assert club.group.organizer_token not in home.text
    assert "Continue as Ana" in text_of(client.get(club.share_url))
    client.post("/my-groups/forget/", {"group": club.group_id})
    assert "Club" not in section(client.get("/"), "groups") != ""
    assert known("Continue as") not in text_of(client.get(club.share_url))
    client.post("/my-groups/forget/")
    assert section(client.get("/"), "groups") == ""


def test_a_browser_that_joined_under_the_first_release_is_still_known(client):
    poll = trio()
    client.cookies["joined"] = member_named(poll, "Ben").token
    assert "Continue as Ben" in text_of(client.get(poll.share_url))


def test_passing_the_organizers_device_on_comes_with_a_warning(client):
    poll = trio()
    assert known("organizer's link") not in text_of(client.get(member_url("member-result", poll)))
    client.get(poll.organizer_url)
    assert "also remembers the organizer's link" in text_of(
        client.get(member_url("member-result", poll))
    )


@pytest.mark.parametrize("who", ["Ana", None])
def test_a_code_moves_a_link_to_a_second_device_once(client, who):
    poll = trio()
    link = member_named(poll, who).url if who else poll.group.organizer_url
    code, second = section(client.post(f"{link}second-device/"), "code"), Client()
    assert code.replace("-", "") not in DeviceCode.objects.get().digest.upper()
    assert f'value="{code}"' in second.get(f"/my-groups/?code={code}").text
    assert second.post("/my-groups/", {"code": f" {code.lower().replace('-', ' ')}"}).url == link
    assert (who or "Organizer") in section(second.get("/"), "groups")
    assert "wrong, used or too old" in text_of(Client().post("/my-groups/", {"code": code}))


@pytest.mark.parametrize(
    "end",
    [
        lambda member: DeviceCode.objects.update(expires_at=timezone.now()),
        lambda member: do.new_device_code(member.group, Viewer(member)),
        do.replace_member_link,
        do.remove_member,
    ],
    ids=["time", "a newer code", "a new link", "removal"],
)
def test_a_code_ends(client, end):
    ana = member_named(trio(), "Ana")
    code = do.new_device_code(ana.group, Viewer(ana))
    end(ana)
    assert client.post("/my-groups/", {"code": code}).status_code == 422


def test_the_api_trades_a_code_for_the_token(client):
    ana = member_named(trio(), "Ana")
    made = client.post(
        "/api/v1/group/device-code/", headers={"Authorization": f"Bearer {ana.token}"}
    )
    answer = client.post("/api/v1/device/", made.json(), content_type="application/json").json()
    assert (answer["token"], answer["is_organizer"]) == (ana.token, False)


def test_on_a_shared_phone_the_organizer_stays_on_the_home_page(client):
    poll = trio()
    client.get(poll.organizer_url)
    for name in "Ana", "Ben", "Cy":
        client.get(member_url("ballot", poll, name))
    assert "Organizer" in section(client.get("/"), "groups")


def test_forgetting_everything_logs_out_too():
    owner = account_for(trio(), "owner")
    assert "and log out" in text_of(owner.get("/my-groups/"))
    owner.post(reverse("forget"))
    assert owner.get("/admin/").status_code == 302


def test_the_second_round_can_give_the_group_a_name_of_its_own(client):
    do.close_poll(poll := trio())
    url = organizer_url("next-round", poll)
    assert "Name of the group" in text_of(client.get(url))
    client.post(url, {"title": "Week 2", "group_name": "Family", "keep": "all", "k": 1})
    assert Group.objects.get().name == "Family"
