"""The admin page on which the superuser manages accounts."""

from django.contrib import admin
from django.contrib.auth.admin import UserAdmin
from django.contrib.auth.models import Group as PermissionGroup
from django.contrib.auth.models import User

# Django's own groups grant nothing here, and would be mistaken for ours.
admin.site.unregister([PermissionGroup, User])


@admin.register(User)
class AccountAdmin(UserAdmin):  # type: ignore[type-arg]
    list_filter = ["is_staff", "is_superuser", "is_active"]
    fieldsets = [
        (title, {"fields": [name for name in part["fields"] if name != "groups"]})
        for title, part in UserAdmin.fieldsets or ()
    ]
