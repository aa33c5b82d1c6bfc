"""Django's `changepassword`, which says in one line if there is no database."""

from typing import Any

from django.contrib.auth.management.commands import changepassword

from allocation.management.base import ExactCommand
from fairvote.server import database


class Command(ExactCommand, changepassword.Command):
    def execute(self, *args: Any, **options: Any) -> Any:
        database.require(current=True)
        return super().execute(*args, **options)
