"""What an organizer's account has beyond Django's user."""

from django.conf import settings
from django.db import models


class RecoveryCode(models.Model):
    """Stands in for an email address when a password is forgotten. Only its hash is kept."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, primary_key=True)
    digest = models.CharField(max_length=64)

    def __str__(self) -> str:
        return str(self.user)
