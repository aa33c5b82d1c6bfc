"""Large files, which a worker imports into a group that stays hidden until it is whole."""

import json
from datetime import timedelta
from threading import Semaphore
from types import SimpleNamespace

import pytest
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils import timezone

from fairvote.polls import operations as do
from fairvote.polls.jobs import lifecycle
from fairvote.polls.jobs.time_budget import Effort
from fairvote.polls.limits import EXPORT_FILE
from fairvote.polls.models import Group, Job, Member, Poll, UploadPart, Valuation
from fairvote.polls.operations import closing, hidden_groups
from fairvote.polls.operations.files import imports
from fairvote.polls.worker.handlers import RECIPES
from tests import dinners
from tests.polls.exports import by_name
from tests.polls.helpers import next_round, ratings_of, text_of
from tests.polls.operations.files.test_restore import exported, send
from tests.polls.working import time_passes, work

pytestmark = [pytest.mark.slow, pytest.mark.storage]

CELLS = "Name,A,B,C\nJo,1,2,\nAl,2,4,5\n"


@pytest.fixture
def client():
    """No worker runs beside these tests, so a request must not wait for one."""
    return Client(headers={"Prefer": "respond-async"})


@pytest.fixture
def all_large(monkeypatch):
    monkeypatch.setattr(imports, "QUICK_EXPORT_BYTES", 100)
    monkeypatch.setattr(imports, "QUICK_RATINGS", 2)
    monkeypatch.setattr(imports, "PART_BYTES", 500)
    monkeypatch.setattr("fairvote.polls.operations.files.bulk_ratings.TILE", 2)
    monkeypatch.setattr(hidden_groups, "TILE", 2)


def run_import(watch):
    job = lifecycle.take(Job.objects.get(kind=Job.Type.IMPORT).pk)
    lifecycle.perform(job, RECIPES[job.kind], Effort(watch=watch))


def file(content, name="poll.json"):
    return SimpleUploadedFile(name, content.encode())


def purge_after(time):
    for group in Group.with_hidden.exclude(purge_at=None):
        Group.with_hidden.filter(pk=group.pk).update(purge_at=group.purge_at - time)
    hidden_groups.purge(None)


@pytest.mark.usefixtures("all_large")
class TestLeftToAWorker:
    def test_an_export_is_collected_whole(self, client, closed_poll):
        before = exported(closed_poll)
        pending = send(client, before)
        assert (pending.status_code, pending.json()["progress"]["step"]) == (202, "waiting")
        assert client.get(pending["Location"]).status_code == 202
        imports.drop_used_uploads()
        assert (Poll.objects.count(), UploadPart.objects.count() > 1) == (1, True)
        work()
        created = client.get(pending.json()["url"]).json()
        assert by_name(exported(Poll.objects.get(pk=created["id"]))) == by_name(before)
        assert client.get(created["organizer_url"]).status_code == 200
        imports.drop_used_uploads()
        assert not UploadPart.objects.exists()

    def test_a_group_comes_back_with_its_season_and_its_proofs(self, client, rated_poll, settings):
        next_round(rated_poll)
        settings.QUICK_SECONDS = 0
        url = send(client, do.export_group(rated_poll.group))["Location"]
        assert work() == 2
        copy = Poll.objects.get(pk=client.get(url).json()["id"])
        assert (copy.group.records.count(), copy.previous.result.report["optimal"]) == (1, True)

    def test_nothing_shows_or_fires_until_it_is_whole(self, client, admin_client, rated_poll):
        past = (timezone.now() - timedelta(days=1)).isoformat()
        send(client, exported(rated_poll) | {"title": "Halfway", "deadline": past})
        stored = []

        def look(progress):
            if progress["step"] == "storing":
                stored.append((progress["done"], progress["total"]))
                closing.fire_deadlines()
                hidden_groups.purge(None)
                assert (Group.objects.count(), Job.objects.count()) == (1, 1)
                assert "Halfway" not in admin_client.get("/admin/polls/poll/").text

        run_import(look)
        assert stored == [(done, 27) for done in [*range(0, 27, 4), 27]]
        assert "Halfway" in admin_client.get("/admin/polls/poll/").text

    def test_a_failure_leaves_nothing(self, client, rated_poll, monkeypatch):
        def fail(*arguments):
            raise MemoryError

        monkeypatch.setattr("fairvote.polls.operations.files.restore.people_in", fail)
        url = send(client, exported(rated_poll))["Location"]
        assert work() == lifecycle.MAX_ATTEMPTS
        imports.drop_used_uploads()
        assert client.get(url).status_code == 409
        assert (Group.with_hidden.count(), UploadPart.objects.count()) == (1, 0)

    def test_an_attempt_that_lost_its_lease_is_purged_and_makes_no_twin(self, client, rated_poll):
        send(client, exported(rated_poll))
        run_import(lambda progress: progress["done"] == 4 and time_passes())
        assert (Group.objects.count(), Group.with_hidden.count()) == (1, 2)
        work()
        purge_after(hidden_groups.ABANDONED_AFTER)
        assert (Group.with_hidden.count(), Valuation.objects.count()) == (2, 2 * 27)

    def test_a_group_that_is_being_purged_is_never_revealed(self):
        with hidden_groups.hidden_group(name="Late") as group:
            Group.with_hidden.update(purge_at=timezone.now())
        with pytest.raises(do.Refused):
            hidden_groups.reveal(group)

    def test_a_bad_export_is_refused_where_it_is_collected(self, client, closed_poll):
        bad = exported(closed_poll) | {"time_zone": "Mars"}
        url = send(client, bad)["Location"]
        page = client.post("/upload/", {"file": file(json.dumps(bad))}).url
        work()
        assert (client.get(url).status_code, list(client.get(url).json())) == (400, ["time_zone"])
        assert "time_zone: Choose a time zone" in text_of(client.get(page))

    def test_the_ticket_does_not_follow_a_new_organizer_link(self, client, rated_poll):
        url = send(client, exported(rated_poll))["Location"]
        work()
        do.replace_organizer_link(Group.objects.latest("pk"))
        assert client.get(url).status_code == 404

    def test_the_page_leads_a_table_to_its_result_and_its_account(self, admin_client):
        fields = {"cells": CELLS, "title": "Big", "k": 9, "create": "closed"}
        assert admin_client.post("/upload/", fields).status_code == 422
        page = admin_client.post("/upload/", fields | {"k": 1}).url
        assert "Waiting for its turn" in text_of(admin_client.get(page))
        work()
        poll = Poll.objects.get()
        assert admin_client.get(page).url == f"{poll.organizer_url}result/"
        assert (poll.result.report["selected"], ratings_of(poll, "Jo")) == (["B"], {"A": 1, "B": 2})
        assert poll.group.organizers.get() == User.objects.get()

    def test_a_table_through_the_api(self, client):
        body = {"file": file(CELLS, "a.csv"), "title": "Big", "k": 1}
        pending = client.post("/api/v1/polls/upload/", body)
        work()
        assert (pending.status_code, client.get(pending["Location"]).status_code) == (202, 200)
        assert Poll.objects.get().is_open

    def test_unless_asked_otherwise_the_api_answers_when_the_worker_is_done(
        self, closed_poll, monkeypatch
    ):
        monkeypatch.setattr(imports, "time", SimpleNamespace(sleep=lambda _: work()))
        before = exported(closed_poll)
        made = send(Client(), before)
        assert made.status_code == 201
        assert by_name(exported(Poll.objects.get(pk=made.json()["id"]))) == by_name(before)
        assert send(Client(), before | {"time_zone": "Mars"}).status_code == 400

    @pytest.mark.parametrize("limit", [("AWAIT_SECONDS", 0), ("_awaiting", Semaphore(0))])
    def test_a_request_that_cannot_wait_gets_the_ticket(self, rated_poll, monkeypatch, limit):
        monkeypatch.setattr(imports, *limit)
        assert send(Client(), exported(rated_poll)).status_code == 202

    def test_only_so_many_wait(self, client, rated_poll, monkeypatch):
        monkeypatch.setattr(imports, "MAX_WAITING", 1)
        export = exported(rated_poll)
        assert [send(client, export).status_code for _ in range(2)] == [202, 429]
        assert (
            "Too many large files"
            in client.post("/upload/", {"file": file(json.dumps(export))}).text
        )


