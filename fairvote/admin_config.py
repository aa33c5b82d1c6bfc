"""Make our admin site the default. Its class is named as text, as no model can be imported yet."""

from django.contrib.admin import apps


class AdminConfig(apps.AdminConfig):
    default_site = "fairvote.admin_site.OrganizerSite"
