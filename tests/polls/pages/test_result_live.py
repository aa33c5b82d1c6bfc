import re

import pytest
from django.db import connection

from fairvote.polls import snapshot
from fairvote.polls.models import Poll, Result
from fairvote.polls.operations import close_poll, join_group, read_result, save_ratings
from fairvote.tokens import new_token
from tests.polls.helpers import poll_with
from tests.polls.results import HTMX, section, url_for
from tests.polls.working import time_passes, work


@pytest.fixture
def live():
    return poll_with({"Ana": [2, 1]}, k=1, live_results=True)


@pytest.fixture
def solves(monkeypatch):
    """Grows by one at each solve, with whether a transaction was open."""
    calls, solve = [], snapshot.solve

    def spy(*args, **kwargs):
        calls.append(connection.in_atomic_block)
        return solve(*args, **kwargs)

    monkeypatch.setattr(snapshot, "solve", spy)
    return calls


def rate(poll, item, value):
    save_ratings(poll, poll.group.members.first(), {poll.goods.get(name=item).pk: value})


def picks():
    solved = read_result(Poll.objects.get())
    return solved and solved.report["selected"]


def refresh_url(client, poll):
    return re.search(r'hx-get="([^"]*\?seen=\w+)"', client.get(url_for(poll, "Ana")).text)[1]


def test_a_live_result_warns_and_leaves_the_poll_open(client, live):
    words = section(client.get(url_for(live, "Ana")))
    assert "The result so far" in words
    assert "Live results can reveal ratings" in words
    assert "Change my ratings" in words
    assert "The pick A" in words
    assert (Poll.objects.get().is_open, Result.objects.count()) == (True, 0)


def test_the_page_is_sent_again_only_when_it_has_changed(client, live):
    url = refresh_url(client, live)
    assert client.get(url, headers=HTMX).status_code == 204
    rate(live, "B", 5)
    fragment = client.get(url, headers=HTMX)
    assert section(fragment, "picks").startswith("The pick B")
    assert "<html" not in fragment.text


@pytest.mark.parametrize(
    "end", [close_poll, lambda _: Poll.objects.update(live_results=False)], ids=["closed", "hidden"]
)
def test_the_page_reloads_when_the_result_stops_being_live(client, live, end):
    url = refresh_url(client, live)
    end(live)
    assert client.get(url, headers=HTMX)["HX-Refresh"] == "true"
    assert "so far" not in section(client.get(url_for(live, "Ana")))


@pytest.mark.django_db(transaction=True)
def test_unchanged_ratings_are_not_solved_again(live, solves, django_assert_num_queries):
    assert picks() == ["A"]
    with django_assert_num_queries(2):
        assert picks() == ["A"]
    rate(live, "A", 2)
    assert (picks(), solves) == (["A"], [False])
    rate(live, "A", 0)
    assert (picks(), solves) == (["B"], [False, False])


def test_a_new_member_is_counted_at_once(client, live):
    picks()
    join_group(live.group, "Ben", attempt=new_token())
    words = section(client.get(url_for(live, "Ben")))
    assert "1 of 2 members answered" in words
    assert "You did not rate anything" in words


def test_while_one_request_solves_the_others_get_the_last_result(live, monkeypatch):
    meanwhile, solve = [], snapshot.solve

    def interrupted(*args, **kwargs):
        meanwhile.append(picks())
        return solve(*args, **kwargs)

    monkeypatch.setattr(snapshot, "solve", interrupted)
    assert picks() == ["A"]
    rate(live, "B", 5)
    assert picks() == ["B"]
    assert meanwhile == [None, ["A"]]


def test_a_failed_solve_is_retried_by_a_worker(live, broken_solver):
    assert picks() is None
    broken_solver.undo()
    work()
    assert picks() == ["A"]


def test_a_slow_live_result_comes_from_a_worker_and_the_last_stands_meanwhile(
    client, live, no_time
):
    assert "Working out the picks so far" in section(client.get(url_for(live, "Ana")))
    work()
    rate(live, "B", 5)
    assert [picks(), picks()] == [["A"], ["A"]]
    assert work() == 1
    assert picks() == ["B"]


def test_a_live_result_that_keeps_failing_says_so_and_is_tried_later(client, live, broken_solver):
    picks()
    work()
    assert "could not be worked out" in section(client.get(url_for(live, "Ana")))
    broken_solver.undo()
    time_passes()
    assert picks() == ["A"]


def test_there_is_no_live_result_once_the_ratings_are_taken_back(client, live):
    picks()
    rate(live, "A", 0)
    rate(live, "B", None)
    words = section(client.get(url_for(live, "Ana")))
    assert "The picks so far appear here once someone has rated" in words
    assert "Live results can reveal ratings" in words


def test_the_api_gives_a_live_result_only_while_the_poll_allows_it(client, live):
    def result():
        headers = {"Authorization": f"Bearer {live.group.members.get().token}"}
        return client.get(f"/api/v1/polls/{live.pk}/result/", headers=headers)

    assert (result().json()["selected"], result().json()["live"]) == (["A"], True)
    Poll.objects.update(live_results=False)
    assert result().status_code == 409
    close_poll(live)
    assert result().json()["live"] is False
