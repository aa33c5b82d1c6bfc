"""A report in words and columns, as `solve` prints it."""

from collections.abc import Iterator

from allocation.checks import EJR, GROUP_CHECKS
from allocation.management.member_table import has_shares, member_lines
from allocation.management.terminal import count, figure, money, paragraph, printable, table
from allocation.ratings import Ratings
from allocation.report import gap_percent
from allocation.report_types import Change, Report
from allocation.rules import RULES

_CORE = {
    True: "It is in the core.",
    False: "It is not in the core.",
    None: "The check of the core ran out of time.",
}


def summary(report: Report, ratings: Ratings) -> Iterator[str]:
    """The lines to print."""
    yield from map(printable, _picks(report, ratings))
    yield ""
    yield f"Rule: {report['rule']} ({RULES[report['rule']].title})"
    yield from paragraph(*_standing(report))
    yield ""
    yield from paragraph(*_groups(report))
    yield ""
    yield from member_lines(report)
    if "history" in report:
        yield from _history(report)
    yield from _comparisons(report)
    if "actual" in report:
        yield from _actual(report)


def _picks(report: Report, ratings: Ratings) -> Iterator[str]:
    members, selected = count(len(report["members"]), "member"), report["selected"]
    if report.get("kind") == "private":
        yield from [f"Shared {count(len(selected), 'item')} among {members}:", ""]
        for member in report["members"]:
            yield f"  {member['name']}: {', '.join(member['items']) or '(nothing)'}"
        return
    if "questions" in report:
        yield from [f"Answered {count(len(selected), 'question')} for {members}:", ""]
        answers = zip(report["questions"], selected, strict=True)
        yield from (f"  {_asked(question)} {answer}" for question, answer in answers)
        return
    yield from [f"Picked {len(selected)} of {count(len(ratings.items), 'item')} for {members}:", ""]
    if "budget" in report:
        yield from _purchases(report, ratings)
        return
    yield from (f"  {name}" for name in selected)
    if "quotas" in report:
        rows = [["Category", "Picked", "At least", "At most"]]
        for quota in report["quotas"]:
            cells = quota["category"], quota["picked"], quota["at_least"], quota["at_most"]
            rows.append(["-" if cell is None else str(cell) for cell in cells])
        yield from ["", *table(rows)]


def _purchases(report: Report, ratings: Ratings) -> Iterator[str]:
    budget, costs = report["budget"], dict(zip(ratings.items, ratings.costs or (), strict=True))
    amounts = [money(costs[name]) for name in report["selected"]]
    width = max(map(len, amounts), default=0)
    for name, amount in zip(report["selected"], amounts, strict=True):
        yield f"  {amount:>{width}}  {name}"
    if not amounts:
        yield "  Nothing that anyone wants can be bought."
    sums = budget["spent"], budget["limit"], budget["left"]
    spent, limit, left = (money(each, budget["currency"]) for each in sums)
    yield from ["", f"Spent {spent} of {limit}, which leaves {left}."]


def _asked(question: str) -> str:
    return question if question.endswith(("?", ":")) else f"{question}:"


def _comparisons(report: Report) -> Iterator[str]:
    """A tie, and the other rules that would pick differently."""
    if report["tie"] and (tied := report["tied"]):
        yield ""
        asked = tied.get("questions") or [""] * len(tied["names"])
        names = [
            f"{_asked(q)} {name}" if q else name
            for q, name in zip(asked, tied["names"], strict=True)
        ]
        more = "" if tied["complete"] else ", and perhaps more"
        yield from paragraph(printable(f"These tied: {', '.join(names)}{more}."))
        yield "Tied: this change is exactly as good by the rule."
        yield from _change(report["tie"], report)
    same = []
    for rule, other in report["rules"].items():
        if other["added"] or other["dropped"]:
            yield ""
            yield f"Under {rule}{' (best found)' if other['stopped'] else ''}:"
            yield from _change(other, report)
        elif not other["stopped"]:
            same.append(rule)
    if same:
        yield ""
        yield from paragraph(f"The same picks would do under {', '.join(same)}.")


def _history(report: Report) -> Iterator[str]:
    """How the earlier rounds bore on the picks."""
    history, other = report["history"], report["history"]["without"]
    who = count(history["overdue"], "member") if history["overdue"] else "Nobody who rated"
    yield ""
    yield from paragraph(
        f"This counts {count(history['rounds'], 'earlier round')}.",
        f"{who} went through {count(history['wait_limit'], 'pick')} without one that they love.",
    )
    if other["added"]:
        yield f"Without the earlier rounds{' (best found)' if other['stopped'] else ''}:"
        yield from _change(other, report)


