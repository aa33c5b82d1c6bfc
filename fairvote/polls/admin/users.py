"""The admin page on which the superuser manages accounts."""

from typing import Any

from django.contrib import admin
from django.contrib.auth.admin import UserAdmin
from django.contrib.auth.models import Group as PermissionGroup
from django.contrib.auth.models import User
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from .wording import PlainWords

# Django's own groups grant nothing here, and would be mistaken for ours.
admin.site.unregister([PermissionGroup, User])

# The label and the hint of each of Django's three switches.
RIGHTS = {
    "is_active": (_("Can log in"), _("Turn this off to suspend the account.")),
    "is_staff": (_("Organizer"), _("Opens the admin site, for the account's own groups.")),
    "is_superuser": (_("Superuser"), _("An organizer who sees every group and manages accounts.")),
}


@admin.register(User)
class AccountAdmin(PlainWords, UserAdmin):  # type: ignore[type-arg]
    list_title = _("Accounts")
    add_title = _("Add an account")
    add_form_template = "admin/change_form.html"
    list_display = ["username", "role", "last_login"]
    list_filter = ["is_superuser", "is_active"]
    readonly_fields = ["last_login", "date_joined"]
    fieldsets = [
        (None, {"fields": ["username", "password", "email", "last_login", "date_joined"]}),
        (_("What the account can do"), {"fields": list(RIGHTS)}),
    ]
    add_fieldsets = [(None, {"fields": ["username", "password1", "password2", "is_staff"]})]

    def has_module_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """Django's model permissions count for nothing, since no form here shows them."""
        return request.user.is_superuser

    has_view_permission = has_add_permission = has_module_permission
    has_change_permission = has_delete_permission = has_module_permission

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        return {"is_staff": True}

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name in RIGHTS:
            kwargs["label"], kwargs["help_text"] = RIGHTS[db_field.name]
        return super().formfield_for_dbfield(db_field, request, **kwargs)

    @admin.display(description=_("role"), ordering="is_superuser")
    def role(self, user: User) -> str:
        if not (user.is_active and user.is_staff):
            return str(_("No access"))
        return str(_("Superuser") if user.is_superuser else _("Organizer"))

    def describe_deletion(self, row: User) -> str:
        return _("The account “%(name)s”. Its groups stay, and so do their links.") % {"name": row}
