"""What was checked on the picks for the whole group. A count of None is some, but is not told."""

from fairvote.polls.presenters.result import Outcome

from .choosing import Passage, every, first


def checks(outcome: Outcome) -> list[Passage]:
    found = [_waits(outcome), _groups(outcome), _core(outcome), _shares(outcome), _waste(outcome)]
    return [passage for passage in found if passage] if outcome.is_contested else []


def _waits(outcome: Outcome) -> Passage | None:
    if not (history := outcome.report.get("history")):
        return None
    if history["overdue"] == 0:
        return Passage(["no_long_wait"], "met", "waits")
    names = first(long_waits=history["overdue"], some_long_wait=True)
    return Passage([*names, "long_wait_explained"], "missed", "waits")


def _groups(outcome: Outcome) -> Passage | None:
    report = outcome.report
    if not report["meets_ejr"]:
        return Passage(["group_unrepresented"], "missed") if report["unrepresented"] else None
    names = first(all_represented=report["turns"], large_groups_represented=True)
    return Passage(names + every(larger_groups_get_more=report["k"] != 1), "met")


def _core(outcome: Outcome) -> Passage | None:
    if not (core := outcome.report["core"]):
        return None
    if core["stable"] is not False:
        return Passage(["in_core"], "met") if core["stable"] else Passage(["core_unknown"], "open")
    names = first(blocked_by_several=core["members"], blocked_by_some=True)
    names += first(blocked_with_items=core["items"], blocked_with_a_list=True)
    return Passage(names + every(blocking_names=outcome.blocking_names), "missed")


def _shares(outcome: Outcome) -> Passage | None:
    if outcome.kind.has_owners:
        short = outcome.report["counts"]["envious"]
        names = first(no_envy=short == 0, envy_of_several=short, envy_of_some=True)
    elif outcome.has_turns:
        short = outcome.report["counts"]["below_rrs"]
        names = first(shares_met=short == 0, shares_missed=short, some_share_missed=True)
        names.append("shares_compare_totals")
    else:
        return None
    return Passage(names, "met" if short == 0 else "missed")


def _waste(outcome: Outcome) -> Passage | None:
    if not outcome.report["pareto_optimal"]:
        return None
    is_restricted = outcome.is_restricted
    return Passage(
        ["no_waste_with_pins", "allowed_lists"] if is_restricted else ["no_waste"], "met"
    )
