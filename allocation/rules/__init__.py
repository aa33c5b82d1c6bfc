"""The list of rules, which the library, the command, the API and the forms all read."""

from allocation.errors import InputError
from allocation.instances.decisions import Instance
from allocation.rules.auto import AUTO
from allocation.rules.base import Rule
from allocation.rules.greedy import GREEDY
from allocation.rules.leximin import LEXIMIN
from allocation.rules.leximin_raw import LEXIMIN_RAW
from allocation.rules.nash import NASH
from allocation.rules.nash_rrs import NASH_RRS
from allocation.rules.nash_smooth import NASH_SMOOTH
from allocation.rules.popular import POPULAR

RULES: dict[str, Rule] = {
    rule.name: rule
    for rule in (AUTO, NASH_RRS, NASH, NASH_SMOOTH, LEXIMIN, LEXIMIN_RAW, POPULAR, GREEDY)
}
DEFAULT_RULE = AUTO.name


def rule_for(instance: Instance, name: str) -> str:
    """The name of the rule that `name` stands for on this instance, which is never `auto`."""
    if not isinstance(name, str) or name not in RULES:
        raise InputError(f"There is no rule {name!r}. The rules are {', '.join(RULES)}.")
    return RULES[name].resolve(instance).name


def rules_for(kind: str) -> dict[str, Rule]:
    """The rules, each with the summary that is true for this kind of poll."""
    return {name: rule.worded_for(kind) for name, rule in RULES.items()}
