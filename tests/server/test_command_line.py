"""The commands that fairvote prints can be pasted. scripts/check_windows.py runs one in cmd."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from fairvote.server.command_line import for_windows, to_paste
from tests.processes import manage

ROOT = Path(__file__).parents[2]


def test_a_plain_windows_path_gets_no_quotes(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(sys, "executable", r"C:\Users\Zoë\.venv\Scripts\python.exe")
    monkeypatch.setattr(sys, "argv", [r".\manage.py", "serve"])
    assert to_paste("prune") == r"C:\Users\Zoë\.venv\Scripts\python.exe .\manage.py prune"


@pytest.mark.parametrize(
    ("folder", "in_powershell"),
    [("Ana Lopez", "Ana Lopez"), ("R&D", "R&D"), ("O'Neil", "O''Neil"), ("$a(1)", "$a(1)")],
)
def test_cmd_and_powershell_each_get_their_own_quotes(folder, in_powershell):
    assert for_windows([rf"C:\{folder}\fairvote", "prune"]).splitlines()[1:] == [
        rf'  in cmd:        "C:\{folder}\fairvote" prune',
        rf"  in PowerShell: & 'C:\{in_powershell}\fairvote' prune",
    ]


def test_a_posix_shell_runs_the_command(tmp_path, monkeypatch):
    script = tmp_path / "Ana's $HOME & co.py"
    script.write_text("import sys; print(sys.argv[1:])")
    monkeypatch.setattr(sys, "argv", [str(script), "serve"])
    assert subprocess.check_output(to_paste("prune"), shell=True, text=True) == "['prune']\n"


@pytest.mark.parametrize("name", ["books.csv", "trip.csv"])
def test_the_manuals_examples_run_as_printed(tmp_path, monkeypatch, name):
    monkeypatch.chdir(ROOT)
    page = (ROOT / "docs/library/command.md").read_text("utf-8")
    assert (ROOT / "docs/examples" / name).read_text() in page
    (command,) = set(re.findall(rf"manage\.py (solve docs/examples/{name}.*)", page))
    run = manage(tmp_path, *command.split(), cold=True)
    assert run.returncode == 0, run.stderr
    assert any(shown in run.stdout for shown in re.findall("```text\n(.*?)```", page, re.S))
