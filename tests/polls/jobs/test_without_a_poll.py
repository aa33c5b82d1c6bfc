"""The API's solves of a bare table or file, quick and queued."""

import json
import pickle

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile

from fairvote.polls.jobs import lifecycle
from fairvote.polls.jobs.time_budget import Effort
from fairvote.polls.models import Job
from fairvote.polls.operations import ask_why_not, read_result
from fairvote.polls.operations.files import solve
from tests import dinners
from tests.allocation.formats.samples import PABULIB
from tests.polls.helpers import (
    organizer_url,
)
from tests.polls.working import time_passes, work

pytestmark = pytest.mark.storage


class TestSolvingWithoutAPoll:
    BODY = {"values": list(dinners.RATINGS.values()), "k": dinners.K, "items": dinners.ITEMS}

    def post(self, client, **changes):
        return client.post("/api/v1/solve/", self.BODY | changes, content_type="application/json")

    def test_a_quick_one_stores_nothing(self, client):
        assert self.post(client).json()["selected"] == dinners.PICKS
        assert not any(m.objects.exists() for m in apps.get_app_config("polls").get_models())

    def test_a_slow_one_is_collected_with_the_same_answer(self, client, settings):
        at_once = self.post(client).json()
        settings.QUICK_SECONDS = 0
        pending = self.post(client)
        url = pending.json()["url"]
        assert (pending.status_code, pending["Location"]) == (202, url)
        assert client.get(url).json()["progress"]["state"] == "waiting"
        work()
        assert client.get(url).json() == at_once
        time_passes()
        assert (client.get(url).status_code, Job.objects.count()) == (404, 0)

    def test_a_slow_export_still_has_its_stored_result_checked(self, client, closed_poll, no_time):
        file = client.get(organizer_url("export", closed_poll)).content
        pending = client.post(
            "/api/v1/solve/file/", {"file": SimpleUploadedFile("poll.json", file)}
        )
        work()
        solved = client.get(pending.json()["url"]).json()
        assert (solved["stored_result"]["outcome"], solved["notes"]) == ("matches", [])

    def test_progress_can_be_stored_whatever_a_file_names(self, client, closed_poll, no_time):
        text = client.get(organizer_url("export", closed_poll)).text.replace("Pizza", r"a\u0000b")
        file = SimpleUploadedFile("poll.json", text.encode())
        url = client.post("/api/v1/solve/file/", {"file": file}).json()["url"]
        job, told = lifecycle.take(Job.objects.get().pk), []
        solve.SOLVE.calculate(job, Effort(watch=told.append))
        lifecycle.renew(job, told[-1])
        assert "a b" in client.get(url).json()["progress"]["selected"]

    def test_bad_input_is_refused_before_it_is_queued(self, client, no_time):
        assert self.post(client, include=[0], exclude=[0]).status_code == 400
        assert not Job.objects.exists()

    def test_only_so_many_wait(self, client, no_time, monkeypatch):
        monkeypatch.setattr(solve, "MAX_WAITING", 2)
        answers = [self.post(client) for _ in range(3)]
        assert [answer.status_code for answer in answers] == [202, 202, 429]
        assert answers[2]["Retry-After"] == "60"

    @pytest.mark.parametrize(
        "terms",
        [
            {"budget": 0.3, "costs": [0.1, 0.2, 0.25], "currency": "€", "exclude": [2]},
            {"k": 2, "categories": [["a"], ["a"], []], "quotas": [{"category": "a", "at_most": 1}]},
            {"questions": ["Where?", "When?", "Where?"], "rule": "leximin", "seed": 3},
            {"kind": "private"},
        ],
        ids=["budget", "quotas", "decisions", "private"],
    )
    def test_every_kind_waits_as_json_and_gets_the_same_answer(self, client, settings, terms):
        def post():
            body = {"values": [[4, 5, 0], [2, 1, 4]], **terms}
            return client.post("/api/v1/solve/", body, content_type="application/json").json()

        at_once = post()
        settings.QUICK_SECONDS = 0
        url = post()["url"]
        [stored] = json.loads(bytes(Job.objects.get().arguments))
        assert stored["ratings"]["values"] == [[4, 5, 0], [2, 1, 4]]
        work()
        assert client.get(url).json() == at_once

    def test_an_election_waits_with_what_it_really_funded(self, client, settings):
        def post():
            file = SimpleUploadedFile("town.pb", PABULIB.encode())
            return client.post("/api/v1/solve/file/", {"file": file}).json()

        at_once = post()
        settings.QUICK_SECONDS = 0
        url = post()["url"]
        work()
        assert "actual" in at_once
        assert client.get(url).json() == at_once

    def test_one_that_an_old_release_pickled_asks_to_be_sent_again(self, client, no_time):
        url = self.post(client).json()["url"]
        Job.objects.update(arguments=pickle.dumps((Effort(),)))
        work()
        answer = client.get(url)
        assert (answer.status_code, "again" in answer.json()["detail"]) == (409, True)


def test_a_why_not_that_an_old_release_pickled_is_asked_anew(closed_poll, no_time):
    solved = read_result(closed_poll)
    name = min(set(dinners.ITEMS) - set(dinners.PICKS))
    assert ask_why_not(closed_poll, solved, name) is None
    Job.objects.update(arguments=pickle.dumps((solved.version, name, "")))
    work()
    assert ask_why_not(closed_poll, solved, name) is None
    work()
    assert ask_why_not(closed_poll, solved, name)["verdict"] == "worse"
