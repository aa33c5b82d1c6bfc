"""Decisions: several questions, each of which gets one of its answers."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy

from allocation.ratings import Ratings
from fairvote.languages.typed_text import COLONS, QUESTION_MARKS, without_colon
from fairvote.languages.wording import storable_gettext as _
from fairvote.polls.item_draft import ItemDraft
from fairvote.polls.pasted_items import read_item, split_lines
from fairvote.polls.validation import name_problems

from .base import Kind, Shown

ENDS_A_QUESTION = (*QUESTION_MARKS, *COLONS)


class Decisions(Kind):
    name, label = "decisions", gettext_lazy("Settle several questions")
    purpose = gettext_lazy("Where, when and what to eat: one answer each.")
    title_example = gettext_lazy("Our weekend away")
    items_label = gettext_lazy("Questions and their answers")
    items_help = gettext_lazy("End each question with “?”, and list its answers under it.")
    items_example = gettext_lazy("Where?\nCoast\nHills\nWhen?\nMay\nJune")
    full_line = gettext_lazy("Coast | Two hours by train | https://example.org/coast")
    items_title = gettext_lazy("Questions and answers")
    item_field, facts = "question", ("question",)
    repeats_items, has_loose_items = True, False
    close_label = gettext_lazy("Close the poll and decide")

    def read_items(self, text: str, currency: str = "") -> list[ItemDraft]:
        return _answers(split_lines(text))

    def describe(self, items: list[ItemDraft], file: Ratings) -> list[ItemDraft]:
        pairs = zip(items, file.questions or [""] * len(items), strict=True)
        return [replace(item, question=question) for item, question in pairs]

    def _field_problems(self, item: ItemDraft, named: dict[str, str]) -> Iterable[str]:
        missing = _("“%(name)s” needs a question to answer.") % named
        return name_problems([item.question]) if item.question else [missing]

    def questions(self, items: Sequence[Any]) -> list[str]:
        return list(dict.fromkeys(item["question"] for item in items if item.get("question")))

    def ideal_list(self, ranked: list[Shown], picks: int) -> list[Shown]:
        best = {item.question: item for item in reversed(ranked)}  # The first answer to each wins.
        return [item for item in ranked if best[item.question] is item]

    def turns(self, voters: int, items: int, picks: int) -> range:
        return range(voters, items + 1, voters)


def _answers(rows: list[list[str]]) -> list[ItemDraft]:
    questions: list[tuple[str, list[list[str]]]] = []
    for cells in rows:
        if cells[0].endswith(ENDS_A_QUESTION) and not any(cells[1:]):
            questions.append((without_colon(cells[0]), []))
        elif questions:
            questions[-1][1].append(cells)
        else:
            message = _("Put a question above “%(name)s”, on a line that ends with “?” or “:”.")
            raise ValidationError(message % {"name": Truncator(cells[0]).chars(40)})
    items: list[ItemDraft] = []
    for question, answers in questions:
        if not answers:
            message = _("“%(name)s” has no answers. List them under it, one on each line.")
            raise ValidationError(message % {"name": Truncator(question).chars(40)})
        items += (replace(read_item(cells), question=question) for cells in answers)
    return items


DECISIONS = Decisions()
