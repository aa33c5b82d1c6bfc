"""The shape of a report, which is plain JSON. allocation/formats/export.schema.json has it too.

Figures are in the units of the input. Every figure about one member is under `members`.
Read a stored report through `allocation.formats.export.upgrade_report`, since it may be older.
"""

from typing import Any, Literal, NotRequired, TypedDict

from allocation.instances.public_goods import Model

#: Raise this when a field is added that every report has, and give `upgrade_report` a step for it.
REPORT_VERSION = 3


class Asked(TypedDict):
    #: For decisions and private goods: the question, or the good, for each name beside this field.
    questions: NotRequired[list[str]]


class MemberCounts(TypedDict):
    """How many members a selection treats in each way. See `allocation.explain.Counts`."""

    nothing: int
    favored: int
    below_rrs: int
    below_prop: int
    envious: NotRequired[int]
    #: Missing only from the other lists of release 0.1.0, which did not count it.
    loved: NotRequired[int]


class CoreVerdict(TypedDict):
    #: None if time ran out. If False, so many `members` would all rather have just these `items`.
    stable: bool | None
    items: list[str]
    members: int


class BrokenClaim(TypedDict):
    """So many `members` love the left-out `item`, and have under `level` loved picks each."""

    item: str
    level: int
    members: int


class GroupVerdicts(TypedDict):
    """One for each of `allocation.checks.GROUP_CHECKS`. None if that check was not made."""

    meets_ejr: bool | None


class Change(Asked, GroupVerdicts):
    """Another list, by how it differs from the picks."""

    added: list[str]
    dropped: list[str]
    spent: NotRequired[float]
    gainers: int
    losers: int
    counts: MemberCounts
    #: Time ran out, so this list is only the best that was found.
    stopped: bool
    core: NotRequired[CoreVerdict]


class Tied(Asked):
    """Everything that some of the best lists hold and others lack."""

    names: list[str]
    complete: bool


class EarlierRounds(TypedDict):
    rounds: int
    #: Nobody is to sit through so many picks without one that they love. `overdue` members have.
    wait_limit: int
    overdue: int
    #: What would have been picked without the earlier rounds.
    without: Change


class Spending(TypedDict):
    limit: float
    spent: float
    left: float
    currency: str


class QuotaLimits(TypedDict):
    category: str
    at_least: int
    at_most: int | None


class QuotaUse(QuotaLimits):
    picked: int


class BestSwap(TypedDict):
    question: NotRequired[str]
    drop: str
    add: str
    utility: float


class MemberVerdicts(TypedDict):
    """One for each of `allocation.checks.MEMBER_CHECKS`."""

    meets_rrs: bool
    meets_prop: bool
    #: None under a budget.
    meets_prop1: bool | None
    meets_ef1: NotRequired[bool]


class Shares(MemberVerdicts):
    utility: float
    personal_best: float
    prop: float
    rrs: float
    indifferent: bool


class MemberReport(Shares):
    name: str
    swap: BestSwap | None
    favorites_picked: int
    loved_picks: int
    loved_due: int
    #: Whether they belong to the group that the report's `unrepresented`, or its `core`, names.
    unrepresented: bool
    blocks: bool
    #: Their utility from each list in `rules`, and from `tie`, `actual` and `without_history`.
    utility_under: dict[str, float]
    #: If earlier rounds were counted.
    say: NotRequired[float]
    waited: NotRequired[int]
    #: For private goods: their own items, and the members whom they envy by more than one.
    items: NotRequired[list[str]]
    envies: NotRequired[list[str]]
    #: The part of the rule's evidence that is about this member.
    evidence: NotRequired[dict[str, Any]]


class Picks(Asked):
    #: The picks in the order of the input; or each question's answer; or each good's owner.
    selected: list[str]
    #: The picks in their fair order. None unless k public goods are picked.
    order: list[str] | None


class Report(Picks, GroupVerdicts):
    """`allocation.Result` and `allocation.explain.Explanation` define the fields of their names."""

    version: int
    #: If an earlier release made the report: the version that it had then. 1 is release 0.1.0.
    upgraded_from: NotRequired[int]
    #: Left out for "picks".
    kind: NotRequired[Model]
    rule: str
    optimal: bool
    pareto_optimal: bool
    stopped: bool
    gap: float | None
    served_gap: int | None
    levels_proved: NotRequired[int]
    #: Present if time ran out on some shares, which are then upper limits.
    shares_estimated: NotRequired[bool]
    shares_impossible: bool
    groups_impossible: bool
    k: int | None
    voters: int
    turns: int
    budget: NotRequired[Spending]
    quotas: NotRequired[list[QuotaUse]]
    counts: MemberCounts
    unrepresented: BrokenClaim | None
    #: None if the core was not checked.
    core: CoreVerdict | None
    owed: list[str]
    #: The rules that were due to be compared, in the order in which to show them.
    compared: list[str]
    #: What each of those would pick, if there was time. A database may reorder the keys.
    rules: dict[str, Change]
    popular_tied: bool
    suggested_rule: str | None
    tie: Change | None
    tie_settled: bool
    #: None if there is no tie, and for release 0.1.0, which did not look further.
    tied: Tied | None
    actual: NotRequired[Change]
    history: NotRequired[EarlierRounds]
    #: The rule's own evidence for the picks, if it gives any.
    evidence: NotRequired[dict[str, Any]]
    members: list[MemberReport]


class Obstacle(TypedDict):
    """Why no list can hold an item. `allocation.explain.Barred` defines the fields."""

    short: NotRequired[float]
    quotas: NotRequired[list[QuotaLimits]]
    with_pins: bool


class WhyNotReport(TypedDict):
    """An `allocation.explain.WhyNot`, or with the verdict "impossible" an `obstacle`."""

    verdict: Literal["worse", "tie", "better", "unranked", "impossible"]
    reason: str | None
    change: Change | None
    #: What each member would get from that list.
    utilities: list[float] | None
    obstacle: Obstacle | None
    evidence: NotRequired[dict[str, Any]]


def is_comparison_cut_short(report: Report) -> bool:
    """Whether time ran out while any of the other rules was solved, or before its turn."""
    others = report["rules"]
    return any(name not in others or others[name]["stopped"] for name in report["compared"])
