"""When a rate limit or the creation key stops a form, the refusal offers to send it again."""

from typing import Any

from django.http import HttpRequest

NOT_CARRIED = ("csrfmiddlewaretoken", "creation_key")


def resend_context(request: HttpRequest) -> dict[str, Any]:
    """The context of `resend.html`. Pages never hold a password, so such a form is not resent."""
    fields = [
        (name, value)
        for name, values in request.POST.lists()
        for value in values
        if name not in NOT_CARRIED
    ]
    if request.method != "POST" or any("password" in name for name, _value in fields):
        return {"can_resend": False}
    return {"can_resend": True, "carried": fields, "files": list(request.FILES.items())}
