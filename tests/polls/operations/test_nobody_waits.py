"""Searches and large writes stay out of the lock, which on SQLite every group shares."""

from datetime import timedelta

import numpy as np
import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test import Client
from django.utils import timezone

from allocation import PublicGoods, Quota, QuotaConflict
from allocation.clock import Stopped
from allocation.highs import Program
from allocation.instances.quotas import quota_time_limit
from fairvote.polls import operations as do
from fairvote.polls.models import Good, Group, Job, Member, Poll, Result, Seat, Valuation
from fairvote.polls.operations import (
    automatic_rounds,
    carried_ratings,
    closing,
    deleting,
    hidden_groups,
    nominations,
)
from tests import dinners
from tests.polls.helpers import (
    account_for,
    member_named,
    member_url,
    next_round,
    poll_with,
    ratings_of,
    text_of,
)
from tests.polls.operations.files.test_restore import exported, send
from tests.polls.working import work

pytestmark = pytest.mark.storage


@pytest.fixture
def spy(monkeypatch):
    """Wraps a function, and lists for each call whether it was in a transaction."""
    outside = len(connection.atomic_blocks)

    def wrap(owner, name, then=lambda: None):
        calls, real = [], getattr(owner, name)

        def wrapped(*args, **kwargs):
            calls.append(len(connection.atomic_blocks) > outside)
            answer = real(*args, **kwargs)
            if len(calls) == 1:
                then()
            return answer

        monkeypatch.setattr(owner, name, wrapped)
        return calls

    return wrap


# Item n is in the categories n and n + 1 of a ring, so one of each category takes a search.
RING = 10
ITEMS = [do.ItemDraft(f"I{n}", categories=[f"c{n}", f"c{(n + 1) % RING}"]) for n in range(RING)]
ITEMS = ITEMS[::3] + ITEMS[1::3] + ITEMS[2::3]
ONE_EACH = [{"category": f"c{n}", "at_least": 1, "at_most": 1} for n in range(RING)]


