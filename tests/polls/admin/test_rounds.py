"""Nominations, dates and automatic rounds in the admin site."""

from datetime import UTC, datetime

import pytest
from django.utils import timezone

from fairvote.polls.models import Group, Poll
from fairvote.polls.operations import (
    PollDraft,
    create_poll,
    mark_done,
    set_rhythm,
    set_schedule,
    start_rating,
)
from fairvote.polls.rhythm import Every
from tests.polls.admin.helpers import POLLS, act, submit
from tests.polls.helpers import account_for, group_url, organizer_url, poll_with, text_of

YEAR = timezone.now().year + 1
EVENING = datetime.fromisoformat(f"{YEAR}-01-10T19:00")


def nominating(items=("A", "B"), title="Books"):
    return create_poll(PollDraft(title=title, items=items, k=1, nominations=True))


def form_of(poll):
    return f"{POLLS}{poll.pk}/change/"


@pytest.mark.parametrize(
    ("state", "row"),
    [
        ("nominating", "Books Taking nominations"),
        ("rating", "Films Open for ratings"),
        ("closed", "Dinners Closed"),
    ],
)
def test_the_list_shows_and_filters_by_phase(admin_client, closed_poll, state, row):
    nominating()
    poll_with({"Ana": [1]}, k=1, title="Films")
    page = admin_client.get(POLLS, {"state": state})
    assert [poll.phase for poll in page.context["cl"].result_list] == [state]
    assert row.replace(" ", "", 1) in text_of(page)


def test_the_rating_starts_where_it_can(admin_client, closed_poll):
    ready, empty = nominating(), nominating([], "Films")
    page = text_of(act(admin_client, "start", ready, empty, closed_poll))
    assert "Books: The rating has started." in page
    assert "Films: Nothing has been nominated yet" in page
    assert "Dinners: It is not taking nominations" in page
    assert list(Poll.objects.filter(is_nominating=True)) == [empty]


def test_the_nominations_end_at_a_time_in_the_polls_zone(admin_client):
    poll = nominating()
    changes = {"time_zone": "Asia/Tokyo", "nomination_limit": 4, "fixed_order": "on"}
    submit(admin_client, form_of(poll), rating_starts=f"{YEAR}-01-10T19:00", **changes)
    assert f'value="{YEAR}-01-10T19:00"' in admin_client.get(form_of(poll)).text
    assert submit(admin_client, form_of(poll), title="Novels").status_code == 302
    poll.refresh_from_db()
    assert poll.rating_starts == datetime(YEAR, 1, 10, 10, tzinfo=UTC)
    assert (poll.nomination_limit, poll.fixed_order) == (4, True)
    submit(admin_client, form_of(poll), rating_starts="")
    assert Poll.objects.get().rating_starts is None


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"rating_starts": "2001-01-01T10:00"}, "already passed"),
        ({"rating_starts": f"{YEAR}-02-01T10:00", "closes_at": EVENING}, "must close after"),
        ({"nomination_limit": 0}, "greater than or equal to 1"),
    ],
)
def test_a_refused_nomination_setting_saves_nothing(admin_client, changes, message):
    poll = nominating()
    before = Poll.objects.values().get()
    assert message in text_of(submit(admin_client, form_of(poll), **changes))
    assert Poll.objects.values().get() == before


def test_the_nomination_settings_go_when_the_rating_starts(admin_client):
    poll = nominating()
    start_rating(poll)
    fields = admin_client.get(form_of(poll)).context["adminform"].fields
    assert fields.keys() & {"rating_starts", "nomination_limit", "fixed_order"} == {"fixed_order"}
    late = submit(admin_client, form_of(poll), rating_starts=EVENING)
    assert "The rating has started already" in late.text


def test_a_closed_poll_shows_its_dates_and_leads_to_the_next_round(admin_client, closed_poll):
    assert "Give the picks dates" in admin_client.get(form_of(closed_poll)).text
    set_schedule(closed_poll, EVENING, Every.values[0], "Asia/Tokyo")
    first = closed_poll.dates.first()
    mark_done(closed_poll, first.good_id, is_done=True)
    page = admin_client.get(form_of(closed_poll))
    assert (
        f"{first}: {EVENING:%A} 10 January {YEAR}, 19:00 (Asia/Tokyo, UTC+09:00) Done"
        in text_of(page)
    )
    assert all(organizer_url(name, closed_poll) in page.text for name in ("schedule", "next-round"))


def test_an_open_poll_has_no_link_to_the_next_round(admin_client, poll):
    assert organizer_url("next-round", poll) not in admin_client.get(form_of(poll)).text


def test_a_group_shows_its_calendar_and_its_next_automatic_round(poll):
    owner, url = account_for(poll, "owner"), f"/admin/polls/group/{poll.group_id}/change/"
    page = owner.get(url).text
    assert f">http://testserver{poll.group.calendar_url}<" in page
    assert "You start each round yourself" in page
    for name in "rhythm", "organizer-device", "new-calendar-link", "turns":
        assert f'href="{group_url(name, poll)}"' in page
    set_rhythm(poll.group, EVENING, Every.values[0], "Asia/Tokyo", 1)
    assert f"10 January {YEAR}, 19:00 (Asia/Tokyo" in owner.get(url).text
    Group.objects.update(next_round_at=None)
    assert "automatic rounds have stopped" in owner.get(url).text
