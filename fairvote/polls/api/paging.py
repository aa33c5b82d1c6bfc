"""Pagination of the API's long lists."""

from functools import cache
from typing import Any

from django.core.paginator import Paginator
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from fairvote.polls.links import absolute_url

from .responses import Answer

USUAL_SIZE = 100


class Paging(serializers.Serializer[Any]):
    page = serializers.IntegerField(min_value=1, default=1)
    page_size = serializers.IntegerField(min_value=1, max_value=500, default=USUAL_SIZE)


@cache
def page_of(shape: type[Answer]) -> type[Answer]:
    fields = {
        "count": serializers.IntegerField(help_text="On all pages together."),
        "next": serializers.URLField(allow_null=True),
        "previous": serializers.URLField(allow_null=True),
        "results": shape(many=True),
    }
    return type(shape.__name__.removesuffix("Serializer") + "Page", (Answer,), fields)


def paged(request: Request, shape: type[Answer], rows: Any) -> Response:
    """One page of `rows`. A page past the last is empty, as a list can shrink while it is read."""
    query = Paging(data=request.query_params.dict())
    query.is_valid(raise_exception=True)
    number, size = query.validated_data["page"], query.validated_data["page_size"]
    pages = Paginator(rows, size)

    def link(to: int) -> str | None:
        is_page = 1 <= to <= pages.num_pages
        path = f"{request.path}?page={to}&page_size={size}"
        return absolute_url(request, path) if is_page else None

    page = {
        "count": pages.count,
        "next": link(number + 1),
        "previous": link(number - 1),
        "results": list(pages.page(number)) if number <= pages.num_pages else [],
    }
    return Response(page_of(shape)(page, context={"request": request}).data)
