"""The rows or columns of a table that give each item's cost, categories or question."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import reduce

from allocation.errors import InputError
from allocation.formats.common.names import (
    CORNER,
    OWN_CATEGORIES,
    OWN_COSTS,
    first_spellings,
    key,
    quote,
    tidy,
)
from allocation.formats.common.numbers import (
    DecimalMark,
    certain_amount,
    decimal_marks,
    gapless,
    split_amount,
)
from allocation.formats.common.options import DECIMAL_CHOICES, ChoiceNeeded
from allocation.formats.common.types import Context, Fact
from allocation.formats.tables.cells import SAMPLE_ROWS, Row, letters, place
from allocation.formats.tables.choices import keep_row
from allocation.formats.tables.keywords import question_and_item, role
from allocation.formats.tables.long_form import pair_columns
from allocation.formats.tables.table import Column, Table, name_in
from allocation.messages import counted, gettext_noop, joined, message, series
from allocation.ratings import Ratings

OWN: dict[str, Fact] = {OWN_COSTS: "cost", OWN_CATEGORIES: "category"}
# As in "Cost", "Prices:" and "Price (EUR)".
_AFTER = r"( ?[(\[](?P<unit>[^()\[\]]{1,12})[)\]])?:?"
_LABELS: dict[Fact, re.Pattern[str]] = {
    "cost": re.compile(
        rf"(costs?|prices?|kosten|preis|prix|coût|precio|costo|coste"
        rf"|koszt|cena|费用|价格|التكلفة|السعر){_AFTER}",
        re.I,
    ),
    "category": re.compile(
        rf"(categor(y|ies)|genres?|kategorie|catégorie|categoría|kategoria|类别|分类|الفئة){_AFTER}",
        re.I,
    ),
    "question": re.compile(
        rf"(questions?|issues?|frage|pregunta|pytanie|问题|السؤال){_AFTER}", re.I
    ),
}
_FOUND: dict[Fact, str] = {
    "cost": gettext_noop("the cost in %(line)s"),
    "category": gettext_noop("the category in %(line)s"),
    "question": gettext_noop("the question in %(line)s"),
}
_TWICE: dict[Fact, str] = {
    "cost": gettext_noop("Both %(first)s and %(second)s could give the cost. Ignore one."),
    "category": gettext_noop("Both %(first)s and %(second)s could give the category. Ignore one."),
    "question": gettext_noop("Both %(first)s and %(second)s could give the question. Ignore one."),
}
_CURRENCY = re.compile(r"[A-Z]{0,2}[$€£¥₹₽₩₺₪]|[A-Z]{3}|zł|Kč|kr|Ft")
_DIGITS = re.compile(r"[0-9.,]{1,30}([eE].*)?")


@dataclass(frozen=True)
class Line:
    """A row or a column that gives one fact about each item."""

    is_row: bool
    #: The row's number, or the column's index.
    number: int
    #: The filled cells, by column index in a row and by row number in a column.
    cells: Mapping[int, str]
    #: What stands in brackets after its label.
    unit: str = ""

    def __str__(self) -> str:
        return (
            message("row %(row)s", row=self.number)
            if self.is_row
            else message("column %(column)s", column=letters(self.number))
        )

    def place(self, at: int) -> str:
        return place(self.number, at) if self.is_row else place(at, self.number)

    def only(self, places: Sequence[int], item: str) -> tuple[str, str]:
        """What this line says of the item that stands in these places, and in which cell."""
        filled = [at for at in places if at in self.cells] or places[:1]
        first = self.cells.get(filled[0], "")
        for at in filled[1:]:
            if key(self.cells[at]) != key(first):
                raise InputError(
                    message(
                        "%(cell)s has %(text)s for %(item)s, but row %(row)s has %(other_text)s.",
                        cell=self.place(at),
                        text=quote(self.cells[at]),
                        item=quote(item),
                        row=filled[0],
                        other_text=quote(first),
                    )
                )
        return first, self.place(filled[0])


def take_lines(rows: list[Row], context: Context) -> tuple[list[Row], dict[Fact, Line]]:
    """The rows without the facts, which would otherwise be taken for ratings or for headings."""
    lines: dict[Fact, Line] = {}
    if rows and rows[0].cells[0] == CORNER:
        own = [row for row in rows[1 : 1 + len(OWN)] if row.cells[0] in OWN]
        lines = {OWN[row.cells[0]]: Line(True, row.number, _filled(row, 0)) for row in own}
    for fact in context.facts:
        if fact not in lines and (line := _find(rows, fact, context)):
            lines[fact] = line
    if len({line.is_row for line in lines.values()}) > 1:
        found = reduce(
            lambda *two: series(two),
            (message(_FOUND[fact], line=line) for fact, line in lines.items()),
        )
        raise InputError(
            message("The table has %(lines)s. Put both in rows, or both in columns.", lines=found)
        )
    for line in lines.values():
        if line.is_row:
            rows = [row for row in rows if row.number != line.number]
        else:
            blanked = (_without(row, line.number) for row in rows)
            rows = [row for row in blanked if row.trimmed()]
    return _without_categories(rows, context), lines


def _without_categories(rows: list[Row], context: Context) -> list[Row]:
    """Drop a row of categories that was not asked for. Costs are dropped later, with totals."""
    positions = range(len(rows))
    for position in (*positions[:SAMPLE_ROWS], *positions[-SAMPLE_ROWS:]):
        row = rows[position]
        label, at = row.cells[0].strip(), str(row.number)
        if (
            _LABELS["category"].fullmatch(label)
            and rows[0].cells[0] != CORNER
            and at not in (*context.options.keep, *context.options.ignore)
            and not _is_top(rows, position)
        ):
            named = joined(at, " (", quote(label), ")")
            context.note(
                counted(1, "Left out as nobody's ratings: row %(rows)s.", rows=named), keep_row(at)
            )
            return [other for other in rows if other is not row]
    return rows


def _find(rows: list[Row], fact: Fact, context: Context) -> Line | None:
    """Find a fact's line: a row if its label is first or among the members, or else a column."""
    skipped = {each.upper() for each in (*context.options.ignore, *context.options.keep)}
    found: list[Line] = []
    for position, row in enumerate(rows):
        start = next((j for j, cell in enumerate(row.cells) if cell.strip()), 0)
        cells = row.cells if position < SAMPLE_ROWS else row.cells[: start + 1]
        for j, cell in enumerate(cells):
            if not (label := _LABELS[fact].fullmatch(tidy(cell))):
                continue
            is_row = not _is_header(rows, position) if j == start else _names_members(rows, j)
            if (str(row.number) if is_row else letters(j)) not in skipped:
                below = {r.number: r.cell(j) for r in rows[position + 1 :] if r.cell(j).strip()}
                number, filled = (row.number, _filled(row, j)) if is_row else (j, below)
                found.append(Line(is_row, number, filled, label["unit"] or ""))
        if found and not found[0].is_row:
            break
    if len(found) > 1:
        raise InputError(message(_TWICE[fact], first=found[0], second=found[1]))
    return found[0] if found else None


