"""The API's solves of a bare table or file, quick and queued."""

from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile

from fairvote.polls.jobs import lifecycle
from fairvote.polls.jobs.time_budget import Effort
from fairvote.polls.models import Job
from fairvote.polls.operations.files import solve
from tests import dinners
from tests.polls.helpers import (
    organizer_url,
)
from tests.polls.working import time_passes, work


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
