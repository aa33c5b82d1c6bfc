"""The rules, described in words that hold for each kind of poll."""

from dataclasses import replace

from django.utils.translation import gettext_noop

from allocation.rules import RULES, Rule

from .kinds import Kind

_AGAINST_THE_BEST = gettext_noop(
    "Does the most for whoever is worst off, then for the next, "
    "each measured against the most that they could get (leximin)."
)
_IN_TURNS = gettext_noop(
    "Members choose in turn, each taking the best that is still open to them. "
    "Quick, but a better list may exist."
)
_SUMMARIES: dict[str, dict[str, str]] = {
    Kind.BUDGET: {
        "auto": gettext_noop(
            "Balanced with fair shares where an equal part of the budget would buy everyone "
            "something, and gently balanced otherwise."
        ),
        "nash-rrs": gettext_noop(
            "The best balance (Nash welfare) among the lists that give each member "
            "at least what their equal part of the budget would buy."
        ),
        "leximin": _AGAINST_THE_BEST,
        "popular": gettext_noop(
            "The highest total of ratings that the budget can buy. "
            "It can leave a minority with nothing."
        ),
        "greedy": gettext_noop(
            "Each member spends an equal part of the budget, and the rest is spent one item at a "
            "time. Quick, but a better list may exist."
        ),
    },
    Kind.QUOTAS: {
        "popular": gettext_noop(
            "The highest total of ratings that the limits allow. "
            "It can leave a minority with nothing."
        ),
        "greedy": gettext_noop(
            "Gives each member their own favorites as far as the limits allow, then fills the "
            "list. Quick, but a better list may exist."
        ),
    },
    Kind.DECISIONS: {
        "auto": gettext_noop(
            "Balanced with fair shares where taking turns at the questions would give everyone "
            "something, and gently balanced otherwise."
        ),
        "leximin": _AGAINST_THE_BEST,
        "popular": gettext_noop(
            "Each question gets the answer with the highest total, as in separate polls. "
            "A minority can lose every one."
        ),
        "greedy": _IN_TURNS,
    },
    Kind.PRIVATE: {
        "auto": gettext_noop("Balanced, whose best list keeps any envy down to one item."),
        "nash-smooth": gettext_noop("Nash welfare with everyone starting at one point."),
        "leximin": _AGAINST_THE_BEST,
        "popular": gettext_noop(
            "Each item goes to whoever rated it highest. One person can get them all."
        ),
        "greedy": _IN_TURNS,
    },
}


def rules_for(kind: str) -> dict[str, Rule]:
    own = _SUMMARIES.get(kind, {})
    return {name: replace(r, summary=own.get(name, r.summary)) for name, r in RULES.items()}
