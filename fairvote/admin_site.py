"""The admin site as a whole. `fairvote.polls.admin` says what each organizer sees in it."""

from typing import Any

from django.contrib import admin
from django.db.models import CharField, Q
from django.db.models.functions import Cast
from django.http import Http404, HttpRequest
from django.template.response import TemplateResponse
from django.utils.functional import SimpleLazyObject
from django.utils.translation import gettext_lazy as _

# The menu lists these models first, since organizers look for them most. The rest follow by name.
FIRST = ("Group", "Poll", "Member", "Good")


class OrganizerSite(admin.AdminSite):
    site_header = "fairvote"
    site_title = "fairvote"
    index_title = _("Your groups")
    logout_template = "admin/logged_out.html"

    def index(self, request: HttpRequest, extra_context: Any = None) -> TemplateResponse:
        """A model's admin adds to the first page by having a method `index_context`."""
        context = dict(extra_context or {})
        for model_admin in self._registry.values():
            if hasattr(model_admin, "index_context"):
                context |= model_admin.index_context(request)
        return super().index(request, context)

    def app_index(
        self, request: HttpRequest, app_label: str, extra_context: Any = None
    ) -> TemplateResponse:
        """Django's apps mean nothing to an organizer, so they have no pages of their own."""
        if not self.get_app_list(request, app_label):
            raise Http404
        return self.index(request, extra_context)

    def get_app_list(self, request: HttpRequest, app_label: str | None = None) -> list[Any]:
        apps = super().get_app_list(request, app_label)
        places = {name: place for place, name in enumerate(FIRST)}
        for app in apps:
            app["models"].sort(key=lambda model: places.get(model["object_name"], len(places)))
            for model in app["models"]:
                model["name"] = getattr(self._registry[model["model"]], "title", model["name"])
        return sorted(apps, key=lambda app: app["app_label"] == "auth")

    def get_log_entries(self, request: HttpRequest) -> Any:
        """Every page asks for these, but only the first shows them, and their query is long."""
        return SimpleLazyObject(lambda: self._own_log_entries(request))

    def _own_log_entries(self, request: HttpRequest) -> Any:
        """The recent actions, without those on groups that the user no longer organizes."""
        visible = Q(pk__in=[])
        for model, model_admin in self._registry.items():
            visible |= Q(
                content_type__app_label=model._meta.app_label,
                content_type__model=model._meta.model_name,
                object_id__in=model_admin.get_queryset(request).values_list(
                    Cast("pk", CharField())
                ),
            )
        return super().get_log_entries(request).filter(visible)
