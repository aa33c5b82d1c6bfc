"""The recovery code, which is all that an organizer's account adds to Django's user."""

from django.conf import settings
from django.db import models


class RecoveryCode(models.Model):
    """Stands in for an email address when a password is forgotten. Only its hash is kept."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, primary_key=True)
    digest = models.CharField(max_length=64)

    def __str__(self) -> str:
        return str(self.user)
