"""What a rule can need of a poll, with the words in which any other poll is refused."""

from typing import NamedTuple

from allocation.messages import gettext_noop


class Need(NamedTuple):
    #: Ends the library's sentence "The rule ... needs".
    what: str
    #: The kinds of poll that have it. The first is also the name of their model.
    kinds: tuple[str, ...]
    #: What the site says, as a whole sentence so that it can be translated.
    refusal: str


NUMBER_OF_PICKS = Need(
    "a number of picks",
    ("picks", "quotas"),
    gettext_noop("The rule “%(rule)s” needs a number of picks, and this kind of poll has none."),
)
BUDGET = Need(
    "a budget",
    ("budget",),
    gettext_noop("The rule “%(rule)s” needs a budget, and this kind of poll has none."),
)
