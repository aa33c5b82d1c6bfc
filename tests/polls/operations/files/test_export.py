"""Real polls' exports against the schema, the reader and the `solve` command."""

import io
import json
from datetime import date, datetime

import pytest
from django.core.management import CommandError, call_command
from jsonschema import Draft202012Validator

from allocation.formats import export_schema, read
from allocation.rules import RULES
from fairvote.polls.models import Poll
from fairvote.polls.operations import (
    ItemDraft,
    change_settings,
    close_poll,
    delete_ratings,
    remove_member,
    reopen_poll,
    restore_export,
    set_deadline,
    suggest_item,
)
from fairvote.polls.presenters.download_response import export_response
from fairvote.polls.scales import BallotStyle
from tests import dinners
from tests.polls.helpers import member_named, poll_with, set_status
from tests.polls.results import trio


def exported(poll):
    return json.loads(export_response(Poll.objects.get(pk=poll.pk)).content)


def closed(ratings, *, seed=1, **options):
    poll = poll_with(ratings, **options)
    Poll.objects.filter(pk=poll.pk).update(seed=seed)
    poll.refresh_from_db()
    close_poll(poll)
    return exported(poll)


@pytest.fixture
def solve(tmp_path, monkeypatch):
    monkeypatch.setattr("allocation.management.commands.solve.EXPORT_COMPARE", 20)

    def printed(export, *flags):
        path, out = tmp_path / "poll.json", io.StringIO()
        path.write_text(json.dumps(export))
        call_command("solve", path, *flags, stdout=out)
        return json.loads(out.getvalue()) if "--json" in flags else out.getvalue()

    return printed


def test_an_export_fits_the_schema_at_every_stage(poll, rated_poll):
    exports = [exported(poll), exported(rated_poll), exported(poll_with({}, k=1, items=["A"]))]
    close_poll(rated_poll)
    for export in (*exports, exported(rated_poll)):
        Draft202012Validator(export_schema()).validate(export)
        assert read(json.dumps(export)).export == export


def test_the_schema_knows_every_ballot_style():
    assert export_schema()["properties"]["ballot_style"]["enum"] == BallotStyle.values


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.slow
def test_solve_repeats_the_whole_stored_result(solve, rule):
    export = closed({**dinners.RATINGS, "Dee": [None] * len(dinners.ITEMS)}, k=4, rule=rule)
    answer = solve(export, "--json")
    assert {field: answer[field] for field in export["result"]} == export["result"]
    assert answer["stored_result"]["outcome"] == "matches"


def test_solve_breaks_ties_as_the_poll_did(solve):
    winners = set()
    for seed in range(6):
        export = closed({"Ana": [3, 3, 3, 3]}, k=1, seed=seed)
        assert solve(export, "--json")["selected"] == export["result"]["selected"]
        winners.update(export["result"]["selected"])
    assert len(winners) > 1


@pytest.fixture
def export():
    """It picks A or B, which are tied."""
    return closed({"Ana": [3, 3, 1], "Ben": [2, 2, 1]}, k=1)


@pytest.mark.parametrize(
    ("forged", "outcome", "words"),
    [
        ({"selected": ["C"]}, "differs", "picked 'C', which does not match, and is worse"),
        ({"selected": ["A", "B"]}, "differs", "k, pins or vetoes do not allow"),
        ({"selected": ["C"], "stopped": True}, "unfinished", "Its search was stopped"),
        ({"voters": 9}, "differs", "has these picks, but differs in voters"),
    ],
)
def test_a_stored_result_that_does_not_follow_is_told(solve, export, forged, outcome, words):
    export["result"].update(forged)
    assert solve(export, "--json")["stored_result"]["outcome"] == outcome
    assert words in solve(export)


def test_the_other_side_of_a_tie_is_told_from_a_match(solve, export):
    export["result"]["selected"] = export["result"]["tie"]["added"]
    assert solve(export, "--json")["stored_result"]["outcome"] == "tied"