def _names_members(rows: Sequence[Row], column: int) -> bool:
    """Whether one of the top two cells of this column is a heading such as Name."""
    cells = [row.cell(column) for row in rows[:SAMPLE_ROWS] if row.cell(column).strip()]
    return any(role(cell) == "member" for cell in cells[:2])


def _is_top(rows: Sequence[Row], position: int) -> bool:
    """Whether only titles lie above this row."""
    return all(len(rows[above].trimmed()) < 2 for above in range(position))


def _is_header(rows: Sequence[Row], position: int) -> bool:
    """Whether a row is headings, like "Category, Book, Ana", and not categories above "Name"."""
    if not _is_top(rows, position) or position + 1 == len(rows):
        return False
    cells = rows[position].cells
    below = rows[position + 1].cell(next(j for j, cell in enumerate(cells) if cell.strip())).strip()
    has_names = any(role(cell) in ("item", "member") or key(cell) == "answer" for cell in cells)
    return has_names and bool(below) and role(below) != "member"


def _filled(row: Row, label: int) -> dict[int, str]:
    return {j: cell for j, cell in enumerate(row.cells) if j != label and cell.strip()}


def _without(row: Row, column: int) -> Row:
    return Row(row.number, ["" if j == column else cell for j, cell in enumerate(row.cells)])


def with_questions(table: Table, line: Line, context: Context) -> Table:
    """The table with answers renamed "Question [answer]", so that two questions may share one.

    An empty cell continues the question before it, as a merged cell does.
    """

    def asked(names: Sequence[str], places: Sequence[int]) -> list[str]:
        question, full = "", []
        for name, at in zip(names, places, strict=True):
            question = tidy(line.cells.get(at, question)).replace(" [", " (").replace("]", ")")
            is_answer = name.strip() and (at in line.cells or not _is_extra(name))
            full.append(f"{question} [{tidy(name)}]" if question and is_answer else name)
        return full

    names, changed = table.column(context.options.names), dict[str, Column]()
    if line.is_row:
        answers = [column for column in table.columns if column is not names]
        full = asked([c.heading for c in answers], [c.index for c in answers])
        changed = {c.letter: replace(c, heading=h) for c, h in zip(answers, full, strict=True)}
    else:
        if context.options.layout == "one-rating-a-row":
            found = pair_columns(table, context)
            names = table.column(found[1].letter) if found else None
        if names:
            changed = {names.letter: replace(names, cells=asked(names.cells, table.rows))}
    return replace(table, columns=[changed.get(c.letter, c) for c in table.columns])


