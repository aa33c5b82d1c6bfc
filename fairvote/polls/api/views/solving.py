"""API routes for solving without a poll, from lists of values or from a file."""

import re
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiExample, extend_schema_field
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from allocation.formats import CategoryQuota, Settings
from allocation.input_checks import MAX_VALUE
from allocation.ratings import Ratings
from fairvote.polls.api import requests, responses
from fairvote.polls.api.fields import ListOf, Money, Number, Whole, name
from fairvote.polls.api.parsers import FileParser
from fairvote.polls.api.routes import ANYONE, OpenView, answer_pending, ref, route
from fairvote.polls.item_draft import ItemDraft, new_naming_problems
from fairvote.polls.kinds import DECISIONS
from fairvote.polls.limits import SOLVED_FILE as LIMITS
from fairvote.polls.operations import Ticket, collect, solve_ratings, solve_reading
from fairvote.polls.operations.files.export_checks import MAX_SEED
from fairvote.polls.operations.files.solve import MAX_SECONDS, Solution, chosen
from fairvote.polls.presenters.progress import wait_for
from fairvote.polls.validation import check, first_spellings
from fairvote.tokens import TOKEN_PATTERN

from .files import File, take_file

TIME_LIMIT: dict[str, Any] = {
    "min_value": 0.01,
    "max_value": MAX_SECONDS,
    "default": 5,
    "help_text": "Seconds, after which the best list found is given, with `optimal` false.",
}
SEED: dict[str, Any] = {
    "min_value": 0,
    "max_value": MAX_SEED,
    "required": False,
    "help_text": "Shuffles the items, so that their order wins no ties.",
}
EXAMPLE = {"values": [[4, 5, 0], [2, 0, 4]], "k": 2, "items": ["Dune", "Emma", "Beloved"]}


@extend_schema_field(
    {
        "type": "array",
        "minItems": 1,
        "maxItems": LIMITS.members,
        "items": {
            "type": "array",
            "minItems": 1,
            "maxItems": LIMITS.items,
            "items": {"type": "integer", "minimum": 0, "maximum": MAX_VALUE},
        },
    }
)
class Values(serializers.ListField):
    """A table of ratings, checked in plain loops: a field for each cell would outlast the solve."""

    def to_internal_value(self, data: Any) -> list[Any]:
        if not (isinstance(data, list) and data and all(type(r) is list and r for r in data)):
            raise serializers.ValidationError(_("Give a list of ratings for each member."))
        members, items = len(data), len(data[0])
        if members > LIMITS.members or items > LIMITS.items or members * items > LIMITS.cells:
            message = _(
                "The limits are %(members)d members, %(items)d items and %(cells)d ratings."
            )
            raise serializers.ValidationError(message % vars(LIMITS))
        for i, row in enumerate(data):
            if len(row) != items:
                message = _("It has %(count)d ratings, and the first row has %(first)d.")
                message %= {"count": len(row), "first": items}
                raise serializers.ValidationError(f"[{i}]: {message}")
            for j, value in enumerate(row):
                if type(value) not in (int, float) or not 0 <= value <= MAX_VALUE or value % 1:
                    message = _("A rating is a whole number from 0 to %(top)d.")
                    message %= {"top": MAX_VALUE}
                    raise serializers.ValidationError(f"[{i}][{j}]: {message}")
        return [[int(value) for value in row] for row in data]


def for_each_item(child: Any, help_text: str) -> ListOf:
    return ListOf(child=child, max_length=LIMITS.items, required=False, help_text=help_text)


def columns(help_text: str) -> ListOf:
    return for_each_item(Whole(min_value=0, max_value=LIMITS.items - 1), help_text)


class Problem(requests.Terms):
    values = Values(help_text="A row for each member, with a rating for each item.")
    kind = requests.kind()
    costs = for_each_item(Money(), "With a `budget`: each item's cost.")
    categories = for_each_item(requests.categories(), "With `quotas`: each item's categories.")
    questions = for_each_item(name(), "For decisions: the question that each item answers.")
    rule = requests.rule()
    items = ListOf(child=name(), max_length=LIMITS.items, required=False)
    members = ListOf(child=name(), max_length=LIMITS.members, required=False)
    include = columns("The items that must be picked, counted from 0.")
    exclude = columns("The items that must not be picked.")
    seed = Whole(**SEED)
    time_limit = Number(**TIME_LIMIT)


class FileToSolve(File):
    k = serializers.IntegerField(
        min_value=1,
        required=False,
        help_text="An export has its own, and a Pabulib file its budget.",
    )
    rule = requests.rule()
    seed = serializers.IntegerField(**SEED)
    time_limit = serializers.FloatField(**TIME_LIMIT)


