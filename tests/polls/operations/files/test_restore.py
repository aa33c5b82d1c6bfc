import json

import pytest
from django.core.exceptions import ValidationError
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from fairvote.polls import operations as do
from fairvote.polls.models import Group, Member, Poll, Valuation
from fairvote.polls.validation import name_key, name_problems
from tests import dinners
from tests.polls.exports import by_name
from tests.polls.helpers import member_named, organizer_url, poll_with, set_status

pytestmark = pytest.mark.storage

NAMES = st.text(min_size=1, max_size=8).filter(lambda name: not list(name_problems([name])))
EVENTS = ("close", "reopen", "add", "join", "pin", "veto", "withdraw", "erase", "remove", "suggest")


def exported(poll):
    return json.loads(json.dumps(do.export_poll(Poll.objects.get(pk=poll.pk))))


def send(client, export):
    return client.post("/api/v1/polls/import/", export, content_type="application/json")


def happen(poll, event, step):
    first, good = poll.group.members.first(), poll.goods.all()[step % poll.goods.count()]
    statuses = {"pin": "pinned", "veto": "vetoed", "withdraw": "withdrawn"}
    actions = {
        "close": lambda: do.close_poll(poll),
        "reopen": lambda: do.reopen_poll(poll),
        "add": lambda: do.revise_items(poll, add=[do.ItemDraft(f"Added item {step}", "A note")]),
        "join": lambda: do.add_members(poll.group, [f"Latecomer {step}"]),
        "erase": lambda: first and do.delete_ratings(first),
        "remove": lambda: first and do.remove_member(first, from_results=step % 2 == 0),
        "suggest": lambda: (
            first and do.suggest_item(poll, first, do.ItemDraft(f"Suggested {step}"))
        ),
    }
    try:
        actions[event]() if event in actions else set_status(poll, **{good.name: statuses[event]})
    except (do.Refused, ValidationError):
        return


@settings(max_examples=20, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(data=st.data())
@pytest.mark.slow
def test_a_restored_poll_exports_as_the_original_did(client, data):
    items, members = (
        data.draw(st.lists(NAMES, min_size=least, max_size=4, unique_by=name_key))
        for least in (3, 2)
    )
    row = st.lists(st.sampled_from([3, 1, 5, None, 0]), min_size=len(items), max_size=len(items))
    poll = poll_with({name: data.draw(row) for name in members}, k=2, items=items)
    do.change_settings(poll, allows_suggestions=True)
    events = st.lists(st.sampled_from(EVENTS), max_size=3)
    for step, event in enumerate([*data.draw(events), "close", *data.draw(events)]):
        happen(poll, event, step)
    original = exported(poll)
    response = send(client, original)
    assert response.status_code == 201, response.json()
    copy = Poll.objects.get(pk=response.json()["id"])
    assert copy.group.organizer_token != poll.group.organizer_token
    assert by_name(exported(copy)) == by_name(original)


@pytest.mark.parametrize(
    ("field", "change"),
    [
        ("result", lambda e: e["result"]["members"][0].update(utility=17)),
        ("result", lambda e: e["result"].update(selected=dinners.ITEMS[:5])),
        ("result", lambda e: e.update(picks_before_deletion=["Dal"])),
        ("items", lambda e: e["items"][1].update(link="javascript:alert(1)")),
        ("title", lambda e: e.update(title="a\0")),
        ("seed", lambda e: e.update(seed=2**40)),
        ("time_zone", lambda e: e.update(time_zone="Nowhere")),
        ("created_at", lambda e: e.update(created_at="0001-01-01T00:00:00+09:00")),
        ("closed_at", lambda e: e.update(closed_at=None)),
        ("ballot_style", lambda e: e.update(unit=2)),
        (
            "budget",
            lambda e: e.update(
                kind="budget",
                k=None,
                result=None,
                budget_cents=0,
                items=[i | {"cost_cents": 1} for i in e["items"]],
            ),
        ),
        ("detail", lambda e: e.update(version=2)),
    ],
)
@pytest.mark.slow
def test_a_bad_export_names_the_field_and_leaves_nothing(client, closed_poll, field, change):
    export = exported(closed_poll)
    change(export)
    response = send(client, export)
    assert (response.status_code, list(response.json())) == (400, [field])
    assert Group.objects.count() == 1


def test_an_import_that_fails_while_storing_leaves_nothing(client, closed_poll, monkeypatch):
    export, models = exported(closed_poll), (Group, Member, Valuation)
    before = [model.objects.count() for model in models]
    monkeypatch.setattr("fairvote.polls.operations.files.restore.summarize", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        send(client, export)
    assert [model.objects.count() for model in models] == before


def test_what_verifying_does_not_compare_is_worked_out_again(client, closed_poll):
    export = exported(closed_poll)
    export["result"].update(popular_tied=not export["result"]["popular_tied"], gap=3)
    copy = Poll.objects.get(pk=send(client, export).json()["id"])
    assert copy.result.report == closed_poll.result.report


def test_stored_picks_stand_in_a_tie_and_are_not_called_optimal_when_stopped(client):
    poll = poll_with({"Ana": [5, 5, 1]}, k=1)
    do.close_poll(poll)
    other = "B" if exported(poll)["result"]["selected"] == ["A"] else "A"
    for pick, stopped in (other, False), ("C", True):
        export = exported(poll)
        export["result"].update(selected=[pick], order=[pick], stopped=stopped)
        created = send(client, export).json()
        copy = Poll.objects.get(pk=created["id"])
        assert (copy.result.report["selected"], copy.result.report["optimal"]) == (
            [pick],
            not stopped,
        )
        assert "kept" in created["notes"][0]
        assert client.get(organizer_url("organizer-result", copy)).status_code == 200


def test_someone_who_left_is_never_taken_for_a_newcomer(client, closed_poll):
    do.remove_member(member_named(closed_poll, "Cy"))
    copy = Poll.objects.get(pk=send(client, exported(closed_poll)).json()["id"])
    [newcomer] = do.add_members(copy.group, ["Cy"])
    assert newcomer.pk not in [member["id"] for member in copy.result.snapshot["members"]]
