"""Solving ratings that belong to no poll. Only a long solve is stored, and not for long."""

import json
from dataclasses import asdict, dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from django.conf import settings as site
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from allocation import PublicGoods, Standing, solve
from allocation.clock import Deadline, Stopped
from allocation.formats import Budget, CategoryQuota, Options, Reading, Settings, pose, verify
from allocation.formats.export.poll_to_instance import member_standing
from allocation.instances.decisions import Instance
from allocation.instances.quotas import quota_time_limit
from allocation.ratings import Ratings
from allocation.rules import DEFAULT_RULE, rule_for
from fairvote.polls.jobs import lifecycle
from fairvote.polls.jobs.time_budget import Effort, JobProgress, TooSlow
from fairvote.polls.kinds import BUDGET, KINDS, PICKS
from fairvote.polls.models import Job
from fairvote.polls.models.locks import Refused
from fairvote.polls.money import in_cents
from fairvote.polls.snapshot import explained
from fairvote.polls.validation import check
from fairvote.tokens import new_token

from .upload import blamed_on

MAX_SECONDS = 10
MAX_WAITING = 20

#: Fields to add to the report.
Extras = dict[str, Any]
#: A report with its extras.
Solution = dict[str, Any]


class Busy(Exception):
    """Too many long solves are waiting. The message is written for the user."""


@dataclass(frozen=True)
class Posed:
    ratings: Ratings
    settings: Settings
    time_limit: float
    #: The export whose stored result is to be checked.
    export: dict[str, Any] | None = None
    extras: Extras | None = None

    def to_json(self) -> Any:
        """Turn the problem into a job's arguments. Money becomes text, so that it stays exact."""

        def plain(value: Any) -> Any:
            if isinstance(value, np.ndarray):
                return value.tolist()
            return str(value) if isinstance(value, Decimal | Fraction) else vars(value)

        return json.loads(json.dumps(self, default=plain))

    @classmethod
    def from_json(cls, stored: Any) -> "Posed":
        ratings, settings = stored["ratings"], stored["settings"]
        ratings |= {"rated": None, "costs": ratings["costs"] and [*map(Decimal, ratings["costs"])]}
        settings["quotas"] = tuple(CategoryQuota(**quota) for quota in settings["quotas"])
        if budget := settings["budget"]:
            limit, costs = Decimal(budget["limit"]), tuple(map(Decimal, budget["costs"]))
            settings["budget"] = Budget(**budget | {"limit": limit, "costs": costs})
        if standing := settings.get("standing"):
            members = tuple(map(member_standing, standing["members"]))
            settings["standing"] = Standing(members, standing["rounds"])
        return cls(**stored | {"ratings": Ratings(**ratings), "settings": Settings(**settings)})


@dataclass(frozen=True)
class Ticket:
    """A long solve that is left to a worker, with the token by which its result is collected."""

    token: str
    job: Job


def solve_ratings(ratings: Ratings, settings: Settings, *, time_limit: float) -> Solution | Ticket:
    """Solve bare ratings. Search and explanation share `time_limit`, up to the server's limit."""
    _check_picks(ratings, settings)
    with blamed_on("values"):
        PublicGoods(ratings.values, 1)
    limits = (field for field in ("quotas", "include", "exclude") if getattr(settings, field))
    return _begin(Posed(ratings, settings, time_limit), blame=next(limits, "kind"))


def solve_reading(
    reading: Reading, wishes: dict[str, Any], *, time_limit: float, extras: Extras
) -> Solution | Ticket:
    """Solve a file. `wishes` override its settings; if none does, check any stored result too."""
    if not reading.ratings.members:
        raise ValidationError({"file": _("The poll has no members, so there is nothing to pick.")})
    settings = chosen(reading.ratings, reading.settings, **wishes)
    _check_picks(reading.ratings, settings)
    export = reading.export if settings == reading.settings else None
    extras = {**extras, "stored_result": None}
    return _begin(Posed(reading.ratings, settings, time_limit, export, extras), blame="file")


def collect(token: str) -> Solution | Ticket | None:
    """The report of a long solve, or its ticket while it runs. None if the token is unknown."""
    if (job := Job.objects.filter(key=_key(token)).defer("arguments").first()) is None:
        return None
    if job.state == Job.State.FAILED or job.output == {}:
        raise Refused(_("The calculation failed. Send the ratings again to retry it."))
    if job.state != Job.State.DONE:
        return Ticket(token, job)
    if "problems" in job.output:
        raise ValidationError(job.output["problems"])
    solved: Solution = json.loads(job.output["report"])
    return solved


