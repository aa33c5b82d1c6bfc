"""A request that is refused in one part changes nothing, by whichever way it came in."""

import pytest
from django.apps import apps

from fairvote.polls.operations import close_poll, delete_ratings
from tests.polls.admin.helpers import POLLS, submit
from tests.polls.helpers import account_for, member_named, organizer_url
from tests.polls.results import trio

pytestmark = pytest.mark.storage


def everything():
    models = apps.get_app_config("polls").get_models()
    return {model: list(model.objects.order_by("pk").values()) for model in models}


def patch(client, poll, path, body):
    headers = {"Authorization": f"Bearer {poll.group.organizer_token}"}
    return client.patch(f"/api/v1/{path}/", body, "application/json", headers=headers)


@pytest.mark.parametrize(
    "refused", [{"rule": "popular"}, {"k": 2}, {"live_results": True}, {"fixed_order": True}]
)
def test_the_settings_of_a_closed_poll(client, refused):
    poll = trio(ratings_public=True)
    close_poll(poll)
    delete_ratings(member_named(poll, "Cy"))
    before, harmless = everything(), {"title": "New", "ratings_public": False}
    assert patch(client, poll, f"polls/{poll.pk}", harmless | refused).status_code == 409
    assert everything() == before
    assert patch(client, poll, f"polls/{poll.pk}", harmless).json()["title"] == "New"


@pytest.mark.parametrize(
    ("path", "body"),
    [
        ("polls/{poll}", {"title": "New", "rule": "popular", "k": 9}),
        ("polls/{poll}", {"title": "New", "rule": "popular", "deadline": "2001-01-01T00:00Z"}),
        ("polls/{poll}/items/{item}", {"name": "New", "note": "New", "link": "ftp://x"}),
        ("polls/{poll}/items/{item}", {"name": "New", "status": "withdrawn"}),
        ("group", {"carry_over": False, "by_invitation": True, "name": "a\nb"}),
        ("group/members/{member}", {"name": "Ben"}),
    ],
)
def test_every_other_patch(client, path, body):
    poll = trio(k=5)
    ids = {"poll": poll.pk, "item": poll.goods.first().pk, "member": member_named(poll, "Ana").pk}
    before = everything()
    assert patch(client, poll, path.format(**ids), body).status_code == 400
    assert everything() == before


def test_a_rule_that_does_not_suit_the_kind(client):
    poll = trio(k=None, kind="private")
    before, body = everything(), {"title": "New", "rule": "nash-ejr"}
    assert patch(client, poll, f"polls/{poll.pk}", body).status_code == 400
    assert everything() == before


def test_the_settings_page_neither_keeps_nor_shows_a_refused_title(client):
    poll = trio()
    form = {"title": "New", "deadline": "2001-01-01T00:00", "time_zone": "UTC"}
    before, page = everything(), client.post(organizer_url("poll-settings", poll), form)
    assert (page.status_code, page.context["poll"].title) == (422, "Dinners")
    assert everything() == before


def test_the_page_of_items(client):
    poll = trio()
    before = everything()
    assert client.post(organizer_url("items", poll), {"items": "New", "k": 9}).status_code == 422
    assert everything() == before


def test_the_admin_site():
    poll = trio()
    owner = account_for(poll, "owner")
    before = everything()
    edits = {"title": "New", "rule": "popular", "goods-0-name": "New", "k": 9}
    assert submit(owner, f"{POLLS}{poll.pk}/change/", **edits).context["adminform"].form.errors
    edits = {"name": "New", "carry_over": False, "members-0-name": "New", "members-3-name": "a\x01"}
    page = submit(owner, f"/admin/polls/group/{poll.group_id}/change/", **edits)
    assert page.context["adminform"].form.errors
    assert everything() == before
