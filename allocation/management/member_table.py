"""Each member's shares in columns, with a legend that is true for the kind of poll."""

from collections.abc import Callable, Iterator

from allocation.checks import MEMBER_CHECKS, PROP, PROP1, RRS, MemberCheck
from allocation.management.terminal import count, figure, paragraph, printable, rounded, table, yes
from allocation.report_types import MemberReport, Report

#: Nobody reads a longer table on a terminal.
MOST_MEMBERS = 200

Column = tuple[str, Callable[[MemberReport], str]]

TOTALS: list[Column] = [
    ("Gets", lambda member: figure(member["utility"])),
    ("Best", lambda member: figure(member["personal_best"])),
]
#: The checks whose share is shown before their verdict.
SHARES: dict[MemberCheck, Callable[[MemberReport], str]] = {
    RRS: lambda member: figure(member["rrs"]),
    PROP: lambda member: rounded(member["prop"]),
}
PARTS: list[Column] = [
    ("Of best", lambda m: f"{m['utility'] / best:.0%}" if (best := m["personal_best"]) else "-"),
    ("Favorite", lambda member: "yes" if member["favorites_picked"] else "no"),
]
STANDING: list[Column] = [
    ("Say", lambda member: f"{member['say']:.3g}"),
    ("Waited", lambda member: str(member["waited"])),
]
ONE_CHANGE = {
    "picks": "swapping one pick",
    "decisions": "changing one answer",
    "private": "getting one more item",
}


def has_shares(report: Report) -> bool:
    """Whether anyone has a round-robin share above 0."""
    return bool(report["turns"]) or any(member["rrs"] for member in report["members"])


def member_lines(report: Report) -> Iterator[str]:
    members, counts, voters = report["members"], report["counts"], report["voters"]
    is_listed, with_shares = len(members) <= MOST_MEMBERS, has_shares(report)
    if is_listed:
        yield from _table(report, with_shares)
    else:
        yield "There are too many members to list. --json gives each one's shares."
    if with_shares and is_listed:
        yield from _swaps(report)
    if not with_shares or not is_listed:
        yield ""
        yield from paragraph(
            f"{counts['below_rrs']:,} miss their round-robin share (RRS)."
            if with_shares
            else _no_shares(report),
            f"Of the {voters:,} who want something, {counts['nothing']:,} got nothing at all,",
            f"and {counts['favored']:,} got a favorite: an item with their highest rating.",
        )
    if is_listed and voters < len(members):
        yield ""
        yield "A member marked - rated nothing above 0, and does not count in anyone's share."
    for member in members:
        if envied := member.get("envies"):
            yield printable(f"{member['name']} envies by more than one item: {', '.join(envied)}.")


def _table(report: Report, with_shares: bool) -> Iterator[str]:
    kind = report.get("kind", "picks")
    columns = TOTALS + ([] if with_shares else PARTS)
    for check in MEMBER_CHECKS:
        if kind in check.models and (with_shares or check not in (RRS, PROP, PROP1)):
            columns += _check_columns(check)
    columns += STANDING * ("history" in report)
    rows = [["Member", *(heading for heading, _ in columns)]]
    for member in report["members"]:
        cells = ("-" if member["indifferent"] else cell(member) for _, cell in columns)
        rows.append([member["name"], *cells])
    yield from table(rows)
    yield ""
    if kind == "private":
        yield "Gets   Their ratings of their own items, added up."
        yield "Best   What they would get from all the items."
        yield "EF1    They like nobody's items better than their own, once one is set aside."
    else:
        yield "Gets   Their ratings of the picks, added up."
        yield "Best   What they would get by choosing alone."
    if with_shares:
        yield from _share_legend(report, kind)
    if "history" in report:
        yield "Say    Their weight: 1 at first, and less for each earlier pick that they loved."
        yield "Waited The picks before this round since the last one that they loved."


def _check_columns(check: MemberCheck) -> list[Column]:
    def verdict(member: MemberReport) -> str:
        return yes(bool(member.get(check.field)))

    share = SHARES.get(check)
    return [(check.name, share), ("Met", verdict)] if share else [(check.name, verdict)]


def _share_legend(report: Report, kind: str) -> Iterator[str]:
    voters = report["voters"]
    if kind == "budget":
        yield f"RRS    The most that they could get for the budget divided by {voters}."
    elif kind == "picks":
        turns = count(report["turns"], "item")
        yield f"RRS    What taking turns guarantees: their own best {turns}."
    else:
        taken = "items" if kind == "private" else "questions"
        yield f"RRS    What taking turns with the {taken} guarantees, even to whoever goes last."
    yield f"Prop   An equal slice: Best divided by {voters}."
    if kind in ONE_CHANGE:
        yield f"Prop1  They reach Prop, or would after {ONE_CHANGE[kind]}."
    # Under quotas, the one swap that it takes may not be allowed.
    if report["k"] == voters and "quotas" not in report:
        yield "       With no more picks than members, any selection meets it."


def _no_shares(report: Report) -> str:
    if "budget" in report:
        return "An equal part of the budget buys nobody anything, so no share is guaranteed."
    things = {"decisions": "questions", "private": "items"}.get(report.get("kind", ""), "picks")
    return (
        f"With fewer {things} than members, turns cannot go round and nobody is guaranteed a share."
    )


def _swaps(report: Report) -> Iterator[str]:
    short = [(member, swap) for member in report["members"] if (swap := member["swap"])]
    if short:
        yield ""
        yield "The best swap for each member who is short of Prop:"
    for member, swap in short:
        change = f'"{swap["add"]}" in place of "{swap["drop"]}"'
        if report.get("kind") == "private":
            change = f'"{swap["question"]}" from {swap["drop"]}'
        elif "question" in swap:
            change += f' for "{swap["question"]}"'
        yield printable(f"  {member['name']}: {change} would give {figure(swap['utility'])}.")
