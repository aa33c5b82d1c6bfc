"""Solving ratings that belong to no poll. Nothing is stored."""

from dataclasses import asdict

from django.conf import settings as site
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from allocation import PublicGoods, solve
from allocation.explain import explain
from allocation.explain.deadline import Deadline
from allocation.formats import Reading, Settings, verify
from allocation.ratings import Ratings
from allocation.report import Report, report
from allocation.rules import DEFAULT_RULE
from fairvote.polls.snapshot import EXPLAIN_SECONDS

from .files import blamed_on

MAX_SECONDS = 10


def solve_ratings(ratings: Ratings, settings: Settings, *, time_limit: float) -> Report:
    """The search and the explanation share `time_limit`, or the server's own if that is lower."""
    instance, seed = _instance(ratings, settings), settings.seed
    deadline = Deadline(min(time_limit, MAX_SECONDS, site.SOLVE_TIME_LIMIT))
    with blamed_on("rule"):
        rule = settings.rule or DEFAULT_RULE
        result = solve(instance, rule, time_limit=deadline.time_limit, seed=seed)
    left = min(deadline.time_limit or 0, EXPLAIN_SECONDS)
    return report(ratings, instance, result, explain(instance, result, time_limit=left, seed=seed))


def solve_reading(reading: Reading, settings: Settings, *, time_limit: float) -> Report:
    """As `solve_ratings`. An export that keeps its own settings has its stored result checked."""
    if not reading.ratings.members:
        raise ValidationError({"file": _("The poll has no members, so there is nothing to pick.")})
    answer = solve_ratings(reading.ratings, settings, time_limit=time_limit)
    verdict = None
    if settings == reading.settings:
        verdict = verify(reading, _instance(reading.ratings, settings), answer)
    return {**answer, "stored_result": verdict and asdict(verdict)}


def _instance(ratings: Ratings, settings: Settings) -> PublicGoods:
    k, items = settings.k, len(ratings.items)
    if k is None or not 1 <= k <= items:
        message = _("Pick from 1 to %(count)d: that is how many items are listed.")
        raise ValidationError({"k": message % {"count": items}})
    with blamed_on("values"):
        PublicGoods(ratings.values, k)
    with blamed_on("include" if settings.include else "exclude"):
        return PublicGoods(ratings.values, k, include=settings.include, exclude=settings.exclude)
