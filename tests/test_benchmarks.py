import pytest
from numpy.random import default_rng

from allocation import PublicGoods
from benchmarks import ballots, crossover, textbook, timing
from benchmarks.__main__ import main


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
def test_a_race_reports_a_worse_answer(rule, monkeypatch):
    solve = timing.solve
    monkeypatch.setattr(timing, "solve", lambda instance, *_, **__: solve(instance, "popular"))
    assert "WORSE ANSWER" in str(timing.race(ballots.club(default_rng(0), 8, 12), 2, rule, 600))