def chosen(
    ratings: Ratings,
    settings: Settings,
    *,
    kind: str | None = None,
    k: int | None = None,
    budget: int | None = None,
    **others: Any,
) -> Settings:
    """Override a file's `settings` with what the caller asks for. The `budget` is in cents."""
    check(budget=[_("Give k or a budget, not both.")] if k and budget and not kind else [])
    implied = PICKS if k else BUDGET if budget is not None else KINDS[settings.kind]
    wanted = KINDS[kind] if kind else implied
    check(**wanted.unused_terms({"k": k, "budget": budget or None}))
    model: Any = wanted.model
    settings = replace(settings, kind=model, k=k or settings.k, **others).with_usable_standing()
    if budget is None or (settings.budget and in_cents(settings.budget.limit) == budget):
        return settings
    if ratings.costs is None:
        raise ValidationError({"budget": _("A budget needs each item's cost.")})
    limit = Decimal(budget).scaleb(-2)
    return replace(settings, budget=Budget(limit, tuple(ratings.costs), ratings.currency))


def _check_picks(ratings: Ratings, settings: Settings) -> None:
    items = len(ratings.items)
    if "k" in KINDS[settings.kind].terms and not 1 <= (settings.k or 0) <= items:
        message = _("Pick from 1 to %(count)d: that is how many items are listed.")
        raise ValidationError({"k": message % {"count": items}})


def _key(token: str) -> str:
    return f"solve:{token}"


def _begin(posed: Posed, *, blame: str) -> Solution | Ticket:
    progress: JobProgress = {}
    try:
        with blamed_on(blame), quota_time_limit(site.QUICK_SECONDS):
            ratings, instance = pose(posed.ratings, posed.settings)
        with blamed_on("rule"):
            rule_for(instance, posed.settings.rule or DEFAULT_RULE)
        return lifecycle.quickly(partial(_solved, posed, ratings, instance))
    except Stopped:
        pass  # A worker checks the quotas too.
    except TooSlow as slow:
        progress = slow.progress
    if Job.objects.filter(kind=Job.Type.SOLVE, state=Job.State.WAITING).count() >= MAX_WAITING:
        raise Busy(_("Too many long solves are waiting."))
    token = new_token()
    job = lifecycle.add(Job.Type.SOLVE, _key(token), None, posed.to_json(), progress=progress)
    lifecycle.wake(job.lane)
    return Ticket(token, job)


def _solved(posed: Posed, ratings: Ratings, instance: Instance, effort: Effort) -> Solution:
    effort.take_on(len(ratings.members), len(ratings.items))
    settings, seconds = posed.settings, min(posed.time_limit, MAX_SECONDS, site.SOLVE_TIME_LIMIT)
    rule, seed, deadline = settings.rule or DEFAULT_RULE, settings.seed, Deadline(seconds)
    follow = effort.follower(ratings, instance, seconds)
    with blamed_on("rule"):
        limit, history = effort.allow(seconds), settings.standing
        result = solve(
            instance, rule, time_limit=limit, seed=seed, progress=follow, history=history
        )
    follow(result)
    effort.check(cut_short=result.stopped)
    left = deadline.time_limit or 0
    funded = settings.budget.funded if settings.budget and instance.goods.k is None else None
    solved = explained(ratings, instance, result, left, deadline, effort, seed=seed, actual=funded)
    own: dict[str, Any] = {"ratings": posed.ratings, "settings": settings, "export": posed.export}
    reading = Reading(format="export", options=Options(), notes=(), **own)
    with blamed_on("file"):
        verdict = verify(reading, instance, solved)
    checked = {"stored_result": asdict(verdict)} if verdict else {}
    return {**solved, **(posed.extras or {}), **checked}


def _calculate(job: Job, effort: Effort) -> dict[str, Any]:
    if (arguments := lifecycle.arguments_of(job)) is None:
        return {}
    posed = Posed.from_json(*arguments)
    try:
        with blamed_on("quotas"):
            ratings, instance = pose(posed.ratings, posed.settings)
        solved = _solved(posed, ratings, instance, effort)
    except ValidationError as error:
        return {"problems": error.message_dict}
    return {"report": json.dumps(solved)}  # PostgreSQL would reorder the keys of stored JSON.


SOLVE = lifecycle.Recipe(_calculate)
