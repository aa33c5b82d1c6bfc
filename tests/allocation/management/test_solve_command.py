import io
import json
import os
import shlex
import signal
import subprocess
from dataclasses import replace

import pytest
from django.core.management import CommandError, call_command
from openpyxl import load_workbook

from allocation import Progress, solve
from allocation.rules import rules_for
from tests import dinners
from tests.allocation.formats.samples import PABULIB
from tests.processes import MANAGE, environment, manage

COMMAND = "allocation.management.commands.solve"
BOOKS = "member,Dune,Emma,Beloved\nAna,4,5,0\nBen,2,0,4\n"
DINNERS = "\n".join(
    ",".join(map(str, [name, *row]))
    for name, row in {"member": dinners.ITEMS, **dinners.RATINGS}.items()
)


def words(text):
    return " ".join(text.split())


def test_the_table_shows_the_picks_and_each_members_shares(run):
    text = words(run(DINNERS, "--k=5"))
    assert f"Picked 5 of 9 items for 3 members: {' '.join(dinners.PICKS)} Rule: nash-rrs" in text
    assert "Proved optimal" in text
    assert "RRS Met Prop Met Prop1 Ana 5 17 5 yes 5.67 NO yes Ben 20 20 5 yes 6.67 yes yes" in text
    assert 'Ana: "Dal" in place of "Pizza" would give 8.' in text
    assert "any selection meets it" not in text


def test_json_is_in_the_units_and_order_of_the_file(run):
    answer = json.loads(run("member,C,B,A\nAna,2,2.5,0\nBen,1,0,2\n", "--k=2", "--json"))
    assert (answer["rule"], answer["optimal"], answer["selected"]) == ("nash-rrs", True, ["B", "A"])
    assert answer["members"][0] == {
        "name": "Ana",
        "utility": 2.5,
        "personal_best": 4.5,
        "prop": 2.25,
        "rrs": 2.5,
        "indifferent": False,
        "meets_prop": True,
        "meets_prop1": True,
        "meets_rrs": True,
        "swap": None,
        "favorites_picked": 1,
        "loved_picks": 1,
        "loved_due": 1,
        "unrepresented": False,
        "blocks": False,
        "utility_under": {"popular": 4.5},
    }


def test_most_popular_is_always_compared_and_the_other_rules_on_request(run):
    popular = "Under popular: + Dune - Emma Members: 1 gain, 1 lose, 0 get nothing, 1 miss their"
    table = "member,Dune,Emma,Beloved\nAna,4,5,0\nBen,2,0,6\n"
    assert popular in words(run(table, "--k=2"))
    assert "Under nash:" not in run(table, "--k=2")
    compared = words(run(table, "--k=2", "--compare=60"))
    assert "Under nash: + Dune - Emma" in compared
    assert "The same picks would do under nash-ejr, leximin, leximin-raw, greedy." in compared


def test_groups_are_checked_under_every_rule_and_an_owed_pick_is_named(run):
    rows = [f"{name},5,5,5,5,4,1,0,0" for name in ("Ana", "Ben", "Cy")]
    table = "\n".join(["member,A,B,C,D,E,F,G,H", *rows, "Pat,2,3,2,2,2,5,4,0"])
    plain = words(run(table, "--k=4"))
    assert "not represented (EJR+): F is loved by 1 member with fewer than 1 loved pick." in plain
    fair = words(run(table, "--k=4", "--rule=nash-ejr", "--compare=60"))
    assert "owed: F. Every group is represented (EJR+). It is in the core." in fair
    assert "These tied: A, C, D." in fair


def test_a_tie_is_named_on_request(run):
    assert "Tied" in run("member,A,B\nAna,1,1", "--k=1", "--compare=60")
    assert "Tied" not in run("member,A,B\nAna,1,2", "--k=1", "--compare=60")


@pytest.mark.parametrize("rule", [name for name in rules_for("picks") if name != "auto"])
def test_every_rule_can_be_asked_for(run, rule):
    assert f"Rule: {rule} (" in run(BOOKS, "--k=2", f"--rule={rule}")


def test_a_missed_share_stands_out_and_an_empty_guarantee_is_flagged(run):
    text = words(run(BOOKS, "--k=2", "--rule=nash"))
    assert "Ana 4 9 5 NO 4.5 NO yes" in text
    assert "any selection meets it" in text


def test_fewer_picks_than_members_shows_no_empty_guarantee(run):
    text = words(run("member,A,B,C\nAna,5,0,0\nBen,3,4,0\nCy,0,0,1\nDee,,,0", "--k=1"))
    assert "Ana 5 5 100% yes Ben 3 4 75% no Cy 0 1 0% no Dee - - - -" in text
    assert "turns cannot go round" in text
    assert "Members who get something that they love: 1. Members who do not: 2." in text
    assert "Of the 3 who want something, 1 got nothing at all, and 1 got a favorite" in text
    assert "RRS" not in text
    assert "Prop" not in text


