"""A report in words and columns, as `solve` prints it."""

import textwrap
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from allocation.management.terminal import printable, table
from allocation.report import Report, gap_percent
from allocation.rules import RULES

LINE_WIDTH = 79

Cells = Callable[[dict[str, Any]], list[str]]


def summary(report: Report, *, items: int) -> Iterator[str]:
    """The lines to print. `items` is how many there were to pick from."""
    members = len(report["members"])
    yield f"Picked {report['k']} of {_count(items, 'item')} for {_count(members, 'member')}:"
    yield ""
    yield from (f"  {printable(name)}" for name in report["selected"])
    yield ""
    yield f"Rule: {report['rule']} ({RULES[report['rule']].title})"
    yield from _paragraph(*_standing(report))
    yield ""
    yield from _shares(report) if report["turns"] else _without_turns(report)
    if report["voters"] < members:
        yield ""
        yield "A member marked - rated nothing above 0, and does not count in anyone's share."
    yield from _comparisons(report)


def _comparisons(report: Report) -> Iterator[str]:
    """A tie, and the other rules that would pick differently."""
    if report["tie"]:
        yield ""
        yield "Tied: this change is exactly as good by the rule."
        yield from _change(report["tie"], report)
    for rule, other in report["rules"].items():
        if other["added"]:
            yield ""
            yield f"Under {rule}{' (best found)' if other['stopped'] else ''}:"
            yield from _change(other, report)
    rules = report["rules"].items()
    if same := [rule for rule, other in rules if not other["added"] and not other["stopped"]]:
        yield ""
        yield from _paragraph(f"The same picks would do under {', '.join(same)}.")


def _change(other: dict[str, Any], report: Report) -> Iterator[str]:
    counts = other["counts"]
    short = f", {counts['below_rrs']:,} miss their RRS" if report["turns"] else ""
    yield from (f"  + {printable(name)}" for name in other["added"])
    yield from (f"  - {printable(name)}" for name in other["dropped"])
    yield (
        f"  Members: {other['gainers']:,} gain, {other['losers']:,} lose, "
        f"{counts['nothing']:,} get nothing{short}."
    )


def _standing(report: Report) -> Iterator[str]:
    """What was proved about the picks."""
    if report["shares_impossible"]:
        yield "No allowed selection gives everyone their round-robin share, so nash was used."
    if report["optimal"]:
        yield "Proved optimal: by this rule, no other selection is better."
    elif report["stopped"]:
        yield "Best found: the search was stopped, so a better selection may exist."
    else:
        yield "Best found by a fixed recipe, with no search: a better selection may exist."
    if report["served_gap"]:
        more = _count(report["served_gap"], "more member")
        yield f"Another may give something to up to {more}."
    if report["gap"] is not None and not report["optimal"]:
        rival = "No selection that serves as many members" if report["served_gap"] else "None"
        gap = _figure(gap_percent(report["gap"]))
        yield f"{rival} has a geometric mean more than {gap}% higher."


def _shares(report: Report) -> Iterator[str]:
    def cells(member: dict[str, Any]) -> list[str]:
        return [
            _figure(member["rrs"]),
            _yes(member["meets_rrs"]),
            _rounded(member["prop"]),
            _yes(member["meets_prop"]),
            _yes(member["meets_prop1"]),
        ]

    yield from _member_table(report, ["RRS", "Met", "Prop", "Met", "Prop1"], cells)
    yield f"RRS    What taking turns guarantees: their own best {_count(report['turns'], 'item')}."
    yield f"Prop   An equal slice: Best divided by {report['voters']}."
    yield "Prop1  They reach Prop, or would after swapping one pick."
    if report["k"] == report["voters"]:
        yield "       With no more picks than members, any selection meets it."
    swaps = [member for member in report["members"] if member["swap"]]
    if swaps:
        yield ""
        yield "The best swap for each member who is short of Prop:"
    for member in swaps:
        swap = member["swap"]
        yield printable(
            f'  {member["name"]}: "{swap["add"]}" in place of "{swap["drop"]}" '
            f"would give {_figure(swap['utility'])}."
        )


def _without_turns(report: Report) -> Iterator[str]:
    def cells(member: dict[str, Any]) -> list[str]:
        part = member["utility"] / member["personal_best"]
        return [f"{part:.0%}", "yes" if member["favorites_picked"] else "no"]

    yield from _member_table(report, ["Of best", "Favorite"], cells)
    yield ""
    served, favored = report["voters"] - report["counts"]["nothing"], report["counts"]["favored"]
    yield from _paragraph(
        "With fewer picks than members, turns cannot go round and nobody is guaranteed a share.",
        f"Of the {report['voters']:,} who want something, {served:,} got an item that they rated",
        f"above 0, and {favored:,} got a favorite: an item with their highest rating.",
    )


def _member_table(report: Report, headings: list[str], cells: Cells) -> Iterator[str]:
    rows = [["Member", "Gets", "Best", *headings]]
    for member in report["members"]:
        if member["indifferent"]:
            rows.append([member["name"], *"-" * (2 + len(headings))])
        else:
            totals = _figure(member["utility"]), _figure(member["personal_best"])
            rows.append([member["name"], *totals, *cells(member)])
    yield from table(rows)
    yield ""
    yield "Gets   Their ratings of the picks, added up."
    yield "Best   What they would get by choosing alone."


def _paragraph(*sentences: str) -> list[str]:
    return textwrap.wrap(" ".join(sentences), LINE_WIDTH)


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _figure(number: float) -> str:
    return np.format_float_positional(number, trim="-")


def _rounded(number: float) -> str:
    return _figure(round(number, 2) if number >= 1 else float(f"{number:.3g}"))


def _yes(fact: bool) -> str:
    return "yes" if fact else "NO"
