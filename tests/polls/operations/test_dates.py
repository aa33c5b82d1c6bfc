"""Dates for the picks, the calendar feed, and rounds that start by themselves."""

import json
from datetime import UTC, datetime, timedelta
from itertools import islice

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone
from icalendar import Calendar

from fairvote.polls import operations as do
from fairvote.polls.models import Group, Poll, Valuation
from fairvote.polls.operations.automatic_rounds import start_due_rounds
from fairvote.polls.policy import ORGANIZER
from fairvote.polls.presenters.next_step import next_step
from fairvote.polls.rhythm import Rhythm
from tests.polls import kinds
from tests.polls.club import fresh
from tests.polls.helpers import (
    member_named,
    next_round,
    organizer_url,
    pass_deadline,
    poll_with,
    set_status,
    text_of,
)
from tests.polls.results import read, trio

pytestmark = pytest.mark.storage

YEAR = timezone.now().year + 1
FIRST = datetime(YEAR, 3, 15, 19)


@pytest.fixture
def planned():
    """Pizza, Curry and Tacos, a week apart."""
    do.close_poll(poll := trio())
    do.set_schedule(poll, FIRST, "week", "Europe/Berlin")
    return poll


def days(poll):
    return {d.good.name: (d.at.date() - FIRST.date()).days for d in poll.dates.all()}


def good(poll, name):
    return poll.goods.get(name=name).pk


def events(client, poll):
    response = client.get(fresh(poll).group.calendar_url)
    assert response["Content-Type"] == "text/calendar; charset=utf-8"
    return {str(each["summary"]): each for each in Calendar.from_ical(response.content).events}


@pytest.mark.parametrize(
    ("first", "every", "expected"),
    [
        ("2027-03-19T19:00", "week", ["03-19 18", "03-26 18", "04-02 17"]),
        ("2027-10-20T19:00", "fortnight", ["10-20 17", "11-03 18", "11-17 18"]),
        ("2027-01-31T19:00", "month", ["01-31 18", "02-28 18", "03-31 17"]),
        ("2027-11-04T19:00", "weekday-of-month", ["11-04 18", "12-02 18", "01-06 18"]),
        ("2027-04-29T19:00", "weekday-of-month", ["04-29 17", "05-27 17", "06-24 17"]),
        ("2027-03-27T02:30", "day", ["03-27 01", "03-28 01", "03-29 00"]),
    ],
)
def test_a_rhythm_follows_the_local_clocks_and_the_months(first, every, expected):
    dates = Rhythm(datetime.fromisoformat(first), every, "Europe/Berlin").dates()
    assert [f"{each:%m-%d %H}" for each in islice(dates, 3)] == expected


def test_the_picks_take_the_dates_in_their_fair_order_and_members_see_them(planned):
    assert days(planned) == {"Pizza": 0, "Curry": 7, "Tacos": 14}
    assert "22 March" in read(planned, part="picks")


def test_dates_are_moved_swapped_skipped_and_done(planned):
    do.swap_dates(planned, good(planned, "Curry"), good(planned, "Tacos"))
    assert days(planned) == {"Pizza": 0, "Tacos": 7, "Curry": 14}
    do.mark_done(planned, good(planned, "Pizza"), is_done=True)
    do.skip_date(planned, good(planned, "Tacos"))
    assert days(planned) == {"Pizza": 0, "Tacos": 14, "Curry": 21}
    do.move_date(planned, good(planned, "Curry"), FIRST + timedelta(days=22))
    assert days(planned)["Curry"] == 22
    do.set_schedule(planned, FIRST + timedelta(days=30), "day", "Europe/Berlin")
    assert days(planned) == {"Pizza": 0, "Curry": 30, "Tacos": 31}
    with pytest.raises(do.Refused, match="has no date"):
        do.mark_done(planned, good(planned, "Soup"), is_done=True)


def test_a_second_tap_skips_nothing_more(client, planned):
    for _ in range(2):
        client.post(
            organizer_url("date", planned, good(planned, "Curry")), {"skip": "", "sequence": 0}
        )
    assert days(planned) == {"Pizza": 0, "Curry": 14, "Tacos": 21}


