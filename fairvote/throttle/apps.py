"""The rate limits as a Django app, which listens for logins."""

from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in


class ThrottleConfig(AppConfig):
    name = "fairvote.throttle"

    def ready(self) -> None:
        from .logins import note_login  # It imports models, which cannot be loaded any earlier.

        user_logged_in.connect(note_login)
