"""The shapes of request bodies. What the values may be is for the operations to say."""

import re
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from fairvote.polls.operations import ItemDraft


class ItemSerializer(serializers.Serializer[Any]):
    """An item's name, or an object that gives its note and link too."""

    name = serializers.CharField()
    note = serializers.CharField(required=False, allow_blank=True)
    link = serializers.CharField(required=False, allow_blank=True)

    def to_internal_value(self, data: Any) -> ItemDraft:
        if isinstance(data, dict):
            return ItemDraft(**super().to_internal_value(data))
        return ItemDraft(self.fields["name"].run_validation(data))


class PollSerializer(serializers.Serializer[Any]):
    title = serializers.CharField()
    k = serializers.IntegerField()
    items = serializers.ListField(child=ItemSerializer())
    members = serializers.ListField(child=serializers.CharField(), required=False)
    rule = serializers.CharField(required=False)
    ballot_style = serializers.CharField(required=False)
    max_rating = serializers.IntegerField(required=False)
    ratings_public = serializers.BooleanField(required=False)
    live_results = serializers.BooleanField(required=False)


class BallotSerializer(serializers.Serializer[Any]):
    ratings = serializers.DictField(child=serializers.IntegerField(allow_null=True))

    def validate_ratings(self, ratings: dict[str, int | None]) -> dict[int, int | None]:
        for key in ratings:
            if not re.fullmatch("[1-9][0-9]{0,18}", key):
                raise serializers.ValidationError(_("%(key)a is not an item's id.") % {"key": key})
        return {int(key): value for key, value in ratings.items()}
