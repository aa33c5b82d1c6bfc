"""From the lines of facts to each item's cost, categories and question."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from allocation.errors import InputError
from allocation.formats.names import key, quote, tidy
from allocation.formats.numbers import DecimalMark, decimal_marks
from allocation.formats.options import Choice, ChoiceNeeded
from allocation.formats.reading import Context, Fact
from allocation.formats.tables.facts import Line
from allocation.formats.tables.headings import question_and_item, role
from allocation.formats.tables.pairs import pair_columns
from allocation.formats.tables.table import Column, Table, name_in
from allocation.ratings import Ratings

_CURRENCY = r"[A-Z]{0,2}[$€£¥₹₽₩₺₪]|[A-Z]{3}|zł|Kč|kr|Ft"
_AMOUNT = re.compile(rf"({_CURRENCY})? ?([0-9.,]{{1,30}}(?:[eE]\+?[0-9]{{1,2}})?) ?({_CURRENCY})?")
_GAP_IN_DIGITS = re.compile(r"(?<=\d)[ '\u2019](?=\d{3}(?!\d))")


def with_questions(table: Table, line: Line, context: Context) -> Table:
    """Each answer named "Question [answer]", so that two questions may share one.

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
    """Such as a total after the last answer. Elsewhere "No" would head a column of numbers."""
    return role(name) in ("identifier", "time", "remark", "figure") and key(name) != "no"


def described(
    ratings: Ratings,
    places: Sequence[Sequence[int]],
    lines: Mapping[Fact, Line],
    table: Table,
    context: Context,
) -> Ratings:
    """`places` has each item's column, or its rows."""

    def cells(line: Line) -> list[tuple[str, str]]:
        return [line.only(*each) for each in zip(places, ratings.items, strict=True)]

    if line := lines.get("cost"):
        costs, currency = _costs(cells(line), ratings.items, table, context)
        ratings = replace(ratings, costs=costs, currency=currency or line.unit)
    if line := lines.get("category"):
        texts = [name_in(cell, table.source, table.is_own) for cell, _ in cells(line)]
        ratings = replace(ratings, categories=_categories(texts, table.is_own))
    if "question" in context.facts:
        questions, answers = zip(*map(_question_and_answer, ratings.items), strict=True)
        ratings = replace(ratings, questions=_unified(questions), items=list(answers))
        if len(set(zip(_unified(questions), answers, strict=True))) < len(answers):
            raise InputError("Two items are the same answer to the same question.")
    return ratings


def _costs(
    cells: Sequence[tuple[str, str]], items: Sequence[str], table: Table, context: Context
) -> tuple[list[Decimal], str]:
    numbers, currencies = [], dict[str, str]()
    for (cell, place), item in zip(cells, items, strict=True):
        text = "0" if key(cell) == "free" else _GAP_IN_DIGITS.sub("", tidy(cell))
        if not (found := _AMOUNT.fullmatch(text)) or not decimal_marks(found[2]):
            fault = (
                f"is {quote(tidy(cell))}, and not an amount such as 12.50" if text else "is missing"
            )
            raise InputError(f"{place}: the cost of {quote(item)} {fault}.")
        numbers.append(found[2])
        currencies |= dict.fromkeys(filter(None, [found[1], found[3]]), place)
    if len(currencies) > 1:
        (one, _), (other, place), *_ = currencies.items()
        raise InputError(f"{place}: the cost is in {other}, and another is in {one}.")
    mark = context.options.decimal or _shown_mark(numbers, table, context)
    amounts = (
        _amount(n, place, mark, context) for n, (_, place) in zip(numbers, cells, strict=True)
    )
    return list(amounts), next(iter(currencies), "")


def _shown_mark(numbers: Sequence[str], table: Table, context: Context) -> DecimalMark | None:
    if table.is_own and context.options.separator == "semicolon":
        return "comma"
    if table.is_own or table.source == "xlsx":
        return "point"
    shown = {marks[0] for marks in map(decimal_marks, numbers) if len(marks) == 1}
    return shown.pop() if len(shown) == 1 else None


def _amount(number: str, place: str, mark: DecimalMark | None, context: Context) -> Decimal:
    marks = decimal_marks(number)
    if len(marks) == 1 and context.options.decimal in (None, *marks):
        mark = marks[0]
    elif re.search("[.,]", number) and mark not in marks:
        raise ChoiceNeeded(
            f"{place}: the cost {quote(number)} could be thousands or decimals.",
            Choice("decimal", "point", "1,000 is a thousand and 1.000 is one"),
            Choice("decimal", "comma", "1.000 is a thousand and 1,000 is one"),
        )
    return Decimal(number.replace("." if mark == "comma" else ",", "").replace(",", "."))


def _categories(cells: Sequence[str], is_own: bool) -> list[list[str]]:
    if is_own:
        return [list(filter(None, cell.split("; "))) for cell in cells]
    spellings: dict[str, str] = {}
    parts = (filter(None, map(tidy, re.split("[,;]", cell))) for cell in cells)
    return [[spellings.setdefault(key(name), name) for name in names] for names in parts]


def _unified(names: Sequence[str]) -> list[str]:
    spellings: dict[str, str] = {}
    return [spellings.setdefault(key(name), name) for name in names]


def _question_and_answer(name: str) -> tuple[str, str]:
    question, answer = question_and_item(name) or map(str.strip, name.partition(": ")[::2])
    if not question or not answer:
        raise InputError(
            f"{quote(name)} answers no question. Name it as in 'Where: Rome' or 'Where [Rome]', "
            "or add a row or a column that starts with Question."
        )
    return question, answer
