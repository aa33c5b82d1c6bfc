import os
from collections import deque
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from itertools import count
from types import SimpleNamespace
from urllib.parse import urlsplit

import numpy as np
import pytest
from numpy.random import default_rng

from allocation import PublicGoods
from allocation.rules import RULES
from benchmarks import (
    ballots,
    crossover,
    crowd,
    files,
    imports,
    load,
    pages,
    parts,
    rounds,
    seasons,
    textbook,
    timing,
)
from benchmarks.__main__ import main
from benchmarks.server import Failed, Server
from tests.processes import NO_TIME, serving, serving_alone


def test_a_folder_of_files_is_raced_under_both_rules(tmp_path, capsys):
    (tmp_path / "club.csv").write_text("member,A,B,C\nAna,4,5,0\nBen,2,0,4\n")
    main(["--folder", str(tmp_path), "--k", "2"])
    row = next(line for line in capsys.readouterr().out.splitlines() if "club.csv" in line)
    assert row.startswith("| club.csv, 2 x 3 | 2 |")
    assert (row.count(" ms |"), row.count("x |")) == (2, 2)


def test_an_election_is_raced_on_its_own_budget(tmp_path, capsys):
    meta = "META\nkey;value\nbudget;10\nvote_type;approval\n"
    votes = "PROJECTS\nproject_id;cost\n1;6\n2;5\n3;5\nVOTES\nvoter_id;vote\n1;1\n2;2,3\n"
    (tmp_path / "Small_Town.pb").write_text(meta + votes)
    main(["elections", "--folder", str(tmp_path)])
    row = capsys.readouterr().out.splitlines()[-1]
    assert row.startswith("| Small Town | 2 x 3 | Budget |")
    assert (row.count(" ms |"), row.count("x |")) == (2, 1)


def test_the_crossover_gives_a_ratio_or_says_that_a_method_was_refused(monkeypatch, capsys):
    instance = PublicGoods([[10**8, 3, 7], [1, 10**8, 5], [2, 9, 10**8]], 2)
    monkeypatch.setattr(crossover, "_cases", lambda seed: [("Huge", instance)])
    main(["crossover"])
    row = capsys.readouterr().out.splitlines()[-1]
    assert row.startswith("| Huge | `leximin` |")
    assert (row.count(" ms | refused |"), row.count("x |")) == (1, 2)


def test_an_empty_folder_gets_a_short_message(tmp_path, capsys):
    with pytest.raises(SystemExit):
        main(["--folder", str(tmp_path)])
    assert "There is no .csv file" in capsys.readouterr().err


@pytest.mark.parametrize("rule", textbook.PROGRAMS)
@pytest.mark.slow
def test_a_race_reports_a_worse_answer(rule, monkeypatch):
    solve = timing.solve
    monkeypatch.setattr(timing, "solve", lambda instance, *_, **__: solve(instance, "popular"))
    majority = np.array([[5, 5, 0]] * 3 + [[0, 0, 5]] * 2 + [[0, 1, 4]])
    assert "WORSE ANSWER" in str(timing.race(majority, 2, rule, 600))


@pytest.mark.slow
def test_the_rule_for_groups_and_its_textbook_program_agree_where_claims_bind(monkeypatch, capsys):
    monkeypatch.setattr(parts, "GROUPS", [(5, 14, 6), (8, 14, 3), (6, 16, 6)])
    monkeypatch.setattr(parts, "LARGE_GROUPS", [])
    main(["groups", "--limit", "600"])
    *rows, _mean = table_in(capsys)
    assert {row[2] for row in rows} == {"yes", "no"}
    assert all(row[4].endswith("x") and row[6] in ("yes", "no") for row in rows)
    for members, goods, k in parts.GROUPS:
        instance = PublicGoods(ballots.divided(default_rng(0), members, goods), k)
        score = RULES["nash-ejr"].scorer(instance).score
        assert score(textbook.nash_ejr(instance, 600).selected) == score(
            timing.solve(instance, "nash-ejr").selected
        )


def table_in(capsys):
    lines = [line for line in capsys.readouterr().out.splitlines() if line.startswith("| ")]
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines[2:]]


@pytest.mark.slow
def test_each_page_is_measured_beside_its_own_data(monkeypatch, capsys):
    monkeypatch.setattr(pages, "SMALL", (2, 3, 1))
    monkeypatch.setattr(pages, "LARGE", (4, 9, 2))
    monkeypatch.setattr(pages, "REPEATS", 1)
    main(["pages"])
    rows = {name: cells for name, *cells in table_in(capsys)}
    data = [rows[name][0] for name in ("Ballot", "Member's result", "Export, closed")]
    assert data == ["3x", "6x", "6x"]
    assert all(cells[-1].endswith(" MB") for cells in rows.values())


@pytest.mark.slow
def test_a_season_is_played_under_each_method(monkeypatch, capsys):
    monkeypatch.setattr(seasons, "SEASONS", 1)
    main(["seasons"])
    camps = {row[1]: (row[2], int(row[5])) for row in table_in(capsys)[:4]}
    assert (camps["`popular`"], camps["Plain turn-taking"]) == (("0%", 24), ("38%", 5))
    assert camps["`nash-ejr` with its history"][1] < 8


@pytest.mark.slow
def test_a_late_round_is_measured_beside_an_early_one(monkeypatch, capsys):
    for name, value in {"EARLY": 2, "LATE": 3, "SIZES": [(3, 4, 1)], "REPEATS": 1}.items():
        monkeypatch.setattr(rounds, name, value)
    main(["rounds"])
    rows = table_in(capsys)
    assert [row[1] for row in rows] == ["Ballot", "Closing", *rounds.CLOSED_PAGES]
    assert all(row[4].endswith("x") for row in rows)