@pytest.mark.parametrize("rule", ["nash", "greedy"])
@pytest.mark.slow
def test_a_result_from_before_lots_were_drawn_still_matches_and_restores(solve, rule, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr("allocation.solving.member_places", lambda *_: None)
        earlier.setattr("allocation.solving.can_draw_lots", lambda *_: False)
        ratings = {"Ana": [5, 1], "Ben": [5, 1]}
        exports = [closed(ratings, kind="private", k=None, rule=rule, seed=n) for n in range(5)]
    redrawn = 0
    for export in exports:
        stored = export["result"]
        redrawn += solve(export, "--json")["selected"] != stored["selected"]
        for field in "version", "compared", "groups_impossible", "meets_ejr", "unrepresented":
            del stored[field]
        assert solve(export, "--json")["stored_result"]["outcome"] == "matches"
        restored = restore_export(read(json.dumps(export))).poll
        assert restored.result.report["selected"] == stored["selected"]
    assert redrawn


def test_a_claim_of_a_proof_that_the_rule_never_gives_is_told(solve):
    export = closed(dinners.RATINGS, k=4, rule="greedy")
    export["result"]["optimal"] = True
    assert "differs in optimal" in solve(export)


def test_a_changed_rating_shows_even_where_the_picks_stay(solve, export):
    export["members"][1]["ratings"] = [4, 4, 1]
    assert "differs in the utility of 'Ben'" in solve(export)


def test_flags_override_an_export_and_turn_the_check_off(solve, export):
    assert "The stored result matches" in solve(export, "--k=1")
    answer = solve(export, "--k=2", "--rule=popular", "--json")
    assert (answer["selected"], answer["rule"]) == (["A", "B"], "popular")
    assert answer["stored_result"] is None
    assert "was not checked" in solve(export, "--k=2")


def test_pins_and_vetoes_reach_the_search(solve, export):
    a, b, c = (item["id"] for item in export["items"])
    assert solve({**export, "include": [c]}, "--json")["selected"] == ["C"]
    assert solve({**export, "exclude": [a]}, "--json")["selected"] == ["B"]
    assert solve({**export, "exclude": [b]}, "--json")["selected"] == ["A"]


@pytest.mark.parametrize(
    ("forged", "message"),
    [({"order": ["Z"]}, "result names 'Z'"), ({"members": []}, "must name the poll's members")],
)
def test_a_result_about_another_poll_is_refused(solve, export, forged, message):
    export["result"].update(forged)
    with pytest.raises(CommandError, match=message):
        solve(export)


@pytest.fixture
def eventful():
    """Closed twice, with a suggestion, a deadline, a pin, a veto and a withdrawal in between."""
    poll = trio()
    close_poll(poll)
    reopen_poll(poll)
    change_settings(poll, allows_suggestions=True)
    set_deadline(poll, datetime(date.today().year + 2, 1, 1, 9), "Asia/Tokyo")
    suggest_item(poll, member_named(poll, "Ben"), ItemDraft("Stew"))
    set_status(poll, Pizza="withdrawn", Soup="pinned", Curry="vetoed")
    close_poll(poll)
    return poll


def test_an_export_holds_all_that_happened_and_solve_repeats_it(solve, eventful):
    remove_member(member_named(eventful, "Cy"))
    export = exported(eventful)
    Draft202012Validator(export_schema()).validate(export)
    answer = solve(export, "--json")
    assert {field: answer[field] for field in export["result"]} == export["result"]
    assert (answer["selected"], answer["shares_impossible"]) == (["Tacos", "Burgers", "Soup"], True)
    [withdrawn], [earlier] = export["withdrawn"], export["earlier_results"]
    assert (withdrawn["item"]["name"], withdrawn["ratings"]) == ("Pizza", [5, 4, None])
    assert earlier["result"]["selected"] == ["Pizza", "Tacos", "Curry"]
    (ana, ben, cy), stew = export["members"], export["items"][-1]
    assert (stew["suggested_by"], ana["late_items"], cy["removed"]) == (
        ben["id"],
        [stew["id"]],
        True,
    )
    assert (export["deadline"][4:], export["time_zone"]) == ("-01-01T00:00:00+00:00", "Asia/Tokyo")


def test_picks_from_deleted_ratings_are_not_called_wrong(solve, eventful):
    delete_ratings(member_named(eventful, "Ana"))
    export = exported(eventful)
    assert export["withdrawn"][0]["ratings"] == [None, 4, 0]
    assert not any(export["earlier_results"][0]["members"][0]["ratings"])
    assert solve(export, "--json")["stored_result"]["outcome"] == "unverifiable"


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (["withdrawn", 0, "ratings"], [1], "has 1 entries for 3 members"),
        (["withdrawn", 0, "ratings", 0], 6, "from 0 to 5, not 6"),
        (["withdrawn", 0, "item", "name"], "Soup", "have the name 'Soup' twice"),
        (["items", 0, "suggested_by"], -1, "which no member has"),
        (["members", 0, "late_items"], [0], "which no item has"),
        (["earlier_results", 0, "k"], 9, r"In earlier_results\[0\]: k is 9"),
        (["deadline"], "soon", "deadline must be a time"),
    ],
)
@pytest.mark.slow
def test_a_fault_in_any_part_is_named(eventful, path, value, message):
    export = part = exported(eventful)
    for step in path[:-1]:
        part = part[step]
    part[path[-1]] = value
    with pytest.raises(ValueError, match=message):
        read(json.dumps(export))
