"""The shapes of request bodies. What the values may be is for the operations to say."""

import re
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers


class PollSerializer(serializers.Serializer[Any]):
    title = serializers.CharField()
    k = serializers.IntegerField()
    items = serializers.ListField(child=serializers.CharField())
    members = serializers.ListField(child=serializers.CharField(), required=False)
    rule = serializers.CharField(required=False)
    max_rating = serializers.IntegerField(required=False)


class BallotSerializer(serializers.Serializer[Any]):
    ratings = serializers.DictField(child=serializers.IntegerField(allow_null=True))

    def validate_ratings(self, ratings: dict[str, int | None]) -> dict[int, int | None]:
        for key in ratings:
            if not re.fullmatch("[1-9][0-9]{0,18}", key):
                raise serializers.ValidationError(_("%(key)a is not an item's id.") % {"key": key})
        return {int(key): value for key, value in ratings.items()}
