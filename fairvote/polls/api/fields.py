"""API fields, which take only the JSON type that the schema names and refuse long lists at once."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from itertools import islice
from typing import Any

from django.utils.text import Truncator
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request

from allocation.instances.names import in_units
from fairvote.polls.limits import MAX_ITEMS, MAX_NAME_LENGTH
from fairvote.polls.money import in_cents
from fairvote.polls.validation import PROBLEMS_SHOWN_PER_FIELD


class Body(serializers.Serializer[Any]):
    # A misspelt field is refused, since skipping it could leave a poll less private than was meant.

    @classmethod
    def read(cls, request: Request) -> dict[str, Any]:
        body = cls(data=request.data)
        body.is_valid(raise_exception=True)
        return dict(body.validated_data)

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := [k for k in data if k not in self.fields]):
            message = _("There is no such field, only %(all)s.") % {"all": ", ".join(self.fields)}
            shown = islice(unknown, PROBLEMS_SHOWN_PER_FIELD)
            raise serializers.ValidationError({Truncator(k).chars(40): [message] for k in shown})
        return super().to_internal_value(data)


class Text(serializers.CharField):
    def to_internal_value(self, data: Any) -> str:
        if not isinstance(data, str):
            self.fail("invalid")
        return super().to_internal_value(data)


def name(**options: Any) -> Text:
    return Text(min_length=1, max_length=MAX_NAME_LENGTH, **options)


class Whole(serializers.IntegerField):
    def to_internal_value(self, data: Any) -> int:
        if isinstance(data, str):
            self.fail("invalid")
        return super().to_internal_value(data)


class Number(serializers.FloatField):
    """A number. Integers are not turned into floats, so they are written with no decimal point."""

    def to_internal_value(self, data: Any) -> Any:
        if not is_number(data):
            self.fail("invalid")
        return data

    def to_representation(self, value: Any) -> Any:
        return value


class Money(serializers.FloatField):
    """A number with at most two decimals, held in cents. A form sends it as text."""

    def __init__(self, *, as_text: bool = False, **options: Any) -> None:
        options.setdefault("help_text", "An amount, with at most two decimals.")
        super().__init__(**options)
        self.as_text = as_text

    def to_internal_value(self, data: Any) -> int:
        is_amount = self.as_text or is_number(data)
        if not (is_amount and re.fullmatch(r"[0-9]{1,13}(\.[0-9]{1,2})?", str(data))):
            raise serializers.ValidationError(_("Give an amount such as 40, 1200 or 12.50."))
        return in_cents(Decimal(str(data)))

    def to_representation(self, value: Any) -> Any:
        return in_units(value, 100)


def is_number(data: Any) -> bool:
    return type(data) is int or (type(data) is float and math.isfinite(data))


class Flag(serializers.BooleanField):
    def to_internal_value(self, data: Any) -> bool:
        if not isinstance(data, bool):
            self.fail("invalid")
        return data


class OneOf(serializers.ChoiceField):
    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, str) or data not in self.choices:
            message = _("Choose one of: %(choices)s.") % {"choices": ", ".join(self.choices)}
            raise serializers.ValidationError(message)
        return data


class Moment(serializers.DateTimeField):
    def to_internal_value(self, value: Any) -> datetime:
        if not (isinstance(value, str) and re.search(r"T.*(Z|[+-]\d\d:\d\d)\Z", value, re.I)):
            message = _("Give a time with its offset, such as 2030-01-31T18:00:00+01:00.")
            raise serializers.ValidationError(message)
        return super().to_internal_value(value)


@extend_schema_field({"type": "string", "examples": ["2027-03-19T19:00"]})
class ClockTime(serializers.Field[datetime, Any, str, Any]):
    """What the clocks of a named zone show. A time with an offset is moved into that zone."""

    def to_internal_value(self, data: Any) -> datetime:
        with suppress(ValueError):
            if isinstance(data, str) and re.match(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d", data):
                return datetime.fromisoformat(data)
        raise serializers.ValidationError(_("Give a date and a time, such as 2027-03-19T19:00."))


class ListOf(serializers.ListField):
    def to_internal_value(self, data: Any) -> list[Any]:
        if isinstance(data, list) and self.max_length and len(data) > self.max_length:
            self.fail("max_length", max_length=self.max_length)
        return super().to_internal_value(data)


@extend_schema_field(
    {
        "type": "object",
        "propertyNames": {"pattern": "^[1-9][0-9]{0,18}$"},
        "additionalProperties": {"type": ["number", "null"], "minimum": 0},
        "examples": [{"1": 4, "2": 0}],
    }
)
class RatingsById(serializers.DictField):
    child = Number(allow_null=True)

    def to_internal_value(self, data: Any) -> dict[Any, Any]:
        if isinstance(data, dict) and len(data) > MAX_ITEMS:
            message = _("The limit is %(limit)d, and this list has %(count)d.")
            raise serializers.ValidationError(message % {"limit": MAX_ITEMS, "count": len(data)})
        ratings = super().to_internal_value(data)
        for key in ratings:
            if not re.fullmatch("[1-9][0-9]{0,18}", key):
                raise serializers.ValidationError(_("%(key)a is not an item's id.") % {"key": key})
        return {int(key): value for key, value in ratings.items()}
