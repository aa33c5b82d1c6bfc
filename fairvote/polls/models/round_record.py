"""What a round leaves to the later ones: who took part, and which of the picks they loved."""

from django.db import models

from .group import Group


class RoundRecord(models.Model):
    """A poll that picks k items gets its record with its first result, and then keeps its place.

    So the order of the ids is the order in which the rounds count.
    """

    group = models.ForeignKey(Group, models.CASCADE, related_name="records", db_index=False)
    poll = models.OneToOneField("polls.Poll", models.CASCADE, related_name="record")
    season = models.PositiveIntegerField()
    # The names of the picks.
    picks = models.JSONField()
    # For the id of each member who took part: the places in `picks` of those that they loved.
    loved = models.JSONField()
    # For the id of each member who has deleted their ratings: how many loved picks count instead.
    deleted = models.JSONField(default=dict)
    # The `fairvote.polls.seasons.Season` after this round, so that no page adds up all the rounds.
    # It is null after a change to this record or an earlier one, and is then worked out again.
    season_after = models.JSONField(null=True)

    class Meta:
        indexes = [models.Index(fields=["group", "season", "id"], name="records_in_order")]

    def __str__(self) -> str:
        return str(self.poll)
