"""The operator's view of the data. It reads, deletes whole polls or groups, and runs operations."""

from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from .models import Good, Group, Member, Poll, Result, Valuation
from .operations import Refused, close_poll, reopen_poll


class ReadOnlyAdmin(admin.ModelAdmin):  # type: ignore[type-arg]
    """Editing rows directly would bypass the operations, and with them the poll's lock."""

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class PartAdmin(ReadOnlyAdmin):
    """For rows that are deleted only along with their poll or group."""

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class WholeAdmin(ReadOnlyAdmin):
    """For rows whose deletion takes their parts along."""

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        deleted, counts, _permissions_on_parts, protected = super().get_deleted_objects(
            objs, request
        )
        return deleted, counts, set(), protected


@admin.register(Group)
class GroupAdmin(WholeAdmin):
    list_display = ["name", "created_at"]
    search_fields = ["name"]


@admin.register(Poll)
class PollAdmin(WholeAdmin):
    list_display = ["title", "k", "rule", "is_open", "created_at"]
    list_filter = ["is_example", "rule", "ballot_style"]
    search_fields = ["title"]
    actions = ["close", "reopen"]

    def has_organize_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("polls.change_poll")

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        # The link gives full control of the poll, so permission to view is not enough.
        link = ["organizer_link"] if self.has_organize_permission(request) else []
        return ["created_at", *link]

    @admin.display(description=_("open"), boolean=True)
    def is_open(self, poll: Poll) -> bool:
        return poll.is_open

    @admin.display(description=_("organizer's link"))
    def organizer_link(self, poll: Poll) -> str:
        return format_html('<a href="{0}">{0}</a>', poll.organizer_url)

    @admin.action(description=_("Close and pick"), permissions=["organize"])
    def close(self, request: HttpRequest, polls: QuerySet[Poll]) -> None:
        for poll in polls:
            try:
                result = close_poll(poll)
            except Refused as refusal:
                messages.error(request, f"{poll}: {refusal}")
                continue
            if result.is_ready:
                messages.success(request, _("%(poll)s: closed.") % {"poll": poll})
            else:
                messages.warning(request, _("%(poll)s: closed, no result yet.") % {"poll": poll})

    @admin.action(description=_("Reopen"), permissions=["organize"])
    def reopen(self, request: HttpRequest, polls: QuerySet[Poll]) -> None:
        for poll in polls:
            reopen_poll(poll)
            messages.success(request, _("%(poll)s: reopened.") % {"poll": poll})


@admin.register(Member)
class MemberAdmin(PartAdmin):
    list_display = ["name", "group"]
    search_fields = ["name", "group__name"]


@admin.register(Good)
class GoodAdmin(PartAdmin):
    list_display = ["name", "poll"]
    search_fields = ["name", "poll__title"]


@admin.register(Valuation)
class ValuationAdmin(PartAdmin):
    list_display = ["member", "good", "value"]
    search_fields = ["member__name", "good__name", "good__poll__title"]


@admin.register(Result)
class ResultAdmin(PartAdmin):
    list_display = ["poll", "created_at"]
    search_fields = ["poll__title"]
