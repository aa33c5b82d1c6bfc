from datetime import UTC, datetime

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from fairvote.polls import operations
from fairvote.polls.models import Poll, Result
from fairvote.polls.operations import ItemDraft, Refused, reopen_poll, set_deadline
from tests import dinners
from tests.polls.helpers import member_named, member_url, organizer_url, pass_deadline, text_of

pytestmark = pytest.mark.storage


@pytest.fixture
def _in_2031(monkeypatch):
    monkeypatch.setattr(timezone, "now", lambda: datetime(2031, 1, 1, 12, tzinfo=UTC))


@pytest.mark.usefixtures("_in_2031")
@pytest.mark.parametrize(
    ("local", "zone", "message"),
    [
        (datetime(2031, 3, 30, 2, 30), "Europe/Paris", "go forward that day and skip 02:30"),
        (datetime(2031, 1, 1, 20), "Asia/Tokyo", "already passed"),
        (datetime.min, "Asia/Tokyo", "already passed"),
        (datetime.max, "America/Lima", "within 10 years"),
        (datetime(2031, 5, 1), "Mars/Olympus", "Choose a time zone"),
    ],
)
def test_a_deadline_that_cannot_be_is_refused(poll, local, zone, message):
    with pytest.raises(ValidationError, match=message):
        set_deadline(poll, local, zone)


@pytest.mark.usefixtures("_in_2031")
def test_of_a_time_that_comes_twice_the_later_counts(poll):
    set_deadline(poll, datetime(2031, 10, 26, 2, 30), "Europe/Paris")
    assert Poll.objects.get().deadline == datetime(2031, 10, 26, 1, 30, tzinfo=UTC)


@pytest.mark.usefixtures("_in_2031")
def test_the_form_shows_the_time_as_it_was_given_and_can_remove_it(client, poll):
    set_deadline(poll, datetime(2031, 5, 1, 9), "Asia/Tokyo")
    url = organizer_url("poll-settings", poll)
    assert 'value="2031-05-01T09:00"' in client.get(url).text
    client.post(url, {"title": "Dinners", "deadline": "", "time_zone": "Asia/Tokyo"})
    assert Poll.objects.get().deadline is None


def test_a_refused_deadline_saves_no_other_setting(client, poll):
    form = {"title": "Lunches", "deadline": "2001-01-01T10:00", "time_zone": "UTC"}
    assert client.post(organizer_url("poll-settings", poll), form).status_code == 422
    assert Poll.objects.get().title == "Dinners"


WRITES = {
    "save": lambda poll, ana: operations.save_ratings(poll, ana, {}),
    "finish": lambda poll, ana: operations.finish_ballot(poll, ana, {}),
    "replace": lambda poll, ana: operations.replace_ballot(poll, ana, {}),
    "join": lambda poll, ana: operations.join_group(poll.group, "Dee", attempt="one"),
    "add an item": lambda poll, ana: operations.revise_items(poll, add=[ItemDraft("Stew")]),
    "suggest": lambda poll, ana: operations.suggest_item(poll, ana, ItemDraft("Stew")),
    "drop the deadline": lambda poll, ana: set_deadline(poll, None, "UTC"),
}


@pytest.mark.parametrize("write", WRITES.values(), ids=WRITES)
def test_no_write_gets_past_the_deadline_though_nobody_has_looked(poll, ana, write):
    pass_deadline(poll)
    with pytest.raises(Refused, match="has closed"):
        write(poll, ana)


@pytest.mark.parametrize(
    "write",
    [
        operations.delete_ratings,
        operations.remove_member,
        lambda m: operations.add_members(m.group, ["Dee"]),
    ],
)
def test_a_change_to_the_group_does_not_move_picks_that_the_deadline_fixed(rated_poll, write):
    pass_deadline(rated_poll)
    write(member_named(rated_poll, "Ana"))
    result = operations.close_poll(rated_poll)
    assert (result.report["selected"], len(result.snapshot["members"])) == (dinners.PICKS, 3)


def test_the_api_obeys_the_deadline(client, rated_poll):
    pass_deadline(rated_poll)
    api, ana = f"/api/v1/polls/{rated_poll.pk}/", member_named(rated_poll, "Ana")
    headers = {"Authorization": f"Bearer {ana.token}"}
    put = client.put(f"{api}ballot/", {"ratings": {}}, "application/json", headers=headers)
    assert put.status_code == 409
    assert client.get(f"{api}result/", headers=headers).json()["selected"] == dinners.PICKS
    assert Result.objects.get().created_at == Poll.objects.get().deadline


def test_reopening_drops_a_passed_deadline_and_keeps_its_result(client, rated_poll):
    pass_deadline(rated_poll)
    client.post(organizer_url("reopen", rated_poll))
    assert client.get(member_url("ballot", rated_poll)).status_code == 200
    assert Result.objects.get().report["selected"] == dinners.PICKS


def test_reopening_keeps_a_deadline_that_is_still_ahead(rated_poll):
    set_deadline(rated_poll, datetime(timezone.now().year + 2, 1, 1), "UTC")
    operations.close_poll(rated_poll)
    reopen_poll(rated_poll)
    assert Poll.objects.get().deadline is not None


def test_the_reminder_names_who_is_missing_and_no_secret(client, rated_poll):
    [stew] = operations.revise_items(rated_poll, add=[ItemDraft("Stew")])
    operations.save_ratings(rated_poll, member_named(rated_poll, "Ana"), {stew.pk: 1})
    operations.add_members(rated_poll.group, ["Dee", "Eve"])
    page = client.get(organizer_url("reminder", rated_poll))
    assert "Still missing: Dee, Eve. New items to rate for: Ben, Cy." in text_of(page)
    assert rated_poll.share_url in text_of(page)
    assert rated_poll.group.organizer_token not in text_of(page)
