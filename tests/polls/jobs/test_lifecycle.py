"""The rules that requests and workers follow. tests/cluster runs real ones, and kills them."""

import threading

import pytest

from fairvote.polls import operations as do
from fairvote.polls.jobs import lifecycle
from fairvote.polls.jobs.time_budget import Effort, TooSlow, is_cut_short
from fairvote.polls.models import Job, Poll, Result
from fairvote.polls.operations import closing
from fairvote.polls.snapshot import solve_snapshot, take_snapshot
from tests import dinners, hard
from tests.polls import kinds
from tests.polls.helpers import (
    member_named,
    member_url,
    organizer_url,
    pass_deadline,
    poll_with,
    text_of,
)
from tests.polls.results import HTMX
from tests.polls.working import finish, time_passes, work
from tests.wording import known

pytestmark = pytest.mark.storage


@pytest.fixture
def queued(sent, django_capture_on_commit_callbacks):
    """Calls a function, and gives the ids of the jobs that it put in the queue."""

    def call(function, *arguments):
        sent.clear()
        with django_capture_on_commit_callbacks(execute=True):
            function(*arguments)
        return list(sent)

    return call


@pytest.fixture
def running(rated_poll, no_time):
    """The dinners poll has closed, and a worker has taken its job."""
    do.close_poll(rated_poll)
    return lifecycle.take(Job.objects.get().pk)


def picks():
    return Poll.objects.get().result.report["selected"]


def why_not_url(poll, item):
    return f"{member_url('member-result', poll)}why-not/{poll.goods.get(name=item).pk}/"


def test_a_quick_solve_answers_at_once_and_leaves_no_job(rated_poll, queued):
    assert queued(do.close_poll, rated_poll) == []
    assert (picks(), Job.objects.count()) == (dinners.PICKS, 0)


def test_a_slow_solve_is_queued_once_however_often_it_is_asked_for(rated_poll, no_time, queued):
    assert queued(do.close_poll, rated_poll) == [Job.objects.get().pk]
    assert queued(do.close_poll, rated_poll) == []
    assert work() == 1
    assert (picks(), Job.objects.count()) == (dinners.PICKS, 0)


@pytest.mark.slow
def test_a_request_that_runs_out_of_time_shows_its_best_and_stores_nothing(client, settings):
    settings.QUICK_SECONDS = 0.2
    ratings = dict(zip(["Ana", *hard.NEW_POLL["members"]], hard.VALUES, strict=False))
    poll = poll_with(ratings, k=hard.K, items=hard.NEW_POLL["items"], rule="leximin")
    assert not do.close_poll(poll).is_ready
    page = client.get(member_url("member-result", poll))
    assert len(page.context["wait"].picks) == hard.K
    assert "This is not the result" in text_of(page)
    assert known("optimal") not in text_of(page)


def test_an_explanation_that_a_request_had_to_cut_short_is_left_to_a_worker():
    ratings = dict(zip(hard.NEW_POLL["members"], hard.VALUES, strict=True))
    poll = poll_with(ratings, k=hard.K, items=hard.NEW_POLL["items"], rule="popular")
    with pytest.raises(TooSlow):  # It is the comparison with leximin that takes long.
        solve_snapshot(take_snapshot(poll), time_limit=20, effort=Effort(within=0.3))


