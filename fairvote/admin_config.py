"""Makes our admin site the default. It is named as text, since no model can be imported yet."""

from django.contrib.admin import apps


class AdminConfig(apps.AdminConfig):
    default_site = "fairvote.admin_site.OrganizerSite"
