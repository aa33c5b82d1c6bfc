"""Pabulib's .pb files of participatory budgeting: three tables, META, PROJECTS and VOTES."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from itertools import chain

import numpy as np

from allocation.arrays import Ints
from allocation.errors import InputError
from allocation.formats.common.names import key, listing, numbered, quote, tidy
from allocation.formats.common.numbers import (
    FINE,
    UNRATED,
    exact_amount,
    fine_value,
    in_steps,
    whole,
    with_fault,
)
from allocation.formats.common.repeats import without_repeats
from allocation.formats.common.types import Budget, Context, Format, Reading, Settings
from allocation.formats.tables.cells import Row
from allocation.formats.tables.csv_rows import split_rows
from allocation.messages import counted, message, number, series

SECTIONS = ("META", "PROJECTS", "VOTES")
VOTE_TYPES = ("approval", "choose-1", "cumulative", "scoring", "ordinal")

_MONEY = re.compile(r"\d{1,18}(\.\d{0,18}|,\d{1,2})?([eE]\+?\d{1,2})?", re.A)


class _Section:
    def __init__(self, name: str, rows: list[Row]) -> None:
        if len(rows) < 2:
            raise InputError(message("The section %(section)s is missing or empty.", section=name))
        self._name = name
        self._header, *self._rows = rows
        self.headings = list(map(key, self._header.cells))
        self.numbers = [row.number for row in self._rows]
        width = len(self._header.trimmed())
        for row in self._rows:
            if len(row.cells) > width and len(row.trimmed()) > width:
                raise InputError(
                    message(
                        "Row %(row)s has more cells than the %(width)s that %(name)s names. Put "
                        "quotation marks round any cell that holds the separator.",
                        row=row.number,
                        width=width,
                        name=name,
                    )
                )

    def __getitem__(self, heading: str) -> list[str]:
        if (count := self.headings.count(heading)) != 1:
            raise InputError(
                message(
                    "Row %(row)s: %(name)s needs one column %(column)s, and has %(count)s.",
                    row=self._header.number,
                    name=self._name,
                    column=heading,
                    count=count,
                )
            )
        column = self.headings.index(heading)
        for row in self._rows:
            if column >= len(row.cells) and heading in ("vote", "cost"):
                raise InputError(
                    message(
                        "Row %(row)s ends before its %(heading)s.", row=row.number, heading=heading
                    )
                )
        return [row.cell(column).strip() for row in self._rows]

    def ids(self, heading: str) -> list[str]:
        ids = list(map(tidy, self[heading]))
        if "" in ids:
            raise InputError(
                message(
                    "Row %(row)s has no %(heading)s.",
                    row=self.numbers[ids.index("")],
                    heading=heading,
                )
            )
        return ids


def read_pabulib(text: str, context: Context) -> Reading:
    rows = _sections(text, context)
    meta = _meta(rows["META"])
    projects, votes = _Section("PROJECTS", rows["PROJECTS"]), _Section("VOTES", rows["VOTES"])
    context.limits.check_table(len(votes.numbers), len(projects.numbers))
    context.check_count(meta, "num_projects", len(projects.numbers))
    context.check_count(meta, "num_votes", len(votes.numbers))
    columns = _columns(projects)
    budget = _budget(meta, projects)
    settings = Settings(title=tidy(meta.get("description", "")), kind="budget", budget=budget)
    voters = without_repeats(votes.ids("voter_id"), votes.numbers, "rows", context)
    fine = _Ballots(meta, columns, context).values(votes)
    if len(voters) < len(fine):
        fine = fine[list(voters)]
    ratings = in_steps(list(voters.values()), _names(projects), fine)
    ratings = replace(
        ratings, costs=budget.costs, currency=budget.currency, categories=_categories(projects)
    )
    return context.reading(ratings, settings)


def _sections(text: str, context: Context) -> dict[str, list[Row]]:
    if not context.options.separator:
        # A spreadsheet may have saved the file again with its own separator.
        found = re.search(r'^[ "]*key[ "]*([,\t])', text[:1000].replace("\r", "\n"), re.M | re.I)
        context.settle(separator={",": "comma", "\t": "tab"}[found[1]] if found else "semicolon")
    sections: dict[str, list[Row]] = {}
    current = None
    for row in split_rows(text, context):
        name = row.cells[0].strip().upper()
        if name in SECTIONS and len(row.trimmed()) == 1:
            if name in sections:
                raise InputError(
                    message(
                        "Row %(row)s starts a second section %(section)s.",
                        row=row.number,
                        section=name,
                    )
                )
            current = sections[name] = []
        elif current is None:
            raise InputError(
                message(
                    "Row %(row)s comes before META, which starts a Pabulib file.", row=row.number
                )
            )
        else:
            current.append(row)
    return {name: sections.get(name, []) for name in SECTIONS}


def _meta(rows: list[Row]) -> dict[str, str]:
    meta: dict[str, str] = {}
    for row in rows:
        field, value = key(row.cells[0]), ";".join(row.trimmed()[1:]).strip()
        if meta.setdefault(field, value) != value and field != "comment":
            raise InputError(
                message(
                    "Row %(row)s gives %(text)s a second value.", row=row.number, text=quote(field)
                )
            )
    for field in "budget", "vote_type":
        if not meta.get(field):
            raise InputError(message("The section META gives no %(field)s.", field=field))
    return meta


def _columns(projects: _Section) -> dict[str, int]:
    columns: dict[str, int] = {}
    for column, project in enumerate(projects.ids("project_id")):
        if (first := columns.setdefault(project, column)) != column:
            rows = series([projects.numbers[first], projects.numbers[column]])
            raise InputError(
                message(
                    "Rows %(rows)s have the same project_id, %(project)s.",
                    rows=rows,
                    project=quote(project),
                )
            )
    return columns


def _names(projects: _Section) -> list[str]:
    """The projects' names. Projects that share a name are told apart by their ids."""
    ids = projects.ids("project_id")
    names = list(map(tidy, projects["name"])) if "name" in projects.headings else ids
    counts = Counter(map(key, names))
    pairs = zip(names, ids, strict=True)
    return numbered([f"{n} ({id_})" if n and counts[key(n)] > 1 else n or id_ for n, id_ in pairs])


