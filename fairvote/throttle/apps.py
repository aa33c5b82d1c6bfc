from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in


class ThrottleConfig(AppConfig):
    name = "fairvote.throttle"

    def ready(self) -> None:
        from .logins import note_login  # It needs the models.

        user_logged_in.connect(note_login)
