"""The admin pages for groups and their members."""

from typing import Any

from django.contrib import admin
from django.db.models import Count, QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from fairvote.polls.models import Group, Member
from fairvote.polls.operations import (
    add_members,
    change_group,
    delete_group,
    remove_member,
    rename_member,
    set_carry_over,
)

from .base import MOST_INLINE_ROWS, OwnGroupsAdmin, OwnInline, edited_rows, lines, link


class MemberInline(OwnInline):
    model = Member
    fields = ["name"]


@admin.register(Group)
class GroupAdmin(OwnGroupsAdmin):
    can_change = can_delete = True
    list_display = ["name", "member_count", "by_invitation", "created_at"]
    list_filter = ["by_invitation", "created_at"]
    search_fields = ["name"]
    ordering = ["-pk"]
    fields = ["name", "by_invitation", "carry_over", "links", "poll_list", "organizer_list"]
    readonly_fields = ["links", "poll_list", "organizer_list"]

    def get_inlines(self, request: HttpRequest, obj: Any) -> list[Any]:
        return [MemberInline] if obj and obj.members.count() <= MOST_INLINE_ROWS else []

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        groups: QuerySet[Any] = super().get_queryset(request).annotate(size=Count("members"))
        return groups

    @admin.display(description=_("members"), ordering="size")
    def member_count(self, group: Any) -> int:
        return int(group.size)

    @admin.display(description=_("links"))
    def links(self, group: Group) -> str:
        members = f"{reverse('admin:polls_member_changelist')}?group__id__exact={group.pk}"
        return lines(
            [
                link(group.organizer_url, _("The group's page, with its history and links")),
                link(members, _("All its members")),
                link(
                    reverse("new-season", args=[group.organizer_token]), _("Start a fresh season")
                ),
                link(
                    reverse("export-group", args=[group.organizer_token]), _("Download the group")
                ),
            ]
        )

    @admin.display(description=_("polls"))
    def poll_list(self, group: Group) -> str:
        polls = group.polls.order_by("-pk")
        return lines(link(reverse("admin:polls_poll_change", args=[p.pk]), p) for p in polls)

    @admin.display(description=_("organizers"))
    def organizer_list(self, group: Group) -> str:
        manage = link(reverse("organizers", args=[group.organizer_token]), _("Add or remove"))
        return lines([*group.organizers.all(), manage])

    def save_model(self, request: HttpRequest, obj: Group, form: Any, change: bool) -> None:
        change_group(obj, name=obj.name, by_invitation=obj.by_invitation)
        if "carry_over" in form.changed_data:
            set_carry_over(obj, carry_over=form.cleaned_data["carry_over"])

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        added, changed = edited_rows(formsets)
        for member in changed:
            rename_member(member, member.name)
        if added:
            add_members(form.instance, [member.name for member in added])

    def describe_deletion(self, row: Group) -> str:
        return _("“%(name)s”, with all its polls, members, ratings and results") % {"name": row}

    def delete_model(self, request: HttpRequest, obj: Group) -> None:
        delete_group(obj)


@admin.register(Member)
class MemberAdmin(OwnGroupsAdmin):
    group_path = "group"
    can_add = can_change = can_delete = True
    list_display = ["name", "group"]
    list_filter = [("group", admin.RelatedOnlyFieldListFilter)]
    search_fields = ["name", "group__name"]
    autocomplete_fields = ["group"]

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        return ["group", "name", "links"] if obj else ["group", "name"]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["group", "links"] if obj else []

    @admin.display(description=_("links"))
    def links(self, member: Member) -> str:
        page = reverse("member", args=[member.group.organizer_token, member.pk])
        return link(page, _("Copy or replace their link, or enter their ratings"))

    def save_model(self, request: HttpRequest, obj: Member, form: Any, change: bool) -> None:
        if change:
            rename_member(obj, obj.name)
        else:
            obj.pk = add_members(obj.group, [obj.name])[0].pk

    def describe_deletion(self, row: Member) -> str:
        message = _(
            "“%(name)s”, with their link and ratings. Earlier results keep their name and ratings."
        )
        return message % {"name": row}

    def delete_model(self, request: HttpRequest, obj: Member) -> None:
        remove_member(obj)
