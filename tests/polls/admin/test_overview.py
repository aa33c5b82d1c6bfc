"""The first page, and the words on every page."""

import pytest
from django.contrib.auth.models import Permission, User

from fairvote.polls.models import Group
from fairvote.polls.operations import close_poll
from tests.polls.admin.helpers import POLLS, act
from tests.polls.helpers import account_for, organizer_url, poll_with, text_of

JARGON = [
    "to change",
    "to view",
    "Change poll",
    "Change group",
    "Change user",
    "View result",
    "administration",
    "Authentication",
    "Recent actions",
    "object",
    "ermission",
    "Django",
]


def shown(client, **query):
    return [step.poll.title for step in client.get("/admin/", query).context["steps"]]


def test_a_card_has_the_groups_round_its_state_and_one_action(rated_poll):
    poll_with({"Zeb": [1]}, k=1, title="Zeb")
    owner = account_for(rated_poll, "owner")
    page = owner.get("/admin/")
    assert "Dinners Current round Dinners 3 of 3 done Review and close" in text_of(page)
    assert (page.text.count("button primary"), "Zeb" in page.text) == (1, False)
    close_poll(rated_poll)
    result = organizer_url("organizer-result", rated_poll)
    assert f'href="{result}">See the result' in owner.get("/admin/").text


def test_an_account_without_groups_is_told_how_to_get_one(poll):
    owner = account_for(poll, "owner")
    poll.group.organizers.clear()
    assert "has no groups yet" in owner.get("/admin/").text


def test_a_superusers_cards_are_paged_with_their_own_first(admin_client, admin_user, monkeypatch):
    monkeypatch.setattr("fairvote.polls.admin.groups.CARDS_A_PAGE", 2)
    for title in "Own", "Older", "Newer":
        poll_with({"Ana": [1]}, k=1, title=title)
    Group.objects.get(name="Own").organizers.add(admin_user)
    assert shown(admin_client) == shown(admin_client, page="junk") == ["Own", "Newer"]
    assert shown(admin_client, page=2) == shown(admin_client, page=99) == ["Older"]


@pytest.mark.slow
def test_no_page_speaks_djangos_jargon(admin_client, admin_user, closed_poll):
    lists = [f"polls/{model}/" for model in ("group", "poll", "member", "good", "valuation")]
    rows = [
        f"polls/group/{closed_poll.group_id}/",
        f"polls/poll/{closed_poll.pk}/",
        f"auth/user/{admin_user.pk}/",
    ]
    pages = ["", "polls/", "auth/", "auth/user/", "auth/user/add/", "polls/good/add/", *lists]
    pages += [f"{row}{page}/" for row in rows for page in ("change", "delete", "history")]
    for page in (*pages, f"polls/result/{closed_poll.results.get().pk}/change/"):
        response = admin_client.get(f"/admin/{page}")
        assert response.status_code == 200, page
        assert [word for word in JARGON if word in text_of(response)] == [], page


def test_deleting_several_says_what_goes_and_then_deletes(admin_client, closed_poll):
    page = act(admin_client, "delete_selected", closed_poll)
    assert "Delete for good? “Dinners”, with its items" in text_of(page)
    assert f'name="_selected_action" value="{closed_poll.pk}"' in page.text
    act(admin_client, "delete_selected", closed_poll, post="yes")
    assert "Nothing here yet" in admin_client.get(POLLS).text


def test_a_new_account_is_an_organizers(admin_client):
    assert admin_client.get("/admin/auth/user/add/").context["adminform"].form["is_staff"].value()
    passwords = dict.fromkeys(["password1", "password2"], "seven quiet herons")
    admin_client.post("/admin/auth/user/add/", {"username": "olga", "is_staff": "on", **passwords})
    olga = User.objects.get(username="olga")
    assert (olga.is_staff, olga.check_password("seven quiet herons")) == (True, True)


def test_djangos_permissions_do_not_open_the_accounts(poll):
    owner = account_for(poll, "owner")
    owner.user.user_permissions.set(Permission.objects.all())
    assert [owner.get(f"/admin/auth/{page}").status_code for page in ("", "user/")] == [404, 403]