def test_a_new_pick_takes_the_date_of_the_one_that_it_replaces(planned):
    do.reopen_poll(planned)
    set_status(planned, Curry="vetoed")
    do.close_poll(planned)
    assert days(planned) == {"Pizza": 0, "Soup": 7, "Tacos": 14}


def test_the_next_round_goes_on_from_the_last_date(planned):
    do.close_poll(second := next_round(planned))
    assert list(days(second).values()) == [21]


def test_a_schedule_can_be_set_before_the_close_but_not_for_a_share_out():
    do.set_schedule(poll := trio(k=1), FIRST, "week", "UTC")
    assert days(poll) == {}
    do.close_poll(poll)
    assert list(days(poll).values()) == [0]
    with pytest.raises(do.Refused, match="cannot be given dates"):
        do.set_schedule(kinds.rated("private"), FIRST, "week", "UTC")


def test_the_api_plans_as_the_manual_says(client):
    do.close_poll(poll := trio())
    options = {
        "content_type": "application/json",
        "headers": {"Authorization": f"Bearer {poll.group.organizer_token}"},
    }
    url, body = (
        f"/api/v1/polls/{poll.pk}/schedule/",
        {"first": f"{YEAR}-01-08T19:00", "every": "week", "time_zone": "Europe/Berlin"},
    )
    for bad in (
        {"first": "soon"},
        {"first": "0001-01-01T00:00"},
        {"every": "year"},
        {"time_zone": "Mars"},
    ):
        assert client.put(url, body | bad, **options).json().keys() == bad.keys()
    dates = client.put(url, body, **options).json()["dates"]
    assert (dates[0]["name"], dates[0]["at"]) == ("Pizza", f"{YEAR}-01-08T18:00:00Z")
    change = {"swap_with": dates[1]["item"], "is_done": True}
    after = client.patch(f"{url}{dates[0]['item']}/", change, **options).json()["dates"]
    assert [(each["name"], each["is_done"]) for each in after[:2]] == [
        ("Curry", False),
        ("Pizza", True),
    ]
    feed = client.get("/api/v1/group/", **options).json()["calendar_url"]
    assert client.get(feed).text.count("BEGIN:VEVENT") == 3
    assert (client.delete(url, **options).status_code, days(poll)) == (204, {})


def test_an_event_keeps_its_id_through_changes_a_new_link_and_a_restore(client, planned):
    before, old = events(client, planned), planned.group.calendar_url
    assert before["Tacos"].start.astimezone(UTC).hour in (17, 18)
    do.set_schedule(planned, FIRST + timedelta(days=1), "week", "Europe/Berlin")
    do.replace_calendar_link(planned.group)
    restored = do.restore_export(do.read_upload(json.dumps(do.export_group(planned.group)))).poll
    assert client.get(old).status_code == 404
    for poll in planned, restored:
        for name, event in events(client, poll).items():
            assert (event["uid"], event["sequence"]) == (before[name]["uid"], 1)
            assert event.start.date() - before[name].start.date() == timedelta(days=1)


def test_the_feed_has_deadlines_keeps_text_as_text_and_opens_nothing_else(client):
    name = "A; b, c\\nEND:VEVENT"
    poll = poll_with({"Zebulon": [5, 1]}, k=1, items=[name, "B"], title="T")
    do.set_deadline(poll, FIRST, "Europe/Berlin")
    assert events(client, poll)["Rating ends: T"].start == FIRST.replace(hour=18, tzinfo=UTC)
    do.set_schedule(poll, FIRST, "week", "UTC")
    do.close_poll(poll)
    [event] = events(client, poll).values()
    assert str(event["summary"]).startswith("A; b, c")
    group, text = poll.group, client.get(poll.group.calendar_url).text.replace("\r\n ", "")
    secrets = [
        group.organizer_token,
        group.join_token,
        member_named(poll, "Zebulon").token,
        "Zebulon",
    ]
    assert not any(each in text for each in secrets)
    headers = {"Authorization": f"Bearer {group.calendar_token}"}
    assert client.get("/api/v1/group/", headers=headers).status_code == 401
    assert "attachment" in client.get(f"{group.calendar_url}?download")["Content-Disposition"]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda e: e["schedule"].update(first="soon"), "first date like"),
        (lambda e: e["schedule"].update(time_zone="Mars"), "time zone"),
        (lambda e: e["dates"][0].update(item=0), "which the poll lacks"),
        (lambda e: e["dates"][0].update(at="9999-01-01T00:00:00+00:00"), "year must be"),
        (lambda e: e.update(schedule=None), "needs a schedule"),
    ],
)
def test_bad_dates_in_an_export_are_refused(planned, spoil, message):
    spoil(export := do.export_poll(planned))
    with pytest.raises(ValidationError, match=message):
        do.restore_export(do.read_upload(json.dumps(export)))


