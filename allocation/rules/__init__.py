"""The list of rules, which the library, the command, the API and the forms all read."""

from allocation.errors import InputError, shown
from allocation.instances.decisions import Instance
from allocation.results import Result
from allocation.rules.auto import AUTO
from allocation.rules.base import Rule
from allocation.rules.greedy import GREEDY
from allocation.rules.leximin import LEXIMIN
from allocation.rules.leximin_raw import LEXIMIN_RAW
from allocation.rules.nash import NASH
from allocation.rules.nash_ejr import NASH_EJR
from allocation.rules.nash_rrs import NASH_RRS
from allocation.rules.nash_smooth import NASH_SMOOTH
from allocation.rules.popular import POPULAR

RULES: dict[str, Rule] = {
    rule.name: rule
    for rule in (NASH_EJR, AUTO, NASH_RRS, NASH, NASH_SMOOTH, LEXIMIN, LEXIMIN_RAW, POPULAR, GREEDY)
}
DEFAULT_RULE = AUTO.name


def rule_for(instance: Instance, name: str) -> str:
    """The name of the rule that `name` stands for on this instance, which is never `auto`."""
    if not isinstance(name, str) or name not in RULES:
        raise InputError(f"There is no rule {shown(name)}. The rules are {', '.join(RULES)}.")
    if (need := RULES[name].needs) and instance.model not in need.kinds:
        others = ", ".join(rules_for(instance.model))
        raise InputError(f"The rule {name} needs {need.what}. The rules here are {others}.")
    return RULES[name].resolve(instance).name


def rule_of(instance: Instance, result: Result) -> Rule:
    """The rule that gave a result, together with any earlier rounds that it counted."""
    return RULES[rule_for(instance, result.rule)].after(result.standing)


def rules_for(kind: str) -> dict[str, Rule]:
    """The rules that suit this kind of poll, each with the summary that is true there."""
    return {name: rule.worded_for(kind) for name, rule in RULES.items() if rule.suits(kind)}
