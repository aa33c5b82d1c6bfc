"""The admin pages for groups and their members."""

from typing import Any

from django.contrib import admin
from django.core.paginator import Paginator
from django.db.models import Count, Exists, OuterRef, QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from fairvote.polls.models import Group, Member
from fairvote.polls.operations import (
    add_members,
    change_group,
    delete_group,
    remove_member,
    rename_member,
    set_carry_over,
)
from fairvote.polls.policy import ORGANIZER, privacy_of
from fairvote.polls.presenters.next_step import next_step
from fairvote.polls.time_zones import spell_out

from .base import MOST_INLINE_ROWS, OwnGroupsAdmin, OwnInline, edited_rows, lines, link, own_groups

# Each card costs a few queries, and a superuser has every group on the server.
CARDS_A_PAGE = 12


def page_link(group: Group, page: str, text: object) -> str:
    return link(reverse(page, args=[group.organizer_token]), text)


class MemberInline(OwnInline):
    model = Member
    fields = ["name", "joined_at"]
    readonly_fields = ["joined_at"]


@admin.register(Group)
class GroupAdmin(OwnGroupsAdmin):
    can_change = can_delete = True
    list_display = ["name", "member_count", "who_joins", "created_at"]
    list_filter = ["by_invitation", "created_at"]
    search_fields = ["name"]
    ordering = ["-pk"]
    fieldsets = [
        (None, {"fields": ["name", "by_invitation", "links"]}),
        (_("Rounds"), {"fields": ["poll_list", "next_round", "carry_over", "turns", "calendar"]}),
        (_("Organizers"), {"fields": ["organizer_list"]}),
    ]
    readonly_fields = ["links", "poll_list", "next_round", "turns", "calendar", "organizer_list"]

    def index_context(self, request: HttpRequest) -> dict[str, Any]:
        """The first page's cards. A superuser's own groups come before everyone else's."""
        is_own = Exists(Group.objects.filter(pk=OuterRef("pk"), organizers=request.user.pk or 0))
        groups = own_groups(request).order_by(is_own.desc(), "-pk")
        page = Paginator(groups, CARDS_A_PAGE).get_page(request.GET.get("page"))
        return {"page": page, "steps": [next_step(group, ORGANIZER) for group in page]}

    def get_object(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        """A calendar app needs the whole address, and a read-only field gets no request."""
        if group := super().get_object(request, *args, **kwargs):
            group.calendar_address = request.build_absolute_uri(group.calendar_url)
        return group

    def get_inlines(self, request: HttpRequest, obj: Any) -> list[Any]:
        return [MemberInline] if obj and obj.members.count() <= MOST_INLINE_ROWS else []

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        groups: QuerySet[Any] = super().get_queryset(request).annotate(size=Count("members"))
        return groups

    @admin.display(description=_("members"), ordering="size")
    def member_count(self, group: Any) -> str:
        return ngettext("%(count)d member", "%(count)d members", group.size) % {"count": group.size}

    @admin.display(description=_("who can join"), ordering="by_invitation")
    def who_joins(self, group: Group) -> str:
        return str(_("Invitation only") if group.by_invitation else _("Anyone with the link"))

    @admin.display(description=_("links"))
    def links(self, group: Group) -> str:
        members = f"{reverse('admin:polls_member_changelist')}?group__id__exact={group.pk}"
        return lines(
            [
                link(group.organizer_url, _("The group's page, with its history and links")),
                link(members, _("All its members")),
                page_link(group, "organizer-device", _("Organize from a second device")),
                page_link(group, "export-group", _("Download the group")),
            ]
        )

    @admin.display(description=_("polls"))
    def poll_list(self, group: Group) -> str:
        polls = group.polls.order_by("-pk")
        return lines(link(reverse("admin:polls_poll_change", args=[p.pk]), p) for p in polls)

    @admin.display(description=_("next automatic round"))
    def next_round(self, group: Group) -> str:
        state: object
        if not group.rhythm:
            state, action = (
                _("None. You start each round yourself."),
                _("Start rounds automatically"),
            )
        elif group.next_round_at:
            state = spell_out(group.next_round_at, group.rhythm["time_zone"])
            action = _("Change or stop the automatic rounds")
        else:
            state, action = _("The automatic rounds have stopped."), _("Start them again")
        return lines([state, page_link(group, "rhythm", action)])

    @admin.display(description=_("turns"))
    def turns(self, group: Group) -> str:
        turns = page_link(group, "turns", _("How members take turns"))
        return lines([turns, page_link(group, "new-season", _("Start a fresh season"))])

    @admin.display(description=_("calendar link"))
    def calendar(self, group: Any) -> str:
        replace = page_link(group, "new-calendar-link", _("Replace the calendar link"))
        return lines([link(group.calendar_address, group.calendar_address), replace])

    @admin.display(description=_("accounts"))
    def organizer_list(self, group: Group) -> str:
        manage = page_link(group, "organizers", _("Add or remove"))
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
    add_title = _("Add a member")
    list_display = ["name", "group", "joined_at"]
    list_filter = [("group", admin.RelatedOnlyFieldListFilter)]
    search_fields = ["name", "group__name"]
    autocomplete_fields = ["group"]

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        return ["group", "name", "joined_at", "links"] if obj else ["group", "name"]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["group", "joined_at", "links"] if obj else []

    @admin.display(description=_("links"))
    def links(self, member: Member) -> str:
        page = reverse("member", args=[member.group.organizer_token, member.pk])
        if privacy_of(member.group) == "secret":
            return link(page, _("Send them an invitation"))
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
