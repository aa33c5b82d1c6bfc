"""The entry point behind `manage.py` and the installed `fairvote` command."""

import io
import os
import signal
import sys
from pathlib import Path

from fairvote import __version__, shutdown

COMMANDS = {
    "serve": "Run the web server and a worker",
    "solve": "Find the fairest picks for a file of ratings",
    "worker": "Run long solves and deadlines apart from the web server",
    "backup": "Copy the database to a file, even while serving",
    "restore": "Fill a new data folder or database from a backup",
    "import_poll": "Bring back one poll from its export, however large",
    "prune": "Delete example polls and, if asked, old ones",
    "createsuperuser": "Make an account that sees every group",
    "changepassword": "Set an account's password",
}
if os.environ.get("FAIRVOTE_MAIL_URL"):
    COMMANDS["sendtestemail"] = "Check the setting for mail by sending a message"


def main() -> None:
    match sys.argv[1:]:
        case ["--version" | "version"] | [_, "--version"]:
            print(f"fairvote {__version__}")
        case [] | ["help" | "--help" | "-h"]:
            print(_overview(Path(sys.argv[0]).name))
        case [command, *_]:
            _run(command)


def _overview(program: str) -> str:
    return "\n".join(
        [
            f"usage: {program} COMMAND [options]\n",
            *(f"  {name:<17}{purpose}" for name, purpose in COMMANDS.items()),
            f"\n`{program} help COMMAND` lists a command's options.",
            f"Django's own commands work too: `{program} help --commands` names them all.",
        ]
    )


def _run(command: str) -> None:
    if command in ("serve", "worker"):
        shutdown.on_stop(shutdown.exit_at_once)  # They replace this handler once they have started.
    elif command in ("backup", "restore"):
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # Clean up, as after Ctrl-C.
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        sys.stdout.reconfigure(errors="backslashreplace")
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fairvote.settings")
    # Several searches may run at once, and each is quickest on one core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        # Django takes a second to import, so the signal handlers above must be in place first.
        from django.core.management import execute_from_command_line

        execute_from_command_line()
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        sys.exit(128 + signal.SIGINT)
