"""The admin site's read-only pages for ratings and results."""

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _

from fairvote.polls.models import Result, Valuation
from fairvote.polls.policy import ORGANIZER, ratings_for_organizers, sees_ratings
from fairvote.polls.scales import figure

from .base import OwnGroupsAdmin


def result_table(result: Result) -> str:
    is_current = result.poll.result_id == result.pk
    fares = (
        result.summary["fares"] if result.summary and sees_ratings(ORGANIZER, result.poll) else []
    )
    context = {"poll": result.poll, "result": result, "is_current": is_current, "fares": fares}
    return render_to_string("admin/polls/result.html", context)


@admin.register(Valuation)
class ValuationAdmin(OwnGroupsAdmin):
    group_path = "member__group"
    list_display = ["member", "item", "poll", "rating"]
    fields = ["member", "item", "rating"]
    list_select_related = ["member", "good__poll"]
    list_filter = [("good__poll", admin.RelatedOnlyFieldListFilter)]
    search_fields = ["member__name", "good__name", "good__poll__title"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Valuation]:
        return super().get_queryset(request).filter(ratings_for_organizers())

    @admin.display(description=_("item"), ordering="good__name")
    def item(self, valuation: Valuation) -> str:
        return str(valuation.good)

    @admin.display(description=_("poll"), ordering="good__poll")
    def poll(self, valuation: Valuation) -> str:
        return valuation.good.poll.title

    @admin.display(description=_("rating"), ordering="value")
    def rating(self, valuation: Valuation) -> float:
        return figure(valuation.value, valuation.good.poll.unit)


@admin.register(Result)
class ResultAdmin(OwnGroupsAdmin):
    group_path = "poll__group"
    list_display = ["poll", "created_at", "picks"]
    list_filter = [("poll", admin.RelatedOnlyFieldListFilter)]
    search_fields = ["poll__title"]
    fields = ["poll", "created_at", "outcome"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Result]:
        return super().get_queryset(request).defer("snapshot", "report")

    @admin.display(description=_("picks"))
    def picks(self, result: Result) -> str | None:
        return Truncator(", ".join(result.summary["picks"])).chars(120) if result.summary else None

    @admin.display(description=_("result"))
    def outcome(self, result: Result) -> str:
        return result_table(result)
