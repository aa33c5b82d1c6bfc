"""A server on which only those who know its key can start a group or make an account."""

import pytest
from django.contrib.auth.models import User
from django.test import Client

from fairvote.polls.models import Group, Poll
from tests import dinners
from tests.polls.helpers import PASSWORD, account_for, group_url, organizer_url, text_of
from tests.polls.test_access import API, GROUP, MEMBER, WHO_MAY, World
from tests.polls.throttle.test_rate_limits import FILMS, LIMITED, hidden_fields
from tests.wording import known

KEY = "open sesame, please"


@pytest.fixture(autouse=True)
def _restricted(settings):
    settings.CREATION_KEY = KEY


def create(client, key):
    headers = {"Authorization": f"Bearer {key}"}
    return client.post("/api/v1/polls/", dinners.NEW_POLL, "application/json", headers=headers)


def test_the_key_is_asked_for_on_every_way_to_a_new_group_or_account_and_nowhere_else():
    world = World()
    asked = {
        route
        for route in WHO_MAY
        if (route in LIMITED or MEMBER in WHO_MAY[route])
        and (answer := world.visit(MEMBER, "post", route)).status_code in (401, 403)
        and "creation key" in answer.text
    }
    assert asked == {
        *("", "example/", "upload/", f"{GROUP}organizers/"),
        *(API, f"{API}import/", f"{API}upload/", f"{API}upload/preview/"),
        *("api/v1/solve/", "api/v1/solve/file/"),
    }


def test_a_wrong_key_loses_nothing_and_the_right_one_is_remembered(client, settings):
    assert "Creation key" in client.get("/").text
    refusal = client.post("/", {**FILMS, "creation_key": "guess"})
    assert (refusal.status_code, Group.objects.count()) == (403, 0)
    assert "That is not the key" in text_of(refusal)
    client.post("/", {**hidden_fields(refusal), "creation_key": KEY})
    assert Poll.objects.get().goods.count() == 2
    assert known("Creation key") not in client.get("/").text
    assert client.post("/example/").status_code == 302
    assert KEY not in client.cookies["creator"].value
    assert create(client, "").status_code == 401
    settings.CREATION_KEY = "another key altogether"
    assert client.post("/example/").status_code == 403


def test_the_api_takes_the_key_as_a_token_and_limits_guesses(client, settings):
    settings.RATE_LIMITS = 2 / 60
    keys = [KEY, KEY, KEY, "one", "twö", KEY]
    assert [create(client, key).status_code for key in keys] == [201, 201, 201, 401, 401, 429]


@pytest.mark.slow
def test_a_new_account_needs_the_key(client, poll):
    form = {"username": "olga", "password1": PASSWORD, "password2": PASSWORD}
    refusal = client.post(group_url("organizers", poll), form)
    assert (User.objects.count(), PASSWORD in refusal.text) == (0, False)
    client.post(group_url("organizers", poll), {**form, "creation_key": KEY})
    assert poll.group.organizers.count() == 1


def test_an_existing_group_goes_on_as_before(poll, closed_poll):
    olga = account_for(poll, "olga")
    olga.post(group_url("organizers", closed_poll))
    assert olga.user.organized_groups.count() == 2
    form = {"title": "Second", "k": 1, "keep": "all"}
    assert Client().post(organizer_url("next-round", closed_poll), form).status_code == 302
    joining = {"name": "Pat", "attempt": "0" * 32}
    assert Client().post(poll.group.share_url, joining).status_code == 302


def test_of_accounts_only_a_superuser_needs_no_key(poll):
    olga = account_for(poll, "olga")
    assert olga.post("/example/").status_code == 403
    User.objects.update(is_superuser=True)
    assert olga.post("/example/").status_code == 302
