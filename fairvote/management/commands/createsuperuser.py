"""Django's `createsuperuser`, which may come before the first `serve`."""

from typing import Any

from django.contrib.auth.management.commands import createsuperuser

from allocation.management.base import ExactCommand
from fairvote import storage


class Command(ExactCommand, createsuperuser.Command):
    def execute(self, *args: Any, **options: Any) -> Any:
        storage.prepare()
        return super().execute(*args, **options)