def mix(**more):
    draft = {"title": "Mix", "items": ITEMS, "k": RING // 2, "quotas": ONE_EACH, "members": ["Ana"]}
    return do.create_poll(do.PollDraft(**draft | more))


def closed_mix():
    poll = mix()
    do.replace_ballot(poll, member_named(poll, "Ana"), {poll.goods.first().pk: 3})
    do.close_poll(poll)
    return poll


def patch(poll, route, body):
    headers = {"Authorization": f"Bearer {poll.group.organizer_token}"}
    url = f"/api/v1/polls/{poll.pk}/{route}"
    assert Client().patch(url, body, "application/json", headers=headers).status_code == 200


def in_admin(poll):
    body = {"poll": poll.pk, "name": "New", "categories": "c1", "status": "running"}
    assert account_for(poll, "olga").post("/admin/polls/good/add/", body).status_code == 302


def suggest(poll):
    Poll.objects.update(allows_suggestions=True)
    do.suggest_item(poll, member_named(poll, "Ana"), do.ItemDraft("New"))
    assert poll.goods.count() == RING + 1


def make_rating_due(poll):
    past = timezone.now() - timedelta(minutes=1)
    Poll.objects.update(is_nominating=True, rating_starts=past, changed_at=past - timedelta(1))
    poll.refresh_from_db()


def start_when_due(poll):
    make_rating_due(poll)
    nominations.start_due_ratings()
    assert not Poll.objects.get().is_nominating


def round_on_rhythm(poll):
    do.set_rhythm(poll.group, timezone.now().replace(tzinfo=None) + timedelta(2), "week", "UTC", 1)
    Group.objects.update(next_round_at=timezone.now())
    automatic_rounds.start_due_rounds()
    return Poll.objects.get(previous=poll)


class TestQuotas:
    @pytest.mark.parametrize(
        ("make", "change"),
        [
            (mix, lambda poll: do.revise_items(poll, add=[do.ItemDraft("New")])),
            (mix, lambda poll: patch(poll, f"items/{poll.goods.first().pk}/", {"note": "Hm"})),
            (mix, lambda poll: patch(poll, "", {"quotas": ONE_EACH[1:], "title": "Other"})),
            (mix, in_admin),
            (mix, suggest),
            pytest.param(mix, start_when_due, marks=pytest.mark.django_db(transaction=True)),
            (closed_mix, lambda poll: next_round(poll, k=None, keep="all")),
            (closed_mix, round_on_rhythm),
        ],
    )
    def test_no_search_runs_under_the_lock(self, spy, make, change):
        poll = make()
        searches = spy(Program, "maximum")
        change(poll)
        assert searches == [False]

    def test_a_ballot_that_would_start_the_rating_leaves_the_search_to_a_worker(self, spy):
        make_rating_due(poll := mix())
        searches = spy(Program, "maximum")
        with pytest.raises(do.Refused, match="still taking nominations"):
            do.save_ratings(poll, member_named(poll, "Ana"), {})
        assert not any(searches)

    def test_an_answer_about_items_that_changed_meanwhile_is_not_used(self, spy):
        poll = mix()
        pair = Good.objects.filter(name__in=["I0", "I1"])
        spy(Program, "maximum", lambda: pair.update(status="vetoed"))
        with pytest.raises(ValidationError, match="No list of 5"):
            do.revise_items(poll, add=[do.ItemDraft("New")])

    def test_without_time_a_change_is_refused_and_a_file_goes_to_a_worker(self, client, settings):
        client.defaults["HTTP_PREFER"] = "respond-async"
        poll, settings.QUICK_SECONDS = mix(), 0
        with pytest.raises(ValidationError, match="too many ways"):
            do.revise_items(poll, add=[do.ItemDraft("New")])
        problem = {"values": [[1] * RING], "k": RING // 2, "quotas": ONE_EACH}
        problem["categories"] = [item.categories for item in ITEMS]
        answers = (
            send(client, exported(poll)),
            client.post("/api/v1/solve/", problem, "application/json"),
        )
        work()
        assert [each.status_code for each in answers] == [202, 202]
        assert [client.get(each["Location"]).status_code for each in answers] == [200, 200]

    def test_the_library_stops_at_its_limit_and_still_names_a_conflict(self):
        columns = [[j for j, i in enumerate(ITEMS) if f"c{n}" in i.categories] for n in range(RING)]
        ring = [Quota(each, at_least=1, at_most=1) for each in columns]
        values, too_many = np.ones((1, RING)), Quota([0], at_least=2)
        with quota_time_limit(0), quota_time_limit(60):
            with pytest.raises(Stopped):
                PublicGoods(values, RING // 2, quotas=ring)
            with pytest.raises(QuotaConflict) as hurried:
                PublicGoods(values, RING // 2, quotas=[too_many, *ring])
        with pytest.raises(QuotaConflict) as whole:
            PublicGoods(values, RING // 2, quotas=[too_many, *ring])
        assert (hurried.value.is_minimal, len(hurried.value.quotas)) == (False, RING + 1)
        assert (whole.value.is_minimal, whole.value.quotas) == (True, (too_many,))


class TestShortSearches:
    def test_figures_after_a_deletion_are_worked_out_after_the_lock(self, closed_poll, spy):
        audits = spy(deleting, "report_on_picks")
        do.delete_ratings(member_named(closed_poll, "Ana"))
        assert (audits, Result.objects.get().report["voters"]) == ([False], 2)

    def test_without_time_the_picks_stand_and_a_worker_adds_them(
        self, client, closed_poll, settings
    ):
        order, settings.QUICK_SECONDS = closed_poll.result.summary["picks"], 0
        first, second, last = closed_poll.group.members.all()
        do.delete_ratings(first)
        do.remove_member(second, from_results=True)
        page, result = member_url("member-result", closed_poll, last.name), Result.objects.get()
        assert (result.report, result.summary) == (None, {"picks": order, "fares": []})
        assert "Working out" in text_of(client.get(page))
        assert work() == 1
        report = Result.objects.get().report
        assert (report["order"], report["voters"], report["optimal"]) == (order, 1, False)
        copy = send(client, exported(closed_poll)).json()["id"]
        assert work() == 1
        assert Poll.objects.get(pk=copy).result.report == report

    def test_an_ideal_list_that_takes_long_comes_from_a_worker(self, client, settings):
        items = [do.ItemDraft(name, cost=100) for name in "ABC"]
        poll = poll_with({"Ana": [5, 4, 0], "Bo": [0, 1, 5]}, k=None, items=items, budget=200)
        do.close_poll(poll)
        page = member_url("member-result", poll)
        assert 'id="ideal"' in client.get(page).text
        assert not Job.objects.exists()
        settings.QUICK_SECONDS = 0
        assert 'id="ideal"' not in client.get(page).text
        work()
        assert 'id="ideal"' in client.get(page).text


class TestLargePolls:
    @pytest.fixture(autouse=True)
    def _all_large(self, monkeypatch):
        monkeypatch.setattr(hidden_groups, "TILE", 2)

    def test_closing_reads_before_the_lock_and_misses_no_late_rating(self, rated_poll, spy):
        ana, good = member_named(rated_poll, "Ana"), rated_poll.goods.first()
        other = Poll.objects.get()
        reads = spy(closing, "take_snapshot", lambda: do.save_ratings(other, ana, {good.pk: None}))
        snapshot = do.close_poll(rated_poll).snapshot
        assert (reads, snapshot["members"][0]["ratings"][0]) == ([False, False], None)

    @pytest.mark.parametrize("start", [next_round, round_on_rhythm])
    def test_the_next_round_appears_once_its_ratings_are_copied(self, closed_poll, spy, start):
        seen = []
        copies = spy(
            carried_ratings, "_copy_ratings", lambda: seen.append(closed_poll.group.polls.count())
        )
        new = start(closed_poll)
        assert (seen, len(copies) > 3, Group.with_hidden.count()) == ([1], True, 1)
        for name in dinners.RATINGS:
            old = ratings_of(closed_poll, name)
            assert ratings_of(new, name) == {good.name: old[good.name] for good in new.goods.all()}
        assert all(seat.carried_over for seat in new.seats.all())

    def test_ratings_that_were_deleted_meanwhile_are_not_carried(self, closed_poll, spy):
        ana = member_named(closed_poll, "Ana")
        spy(carried_ratings, "_copy_ratings", lambda: do.delete_ratings(ana))
        with pytest.raises(do.Refused, match="Try again"):
            next_round(closed_poll)
        hidden_groups.purge(None)
        assert (Poll.objects.count(), ana.valuations.count()) == (1, 0)

    def test_a_deleted_group_is_gone_at_once_and_purged_in_parts(self, client, closed_poll):
        group, ana = closed_poll.group, member_named(closed_poll, "Ana")
        owner = account_for(closed_poll, "olga")
        links = [group.organizer_url, group.share_url, group.calendar_url, ana.url]
        links.append(member_url("member-result", closed_poll))
        do.delete_group(group)
        assert {client.get(link).status_code for link in links} == {404}
        assert "Dinners" not in owner.get("/admin/polls/poll/").text
        left = [Valuation.objects.count()]
        while hidden_groups.purge(0):
            left.append(Valuation.objects.count())
        assert (left[0], max(-np.diff(left))) == (27, 4)
        assert not any(m._base_manager.exists() for m in (Group, Member, Poll, Good, Seat, Result))

    def test_a_deleted_poll_leaves_its_group_and_the_next_round(self, client, closed_poll):
        new = next_round(closed_poll)
        page, kept = member_url("member-result", closed_poll), ratings_of(new, "Ana")
        do.delete_poll(closed_poll)
        new.refresh_from_db()
        assert (client.get(page).status_code, new.previous, new.group.records.count()) == (
            404,
            None,
            0,
        )
        hidden_groups.purge(None)
        assert (Poll.objects.get(), Group.with_hidden.get()) == (new, new.group)
        assert ratings_of(new, "Ana") == kept != {}
