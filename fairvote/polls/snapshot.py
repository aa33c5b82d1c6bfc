"""Snapshots: all that decides a poll's result, as plain data to store, export and solve."""

from typing import Any, NotRequired, TypedDict, cast

from allocation import Result, solve
from allocation.clock import Deadline
from allocation.explain import explain
from allocation.formats import problem_of
from allocation.formats.export.poll_to_instance import standing_entry, standing_of
from allocation.instances.decisions import Instance
from allocation.ratings import Ratings
from allocation.report import report, selection, why_not_report
from allocation.report_types import Picks, Report, WhyNotReport
from allocation.rules import POPULAR
from fairvote.polls.jobs.time_budget import Effort, is_cut_short
from fairvote.polls.kinds import KINDS, Kind, QuotaEntry, Terms, kind_of
from fairvote.polls.seasons import Season, records_before, season_after, takes_turns

from .models import Good, Poll, Valuation

# The time that the search for a tie and the solves under all the other rules have together.
EXPLAIN_SECONDS = 2
# The least time for the members' shares, which under a budget or quotas take a search each.
SHARES_SECONDS = 5
# The time for finding one member's ideal list under a budget or quotas.
ALONE_SECONDS = 2

Rivals = dict[str, list[int]]
"""What other rules picked by a stored report, as `explain` takes it."""


class ItemEntry(TypedDict):
    id: int
    name: str
    note: str
    link: str
    cost_cents: NotRequired[int]
    categories: NotRequired[list[str]]
    question: NotRequired[str]


class MemberEntry(TypedDict):
    id: int
    name: str
    ratings: list[int | None]  # One for each item, in order; None where unrated.
    entered_by_organizer: bool
    standing: NotRequired[dict[str, Any]]  # Where they stand after the `earlier_rounds`.


class Snapshot(TypedDict):
    kind: NotRequired[str]  # Left out for a poll that picks k items, with or without quotas.
    k: int | None
    budget_cents: NotRequired[int]
    currency: NotRequired[str]
    quotas: NotRequired[list[QuotaEntry]]
    rule: str
    max_rating: int
    unit: NotRequired[int]  # The same as `Poll.unit`. It is 1 if left out.
    seed: int
    earlier_rounds: NotRequired[int]  # How many are counted. Left out if none is.
    include: list[int]  # The ids of the pinned items.
    exclude: list[int]  # The ids of the vetoed items.
    items: list[ItemEntry]  # Without the withdrawn ones.
    members: list[MemberEntry]


class Fare(TypedDict):
    id: int
    name: str
    utility: float
    personal_best: float


class Summary(TypedDict):
    picks: list[str]  # Labels for people to read, in the picks' fair order if they have one.
    selected: NotRequired[list[str]]  # The report's plain names, if the labels add questions.
    fares: list[Fare]  # One for each member who rated something above 0.


def take_snapshot(poll: Poll) -> Snapshot:
    goods = list(poll.goods.on_ballot())
    seats = list(poll.seats.select_related("member"))
    ratings = _ratings(poll, goods, [seat.member_id for seat in seats])
    if poll.secret_ballots:
        for member in poll.seats.unconfirmed().values_list("member", flat=True):
            ratings[member] = [None] * len(goods)
    snapshot: Snapshot = {
        "k": poll.k,
        "rule": poll.rule,
        "max_rating": poll.max_rating,
        "unit": poll.unit,
        "seed": poll.seed,
        "include": [good.pk for good in goods if good.status == Good.Status.PINNED],
        "exclude": [good.pk for good in goods if good.status == Good.Status.VETOED],
        "items": [item_entry(good) for good in goods],
        "members": [
            {
                "id": seat.member_id,
                "name": seat.member.name,
                "ratings": ratings[seat.member_id],
                "entered_by_organizer": seat.entered_by_organizer,
            }
            for seat in seats
        ],
    }
    return with_standing(with_terms(snapshot, poll.terms), poll)


def with_standing(snapshot: Snapshot, poll: Poll) -> Snapshot:
    """The snapshot with the earlier rounds that the poll counts now, in place of any others."""
    season = season_after(records_before(poll)) if takes_turns(poll) else Season()
    standing = season.of(member["id"] for member in snapshot["members"])
    changed = snapshot.copy()
    changed["members"] = [member.copy() for member in snapshot["members"]]
    changed["earlier_rounds"] = standing.rounds
    for member, own in zip(changed["members"], standing.members, strict=True):
        member["standing"] = standing_entry(own)
        if not standing.rounds:
            del member["standing"]
    if not standing.rounds:
        del changed["earlier_rounds"]
    return changed


def _ratings(poll: Poll, goods: list[Good], members: list[int]) -> dict[int, list[int | None]]:
    """Each member's ratings, by the member's id. The poll may be locked meanwhile, so be quick."""
    columns = {good.pk: column for column, good in enumerate(goods)}
    rows: dict[int, list[int | None]] = {member: [None] * len(goods) for member in members}
    rated = Valuation.objects.filter(good__poll=poll).values_list("member", "good", "value")
    for member, good, value in rated.iterator(chunk_size=10_000):
        if good in columns and member in rows:
            rows[member][columns[good]] = value
    return rows


def with_terms(snapshot: Snapshot, terms: Terms) -> Snapshot:
    """Add to a snapshot the terms other than `k` that the poll's kind has, such as a budget."""
    return cast(Snapshot, snapshot | KINDS[terms.kind].snapshot_fields(terms))


