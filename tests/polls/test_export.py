"""Real polls' exports against the schema, the reader and the `solve` command."""

import io
import json

import pytest
from django.core.management import CommandError, call_command
from jsonschema import Draft202012Validator

from allocation.formats import export_schema, read
from allocation.rules import RULES
from fairvote.polls.download import export_response
from fairvote.polls.models import Poll
from fairvote.polls.operations import close_poll
from fairvote.polls.scales import BallotStyle
from tests import dinners
from tests.polls.helpers import poll_with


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