class Solve(OpenView):
    @route(
        "solve",
        ANYONE,
        "Solve lists of ratings",
        {200: ref("Solution"), 202: responses.PendingSolve},
        Problem,
        examples=[OpenApiExample("Books", EXAMPLE, request_only=True)],
    )
    def post(self, request: Request) -> Response:
        """A long solve answers 202, with the `url` of its result.

        Without names, they are `Item 1` and `Member 1` onwards.
        """
        body = Problem.read(request)
        values, limit = body.pop("values"), body.pop("time_limit")
        _unify_spellings(body)
        members = _names(body, "members", "Member", len(values))
        ratings = _described(body, members, values)
        if ratings.questions:
            body.setdefault("kind", DECISIONS.name)
        body["quotas"] = tuple(CategoryQuota(**quota) for quota in body.get("quotas", []))
        settings = chosen(ratings, Settings(), **body)
        return _answer(request, solve_ratings(ratings, settings, time_limit=limit))


def _unify_spellings(body: dict[str, Any]) -> None:
    unified = first_spellings()
    if "questions" in body:
        body["questions"] = list(map(unified, body["questions"]))
    if "categories" in body:
        body["categories"] = [list(map(unified, each)) for each in body["categories"]]
    for quota in body.get("quotas", []):
        quota["category"] = unified(quota["category"])


def _described(body: dict[str, Any], members: list[str], values: list[list[int]]) -> Ratings:
    """Build the ratings, and remove from `body` the fields that describe the items."""
    count = len(values[0])
    for field in "costs", "categories", "questions":
        if field in body and len(body[field]) != count:
            message = _("There are %(given)d, and the values need %(count)d.")
            raise ValidationError({field: message % {"given": len(body[field]), "count": count}})
    check(costs=[_("Costs need a budget.")] if "costs" in body and "budget" not in body else [])
    costs, categories = body.pop("costs", None), body.pop("categories", None)
    questions = body.pop("questions", None)
    known = {category for each in categories or () for category in each}
    unknown = (quota for quota in body.get("quotas", []) if quota["category"] not in known)
    check(quotas=(_("No item has the category “%(category)s”.") % quota for quota in unknown))
    return Ratings(
        members,
        _names(body, "items", "Item", count, questions),
        values,
        costs=costs and [Decimal(cents).scaleb(-2) for cents in costs],
        currency=body.pop("currency", ""),
        categories=categories,
        questions=questions,
    )


def _names(
    body: dict[str, Any], field: str, word: str, count: int, questions: list[str] | None = None
) -> list[str]:
    names: list[str] = body.pop(field, [f"{word} {n}" for n in range(1, count + 1)])
    if len(names) != count:
        message = _("There are %(names)d names, and the values need %(count)d.")
        raise ValidationError({field: message % {"names": len(names), "count": count}})
    asked = zip(names, questions or [""] * count, strict=True)
    check(**{field: new_naming_problems([ItemDraft(each, question=q) for each, q in asked])})
    return names


class SolveFile(OpenView):
    parser_classes = (FileParser,)

    @route(
        "solve_file",
        ANYONE,
        "Solve a file",
        {200: ref("FileSolution"), 202: responses.PendingSolve},
        FileToSolve,
    )
    def post(self, request: Request) -> Response:
        """A long solve answers 202. An export's stored result is checked against its ratings."""
        body = FileToSolve.read(request)
        reading, limit = take_file(body, LIMITS), body.pop("time_limit")
        extras = {"notes": list(responses.Note(reading.notes, many=True).data)}
        return _answer(request, solve_reading(reading, body, time_limit=limit, extras=extras))


class LongSolve(OpenView):
    @route(
        "collect_solution",
        ANYONE,
        "Collect the result of a long solve",
        {200: {"anyOf": [ref("Solution"), ref("FileSolution")]}, 202: responses.PendingSolve},
        errors=(404, 409),
    )
    def get(self, request: Request, ticket: str) -> Response:
        """It is kept for an hour. 409 if the calculation failed."""
        if not re.fullmatch(TOKEN_PATTERN, ticket) or (solved := collect(ticket)) is None:
            raise NotFound(_("There is no such solve. A result is kept for an hour."))
        return _answer(request, solved)


def _answer(request: Request, solved: Solution | Ticket) -> Response:
    if not isinstance(solved, Ticket):
        return Response(solved)
    pending = {
        "detail": _("This is being computed. Read `url` in a second."),
        "progress": wait_for(solved.job),
        "url": reverse("api:long-solve", args=[solved.token]),
    }
    return answer_pending(request, responses.PendingSolve, pending)