def _actual(report: Report) -> Iterator[str]:
    """The audit of what a real election funded, beside that of the picks."""
    actual, budget = report["actual"], report["budget"]
    yield ""
    if not actual["added"] and not actual["dropped"]:
        yield "The real election funded the same projects."
        return
    yield "The real election, beside these picks:"
    yield from _change(actual, report)
    if actual["spent"] > budget["limit"]:
        yield "  It spent more than the budget, which no rule here may do."
    facts = {"nothing": "Get nothing", "favored": "Get a favorite", "below_prop": "Miss their Prop"}
    if has_shares(report):
        facts["below_rrs"] = "Miss their RRS"
    rows = [
        [label, *(f"{each.get(fact):,}" for each in (report["counts"], actual["counts"]))]
        for fact, label in facts.items()
    ]
    spent = ["Spent", money(budget["spent"]), money(actual["spent"])]
    yield from ["", *table([["", "These picks", "Real outcome"], spent, *rows])]


def _change(other: Change, report: Report) -> Iterator[str]:
    counts = other["counts"]
    short = f", {counts['below_rrs']:,} miss their RRS" if has_shares(report) else ""
    envious = f", {counts['envious']:,} miss EF1" if "envious" in counts else ""
    if "questions" in other:
        changes = zip(other["questions"], other["added"], other["dropped"], strict=True)
        yield from (printable(f"  {_asked(q)} {new} in place of {old}") for q, new, old in changes)
    else:
        yield from (f"  + {printable(name)}" for name in other["added"])
        yield from (f"  - {printable(name)}" for name in other["dropped"])
    if "spent" in other:
        yield printable(f"  Spent: {money(other['spent'], report['budget']['currency'])}.")
    yield (
        f"  Members: {other['gainers']:,} gain, {other['losers']:,} lose, "
        f"{counts['nothing']:,} get nothing{short}{envious}."
    )
    groups = "".join(f" {c.missed}." for c in GROUP_CHECKS if other.get(c.field) is False)
    core = f" {_CORE[other['core']['stable']]}" if "core" in other else ""
    yield f"  {counts['loved']:,} get something that they love.{groups}{core}"


def _groups(report: Report) -> Iterator[str]:
    """Who gets something that they love, and the two checks for groups."""
    loved = report["counts"]["loved"]
    unloved = report["voters"] - loved
    yield f"Members who get something that they love: {loved:,}. Members who do not: {unloved:,}."
    if report["owed"]:
        yield printable(f"Picked because it was owed: {', '.join(report['owed'])}.")
    for check in GROUP_CHECKS:
        if check is EJR and (claim := report["unrepresented"]):
            who, few = count(claim["members"], "member"), count(claim["level"], "loved pick")
            yield f"{check.missed} ({check.name}):"
            yield printable(f"{claim['item']} is loved by {who} with fewer than {few}.")
        elif (verdict := report.get(check.field)) is not None:
            yield f"{check.met if verdict else check.missed} ({check.name})."
    if report["groups_impossible"]:
        yield "No allowed selection keeps every claim, so the highest ones were given up."
    if core := report["core"]:
        yield _CORE[core["stable"]]
        if items := ", ".join(core["items"]):
            yield printable(f"{count(core['members'], 'member')} would rather have just {items}.")


def _standing(report: Report) -> Iterator[str]:
    """What was proved about the picks."""
    if report["shares_impossible"]:
        yield "No allowed selection gives everyone their round-robin share, so that was given up."
    if report["optimal"]:
        yield "Proved optimal: by this rule, no other selection is better."
    elif report["stopped"]:
        yield "Best found: the search was stopped, so a better selection may exist."
    else:
        yield "Best found by a fixed recipe, with no search: a better selection may exist."
    if report.get("levels_proved"):
        worst = count(report["levels_proved"], "member")
        yield f"It is proved that no selection does better for the worst-off {worst}."
    if report.get("shares_estimated"):
        yield "Time ran out on some members' shares. Those shown are upper limits, and may be met."
    if report["served_gap"]:
        more = count(report["served_gap"], "more member")
        yield f"Another may give something to up to {more}."
    if report["gap"] is not None and not report["optimal"]:
        rival = "No selection that serves as many members" if report["served_gap"] else "None"
        gap = figure(gap_percent(report["gap"]))
        yield f"{rival} has a geometric mean more than {gap}% higher."
