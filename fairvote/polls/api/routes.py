"""What the API's views share: who may call, and how a route is described in the schema."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from .responses import Answer

View = TypeVar("View", bound=Callable[..., Any])

ERRORS = {
    400: "A bad value, by field, or a body that cannot be read.",
    401: "A missing, unknown or replaced token.",
    403: "A member's token where the organizer's is needed, or the reverse.",
    404: "Nothing has that id, or it belongs to another group.",
    409: "The state of the poll or group does not allow it now.",
    413: "The body is too large.",
    415: "The body has the wrong Content-Type.",
}
ANYONE, EITHER, ORGANIZER, MEMBER = (
    "Needs no token.",
    "For the organizer or a member.",
    "For the organizer.",
    "For a member.",
)


def ref(name: str) -> dict[str, str]:
    return {"$ref": f"#/components/schemas/{name}"}


def route(
    name: str, who: str, summary: str, answers: Mapping[Any, Any], body: Any = None, **more: Any
) -> Callable[[View], View]:
    """Describe one method of a view in the schema, by `who` and then the method's docstring."""
    statuses = {400, *more.pop("errors", ())}
    statuses |= {413, 415} if body else set()
    statuses |= {ANYONE: set(), EITHER: {401, 404, 409}}.get(who, {401, 403, 404, 409})
    errors = {status: OpenApiResponse(ref("Error"), ERRORS[status]) for status in sorted(statuses)}

    def decorate(view: View) -> View:
        return extend_schema(
            operation_id=name,
            summary=summary,
            description=" ".join([who, *(view.__doc__ or "").split()]),
            request=body,
            responses={**answers, **errors},
            auth=[] if who == ANYONE else None,
            **more,
        )(view)

    return decorate


class OpenView(APIView):
    # A stale token does not get in the way of a route that needs none.
    authentication_classes = ()


def answer(request: Request, shape: type[Answer], content: Any, status: int = 200) -> Response:
    return Response(shape(content, context={"request": request}).data, status)


def answer_pending(request: Request, shape: type[Answer], pending: Any) -> Response:
    """A 202 whose `url`, where the answer will be, is also its Location."""
    response = answer(request, shape, pending, 202)
    response["Location"] = response.data["url"]
    return response
