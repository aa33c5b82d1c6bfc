"""Each confirmation page makes a promise, and these hold it to its words."""

import json

import pytest
from django.apps import apps

from fairvote.polls.models import Group, Poll, Result
from fairvote.polls.operations import (
    Refused,
    change_rule,
    close_poll,
    delete_ratings,
    read_result,
    recompute_result,
    remove_member,
    reopen_poll,
    save_ratings,
)
from tests.polls.helpers import (
    account_for,
    group_url,
    member_named,
    member_url,
    next_round,
    organizer_url,
    poll_with,
    ratings_of,
    text_of,
)
from tests.polls.results import read, section, trio, why_not_url
from tests.polls.working import work
from tests.wording import known

pytestmark = pytest.mark.storage

PICKS = ["Pizza", "Tacos", "Curry"]


def test_deleted_ratings_leave_every_result_and_the_picks_stand(client):
    poll = trio(ratings_public=True)
    close_poll(poll)
    reopen_poll(poll)
    second, cy = next_round(poll), member_named(poll, "Cy")
    client.post(f"{cy.url}delete-ratings/")
    assert (ratings_of(poll, "Cy"), ratings_of(second, "Cy")) == ({}, {})
    assert Result.objects.count() == 2
    for result in Result.objects.all():
        assert result.snapshot["members"][2]["ratings"] == [None] * 5
        assert [fare["name"] for fare in result.summary["fares"]] == ["Ana", "Ben"]
        report = result.report
        assert (report["selected"], report["voters"], report["optimal"]) == (PICKS, 2, False)
        assert [member["utility"] for member in report["members"]] == [10, 9, 0]
    page = read(poll, "Ana")
    assert "Someone's ratings were deleted after the close" in page
    for claim in "proved optimal", "is better for someone and worse for no one", "fixed recipe":
        assert known(claim) not in page
    assert "can no longer be worked out" in section(client.get(why_not_url(poll, "Ana", "Soup")))


def test_ratings_can_be_deleted_from_one_poll_alone(client):
    poll = trio()
    second = next_round(poll)
    client.post(f"{member_named(poll, 'Ana').url}delete-ratings/", {"poll": second.pk})
    assert (len(ratings_of(poll, "Ana")), ratings_of(second, "Ana")) == (5, {})
    assert "proved optimal" in read(poll)


def test_when_the_last_ratings_go_only_the_picks_are_left(client):
    poll = poll_with({"Ana": [1, 5]}, k=1)
    close_poll(poll)
    delete_ratings(member_named(poll, "Ana"))
    assert "The picks stand: B." in read(poll)
    assert Result.objects.get().report is None
    page = client.post(organizer_url("change-rule", poll), {"rule": "nash"}, follow=True)
    assert "The rule was not changed" in text_of(page)


def test_a_solve_that_outlasts_a_deletion_is_done_again(during_the_solve):
    poll = trio()
    during_the_solve(lambda: delete_ratings(member_named(poll, "Cy")))
    assert not close_poll(poll).is_ready
    work()
    assert Result.objects.get().report["selected"] == ["Pizza", "Tacos", "Burgers"]


def test_deleted_ratings_leave_the_live_result():
    poll = trio(live_results=True)
    assert read_result(poll).report["voters"] == 3
    delete_ratings(member_named(poll, "Cy"))
    assert read_result(Poll.objects.get()).report["voters"] == 2


def test_the_picks_are_not_made_again_from_the_ratings_that_are_left():
    poll = poll_with({"Ana": [5, 0], "Ben": [4, 5]}, k=1)
    before = close_poll(poll)
    delete_ratings(member_named(poll, "Ana"))
    for again in recompute_result, lambda poll: change_rule(poll, "popular"):
        with pytest.raises(Refused, match="the picks stand"):
            again(Poll.objects.get())
    assert (Result.objects.get(), Poll.objects.get().rule) == (before, "auto")


def test_a_removed_member_stays_in_results_and_counts_in_no_open_poll(client):
    poll = trio()
    second, cy = next_round(poll), member_named(poll, "Cy")
    client.post(group_url("remove-member", poll, cy.pk))
    assert client.get(cy.url).status_code == 404
    with pytest.raises(Refused, match="Cy is not in this poll"):
        save_ratings(second, cy, {})
    assert close_poll(second).report["voters"] == 2
    change_rule(poll, "leximin")
    assert "Cy Removed from the group 4 of a possible 6" in read(poll, None, part="everyone")


@pytest.mark.parametrize("rated", [[0, 0, 3], [None] * 3])
def test_an_erased_member_is_named_in_no_result(client, rated):
    poll = poll_with({"Zed": rated, "Ana": [5, 1, 0]}, k=2)
    picks = close_poll(poll).report["selected"]
    remove_member(member_named(poll, "Zed"), from_results=True)
    assert "Zed" not in json.dumps(
        Result.objects.values_list("snapshot", "report", "summary").get()
    )
    assert Result.objects.get().report["selected"] == picks
    assert "1 of 1 member answered" in text_of(client.get(member_url("member-result", poll)))


def test_deleting_a_poll_keeps_the_group_and_later_rounds(client):
    poll = trio()
    second = next_round(poll)
    assert client.post(organizer_url("delete-poll", poll)).url == second.group.organizer_url
    assert (Poll.objects.get(), Result.objects.count()) == (second, 0)
    assert ratings_of(second, "Ana") == {"Burgers": 3, "Soup": 0}
    with pytest.raises(Refused, match="has been deleted"):
        close_poll(poll)


@pytest.mark.parametrize("whole_group", [True, False])
def test_a_group_or_its_last_poll_leaves_nothing_behind(client, rated_poll, whole_group):
    account_for(rated_poll, "owner").post(
        "/admin/polls/poll/", {"action": "close", "_selected_action": rated_poll.pk}
    )
    url = (
        group_url("delete-group", rated_poll)
        if whole_group
        else organizer_url("delete-poll", rated_poll)
    )
    assert "cannot be undone" in client.get(url).text
    assert Group.objects.exists()
    client.post(url)
    models = [*apps.get_app_config("polls").get_models(), apps.get_model("admin.LogEntry")]
    assert [model.__name__ for model in models if model.objects.exists()] == ["RecoveryCode"]
