"""Solving ratings that belong to no poll. Nothing is stored."""

from dataclasses import asdict, replace
from decimal import Decimal
from typing import Any

from django.conf import settings as site
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from allocation import PublicGoods, solve
from allocation.decisions import Instance
from allocation.explain import explain
from allocation.explain.deadline import Deadline
from allocation.formats import Budget, Reading, Settings, pose, verify
from allocation.ratings import Ratings
from allocation.report import Report, report
from allocation.rules import DEFAULT_RULE
from fairvote.polls.kinds import Kind
from fairvote.polls.money import in_cents
from fairvote.polls.snapshot import EXPLAIN_SECONDS

from .files import blamed_on
from .problems import check

MAX_SECONDS = 10


def solve_ratings(ratings: Ratings, settings: Settings, *, time_limit: float) -> Report:
    """The search and the explanation share `time_limit`, or the server's own if that is lower."""
    _check_picks(ratings, settings)
    with blamed_on("values"):
        PublicGoods(ratings.values, 1)
    limits = (field for field in ("quotas", "include", "exclude") if getattr(settings, field))
    with blamed_on(next(limits, "kind")):
        posed = pose(ratings, settings)
    return _solved(*posed, settings, time_limit)


def solve_reading(reading: Reading, wishes: dict[str, Any], *, time_limit: float) -> Report:
    """`wishes` replace the file's own settings. Without any, a stored result is checked."""
    if not reading.ratings.members:
        raise ValidationError({"file": _("The poll has no members, so there is nothing to pick.")})
    settings = chosen(reading.ratings, reading.settings, **wishes)
    _check_picks(reading.ratings, settings)
    with blamed_on("file"):
        ratings, instance = pose(reading.ratings, settings)
        answer = _solved(ratings, instance, settings, time_limit)
        verdict = verify(reading, instance, answer) if settings == reading.settings else None
    return {**answer, "stored_result": verdict and asdict(verdict)}


def chosen(
    ratings: Ratings,
    settings: Settings,
    *,
    kind: str | None = None,
    k: int | None = None,
    budget: int | None = None,
    **others: Any,
) -> Settings:
    """A file's `settings`, with what the caller asks for instead. The `budget` is in cents."""
    implied = Kind.PICKS if k else Kind.BUDGET if budget is not None else settings.kind
    model: Any = str(Kind.PICKS if kind == Kind.QUOTAS else kind or implied)
    check(
        k=[_("This kind of poll has no number of picks.")] if k and model != Kind.PICKS else [],
        budget=[_("This kind of poll has no budget.")] if budget and model != Kind.BUDGET else [],
    )
    settings = replace(settings, kind=model, k=k or settings.k, **others)
    if budget is None or (settings.budget and in_cents(settings.budget.limit) == budget):
        return settings
    if ratings.costs is None:
        raise ValidationError({"budget": _("A budget needs each item's cost.")})
    limit = Decimal(budget).scaleb(-2)
    return replace(settings, budget=Budget(limit, tuple(ratings.costs), ratings.currency))


def _check_picks(ratings: Ratings, settings: Settings) -> None:
    items = len(ratings.items)
    if settings.kind == "picks" and not 1 <= (settings.k or 0) <= items:
        message = _("Pick from 1 to %(count)d: that is how many items are listed.")
        raise ValidationError({"k": message % {"count": items}})


def _solved(ratings: Ratings, instance: Instance, settings: Settings, time_limit: float) -> Report:
    rule, seed = settings.rule or DEFAULT_RULE, settings.seed
    deadline = Deadline(min(time_limit, MAX_SECONDS, site.SOLVE_TIME_LIMIT))
    with blamed_on("rule"):
        result = solve(instance, rule, time_limit=deadline.time_limit, seed=seed)
    left = min(deadline.time_limit or 0, EXPLAIN_SECONDS)
    funded = settings.budget.funded if settings.budget and settings.kind == "budget" else None
    explanation = explain(instance, result, time_limit=left, seed=seed, actual=funded)
    return report(ratings, instance, result, explanation)
