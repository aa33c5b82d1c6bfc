"""The solver's parts of the benchmark. Each yields a table's heading and then its rows."""

import statistics
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from numpy.random import default_rng

from allocation import PublicGoods, audit, check_core
from allocation.arrays import Ints
from benchmarks.ballots import KINDS, club, divided, points, tastes, uniform
from benchmarks.memory import footprint
from benchmarks.timing import Race, race, repeated, timed

Rows = Iterator[Sequence[str]]
Case = tuple[str, Ints, int]

GROUPS = [(5, 30, 8), (8, 40, 8), (12, 60, 4), (12, 60, 12), (20, 80, 20), (30, 100, 10)]
LARGE_GROUPS = [(30, 100, 30), (100, 200, 20), (200, 500, 200)]
SHARE_OUTS = [(3, 10), (5, 15), (10, 30), (30, 90)]
# Each further rule is timed against the one that it is a variant of.
VARIANTS = {"nash-rrs": "nash", "nash-smooth": "nash", "leximin-raw": "leximin"}
_WORDS = {True: "yes", False: "no", None: "not settled"}


def made_up_groups(seed: int) -> Iterator[Case]:
    for members, goods, k in GROUPS + LARGE_GROUPS:
        yield f"{members} x {goods}", club(default_rng(seed), members, goods), k


def speed(cases: Iterable[Case], limit: float) -> Rows:
    yield "Members x items", "k", "`nash`", "Against textbook", "`leximin`", "Against textbook"
    races: dict[str, list[Race]] = {"nash": [], "leximin": []}
    for label, values, k in cases:
        row = [label, str(k)]
        for rule, done in races.items():
            done.append(last := race(values, k, rule, limit))
            row += [milliseconds(last.ours, last.we_proved), str(last)]
        yield row
    yield (
        "Geometric mean where we proved",
        "",
        "",
        _mean(races["nash"]),
        "",
        _mean(races["leximin"]),
    )


def groups(seed: int, limit: float) -> Rows:
    """`nash-ejr` against its textbook program, and with both checks against `auto` without any."""
    yield (
        "Ballots",
        "k",
        "A claim binds",
        "`nash-ejr`",
        "Against textbook",
        "With checks / `auto`",
        "In the core",
    )
    races = []
    for name, make in ("Club", club), ("Divided", divided):
        for members, goods, k in GROUPS + LARGE_GROUPS[1:] * (make is club):
            instance = PublicGoods(values := make(default_rng(seed), members, goods), k)
            races.append(last := race(values, k, "nash-ejr", limit))
            (plain, seconds), (fair, _) = (timed(values, k, r, limit) for r in ("auto", "nash-ejr"))
            stable, checking = repeated(partial(_both_checks, instance, fair.selected, limit))
            cost = (last.ours + checking) / seconds
            binds = not audit(instance, plain.selected).meets_ejr
            figures = milliseconds(last.ours, last.we_proved), str(last), f"{cost:.1f}"
            yield f"{name}, {members} x {goods}", str(k), _WORDS[binds], *figures, _WORDS[stable]
    yield "Geometric mean where we proved", "", "", "", _mean(races), "", ""


def _both_checks(instance: PublicGoods, selected: Sequence[int], limit: float) -> bool | None:
    audit(instance, selected)
    return check_core(instance, selected, time_limit=limit).stable


def ballots(seed: int, limit: float) -> Rows:
    yield "16 x 48", "k", "`nash`", "`leximin`", *(f"`{a}` / `{b}`" for a, b in VARIANTS.items())
    for kind, make in KINDS.items():
        values = make(default_rng(seed), 16, 48)
        for k in (1, 4, 16, 47):
            races = {rule: race(values, k, rule, limit) for rule in ("nash", "leximin")}
            row = [kind, str(k), *map(str, races.values())]
            for variant, rule in VARIANTS.items():
                result, seconds = timed(values, k, variant, limit)
                row.append(f"{seconds / races[rule].ours:.1f}" if result.optimal else "not proved")
            yield row


def share_outs(seed: int, limit: float) -> Rows:
    yield "Ballots", "`nash`", "Against textbook", "`leximin`", "Against textbook"
    for name, make in ("Stars", tastes), ("Stars, at random", uniform), ("1,000 points", points):
        for members, goods in SHARE_OUTS:
            values, row = make(default_rng(seed), members, goods), [f"{name}, {members} x {goods}"]
            for rule in "nash", "leximin":
                raced = race(values, None, rule, limit)
                row += [milliseconds(raced.ours, raced.we_proved), str(raced)]
            yield row


def growth(seed: int, limit: float) -> Rows:
    yield "From 12 x 60, k = 6", "`nash-smooth`", "`nash`", "`leximin`"
    sizes = {
        "10x the members": (120, 60, 6),
        "10x the items": (12, 600, 6),
        "10x the items and picks": (12, 600, 60),
        "10x all three": (120, 600, 60),
    }
    for label, size in sizes.items():
        yield (
            label,
            *(_growth(size, rule, seed, limit) for rule in ("nash-smooth", "nash", "leximin")),
        )


def memory(seed: int, limit: float) -> Rows:
    yield "Dense 0-5, at random", "k", "Rule", "Peak", "Against before", "Time / limit"
    for members, goods, k in ((600, 2_000, 30), (100_000, 200, 10)):
        for rule in ("nash", "leximin"):
            figures = footprint(members, goods, k, rule, limit, seed)
            yield f"{members:,} x {goods:,}", str(k), f"`{rule}`", *figures


def _growth(size: tuple[int, int, int], rule: str, seed: int, limit: float) -> str:
    """How many times longer `size` takes than 12 x 60, by the median of three groups each."""

    def seconds(members: int, goods: int, k: int) -> float:
        tables = (club(default_rng([seed, group]), members, goods) for group in range(3))
        runs = (timed(values, k, rule, limit) for values in tables)
        return statistics.median(took if result.optimal else limit for result, took in runs)

    large, small = seconds(*size), seconds(12, 60, 6)
    return f"{large / small:,.1f}x" if large < limit else "not proved"


def milliseconds(seconds: float, proved: bool) -> str:
    return f"{seconds * 1000:,.1f} ms" if proved else "stopped"


def _mean(races: list[Race]) -> str:
    ratios = [each.ratio for each in races if each.we_proved]
    return f"{statistics.geometric_mean(ratios):,.0f}x" if ratios else ""