@pytest.mark.parametrize(
    ("fields", "sentence"),
    [
        ({}, "Best found by a fixed recipe"),
        ({"stopped": True}, "Best found: the search was stopped"),
        ({"stopped": True, "gap": 0.01231}, "None has a geometric mean more than 1.24% higher"),
        (
            {"stopped": True, "gap": 0.0, "served_gap": 2},
            "up to 2 more members. No selection that serves as many members has",
        ),
        ({"shares_impossible": True}, "No allowed selection gives everyone their round-robin"),
    ],
)
def test_an_unproved_result_says_how_far_it_can_be_trusted(run, monkeypatch, fields, sentence):
    def unproved(*args, **kwargs):
        return replace(solve(*args, **kwargs), optimal=False, **fields)

    monkeypatch.setattr(f"{COMMAND}.solve", unproved)
    text = words(run(BOOKS, "--k=2"))
    assert sentence in text
    assert "optimal" not in text


def test_the_time_limit_reaches_the_search(run):
    answer = json.loads(run(DINNERS, "--k=5", "--time-limit=1e-9", "--json"))
    assert (answer["optimal"], answer["stopped"], len(answer["selected"])) == (False, True, 5)


@pytest.fixture
def press_ctrl_c(monkeypatch):
    """Arranges for so many presses just as the search begins."""

    def arrange(times):
        def interrupted(*args, **kwargs):
            for _ in range(times):
                signal.raise_signal(signal.SIGINT)
            return solve(*args, **kwargs)

        monkeypatch.setattr(f"{COMMAND}.solve", interrupted)

    return arrange


def test_ctrl_c_prints_the_best_found(run, press_ctrl_c):
    before = signal.getsignal(signal.SIGINT)
    press_ctrl_c(1)
    text = run(DINNERS, "--k=5")
    assert "Picked 5 of 9" in text
    assert "Best found: the search was stopped" in text
    assert signal.getsignal(signal.SIGINT) is before


def test_a_second_ctrl_c_gives_up(run, press_ctrl_c):
    press_ctrl_c(2)
    with pytest.raises(CommandError, match="Interrupted") as error:
        run(DINNERS, "--k=5")
    assert error.value.returncode == 130


@pytest.mark.parametrize("on_terminal", [True, False])
@pytest.mark.parametrize(("flags", "meter"), [([], "for 3 s"), (["--time-limit=9"], "3 of 9 s")])
def test_progress_shows_only_on_a_terminal(run, monkeypatch, on_terminal, flags, meter):
    def slow(*args, progress, **kwargs):
        progress(Progress(seconds=3, nodes=1200, selected=(0, 1)))
        return solve(*args, **kwargs)

    screen = io.StringIO()
    screen.isatty = lambda: on_terminal
    monkeypatch.setattr("sys.stderr", screen)
    monkeypatch.setattr("allocation.management.progress_bar.BAR_DELAY", 0)
    monkeypatch.setattr(f"{COMMAND}.solve", slow)
    assert json.loads(run(BOOKS, "--k=2", "--json", *flags))["optimal"]
    assert f"{meter}, 1,200 nodes" in screen.getvalue() if on_terminal else not screen.getvalue()


@pytest.mark.parametrize("flags", [["--k=5"], ["--k=1"], ["--k=5", "--json"]])
def test_control_characters_in_names_are_spelled_out(run, flags):
    table = DINNERS
    for name in "Ana", "Dal", "Pizza":
        table = table.replace(name, f"{name}\x1b[2J\x9b\x7f\u202e")
    text = run(table, *flags)
    assert text.replace("\n", "").isprintable()
    assert "[2J" in text


def test_wide_names_keep_the_columns_straight(run):
    lines = run("member,A\n美咲,1\nAnna,1", "--k=1").splitlines()
    wide, plain = (line for line in lines if "100%" in line)
    assert wide.replace("美咲", "Anna") == plain


def test_a_doubt_about_the_file_goes_to_stderr_and_into_the_json(run, capsys):
    [note] = json.loads(run(BOOKS + "Total,6,5,4", "--k=1", "--json"))["notes"]
    assert "row 4 ('Total')" in note
    assert f"Note: {note} To change this, try --keep 4" in capsys.readouterr().err


def test_the_answer_says_how_the_file_was_read(run):
    assert "Read as text: utf-8, comma-separated, members in rows." in run(BOOKS, "--k=1")
    read_as = json.loads(run(BOOKS, "--k=1", "--json", "--ignore=B", "--ignore=d,3"))["read_as"]
    assert (read_as["format"], read_as["ignore"]) == ("csv", ["B", "d", "3"])


