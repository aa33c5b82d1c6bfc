"""The kinds of poll. They share one flow, and differ in which results are allowed."""

from collections.abc import Mapping
from typing import Any

from .base import Kind, QuotaEntry, Terms
from .budget import BUDGET
from .decisions import DECISIONS
from .picks import PICKS
from .private import PRIVATE
from .quotas import QUOTAS

KINDS: dict[str, Kind] = {kind.name: kind for kind in (PICKS, BUDGET, QUOTAS, DECISIONS, PRIVATE)}
KIND_CHOICES = [(kind.name, kind.label) for kind in KINDS.values()]


def implied_kind(*, budget: int | None, quotas: bool = False, questions: bool = False) -> Kind:
    """The kind of a poll that was created without naming one, judged by what it was given."""
    return BUDGET if budget is not None else QUOTAS if quotas else DECISIONS if questions else PICKS


def kind_of(snapshot: Mapping[str, Any]) -> Kind:
    """The kind of poll behind a snapshot or an export. Those store a poll with quotas as picks."""
    kind = KINDS[snapshot.get("kind", PICKS.name)]
    is_mix = "quotas" in snapshot or any(item.get("categories") for item in snapshot["items"])
    return QUOTAS if kind is PICKS and is_mix else kind