def _categories(projects: _Section) -> list[list[str]] | None:
    if projects.headings.count("category") != 1:
        return None
    return [list(filter(None, _parts(tidy(cell)))) for cell in projects["category"]]


def _budget(meta: dict[str, str], projects: _Section) -> Budget:
    costs = zip(projects["cost"], projects.numbers, strict=True)
    funded = None
    if "selected" in projects.headings:
        # Other numbers than 0 and 1 mark special cases, which only a comment explains.
        flags = enumerate(projects["selected"])
        funded = tuple(column for column, flag in flags if flag in ("1", "1.0"))
    return Budget(
        limit=_money(meta["budget"], message("The budget")),
        costs=tuple(_money(cost, message("Row %(row)s: the cost", row=row)) for cost, row in costs),
        currency=meta.get("currency", ""),
        funded=funded,
    )


def _money(text: str, what: str) -> Decimal:
    if not _MONEY.fullmatch(text):
        raise InputError(
            message(
                "%(subject)s is %(text)s, and not an amount such as 1200.50.",
                subject=what,
                text=quote(text),
            )
        )
    return exact_amount(text)


class _Ballots:
    """Turns the votes into fine values, voters x projects."""

    def __init__(self, meta: dict[str, str], columns: dict[str, int], context: Context) -> None:
        self._meta = meta
        self._columns = columns
        self._context = context
        self._type = key(meta["vote_type"])
        if self._type not in VOTE_TYPES:
            raise InputError(
                message(
                    "The vote_type is %(text)s, and not one of %(list)s.",
                    text=quote(self._type),
                    list=", ".join(VOTE_TYPES),
                )
            )

    def values(self, votes: _Section) -> Ints:
        chosen = list(map(self._projects, votes["vote"], votes.numbers))
        points = np.fromiter(self._points(votes, chosen), np.int64)
        rows = np.repeat(np.arange(len(chosen)), list(map(len, chosen)))
        columns = np.fromiter(chain.from_iterable(chosen), np.intp)
        fine = np.full((len(chosen), len(self._columns)), self._unlisted(), np.int64)
        fine[rows, columns] = points
        self._note_rule_breakers(votes, chosen)
        return fine

    def _projects(self, vote: str, number: int) -> list[int]:
        try:
            chosen = list(map(self._columns.__getitem__, _parts(vote)))
        except KeyError as error:
            project = quote(error.args[0])
            raise InputError(
                message(
                    "Row %(row)s votes for %(project)s, which PROJECTS lacks.",
                    row=number,
                    project=project,
                )
            ) from None
        if self._type == "choose-1" and len(chosen) > 1:
            raise InputError(
                counted(
                    len(chosen),
                    "Row %(row)s votes for %(count)s projects, in a choose-1 vote.",
                    row=number,
                    count=len(chosen),
                )
            )
        if self._type != "approval" and len(set(chosen)) < len(chosen):
            [(project, _)] = Counter(_parts(vote)).most_common(1)
            raise InputError(
                message(
                    "Row %(row)s votes for %(project)s twice.", row=number, project=quote(project)
                )
            )
        return chosen

    def _points(self, votes: _Section, chosen: list[list[int]]) -> Iterator[int]:
        if self._type in ("approval", "choose-1"):
            yield from [FINE] * sum(map(len, chosen))
        elif self._type == "ordinal":
            top = self._top_rank(max(map(len, chosen)))
            yield from ((top - rank) * FINE for vote in chosen for rank in range(len(vote)))
        else:
            for cell, vote, row in zip(votes["points"], chosen, votes.numbers, strict=True):
                if len(parts := _parts(cell)) != len(vote):
                    raise InputError(
                        counted(
                            len(parts),
                            "Row %(row)s has %(count)s points for %(number)s projects.",
                            row=row,
                            count=len(parts),
                            number=len(vote),
                        )
                    )
                yield from (_score(part, row) for part in parts)

    def _top_rank(self, longest: int) -> int:
        if (function := self._meta.get("scoring_fn") or "Borda").casefold() != "borda":
            raise InputError(
                message(
                    "The scoring_fn is %(text)s, but only Borda can be read.", text=quote(function)
                )
            )
        top = max(1, min(len(self._columns) - 1, max(longest, self._max_length())))
        self._context.note(
            message(
                "Rankings were read as Borda points: %(number)s for a first choice, one less for "
                "each place after it, and 0 if unranked.",
                number=number(top),
            )
        )
        return top

    def _max_length(self) -> int:
        stated = self._meta.get("max_length")
        return whole(stated, "max_length") if stated else len(self._columns)

    def _unlisted(self) -> int:
        if self._type == "scoring" and (default := self._meta.get("default_score")):
            return _score(default, None)
        return UNRATED

    def _note_rule_breakers(self, votes: _Section, chosen: list[list[int]]) -> None:
        ballots = list(zip(votes.numbers, chosen, strict=True))
        if twice := [row for row, vote in ballots if len(set(vote)) < len(vote)]:
            self._context.note(
                counted(
                    len(twice),
                    "A project approved twice counts once: row %(rows)s.",
                    rows=listing(twice),
                )
            )
        most = self._max_length()
        if long := [row for row, vote in ballots if len(set(vote)) > most]:
            self._context.note(
                counted(
                    len(long),
                    "Votes longer than max_length count in full: row %(rows)s.",
                    rows=listing(long),
                )
            )


def _parts(cell: str) -> list[str]:
    return list(map(str.strip, cell.split(","))) if cell else []


_remembered_value = lru_cache(1024)(fine_value)


def _score(text: str, row: int | None) -> int:
    try:
        return _remembered_value(text)
    except InputError as fault:
        subject = (
            message("Row %(row)s: the score %(text)s", row=row, text=quote(text))
            if row
            else message("The default_score %(text)s", text=quote(text))
        )
        raise InputError(with_fault(subject, fault)) from None


PABULIB = Format(
    name="pabulib",
    label="Pabulib",
    noun="a Pabulib election",
    extensions=("pb",),
    options={"encoding", "separator", "repeats", "miscount"},
    takes=str,
    recognizes=re.compile(r'"?META"?[ ;,\t"]*[\r\n]\s*"?key', re.I).match,
    read=read_pabulib,
)