@pytest.fixture
def quick_servers(monkeypatch, tmp_path):
    """The test of a crowd beside a solve starts its server as the benchmarks do."""
    folders = count()

    @contextmanager
    def quick(checkout, url, **settings):
        with serving_alone(tmp_path / str(next(folders)), **settings) as server:
            yield Server(urlsplit(server.url).port, server.process.pid, "SQLite")

    monkeypatch.delenv("DATABASE_URL", raising=False)
    monkeypatch.setattr(load, "serving", quick)


@pytest.fixture
def small_load(monkeypatch):
    monkeypatch.setattr(load, "MEMBERS", 3)
    monkeypatch.setattr(load, "ITEMS", 2)
    monkeypatch.setattr(load, "PAUSES", (0.01,))
    monkeypatch.setattr(load, "FULL_ROOM", 5)
    monkeypatch.setattr(load, "FULL_ROOM_PAUSE", 0.01)


@pytest.mark.slow
def test_a_crowd_rates_with_and_without_a_solve(small_load, monkeypatch, capsys):
    monkeypatch.setattr(load, "LONG_SOLVE", (60, 100, 15))
    main(["load"])
    rows = table_in(capsys)
    databases = 2 if os.environ.get("DATABASE_URL") else 1
    assert [(row[1], *row[3:6]) for row in rows] == databases * [
        ("3", "None", "0", "0"),
        ("5", "None", "0", "0"),
        ("3", "Running", "0", "0"),
    ]
    assert [("x" in row[-1]) for row in rows] == [False, False, True] * databases


@pytest.mark.slow
def test_a_crowd_rates_on_two_checkouts_in_turn(small_load, quick_servers, monkeypatch, capsys):
    ports, rate = [], load.rate_at_once
    monkeypatch.setattr(load, "TURNS", 2)
    monkeypatch.setattr(load, "rate_at_once", lambda *run: ports.append(run[0].port) or rate(*run))
    main(["load", "--beside", str(load.THIS_CHECKOUT)])
    rows = table_in(capsys)
    assert [row[3:6] for row in rows] == [["Other", "0", "0"], ["This", "0", "0"]] * 2
    assert [("x" in row[-1]) for row in rows] == [False, True] * 2
    assert "".join("AB"[port != ports[0]] for port in ports[2:6]) == "ABBA"


def test_taps_that_fall_due_during_a_request_share_the_next(monkeypatch):
    clock, sent = [0.0], []

    class SlowBrowser:
        def save(self, taps):
            sent.append([tap.item for tap in taps])
            clock[0] += 2.5

    def sleep(seconds):
        clock[0] += seconds

    monkeypatch.setattr(crowd, "time", SimpleNamespace(time=lambda: clock[0], sleep=sleep))
    taps = deque(crowd.Tap(due, item, 1) for item, due in enumerate([1, 2, 3, 9]))
    assert crowd._rate(SlowBrowser(), taps, 0).seconds == [2.5, 4, 3, 2.5]
    assert sent == [[0], [1, 2], [3]]


@pytest.mark.slow
def test_a_lost_rating_or_an_error_fails_the_load(small_load, quick_servers, monkeypatch, capsys):
    save, calls = crowd.Browser.save, count()

    def unreliable(browser, taps):
        call = next(calls)
        if call != 3:  # The warm-up makes three.
            save(browser, {replace(tap, rating=99): 0 for tap in taps} if call == 4 else taps)

    monkeypatch.setattr(load, "PAUSES", (0,))
    monkeypatch.setattr(crowd.Browser, "save", unreliable)
    monkeypatch.setattr(load, "_start_long_solve", lambda *_: None)
    monkeypatch.setattr(load, "solving_throughout", lambda *_: nullcontext())
    with pytest.raises(SystemExit) as stop:
        main(["load"])
    assert stop.value.code == 1
    problems = capsys.readouterr().err.splitlines()
    assert problems == ["1 x POST: status 422", "1 x a saved rating was lost"]


@pytest.mark.parametrize(
    "after",
    [
        None,
        {"state": "waiting", "attempt": 1, "seconds": 0},
        {"state": "running", "attempt": 2, "seconds": 900},
        {"state": "running", "attempt": 1, "seconds": 1},
    ],
)
def test_a_solve_that_did_not_run_throughout_fails_the_load(after):
    answers = iter([{"state": "running", "attempt": 1, "seconds": 5}, after])

    class Server:
        def api(self, *request, token):
            return {"progress": next(answers)}

    poll = {"id": 1, "organizer_token": ""}
    with pytest.raises(Failed, match="did not run beside"), load.solving_throughout(Server(), poll):
        pass


def test_a_workbook_is_timed_beside_its_csv():
    _, (size, *_, ratio) = files.files(0, sizes=((30, 4),))
    assert (size, float(ratio.removesuffix("x")) > 0) == ("30 x 4", True)


@pytest.mark.slow
def test_another_group_votes_during_each_step_of_a_large_poll(monkeypatch, tmp_path):
    @contextmanager
    def leaving_all_to_a_worker(checkout, url, **settings):
        with serving(tmp_path, **settings, **NO_TIME) as server:
            yield Server(urlsplit(server.url).port, server.process.pid, "SQLite")

    monkeypatch.setattr(imports, "serving", leaving_all_to_a_worker)
    _, idle, *steps = imports.imports(0, members=4, items=24)
    assert [name for name, *_ in steps] == [
        "Restoring it",
        "Closing it",
        "Its next round",
        "Deleting both",
    ]
    assert idle[0] == "Nothing"
    assert all(row[-1].endswith("x") for row in (idle, *steps))