def test_an_export_of_400_members_and_700_items_is_restored(client):
    items, members = [f"Item {n}" for n in range(700)], [f"Member {n}" for n in range(400)]
    export = exported(do.create_poll(do.PollDraft(title="Big", k=3, items=items, members=members)))
    for row, member in enumerate(export["members"]):
        member["ratings"] = [(row * item) % 6 for item in range(700)]
    url = send(client, export)["Location"]
    work()
    assert by_name(exported(Poll.objects.get(pk=client.get(url).json()["id"]))) == by_name(export)


def test_an_export_just_past_the_limit_is_refused_unread(client):
    content = '{"'.ljust(EXPORT_FILE.file_bytes + 1)
    assert send(client, content).status_code == 413
    assert "limit of 100 MB" in client.post("/upload/", {"file": file(content)}).text
    assert not UploadPart.objects.exists()


def city_vote(voters, projects):
    lines = ["META", "key;value", "description;Town", "budget;300", "vote_type;approval"]
    lines += ["PROJECTS", "project_id;cost", *(f"{n};100" for n in range(projects))]
    lines += ["VOTES", "voter_id;vote", *(f"{n};{n % 3}" for n in range(voters))]
    return file("\n".join(lines), "town.pb")


def test_a_city_vote_gets_its_result_page_and_restores(client):
    fields = {"file": city_vote(2001, 5), "title": "Town", "budget": "300", "create": "closed"}
    page = client.post("/upload/", fields, follow=True)
    poll = Poll.objects.get()
    assert page.redirect_chain[-1][0] == f"{poll.organizer_url}result/"
    assert (len(poll.result.report["selected"]), poll.result.report["voters"]) == (3, 2001)
    with pytest.raises(do.Refused, match="full"):
        do.add_members(poll.group, ["One more"])
    send(client, do.export_group(poll.group))
    work()
    assert Member.objects.count() == 2 * 2001
    do.reopen_poll(poll)
    with pytest.raises(ValidationError, match="2001 members can have at most 999 items"):
        do.revise_items(poll, add=[do.ItemDraft(f"New {n}", cost=1) for n in range(995)])


@pytest.mark.parametrize(
    ("voters", "projects", "cause"), [(10_001, 3, "10,000 members"), (1001, 2000, "2,000,000")]
)
def test_a_city_vote_just_past_a_limit_is_refused(client, voters, projects, cause):
    body = {"file": city_vote(voters, projects), "title": "Town"}
    assert cause in client.post("/api/v1/polls/upload/", body).json()["file"][0]


def test_a_small_export_is_still_restored_at_once(client, closed_poll):
    assert send(client, exported(closed_poll)).status_code == 201
    assert Poll.objects.latest("pk").result.report["selected"] == dinners.PICKS
    assert not Job.objects.exists()
