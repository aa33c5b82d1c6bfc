"""The set-up that start.py and test.py share. It needs only the standard library."""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(requirements: str) -> None:
    """Make .venv and install a requirements file into it, unless that is already done."""
    if sys.version_info < (3, 11):  # noqa: UP036 (this is what tells users of older ones)
        sys.exit(f"fairvote needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    lists = b"".join(path.read_bytes() for path in sorted(ROOT.glob("requirements*.txt")))
    wanted = hashlib.sha256(lists).hexdigest()
    stamp = VENV / f"{requirements}.installed"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing {requirements} into {VENV}. This happens only once.", flush=True)
    pip = [str(PYTHON), "-m", "pip", "--disable-pip-version-check", "--quiet"]
    try:
        # An interrupted first run can leave an interpreter without pip.
        if not (PYTHON.exists() and any(PYTHON.parent.glob("pip*"))):
            venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
        subprocess.run([*pip, "install", "-r", str(ROOT / requirements)], check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Set-up failed: {error}\nMend the cause and run this command again.")
    stamp.write_text(wanted)


def hand_over(*arguments: str) -> NoReturn:
    """Become .venv's Python, so that signals and the exit status are its own."""
    command = [str(PYTHON), *arguments]
    if os.name == "nt":  # There, exec returns to the prompt while the new process still runs.
        with subprocess.Popen(command) as process:
            signal.signal(signal.SIGINT, signal.SIG_IGN)  # It gets Ctrl-C too, and takes its time.
            sys.exit(process.wait())
    os.execv(PYTHON, command)
