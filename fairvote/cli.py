"""The entry point behind `manage.py` and the installed `fairvote` command."""

import os

from django.core.management import execute_from_command_line


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fairvote.settings")
    # Several searches may run at once, and each is quickest on one core.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    execute_from_command_line()