def on_a_rhythm(poll):
    do.set_rhythm(poll.group, timezone.now() - timedelta(minutes=5), "week", "UTC", 4)
    return poll


def date_comes(poll):
    Group.objects.update(next_round_at=timezone.now())
    start_due_rounds()
    return Poll.objects.filter(group=poll.group_id).last()


def test_a_round_starts_by_itself_once_and_closes_by_itself():
    do.close_poll(first := on_a_rhythm(trio(k=1, title="Week 1")))
    start_due_rounds()
    assert Poll.objects.count() == 1
    second = date_comes(first)
    assert (second.title, second.goods.count(), second.phase) == ("Week 2", 4, "rating")
    assert (second.deadline - timezone.now()).days == 3
    assert date_comes(first) == second  # It is still open, so that date is passed over.
    assert Group.objects.get().next_round_at > timezone.now()


def test_rounds_stop_when_only_carried_ratings_came(client):
    do.close_poll(first := on_a_rhythm(trio(k=1)))
    pass_deadline(second := date_comes(first))
    do.settle(fresh(second))
    assert (date_comes(first), Group.objects.get().next_round_at) == (second, None)
    assert "Rounds have stopped" in text_of(client.get(first.group.organizer_url))


@pytest.mark.parametrize("has_result", [True, False])
def test_rounds_that_stopped_can_be_started_again(has_result):
    do.close_poll(first := on_a_rhythm(trio(k=1)))
    second = date_comes(first)
    if not has_result:
        Valuation.objects.filter(good__poll=second).delete()
    pass_deadline(second)
    do.settle(fresh(second))
    assert not date_comes(first).is_open
    again = date_comes(on_a_rhythm(first))
    assert (again.is_open, again != second) == (True, has_result)
    assert again.deadline > timezone.now()


def test_an_automatic_round_gives_half_its_time_to_nominations():
    first = on_a_rhythm(trio(k=1))
    do.close_poll(first)
    Poll.objects.update(nominations=True)
    second = date_comes(first)
    assert (second.phase, (second.rating_starts - timezone.now()).days) == ("nominating", 1)


def test_a_rhythm_survives_a_restore_and_refuses_rounds_that_would_overlap():
    group = on_a_rhythm(trio()).group
    copy = do.restore_export(do.read_upload(json.dumps(do.export_group(group)))).poll.group
    assert (copy.rhythm, copy.round_days, copy.next_round_at) == (
        group.rhythm,
        4,
        group.next_round_at,
    )
    with pytest.raises(ValidationError, match="Choose from 1 to 7"):
        do.set_rhythm(group, FIRST, "week", "UTC", 8)


def test_after_a_swap_the_picks_are_listed_by_date(client, planned):
    assert "in a fair order" in read(planned, "Ana")
    do.swap_dates(planned, good(planned, "Pizza"), good(planned, "Tacos"))
    for page in read(planned, "Ana"), text_of(client.get(planned.share_url)):
        assert page.index("Tacos") < page.index("Curry") < page.index("Pizza")
        assert "in a fair order" not in page


def test_the_organizers_next_step_follows_the_dates_and_the_rhythm(planned):
    step = next_step(planned.group, ORGANIZER)
    assert (step.state, step.action) == ("Next: Pizza, on March 15", "See the dates")
    for name in "Pizza", "Curry", "Tacos":
        do.mark_done(planned, good(planned, name), is_done=True)
    assert next_step(planned.group, ORGANIZER).action == "Start the next round"
    step = next_step(on_a_rhythm(planned).group, ORGANIZER)
    assert step.state == "The next round starts by itself"
