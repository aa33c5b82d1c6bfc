"""Base classes for admin pages, which show only one's own groups and write only by operations."""

import re
from collections.abc import Iterable
from operator import attrgetter
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.contrib.admin.widgets import AutocompleteSelect
from django.core.exceptions import ValidationError
from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from fairvote.polls.forms.base import EditsOnly, add_problems
from fairvote.polls.kinds.quota_checks import checks_quotas
from fairvote.polls.models import Group
from fairvote.polls.operations import Refused, settle_group

from .wording import PlainWords

# A longer inline would send more fields than Django accepts. Its rows are then edited in a list.
MOST_INLINE_ROWS = 200


def own_groups(request: HttpRequest) -> QuerySet[Group]:
    if request.user.is_superuser:
        return Group.objects.all()
    return Group.objects.filter(organizers=request.user.pk or 0)


class IdAutocomplete(AutocompleteSelect):
    """An autocomplete that drops choices that are not ids. Django's crashes on showing them."""

    def optgroups(self, name: str, value: Any, attr: Any = None) -> Any:
        ids = [each for each in value if re.fullmatch("[0-9]{1,18}", str(each))]
        return super().optgroups(name, ids, attr)


class RowForm(EditsOnly, forms.ModelForm):  # type: ignore[type-arg]
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs | {"label_suffix": ""})

    def remember_shown(self, name: str) -> None:
        if self.instance.pk:
            super().remember_shown(name)


class OwnGroupsAdmin(PlainWords):
    """Read-only unless a subclass says otherwise. Django's model permissions play no part.

    Every list, search, action, autocomplete and address of one row starts from `get_queryset`.
    """

    #: The lookup from the model to its group, such as "poll__group", or "" for a group itself.
    group_path = ""
    can_add = can_change = can_delete = False
    form = RowForm

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        mine = {f"{self.group_path or 'pk'}__in": own_groups(request)}
        return super().get_queryset(request).filter(**mine)

    def lookup_allowed(self, lookup: str, value: str, request: Any = None) -> bool:
        """Only the list's own filters. Django allows any field, such as a result's ratings."""
        fields = [each[0] if isinstance(each, tuple) else each for each in self.list_filter]
        names = [getattr(each, "parameter_name", each) for each in fields]
        is_offered = any(f"{lookup}__".startswith(f"{name}__") for name in names)
        return is_offered and super().lookup_allowed(lookup, value, request)

    def group_of(self, row: Model) -> Group:
        path = self.group_path.replace("__", ".")
        group: Group = attrgetter(path)(row) if path else row  # type: ignore[assignment]
        return group

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        related = self.admin_site.get_model_admin(db_field.related_model)
        kwargs["queryset"] = related.get_queryset(request)
        kwargs["widget"] = IdAutocomplete(db_field, self.admin_site)
        return super().formfield_for_foreignkey(db_field, request, **kwargs)

    def has_module_permission(self, request: HttpRequest) -> bool:
        return request.user.is_staff

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return True

    def has_add_permission(self, request: HttpRequest) -> bool:
        return self.can_add

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.can_change

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.can_delete

    def changeform_view(
        self, request: HttpRequest, object_id: str | None = None, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        self._settle(request, object_id)
        try:
            return checks_quotas(super().changeform_view)(request, object_id, *args, **kwargs)
        except (ValidationError, Refused) as error:
            # The transaction was rolled back. The same form comes back, with the reason.
            request.refusal = error  # type: ignore[attr-defined]
            return super().changeform_view(request, object_id, *args, **kwargs)

    def get_form(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        refusal = getattr(request, "refusal", None)

        class Form(super().get_form(request, *args, **kwargs)):  # type: ignore[misc]
            def full_clean(self) -> None:
                super().full_clean()
                if refusal:
                    add_problems(self, refusal)

        return Form

    def delete_view(
        self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        self._settle(request, object_id)
        try:
            return super().delete_view(request, object_id, *args, **kwargs)
        except Refused as refusal:
            messages.error(request, str(refusal))
            return HttpResponseRedirect(request.path)

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> None:
        for row in queryset:
            self.delete_model(request, row)

    def log_deletions(self, request: HttpRequest, queryset: Any) -> Any:
        """Log nothing, so that the names of deleted things are not kept in the admin site's log."""
        return []

    def _settle(self, request: HttpRequest, object_id: str | None) -> None:
        """Close overdue polls first: no solve may run in the transaction that Django opens."""
        if object_id and (row := self.get_object(request, object_id)):
            settle_group(self.group_of(row))


class OwnInline(admin.TabularInline):  # type: ignore[type-arg]
    """An inline with no access checks of its own: its parent's admin checks and saves its rows."""

    form = RowForm
    extra = 1
    empty_value_display = ""
    can_delete = False

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        """Django names the fields only in the column headings, which a phone does not show."""
        field = super().formfield_for_dbfield(db_field, request, **kwargs)
        if field:
            field.widget.attrs["aria-label"] = field.label
            if not isinstance(field.widget, forms.Select):
                field.widget.attrs["placeholder"] = field.label
        return field

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return True

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return True

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return True

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


def edited_rows(formsets: Iterable[Any]) -> tuple[list[Any], list[Any]]:
    """The rows that were added and those that were changed, none of them saved."""
    rows = [row for formset in formsets for row in formset.save(commit=False)]
    return [row for row in rows if row.pk is None], [row for row in rows if row.pk is not None]


def link(url: str, text: object) -> SafeString:
    return format_html('<a href="{}">{}</a>', url, text)


def lines(texts: Iterable[object]) -> SafeString:
    return format_html_join("", "<div>{}</div>", ((text,) for text in texts))