def test_members_shares_keep_to_the_polls_time_limit(monkeypatch):
    instance = hard.hard_budget()
    names = [f"Item {j}" for j in range(len(instance.costs))]
    rows = enumerate((instance.values // 3).tolist())
    snapshot = {
        **{"kind": "budget", "k": None, "budget_cents": instance.budget, "currency": ""},
        **{"rule": "nash", "max_rating": 1000, "seed": 1, "include": [], "exclude": []},
        "items": [
            {"id": j, "name": name, "cost_cents": int(instance.costs[j])}
            for j, name in enumerate(names)
        ],
        "members": [{"id": i, "name": f"Member {i}", "ratings": row} for i, row in rows],
    }
    monkeypatch.setattr("fairvote.polls.snapshot.SHARES_SECONDS", 0)
    solved = solve_snapshot(snapshot, time_limit=0)
    assert (solved["shares_estimated"], is_cut_short(solved | {"stopped": False})) == (True, True)


def test_only_so_many_requests_solve_at_a_time(settings):
    settings.QUICK_SECONDS, inside, leave = 0.01, threading.Barrier(3), threading.Event()

    def dawdle(effort):
        inside.wait(30)
        leave.wait(30)

    threads = [threading.Thread(target=lifecycle.quickly, args=(dawdle,)) for _ in range(2)]
    for thread in threads:
        thread.start()
    inside.wait(30)
    try:
        with pytest.raises(TooSlow):
            lifecycle.quickly(lambda effort: "solved")
    finally:
        leave.set()
        for thread in threads:
            thread.join()
    assert lifecycle.quickly(lambda effort: "solved") == "solved"


def test_many_polls_in_one_request_share_its_time(rated_poll, settings):
    settings.QUICK_SECONDS = 0
    with lifecycle.sharing_time():
        settings.QUICK_SECONDS = 60
        assert not do.close_poll(rated_poll).is_ready
    assert do.close_poll(poll_with({"Zoe": [1, 2]}, k=1)).is_ready


def test_a_job_is_taken_by_one_worker_alone(running):
    lifecycle.sweep()
    assert lifecycle.take(running.pk) is None
    assert lifecycle.renew(running)


def test_a_lost_message_is_sent_again(rated_poll, no_time, queued):
    do.close_poll(rated_poll)
    assert queued(lifecycle.sweep) == []
    assert queued(time_passes) == [Job.objects.get().pk]


def test_a_request_that_dies_while_solving_is_relieved(rated_poll, during_the_solve):
    def die():
        raise SystemExit

    during_the_solve(die)
    with pytest.raises(SystemExit):
        do.close_poll(rated_poll)
    assert work() == 0
    time_passes()
    assert (work(), picks()) == (1, dinners.PICKS)


def test_a_worker_that_lost_its_lease_cannot_write(running):
    time_passes()
    successor = lifecycle.take(running.pk)
    finish(running)
    assert (Result.objects.get().is_ready, lifecycle.renew(running)) == (False, False)
    finish(successor)
    assert picks() == dinners.PICKS


def test_a_stale_job_never_overwrites_a_newer_result(rated_poll, running, during_the_solve):
    def overtake():
        do.change_rule(Poll.objects.get(), "popular")
        work()

    during_the_solve(overtake)
    finish(running)
    assert Result.objects.get().report["rule"] == "popular"
    assert not lifecycle.renew(running)


@pytest.mark.parametrize("end", [do.reopen_poll, do.delete_poll])
def test_reopening_or_deleting_calls_the_solve_off(rated_poll, running, during_the_solve, end):
    during_the_solve(lambda: end(Poll.objects.get()))
    finish(running)
    assert (Result.objects.count(), Job.objects.count()) == (0, 0)


def test_a_worker_that_is_stopped_costs_the_job_no_attempt(running):
    for _ in range(lifecycle.MAX_ATTEMPTS + 1):
        lifecycle.give_back(running)
        running = lifecycle.take(running.pk)
    finish(running)
    assert picks() == dinners.PICKS


def test_a_job_that_keeps_killing_its_worker_ends_in_a_visible_error(client, rated_poll, running):
    time_passes()
    assert "attempt 2 of 3" in text_of(client.get(member_url("member-result", rated_poll)))
    while lifecycle.take(running.pk):
        time_passes()
    time_passes()
    page = text_of(client.get(organizer_url("organizer-result", rated_poll)))
    assert "The calculation failed It was tried 3 times" in page
    assert known("Try again") not in text_of(client.get(member_url("member-result", rated_poll)))
    client.post(organizer_url("close", rated_poll))
    assert (work(), picks()) == (1, dinners.PICKS)


def test_a_long_wait_for_a_worker_is_explained(client, rated_poll, no_time):
    do.close_poll(rated_poll)
    assert "start its worker" not in text_of(client.get(member_url("member-result", rated_poll)))
    time_passes()
    assert "start its worker" in text_of(client.get(member_url("member-result", rated_poll)))


def test_one_group_takes_one_worker_and_one_place_in_the_queue(
    client, closed_poll, no_time, queued
):
    def ask():
        for item in "Dal", "Soup", "Salad":
            client.get(why_not_url(closed_poll, item))

    [first] = queued(ask)
    second = Job.objects.exclude(pk=first).earliest("asked_at").pk
    busy = lifecycle.take(first)
    assert lifecycle.take(second) is None
    [other] = queued(do.close_poll, poll_with({"Zoe": [1, 2]}, k=1))
    assert lifecycle.take(other)
    finish(busy)
    assert queued(lifecycle.wake, busy.lane) == [second]


def test_a_result_comes_before_the_groups_questions(client, closed_poll, no_time, queued):
    client.get(why_not_url(closed_poll, "Dal"))
    second = do.start_next_round(closed_poll, do.RoundDraft(title="Second", k=1))
    do.save_ratings(second, member_named(second, "Ana"), {second.goods.first().pk: 5})
    assert queued(do.close_poll, second) == [second.result.job.pk]


def test_a_deadline_fires_with_nobody_visiting(rated_poll, poll):
    for each in rated_poll, poll:
        pass_deadline(each)
    closing.fire_deadlines()
    closing.fire_deadlines()
    assert work() == 1
    assert Result.objects.get().report["selected"] == dinners.PICKS


def test_one_broken_poll_holds_up_no_other_deadline(monkeypatch):
    polls = [poll_with({"Ana": [1, 2]}, k=1) for _ in range(3)]
    for each in polls:
        pass_deadline(each)

    def broken_for_one(poll):
        if poll == polls[1]:
            raise KeyError
        return take_snapshot(poll)

    monkeypatch.setattr(closing, "take_snapshot", broken_for_one)
    with pytest.raises(KeyError):
        closing.fire_deadlines()
    assert {result.poll for result in Result.objects.all()} == {polls[0], polls[2]}


@pytest.mark.parametrize(("public", "sees"), [(False, False), (True, True)])
def test_who_might_get_what_is_shown_only_to_those_who_see_ratings(client, no_time, public, sees):
    poll = kinds.rated("private")
    Poll.objects.update(ratings_public=public)
    do.close_poll(poll)
    progress = {"time_limit": 20, "selected": ["Ben"], "questions": ["Clock"]}
    lifecycle.renew(lifecycle.take(Job.objects.get().pk), progress)
    member = poll.group.members.first()
    api = {"Authorization": f"Bearer {member.token}"}
    assert "Clock" in text_of(client.get(organizer_url("organizer-result", poll)))
    assert ("Clock" in client.get(member_url("member-result", poll, member.name)).text) is sees
    assert ("Clock" in client.get(f"/api/v1/polls/{poll.pk}/result/", headers=api).text) is sees


def test_a_slow_why_not_keeps_asking_until_it_is_answered(client, closed_poll, no_time):
    url = why_not_url(closed_poll, "Dal")
    api = f"/api/v1/polls/{closed_poll.pk}/result/why-not/{url.split('/')[-2]}/"
    token = {"Authorization": f"Bearer {closed_poll.group.organizer_token}"}
    assert f'hx-get="{url}"' in client.get(url, headers=HTMX).text
    assert client.get(api, headers=token).status_code == 202
    assert work() == 1
    assert "hx-get" not in client.get(url, headers=HTMX).text
    assert client.get(api, headers=token).json()["verdict"] == "worse"


def test_a_why_not_that_keeps_failing_says_so(client, closed_poll, monkeypatch):
    def fail(*args, **kwargs):
        raise MemoryError

    monkeypatch.setattr("fairvote.polls.snapshot.why_not_report", fail)
    client.get(why_not_url(closed_poll, "Dal"))
    work()
    fragment = client.get(why_not_url(closed_poll, "Dal"), headers=HTMX).text
    assert ("The calculation failed" in fragment, "hx-get" in fragment) == (True, False)


@pytest.mark.parametrize("live", [True, False])
def test_no_job_keeps_an_erased_member(client, live):
    poll = poll_with(dinners.RATINGS, k=dinners.K, items=dinners.ITEMS, live_results=live)
    if not live:
        do.close_poll(poll)
    client.get(why_not_url(poll, "Dal"))
    assert Job.objects.count() == 1 + live
    do.remove_member(member_named(poll, "Ben"), from_results=True)
    assert not Job.objects.exists()
