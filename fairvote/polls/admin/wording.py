"""The product's words in place of Django's, on the pages that the admin site builds by itself."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.utils.text import capfirst
from django.utils.translation import gettext as _


class PlainWords(admin.ModelAdmin):  # type: ignore[type-arg]
    #: The list's name, if it is not the model's own.
    list_title: object = ""
    #: A whole phrase, since "Add" and a noun cannot be joined in every language.
    add_title: object = ""
    show_facets = admin.ShowFacets.NEVER

    def __init__(self, model: Any, site: admin.AdminSite) -> None:
        """A relation is labelled as its model is. Django would show the field's English name."""
        super().__init__(model, site)
        for field in self.opts.fields:
            related: Any = field.related_model
            if related and field.name == related._meta.model_name:
                field.verbose_name = related._meta.verbose_name

    @property
    def title(self) -> str:
        return str(self.list_title or capfirst(self.opts.verbose_name_plural))

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return super().changelist_view(request, {"title": self.title, **(extra_context or {})})

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> HttpResponse:
        context["title"] = context["original"] or self.add_title
        return super().render_change_form(request, context, *args, **kwargs)

    def get_action_choices(self, request: HttpRequest, default_choices: Any = None) -> Any:
        return super().get_action_choices(request, [("", _("Choose what to do"))])

    def describe_deletion(self, row: Any) -> str:
        raise NotImplementedError

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Describe each deletion in one sentence. Django's own list would name every rating."""
        return [self.describe_deletion(row) for row in objs], {}, set(), []
