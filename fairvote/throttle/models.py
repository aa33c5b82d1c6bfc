"""The table in which the rate limits are counted."""

from django.db import models


class Allowance(models.Model):
    """What is left of one limit for one visitor. A visitor with no row has the whole allowance."""

    #: A keyed hash, so that the table holds no address, username or token.
    key = models.CharField(primary_key=True, max_length=64)
    #: When all that was spent will have come back, in milliseconds since 1970.
    full_at = models.BigIntegerField(db_index=True)

    def __str__(self) -> str:
        return self.key
