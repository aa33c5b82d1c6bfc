import pytest
from django.core.exceptions import ValidationError

from allocation.formats import export_schema
from fairvote.polls.api import requests, responses
from fairvote.polls.models import Poll, Result
from fairvote.polls.operations import (
    PollDraft,
    Refused,
    change_privacy,
    change_rule,
    close_poll,
    create_poll,
    join_group,
    reopen_poll,
    replace_ballot,
    save_ratings,
)
from fairvote.polls.operations.settings import SETTINGS, change_settings
from tests.polls.helpers import organizer_url, poll_with, text_of


def stored(poll, *fields):
    return Poll.objects.values_list(*fields).get(pk=poll.pk)


def test_a_rule_changed_before_any_rating_is_not_late(poll):
    change_rule(poll, "leximin")
    assert stored(poll, "rule", "rule_changed_late") == ("leximin", False)


def test_a_rule_changed_after_one_rating_is_late_for_good(poll, ana, curry):
    save_ratings(poll, ana, {curry: 1})
    change_rule(poll, "leximin")
    replace_ballot(poll, ana, {})
    change_rule(poll, "auto")
    assert stored(poll, "rule", "rule_changed_late") == ("auto", True)


def test_a_rule_changed_after_a_result_is_late_though_the_ratings_are_gone(closed_poll):
    reopen_poll(closed_poll)
    for member in closed_poll.group.members.all():
        replace_ballot(closed_poll, member, {})
    change_rule(closed_poll, "popular")
    assert stored(closed_poll, "rule_changed_late") == (True,)


def test_choosing_the_same_rule_changes_nothing(closed_poll):
    change_rule(closed_poll, "auto")
    assert stored(closed_poll, "rule_changed_late") == (False,)
    assert Result.objects.count() == 1


def test_a_closed_poll_is_solved_again_under_its_new_rule(client):
    poll = poll_with({"Ana": [0, 0, 1], "Ben": [3, 2, 0]}, k=2)
    assert close_poll(poll).report["selected"] == ["A", "C"]
    response = client.post(organizer_url("change-rule", poll), {"rule": "popular"})
    assert response.url == organizer_url("organizer-result", poll)
    poll.refresh_from_db()
    assert (poll.result.report["selected"], poll.rule_changed_late) == (["A", "B"], True)


def test_an_unknown_rule_is_refused(client, poll):
    with pytest.raises(ValidationError, match="Choose one of: nash-ejr, auto"):
        change_rule(poll, "dice")
    response = client.post(organizer_url("change-rule", poll), {"rule": "dice"}, follow=True)
    assert "The rule was not changed" in text_of(response)
    assert stored(poll, "rule") == ("auto",)


@pytest.mark.parametrize("setting", ["ratings_public", "live_results"])
def test_a_poll_can_show_more_only_until_someone_joins(client, setting):
    poll = create_poll(PollDraft(title="Books", items=["Dune"], k=1))
    url = organizer_url("change-privacy", poll)
    client.post(url, {setting: "on"})
    assert stored(poll, setting) == (True,)
    join_group(poll.group, "Dee", attempt="one")
    client.post(url, {})
    assert stored(poll, setting) == (False,)
    assert "Nothing was changed" in text_of(client.post(url, {setting: "on"}, follow=True))
    assert stored(poll, setting) == (False,)


def test_hiding_one_thing_does_not_buy_showing_the_other():
    poll = poll_with({"Ana": [1]}, k=1, live_results=True)
    with pytest.raises(Refused):
        change_privacy(poll, ratings_public=True, live_results=False)
    assert stored(poll, "ratings_public", "live_results") == (False, True)


def test_every_change_raises_the_revision_and_a_refused_one_does_not(poll, ana, curry):
    save_ratings(poll, ana, {curry: 1})
    join_group(poll.group, "Dee", attempt="one")
    change_rule(poll, "nash")
    with pytest.raises(ValidationError):
        save_ratings(poll, ana, {curry: 6})
    assert stored(poll, "revision") == (3,)


def test_every_field_of_a_poll_is_a_setting_or_its_state():
    state = {"id", "group", "revision", "previous", "created_at", "changed_at", "result"}
    state |= {"calendar_sequence", "calendar_changed_at"}
    assert {field.name for field in Poll._meta.fields} - state == {each.name for each in SETTINGS}


def test_the_api_and_the_export_know_every_setting():
    changeable = {each.name for each in SETTINGS if each.save}
    assert set(requests.PollChange().fields) == changeable
    assert changeable <= set(responses.Poll().fields)
    assert {each.name for each in SETTINGS if each.exported} <= set(export_schema()["properties"])


def test_settings_change_together_or_not_at_all(poll):
    with pytest.raises(ValidationError, match="time zone"):
        change_settings(poll, title="Suppers", allows_suggestions=True, time_zone="Mars/Base")
    assert Poll.objects.filter(title="Dinners", allows_suggestions=False).exists()