def item_entry(good: Good) -> ItemEntry:
    entry: ItemEntry = {"id": good.pk, "name": good.name, "note": good.note, "link": good.link}
    if good.cost is not None:
        entry["cost_cents"] = good.cost
    if good.categories:
        entry["categories"] = good.categories
    if good.question:
        entry["question"] = good.question
    return entry


def has_preferences(snapshot: Snapshot) -> bool:
    """Whether anyone rated anything above 0, without which there is no result."""
    return any(any(member["ratings"]) for member in snapshot["members"])


def solve_snapshot(
    snapshot: Snapshot,
    *,
    time_limit: float,
    effort: Effort | None = None,
    rivals: Rivals | None = None,
) -> Report:
    """Solve and explain a snapshot. The report's `members` are in the snapshot's order.

    The search gets `time_limit`, and the explanation a few seconds more.
    """
    effort, deadline = effort or Effort(), Deadline(time_limit)
    effort.take_on(len(snapshot["members"]), len(snapshot["items"]))
    ratings, instance = problem_of(snapshot)
    seed, follow = snapshot["seed"], effort.follower(ratings, instance, time_limit)
    limit = effort.allow(time_limit)
    rule, history = snapshot["rule"], standing_of(snapshot)
    result = solve(instance, rule, time_limit=limit, seed=seed, progress=follow, history=history)
    follow(result)
    effort.check(cut_short=result.stopped)
    return explained(
        ratings, instance, result, time_limit, deadline, effort, seed=seed, rivals=rivals
    )


def explained(
    ratings: Ratings,
    instance: Instance,
    result: Result,
    seconds: float,
    deadline: Deadline,
    effort: Effort,
    **options: Any,
) -> Report:
    """Report on a result, with up to `seconds` for other rules. Shares have until `deadline`."""
    limit = effort.allow(min(seconds, EXPLAIN_SECONDS))
    shares = effort.allow(max(deadline.time_limit or 0, SHARES_SECONDS))
    explanation = explain(instance, result, time_limit=limit, audit_limit=shares, **options)
    solved = report(ratings, instance, result, explanation)
    effort.check(cut_short=is_cut_short(solved))
    return solved


def report_on_picks(
    snapshot: Snapshot, rule: str, picks: list[str], deadline: Deadline, effort: Effort
) -> Report:
    """Report on these picks for this snapshot's ratings, without claiming an optimum."""
    solved = named_picks(snapshot, picks)
    ratings, instance = problem_of(snapshot)
    selected = selection(ratings, instance, solved)
    utilities = tuple(instance.utilities(selected).tolist())
    result = Result(rule, selected, utilities, optimal=False)
    audited = explained(ratings, instance, result, 0, deadline, effort)
    return {**audited, "order": solved["order"]}


def named_picks(snapshot: Snapshot, picks: list[str]) -> Picks:
    """The fields in which a report holds the picks, given what `names_picked` calls them."""
    named: Picks = {"selected": picks, "order": picks if snapshot["k"] else None}
    return {**named, "questions": questions} if (questions := questions_of(snapshot)) else named


def questions_of(snapshot: Snapshot) -> list[str] | None:
    """The questions that a report's `selected` answers, in order."""
    return kind_of(snapshot).questions(snapshot["items"]) or None


def labels(kind: Kind, questions: list[str] | None, names: list[str]) -> list[str]:
    """Turn a report's items, answers or owners into labels for people to read."""
    return list(map(kind.label_pick, questions, names)) if questions else names


def bare_summary(snapshot: Snapshot, picks: list[str]) -> Summary:
    """A summary that holds only the picks, given their names in a report."""
    questions = questions_of(snapshot)
    summary: Summary = {"picks": labels(kind_of(snapshot), questions, picks), "fares": []}
    return {**summary, "selected": picks} if questions else summary


def names_picked(summary: Summary) -> list[str]:
    """The picks' names as a report has them, which is what `bare_summary` was given."""
    return summary.get("selected", summary["picks"])


def summarize(snapshot: Snapshot, solved: Report) -> Summary:
    summary = bare_summary(snapshot, solved["order"] or solved["selected"])
    for member, shares in zip(snapshot["members"], solved["members"], strict=True):
        if not shares["indifferent"]:
            utility, best = shares["utility"], shares["personal_best"]
            fare = Fare(id=member["id"], name=member["name"], utility=utility, personal_best=best)
            summary["fares"].append(fare)
    return summary


def solve_with_item(
    snapshot: Snapshot,
    solved: Report,
    name: str,
    question: str,
    *,
    time_limit: float,
    effort: Effort,
) -> WhyNotReport:
    """The best list that holds an item, answer or owner which `solved` left out."""
    effort.take_on(len(snapshot["members"]), len(snapshot["items"]))
    ratings, instance = problem_of(snapshot)
    limits: dict[str, Any] = {"time_limit": effort.allow(time_limit), "seed": snapshot["seed"]}
    answer = why_not_report(
        ratings, instance, solved, name, question or None, standing=standing_of(snapshot), **limits
    )
    effort.check(cut_short=bool(answer["change"] and answer["change"]["stopped"]))
    return answer


def best_alone(
    snapshot: Snapshot, member: MemberEntry, budget: int | None, effort: Effort
) -> list[str]:
    """What a member would pick by themselves: in the poll, or with this `budget` and no pins."""
    alone: Snapshot = {**snapshot, "members": [member]}
    if budget is not None:
        alone = {**alone, "budget_cents": budget, "include": [], "exclude": []}
    ratings, instance = problem_of(alone)
    best = solve(instance, POPULAR.name, time_limit=effort.allow(ALONE_SECONDS))
    effort.check(cut_short=best.stopped)
    return [ratings.items[good] for good in best.selected]
