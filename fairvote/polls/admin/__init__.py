"""The admin site's pages. docs/admin.md describes them."""

from django.contrib import admin
from django.contrib.auth import admin as accounts  # noqa: F401
from django.contrib.auth.models import Group as PermissionGroup

from . import groups, polls, records  # noqa: F401  Importing them registers them.

# Django's own groups grant nothing here, and would be mistaken for ours.
admin.site.unregister(PermissionGroup)