def test_every_flag_that_a_message_offers_settles_it(run):
    content = BOOKS + "Cy,-1 or so,1,1"
    with pytest.raises(CommandError, match="Cell B4") as error:
        run(content, "--k=1")
    offers = [line.strip().split("  ")[0] for line in str(error.value).splitlines()[1:]]
    assert len(offers) == 4
    for offer in offers:
        assert "Picked 1 of" in run(content, "--k=1", *shlex.split(offer))


def test_an_election_is_solved_by_k(run):
    assert json.loads(run(PABULIB, "--k=3", "--json"))["selected"][1:] == ["Pool", "Trees"]


def test_a_seed_settles_ties(run):
    picks = {run("member,A,B,C\nAna,1,1,1", "--k=1", f"--seed={seed}") for seed in range(6)}
    assert len(picks) > 1


@pytest.mark.parametrize("name", ["out.csv", "out.XLSX"])
def test_a_saved_file_gives_the_same_answer_and_is_never_overwritten(run, tmp_path, name):
    out, again = tmp_path / name, io.StringIO()
    first = run(BOOKS, "--k=2", f"--save={out}")
    call_command("solve", out, "--k=2", stdout=again)
    assert again.getvalue().splitlines()[1:] == first.splitlines()[1:]
    with pytest.raises(CommandError, match="exists already"):
        run(BOOKS, "--k=2", f"--save={out}")


def test_a_saved_workbook_holds_the_picks_and_the_shares(run, tmp_path):
    run(BOOKS, "--k=2", f"--save={tmp_path / 'out.xlsx'}")
    book = load_workbook(tmp_path / "out.xlsx")
    assert {book["Picks"]["A2"].value, book["Picks"]["A3"].value} == {"Emma", "Beloved"}
    assert list(book["Shares"].values)[1] == ("Ana", 5, 9, 5, True, 4.5, True, True)


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        (BOOKS, [], "Give --k: how many of the 3 items"),
        (BOOKS, ["--k=1", "--layout=wide"], "--layout: layout must be one of"),
        (BOOKS, ["--k=1", "--save=out.pdf"], "must end in .csv or .xlsx"),
        (BOOKS, ["--k=1", "--save=nowhere/out.csv"], "is missing"),
        (BOOKS, ["--k=0"], "from 1 to 3"),
        (BOOKS, ["--k=4"], "from 1 to 3"),
        (BOOKS, ["--k=1", "--rule=fair"], "leximin-raw"),
        *((BOOKS, ["--k=1", f"--time-limit={s}"], "above 0") for s in ("0", "nan", "inf", "soon")),
        ("member,A\nAna,0", ["--k=1"], "nobody values anything"),
    ],
)
def test_a_bad_request_names_its_cause(run, content, flags, message):
    with pytest.raises(CommandError, match=message):
        run(content, *flags)


@pytest.mark.slow
def test_a_bad_file_gets_a_message_and_a_failing_status(tmp_path, file):
    done = manage(tmp_path, "solve", file("member,A\nAna,\x1b[2J"), "--k=1")
    assert (done.returncode, done.stdout, "Traceback" in done.stderr) == (1, "", False)
    assert "\x1b" not in done.stderr
    assert r"ratings.csv: Cell B2 ('Ana', 'A'): '\x1b[2J' is not a" in done.stderr


@pytest.mark.slow
def test_a_terminal_that_lacks_a_letter_still_gets_the_answer(tmp_path, file):
    done = manage(tmp_path, "solve", file("member,Café\nAna,1"), "--k=1", PYTHONIOENCODING="ascii")
    assert r"Caf\xe9" in done.stdout


@pytest.mark.skipif(os.name != "posix", reason="Other systems report a closed pipe differently.")
@pytest.mark.slow
def test_a_closed_pipe_ends_it_quietly(tmp_path, file):
    reader, writer = os.pipe()
    os.close(reader)
    command = [*MANAGE, "solve", file(BOOKS), "--k=1"]
    with os.fdopen(writer) as pipe:
        done = subprocess.run(
            command, env=environment(tmp_path), stdout=pipe, stderr=subprocess.PIPE, timeout=120
        )
    assert (done.returncode, done.stderr) == (0, b"")


def test_the_reading_is_printed_above_the_picks(run):
    assert run("Book,Pages,Al,Bo\nUp,120,1st,2nd\nKim,300,2nd,1st", "--k=1").splitlines()[1:5] == [
        "  Members (2): 'Al' and 'Bo'.",
        "  Items (2): 'Up' and 'Kim'.",
        "  The answers are ranks, and were turned into points.",
        "  Columns left out: B.",
    ]


def test_several_files_make_one_table(run, tmp_path):
    (tmp_path / "Cy.csv").write_text("Title,Rating\nDune,4\nKim,2")
    assert "Members (3): 'Ana', 'Ben' and 'Cy'." in run(BOOKS, str(tmp_path / "Cy.csv"), "--k=1")
