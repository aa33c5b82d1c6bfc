"""The reports that the releases stored, as they are read today."""

import copy
import json
from pathlib import Path

import pytest
from jsonschema import validate

from allocation import solve
from allocation.explain import explain
from allocation.formats import export_schema, pose, read, verify
from allocation.formats.export.upgrade_report import report_in, upgrade_report
from allocation.formats.export.verify import as_stored
from allocation.report import report
from allocation.report_types import (
    REPORT_VERSION,
    Change,
    MemberReport,
    Report,
    is_comparison_cut_short,
)
from tests.allocation import toy_rule

RELEASES = Path(__file__).parents[2] / "releases"
SOLVED = [
    path
    for path in sorted(RELEASES.glob("0.[12].0/sqlite/export-*.json"))
    if json.loads(path.read_bytes())["result"]
]
each_export = pytest.mark.parametrize("path", SOLVED, ids=lambda p: f"{p.parts[-3]}-{p.stem}")


def export_of(release, name):
    return json.loads((RELEASES / release / "sqlite" / f"export-{name}.json").read_bytes())


def keeps(now, then):
    if isinstance(then, dict):
        return all(keeps(now[field], then[field]) for field in then)
    return all(map(keeps, now, then)) if then and isinstance(then, list) else now == then


def solved_again(export):
    reading = read(json.dumps(export).encode(), "poll.json")
    (ratings, instance), settings = pose(reading.ratings, reading.settings), reading.settings
    result = solve(instance, settings.rule, seed=settings.seed, history=settings.standing)
    result = as_stored(reading, instance, result)
    fresh = report(ratings, instance, result, explain(instance, result, time_limit=0))
    return fresh, verify(reading, instance, fresh)


@each_export
def test_a_stored_report_gains_every_field_and_loses_none(path):
    export = json.loads(path.read_bytes())
    then, now = copy.deepcopy(export["result"]), report_in(export)
    assert export["result"] == then
    assert keeps(now, then)
    assert (now["version"], now["upgraded_from"]) == (REPORT_VERSION, int(path.parts[-3][2]))
    assert Report.__required_keys__ <= now.keys()
    assert all(MemberReport.__required_keys__ <= each.keys() for each in now["members"])
    assert all(Change.__required_keys__ <= each.keys() for each in now["rules"].values())
    assert upgrade_report(now, None) is now
    if "picks_before_deletion" not in export:
        assert now["compared"] == list(then["rules"])
        assert not is_comparison_cut_short(now)


@each_export
def test_a_new_rule_changes_neither_a_stored_report_nor_its_check(path, monkeypatch):
    export = json.loads(path.read_bytes())
    before = report_in(export)
    toy_rule.register(monkeypatch)
    assert report_in(export) == before
    outcome = "unverifiable" if "picks_before_deletion" in export else "matches"
    assert solved_again(export | {"result": before})[1].outcome == outcome


def test_what_the_first_release_did_not_check_stays_unchecked():
    export = export_of("0.1.0", "first-round")
    now, (fresh, verdict) = report_in(export), solved_again(export)
    assert verdict.outcome == "matches"
    assert (now["core"], fresh["core"]["stable"]) == (None, True)
    assert {other["meets_ejr"] for other in now["rules"].values()} == {None}
    assert "nash-ejr" in set(fresh["compared"]) - set(now["compared"])
    assert (now["meets_ejr"], now["counts"]) == (fresh["meets_ejr"], fresh["counts"])


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_a_rule_for_which_a_release_had_no_time_is_still_missed(release):
    export = export_of(release, "budget")
    del export["result"]["rules"]["leximin"]
    assert is_comparison_cut_short(report_in(export))


def test_the_types_and_the_schema_have_the_same_fields():
    parts = export_schema()["$defs"]
    for name, shape in {"result": Report, "shares": MemberReport, "otherList": Change}.items():
        # Only a real election has an `actual` outcome, and no export holds one.
        assert parts[name]["properties"].keys() == shape.__annotations__.keys() - {"actual"}
    export = export_of("0.2.0", "february")
    validate(export | {"result": solved_again(export)[0]}, export_schema())
