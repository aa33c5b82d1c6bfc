"""The table of rules, which forms, the API and the command all read."""

from dataclasses import dataclass

from allocation.errors import InputError
from allocation.instances.decisions import Instance, PrivateGoods
from allocation.shares import all_have_shares


def gettext_noop(text: str) -> str:
    """Mark text for translation without importing Django."""
    return text


@dataclass(frozen=True)
class Rule:
    name: str
    title: str
    summary: str


RULES = {
    rule.name: rule
    for rule in (
        Rule(
            "auto",
            gettext_noop("Automatic"),
            gettext_noop(
                "Balanced with fair shares where there are enough picks to go round, "
                "and gently balanced otherwise."
            ),
        ),
        Rule(
            "nash-rrs",
            gettext_noop("Balanced, with fair shares"),
            gettext_noop(
                "The best balance (Nash welfare) among the lists that give each member "
                "at least what taking turns would."
            ),
        ),
        Rule(
            "nash",
            gettext_noop("Balanced"),
            gettext_noop(
                "Gives something to as many members as possible, "
                "then makes the product of their points as high as it can be (Nash welfare)."
            ),
        ),
        Rule(
            "nash-smooth",
            gettext_noop("Gently balanced"),
            gettext_noop(
                "Nash welfare with everyone starting at one point, "
                "so that one member cannot force an item on a large group."
            ),
        ),
        Rule(
            "leximin",
            gettext_noop("Worst off first"),
            gettext_noop(
                "Does the most for whoever is worst off, then for the next, "
                "each measured against their own favorites (leximin)."
            ),
        ),
        Rule(
            "leximin-raw",
            gettext_noop("Fewest points first"),
            gettext_noop(
                "Does the most for whoever has the fewest points, then for the next, "
                "taking all ratings at face value."
            ),
        ),
        Rule(
            "popular",
            gettext_noop("Most popular"),
            gettext_noop(
                "The items with the highest totals, as in an ordinary poll. "
                "It can leave a minority with nothing."
            ),
        ),
        Rule(
            "greedy",
            gettext_noop("Taking turns"),
            gettext_noop(
                "Members choose in turn, if there is enough to go round. The rest is filled "
                "one item at a time. Quick, but a better list may exist."
            ),
        ),
    )
}

DEFAULT_RULE = "auto"


def rule_for(instance: Instance, name: str) -> str:
    """The rule that `name` stands for on this instance, which is never `auto`."""
    if not isinstance(name, str) or name not in RULES:
        raise InputError(f"There is no rule {name!r}. The rules are {', '.join(RULES)}.")
    if name != "auto":
        return name
    if isinstance(instance, PrivateGoods):
        return "nash"
    return "nash-rrs" if all_have_shares(instance) else "nash-smooth"