def _is_extra(name: str) -> bool:
    """Whether a heading is no answer, such as "Total". Here "No" is an answer, not a number."""
    return role(name) in ("identifier", "time", "remark", "figure") and key(name) != "no"


def described(
    ratings: Ratings,
    places: Sequence[Sequence[int]],
    lines: Mapping[Fact, Line],
    table: Table,
    context: Context,
) -> Ratings:
    """The ratings with the facts in `lines` added. `places` has each item's column, or its rows."""

    def cells(line: Line) -> list[tuple[str, str]]:
        return [line.only(*each) for each in zip(places, ratings.items, strict=True)]

    if line := lines.get("cost"):
        costs, currency = _costs(cells(line), ratings.items, table, context)
        ratings = replace(ratings, costs=costs, currency=currency or line.unit)
    if line := lines.get("category"):
        texts = [name_in(cell, table.is_text, table.is_own) for cell, _ in cells(line)]
        ratings = replace(ratings, categories=_categories(texts, table.is_own))
    if "question" in context.facts:
        questions, answers = zip(*map(_question_and_answer, ratings.items), strict=True)
        unified = list(map(first_spellings(key), questions))
        ratings = replace(ratings, questions=unified, items=list(answers))
        if len(set(zip(unified, answers, strict=True))) < len(answers):
            raise InputError(message("Two items are the same answer to the same question."))
    return ratings


def _costs(
    cells: Sequence[tuple[str, str]], items: Sequence[str], table: Table, context: Context
) -> tuple[list[Decimal], str]:
    numbers, currencies = [], dict[str, str]()
    for (cell, where), item in zip(cells, items, strict=True):
        text = "0" if key(cell) == "free" else tidy(cell)
        written, signs = split_amount(text)
        if not _DIGITS.fullmatch(gapless(written)) or not all(map(_CURRENCY.fullmatch, signs)):
            if not text:
                raise InputError(
                    message(
                        "%(cell)s: the cost of %(item)s is missing.", cell=where, item=quote(item)
                    )
                )
            raise InputError(
                message(
                    "%(cell)s: the cost of %(item)s is %(text)s, and not an amount such as 12.50.",
                    cell=where,
                    item=quote(item),
                    text=quote(text),
                )
            )
        numbers.append(gapless(written))
        currencies |= dict.fromkeys(signs, where)
    if len(currencies) > 1:
        (one, _), (other, where), *_ = currencies.items()
        raise InputError(
            message(
                "%(cell)s: the cost is in %(other)s, and another is in %(one)s.",
                cell=where,
                other=other,
                one=one,
            )
        )
    mark = context.options.decimal or _shown_mark(numbers, table, context)
    amounts = [_amount(n, at, mark, context) for n, (_, at) in zip(numbers, cells, strict=True)]
    return amounts, next(iter(currencies), "")


def _shown_mark(numbers: Sequence[str], table: Table, context: Context) -> DecimalMark | None:
    if table.is_own and context.options.separator == "semicolon":
        return "comma"
    if table.is_own or not table.is_text:
        return "point"
    shown = {marks[0] for marks in map(decimal_marks, numbers) if len(marks) == 1}
    return shown.pop() if len(shown) == 1 else None


def _amount(number: str, place: str, mark: DecimalMark | None, context: Context) -> Decimal:
    amount = certain_amount(number, mark)
    if amount is None or context.options.decimal not in (None, *decimal_marks(number)):
        fault = message(
            "%(cell)s: the cost %(text)s could be thousands or decimals.",
            cell=place,
            text=quote(number),
        )
        raise ChoiceNeeded(fault, *DECIMAL_CHOICES)
    return amount


def _categories(cells: Sequence[str], is_own: bool) -> list[list[str]]:
    if is_own:
        return [list(filter(None, cell.split("; "))) for cell in cells]
    unified = first_spellings(key)
    parts = (filter(None, map(tidy, re.split("[,;]", cell))) for cell in cells)
    return [list(map(unified, names)) for names in parts]


def _question_and_answer(name: str) -> tuple[str, str]:
    question, answer = question_and_item(name) or map(str.strip, name.partition(": ")[::2])
    if not question or not answer:
        raise InputError(
            message(
                "%(text)s answers no question. Name it as in 'Where: Rome' or 'Where [Rome]', or "
                "add a row or a column that starts with Question.",
                text=quote(name),
            )
        )
    return question, answer
