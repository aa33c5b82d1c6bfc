"""Django's `createsuperuser`, which may come before the first `serve`."""

from typing import Any

from django.contrib.auth.management.commands import createsuperuser

from allocation.management.base import ExactCommand
from fairvote.server import database


class Command(ExactCommand, createsuperuser.Command):
    def execute(self, *args: Any, **options: Any) -> Any:
        database.prepare()
        return super().execute(*args, **options)
