"""Solving ratings that belong to no poll. Nothing is stored."""

from dataclasses import asdict, replace
from typing import Any

from django.conf import settings as site
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from allocation import solve
from allocation.decisions import Instance
from allocation.explain import explain
from allocation.explain.deadline import Deadline
from allocation.formats import Reading, Settings, pose, verify
from allocation.ratings import Ratings
from allocation.report import Report, report
from allocation.rules import DEFAULT_RULE
from fairvote.polls.snapshot import EXPLAIN_SECONDS

from .files import blamed_on

MAX_SECONDS = 10


def solve_ratings(ratings: Ratings, settings: Settings, *, time_limit: float) -> Report:
    """The search and the explanation share `time_limit`, or the server's own if that is lower."""
    _check_picks(ratings, settings)
    with blamed_on("include" if settings.include else "exclude"):
        posed = pose(ratings, settings)
    return _solved(*posed, settings, time_limit)


def solve_reading(reading: Reading, wishes: dict[str, Any], *, time_limit: float) -> Report:
    """`wishes` replace the file's own settings. Without any, a stored result is checked."""
    if not reading.ratings.members:
        raise ValidationError({"file": _("The poll has no members, so there is nothing to pick.")})
    settings = replace(reading.settings, **wishes)
    if "k" in wishes:
        settings = replace(settings, kind="picks")
    _check_picks(reading.ratings, settings)
    with blamed_on("file"):
        ratings, instance = pose(reading.ratings, settings)
        answer = _solved(ratings, instance, settings, time_limit)
        verdict = verify(reading, instance, answer) if settings == reading.settings else None
    return {**answer, "stored_result": verdict and asdict(verdict)}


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
    return report(ratings, instance, result, explain(instance, result, time_limit=left, seed=seed))
