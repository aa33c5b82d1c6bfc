"""Set fairvote up from a fresh copy with Windows Python under Wine, and use it.

docs/developers/testing.md says how to get Wine and that Python.
"""

import argparse
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from check_install import (
    Visitor,
    check_pages,
    copy_working_tree,
    environment,
    expect,
    result_from_worker,
    run,
)
from openpyxl import Workbook
from prepare import ROOT

PYTHON = r".venv\Scripts\python.exe"
PATIENCE_MINUTES = 20


def on_windows(path: Path) -> str:
    return "Z:" + str(path).replace("/", "\\")


class Windows:
    """A Wine installation of its own, with a copy of the working tree."""

    def __init__(self, python: Path, scratch: Path) -> None:
        self.python = on_windows(python / "python.exe")
        self.scratch = scratch
        self.clone = scratch / "Ana's polls"  # A name that every shell must quote.
        self.variables = {
            **{
                name: value
                for name, value in environment(scratch).items()
                if not name.startswith(("PIP_", "PYTHON", "FAIRVOTE_"))
            },
            "WINEPREFIX": str(scratch / "wine"),
            "WINEDEBUG": "-all",
            # numpy needs Microsoft's C library, and a crash must not wait for a debugger.
            "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree,mshtml,winedbg.exe=",
            "WINEPATH": f"{on_windows(python)};{on_windows(python / 'Library/bin')}",
            "PIP_COMPILE": "false",
            "PIP_NO_INDEX": "1",
            "PIP_FIND_LINKS": on_windows(scratch / "wheels"),
            "FAIRVOTE_TIME_LIMIT": "3",
        }

    def prepare(self) -> None:
        copy_working_tree(self.clone)
        Path(self.variables["WINEPREFIX"]).mkdir()
        self.control("wineserver", "--persistent")
        self.control("wine", "winecfg", "-v", "win10")
        self.add_random_library()
        version = self.run(self.python, "--version").split()[-1]
        # This pip knows the way to the index, but does not see what only Windows requires.
        download = [sys.executable, "-m", "pip", "download", "--dest=wheels", "--only-binary=:all:"]
        target = ["--platform=win_amd64", f"--python-version={version}"]
        run(*download, *target, "colorama", "-r", ROOT / "requirements.txt", folder=self.scratch)

    def add_random_library(self) -> None:
        """Packages in Rust need a part of Windows that Wine 8 lacks. An older call does its job."""
        library = self.scratch / "wine/drive_c/windows/system32/bcryptprimitives.dll"
        if not library.exists():
            exports = self.scratch / "exports.def"
            exports.write_text("EXPORTS ProcessPrng = advapi32.SystemFunction036\n")
            run("ld", "-mi386pep", "--shared", "--entry=0", "-o", library, exports, folder=ROOT)

    @contextmanager
    def start(self, *command: str) -> Iterator[subprocess.Popen[str]]:
        with subprocess.Popen(
            ["wine", *command],
            cwd=self.clone,
            env=self.variables,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="cp1252",
            errors="replace",
            start_new_session=True,
        ) as process:
            try:
                yield process
            finally:
                process.kill()

    def run(self, *command: str) -> str:
        with self.start(*command) as process:
            output, _ = process.communicate()
        expect(process.returncode == 0, f"{' '.join(command)}\n{output}")
        return output

    def type_in_cmd(self, line: str) -> str:
        (self.clone / "typed.bat").write_text(f"@{line}\r\n")
        return self.run("cmd", "/c", "typed.bat")

    @contextmanager
    def serving(self) -> Iterator[tuple[Visitor, str]]:
        """A visitor and the server's greeting. The first start makes .venv."""
        with self.start(self.python, r"scripts\start.py", "--port", "0") as server:
            greeting = ""
            while "Press Ctrl-C" not in greeting:
                line = server.stdout.readline() if server.stdout else ""
                expect(line, f"the server starts\n{greeting}")
                greeting += line
            yield Visitor(re.findall(r"running at (\S+)/", greeting)[0]), greeting
            os.killpg(server.pid, signal.SIGINT)  # Wine turns this into Ctrl-C.
            log, _ = server.communicate()
        is_clean = server.returncode == 0 and not log
        expect(is_clean, f"the server logs nothing, and stops on Ctrl-C\n{log}")

    def control(self, *command: str) -> None:
        """Without pipes, which Wine's services would inherit and keep open."""
        none = subprocess.DEVNULL
        subprocess.run(command, env=self.variables, stdin=none, stdout=none, stderr=none)


def check_solve(windows: Windows) -> None:
    manual = (ROOT / "docs/library/command.md").read_text("utf-8")
    (example,) = re.findall("```bat\n(.*)\n", manual)
    expect("Beloved" in windows.type_in_cmd(example), "the manual's example runs in cmd")
    rows: list[list[object]] = [["member", "Dune", "雪国"], ["Zoë", 1, 4]]
    table = "".join(",".join(map(str, row)) + "\r\n" for row in rows)
    (windows.clone / "ratings.csv").write_text(table, "utf-8")
    workbook = Workbook()
    for row in rows:
        workbook.worksheets[0].append(row)
    workbook.save(windows.clone / "ratings.xlsx")
    for file in "ratings.csv", "ratings.xlsx":
        solve = [PYTHON, "manage.py", "solve", file, "--k", "1"]
        expect("Zoë" in windows.run(*solve), f"solve prints the names in {file}")
        picks = json.loads(windows.run(*solve, "--json"))["selected"]
        expect(picks == ["雪国"], f"solve picks the favorite in {file}")


def check_hint(windows: Windows, greeting: str) -> None:
    (hint,) = re.findall("in cmd: +(.*)", greeting)
    made = windows.type_in_cmd(f"{hint} --no-input --username ana --email ana@example.org")
    expect("Superuser created" in made, "the hint about createsuperuser runs in cmd")


def check(windows: Windows) -> None:
    windows.prepare()
    with windows.serving() as (visitor, greeting):
        check_pages(visitor)
        check_hint(windows, greeting)
        print("Works: setting up and serving", flush=True)
        request, picks = result_from_worker(visitor)
        print("Works: a worker's job", flush=True)
        windows.run(PYTHON, "manage.py", "backup", "backup.sqlite3")
    windows.variables["FAIRVOTE_DATA_DIR"] = r"C:\restored"
    windows.run(PYTHON, "manage.py", "restore", "backup.sqlite3")
    with windows.serving() as (visitor, _):
        expect(visitor.api(*request)["selected"] == picks, "the backup holds the result")
    print("Works: backup, restore and Ctrl-C", flush=True)
    check_solve(windows)
    print("Works: solve, on CSV and on a workbook", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", type=Path, help="the folder that holds python.exe for x86-64")
    folder = parser.parse_args().python.resolve()
    expect(shutil.which("wine"), "wine is on PATH")
    expect((folder / "python.exe").is_file(), f"{folder} holds python.exe")
    signal.signal(signal.SIGALRM, lambda *details: sys.exit("Failed: it takes too long"))
    signal.alarm(PATIENCE_MINUTES * 60)
    with tempfile.TemporaryDirectory() as scratch:
        windows = Windows(folder, Path(scratch))
        try:
            check(windows)
        finally:
            windows.control("wineserver", "--kill")
            windows.control("wineserver", "--wait")
