"""Changing a poll's settings after it was created."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from allocation.rules import RULES


def rule_problems(rule: str) -> Iterator[str]:
    if rule not in RULES:
        yield _("Choose one of: %(choices)s.") % {"choices": ", ".join(RULES)}
