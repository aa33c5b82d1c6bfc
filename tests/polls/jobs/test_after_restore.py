"""Restoring an export when the request has no time to check its result."""

import pytest

from fairvote.polls import operations as do
from fairvote.polls.jobs.time_budget import Effort
from fairvote.polls.models import Poll, Result
from fairvote.polls.operations.files.export_checks import confirm
from tests import dinners
from tests.polls.exports import by_name
from tests.polls.helpers import (
    poll_with,
)
from tests.polls.operations.files.test_restore import exported, send
from tests.polls.working import work

pytestmark = pytest.mark.storage


class TestRestoringInAHurry:
    @pytest.mark.parametrize("rule", ["auto", "nash", "leximin", "popular", "greedy"])
    def test_the_picks_stand_at_once_and_a_worker_proves_them(self, client, settings, rule):
        poll = poll_with(dinners.RATINGS, k=dinners.K, items=dinners.ITEMS, rule=rule)
        do.close_poll(poll)
        before, settings.QUICK_SECONDS = exported(poll), 0
        copy = Poll.objects.get(pk=send(client, before).json()["id"])
        assert copy.result.report["selected"] == before["result"]["selected"]
        assert work() == 1
        assert by_name(exported(copy)) == by_name(before)

    def test_picks_that_are_not_the_best_are_never_called_optimal(self, closed_poll):
        result = closed_poll.result
        worse = {**result.report, "selected": ["Curry", "Dal", "Pizza", "Tacos", "Burgers"]}
        assert confirm(result.snapshot, worse, {}, 20, Effort()) is None

    def test_picks_that_tie_with_the_best_are_proved_as_they_are(self):
        result = do.close_poll(poll_with({"Ana": [3, 3]}, k=1))
        other = [name for name in "AB" if name not in result.report["selected"]]
        proved = confirm(result.snapshot, {**result.report, "selected": other}, {}, 20, Effort())
        assert (proved["selected"], proved["optimal"]) == (other, True)

    def test_a_missing_result_is_left_to_a_worker(self, client, closed_poll, no_time):
        answer = send(client, {**exported(closed_poll), "result": None})
        result = Poll.objects.get(pk=answer.json()["id"]).result
        assert (answer.status_code, result.summary) == (201, None)
        work()
        assert Result.objects.get(pk=result.pk).report["selected"] == dinners.PICKS
