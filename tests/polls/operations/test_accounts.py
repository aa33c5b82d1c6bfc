import pytest
from django.contrib.auth.models import User
from django.test import Client

from fairvote.polls.models import Group, RecoveryCode
from tests.polls.helpers import PASSWORD, account_for, group_url, text_of

pytestmark = pytest.mark.storage

NEW_PASSWORD = "nine loud magpies"


def log_in(password, url="/admin/login/", username="olga"):
    return Client().post(url, {"username": username, "password": password}).status_code


def reset(code, username="olga", password=NEW_PASSWORD):
    return Client().post(
        "/account/reset/", {"username": username, "code": code, "password": password}
    )


@pytest.fixture
def olga(poll):
    return account_for(poll, "olga")


def test_an_account_keeps_the_group_and_grants_nothing_else(client, poll):
    form = {"username": "olga", "password1": PASSWORD, "password2": PASSWORD, "is_superuser": "on"}
    code = client.post(group_url("organizers", poll), form).context["code"]
    assert "Dinners" in client.get("/admin/polls/poll/").text
    assert not User.objects.get().get_all_permissions()
    assert code.replace(" ", "") not in RecoveryCode.objects.get().digest
    assert reset(code.upper()).status_code == 200


@pytest.mark.parametrize(
    ("username", "password", "message"),
    [("OLGA", PASSWORD, "already exists"), ("pat", "password", "too common")],
)
def test_a_taken_name_or_a_weak_password_is_refused(
    client, poll, olga, username, password, message
):
    form = {"username": username, "password1": password, "password2": password}
    assert message in text_of(client.post(group_url("organizers", poll), form))
    assert User.objects.count() == 1


def test_one_account_keeps_several_groups_and_a_group_several_accounts(
    olga, rated_poll, closed_poll
):
    account_for(rated_poll, "pat")
    assert log_in(PASSWORD, group_url("organizer-log-in", rated_poll)) == 302
    olga.post("/", {"title": "Films", "items": "Up", "k": 1})
    assert olga.user.organized_groups.count() == Group.objects.count() == 3
    assert rated_poll.group.organizers.count() == 2


def test_someone_logged_in_keeps_a_group_only_by_asking(olga, rated_poll):
    olga.get(group_url("organizers", rated_poll))
    assert not rated_poll.group.organizers.exists()
    olga.post(group_url("organizers", rated_poll))
    assert rated_poll.group.organizers.get() == olga.user


def test_a_recovery_code_works_once_ends_the_lock_and_logs_out_other_devices(olga):
    for _ in range(5):
        log_in("wrong")
    next_code = reset(olga.code).context["code"]
    assert (log_in(NEW_PASSWORD), olga.get("/admin/").status_code) == (302, 302)
    assert [reset(code).status_code for code in (olga.code, next_code)] == [422, 200]


def test_a_code_resets_only_its_own_account_and_is_not_spent_on_a_weak_password(olga, poll):
    pat = account_for(poll, "pat")
    assert [reset(code).status_code for code in (pat.code, poll.group.organizer_token)] == [
        422,
        422,
    ]
    assert "too short" in reset(olga.code, password="abc").text
    assert (log_in(PASSWORD), reset(olga.code).status_code) == (302, 200)


def test_a_new_code_needs_the_password_and_replaces_the_old(olga):
    assert olga.post("/account/recovery-code/", {"password": "wrong"}).status_code == 422
    code = olga.post("/account/recovery-code/", {"password": PASSWORD}).context["code"]
    assert [reset(each).status_code for each in (olga.code, code)] == [422, 200]
