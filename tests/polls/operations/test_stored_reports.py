"""A stored report outlives the release that made it, and the list of rules that it had."""

import json
from pathlib import Path

import pytest
from django.core.exceptions import ValidationError

from allocation.formats import read
from allocation.report_types import REPORT_VERSION, is_comparison_cut_short
from fairvote.polls import operations as do
from fairvote.polls.item_draft import ItemDraft
from fairvote.polls.models import Job, Poll, Result
from tests.allocation import toy_rule
from tests.polls.helpers import member_named, poll_with

RELEASES = Path(__file__).parents[2] / "releases"


def town(**options):
    items = [ItemDraft("Pool", cost=800), ItemDraft("Park", cost=450), ItemDraft("Tree", cost=300)]
    ratings = {"Ana": [1, 5, 0], "Ben": [4, 0, 3]}
    return poll_with(ratings, k=None, items=items, kind="budget", budget=1000, **options)


def restored(export):
    return do.restore_export(read(json.dumps(export)))


def fresh(poll):
    return Poll.objects.get(pk=poll.pk)


@pytest.mark.parametrize(("release", "version"), [("0.1.0", 1), ("0.2.0", 2)])
def test_an_old_report_is_upgraded_however_it_is_read(release, version, django_assert_num_queries):
    export = json.loads((RELEASES / release / "sqlite/export-first-round.json").read_bytes())
    poll, old = restored(export).poll, export["result"]
    (rows := Result.objects.filter(pk=poll.result_id)).update(report=old)
    with django_assert_num_queries(1):
        report = rows.get().report
    assert (report["version"], report["upgraded_from"]) == (REPORT_VERSION, version)
    assert rows.only("pk").get().report == do.read_result(fresh(poll)).report == report
    again = do.export_poll(fresh(poll))
    assert (again["result"], restored(again).notes) == (report, [])

    do.reopen_poll(poll := fresh(poll))
    Poll.objects.update(live_results=True)
    do.read_result(poll := fresh(poll))
    live = Job.objects.get(kind=Job.Type.LIVE)
    live.output["solved"] |= {"report": old, "snapshot": rows.get().snapshot}
    live.save()
    assert do.read_result(poll).report == report


def test_a_new_rule_changes_no_stored_result(client, monkeypatch):
    do.close_poll(poll := town())

    def seen():
        page = client.get(f"{poll.organizer_url}result/").text
        text = page[page.index("<main") : page.index("</main>")]
        lines = [line for line in text.splitlines() if "csrf" not in line]
        return lines, do.export_poll(fresh(poll))

    before = seen()
    toy_rule.register(monkeypatch)
    assert seen() == before
    assert not is_comparison_cut_short(fresh(poll).result.report)
    assert restored(before[1]).notes == []


class TestARuleWithEvidence:
    @pytest.fixture(autouse=True)
    def registered(self, monkeypatch):
        toy_rule.register(monkeypatch)

    def test_it_is_stored_exported_and_restored(self):
        do.close_poll(poll := town(rule="shopping"))
        export = do.export_poll(fresh(poll))
        assert export["result"]["evidence"] == {"left": 2.5}
        assert export["result"]["members"][0]["evidence"] == {"bought": "Park", "paid": 4.5}
        assert restored(export).poll.result.report == export["result"]

    @pytest.mark.parametrize("part", [lambda report: report, lambda report: report["members"][1]])
    @pytest.mark.parametrize("forge", [dict.clear, lambda evidence: evidence.update(paid=0)])
    def test_forged_evidence_is_refused(self, part, forge):
        do.close_poll(poll := town(rule="shopping"))
        export = do.export_poll(fresh(poll))
        forge(part(export["result"])["evidence"])
        with pytest.raises(ValidationError, match=r"differs in (the )?evidence"):
            restored(export)

    def test_it_answers_why_not(self):
        do.close_poll(poll := town(rule="shopping"))
        answer = do.ask_why_not(poll, do.read_result(poll), "Pool")
        assert (answer["reason"], answer["evidence"]) == ("too_dear", {"left": -5.5})

    def test_a_members_part_goes_with_their_secret_ratings(self):
        do.close_poll(poll := town(rule="shopping"))
        Poll.objects.update(secret_ballots=True)
        do.delete_ratings(member_named(poll, "Ana"))
        ana, ben = Result.objects.get().report["members"]
        assert (ana.get("evidence"), ben["evidence"]["bought"]) == (None, "Tree")

    def test_a_poll_without_a_budget_is_told_that_it_needs_one(self):
        with pytest.raises(ValidationError, match="“Shopping” needs a budget, and this kind"):
            poll_with({"Ana": [1, 2]}, k=1, rule="shopping")
