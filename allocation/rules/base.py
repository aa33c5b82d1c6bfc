"""The base classes of the rules. CONTRIBUTING.md shows how to add a rule."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Literal, NamedTuple, Self

from allocation.auditing import Audit, MemberAudit
from allocation.checks import GroupCheck, MemberCheck
from allocation.errors import InputError
from allocation.instances.decisions import Instance
from allocation.instances.public_goods import PublicGoods
from allocation.results import Evidence, Result
from allocation.rules.compare_selections import Score, Scorer
from allocation.rules.needs import Need
from allocation.rules.run import Run
from allocation.search.tree.goal import Goal
from allocation.standing import Standing

Reason = Literal[
    "no_gain", "promise", "share", "group", "served", "turn", "balance", "worst_off", "total"
]
# A search for the best product may overlook one part in a billion of it. While every utility is
# below this limit, one more point for any member changes the product by far more than that.
SAFE_UTILITY = 10**8


class PartOfShare(NamedTuple):
    """A guarantee of less than a whole share. `holds` takes a member's audit and n."""

    name: str
    holds: Callable[[MemberAudit, int], bool]

    def is_met(self, audit: Audit) -> bool:
        return all(self.holds(member, audit.voters) for member in audit.members)


Guarantees = tuple[MemberCheck | GroupCheck | PartOfShare, ...]
HALF_OF_PROP = PartOfShare(
    "Prop n / (2n - 1)", lambda member, n: member.utility * (2 * n - 1) >= member.prop * n
)


class Objection(NamedTuple):
    """A rule's own answer to "Why not?"."""

    reason: Reason | None = None
    evidence: Evidence | None = None


class Rule(ABC):
    """A way to choose a selection. A rule that maximizes something is an `OptimizingRule`."""

    name: str
    #: The name that the pages use.
    title: str
    summary: str
    #: A summary for each kind of poll in which the usual one would not be true.
    summaries: Mapping[str, str] = {}
    #: What a finished search meets, with k >= n and no pins or vetoes.
    guarantees: Guarantees = ()
    #: The rule to suggest where serving a few more members has cost the others a great deal.
    gentler: "Rule | None" = None
    #: What a poll must have for the rule to be used. None means that any poll will do.
    needs: Need | None = None
    #: For a rule that keeps the claims of groups: the same rule without them.
    without_claims: "Rule | None" = None
    #: Whether the rule can count earlier rounds, and the standing after those that it counts.
    remembers = False
    standing: Standing | None = None
    optimizes = is_automatic = False
    #: A slow rule is compared with a result last, so that it gets the time that the others leave.
    is_slow = False

    def worded_for(self, kind: str) -> Self:
        """A copy of the rule whose summary is true for this kind of poll."""
        worded = copy.copy(self)
        worded.summary = self.summaries.get(kind, self.summary)
        return worded

    def suits(self, kind: str) -> bool:
        return self.needs is None or kind in self.needs.kinds

    def after(self, standing: Standing | None) -> Self:
        """A copy of the rule that counts the earlier rounds which left this standing."""
        if standing is None:
            return self
        assert self.remembers
        rule = copy.copy(self)
        rule.standing = standing
        rule.without_claims = self.without_claims and self.without_claims.after(standing)
        return rule

    def resolve(self, instance: Instance) -> "Rule":
        """The rule that is really used on this instance."""
        return self

    def is_compared(self, *, has_shares: bool) -> bool:
        """Whether an explanation shows what this rule would have picked."""
        return True

    def starts_with_turns(self, goods: PublicGoods) -> bool:
        """Whether the first selection lets members take turns before it is filled by totals."""
        return goods.k is not None

    @abstractmethod
    def search(self, run: Run) -> None:
        """Improve the run's selection until it is the rule's answer. The clock may stop this."""

    def gaps(self, run: Run) -> tuple[float | None, int | None]:
        """`Result.gap` and `Result.served_gap` for a search that was stopped."""
        return None, None

    def levels_proved(self, run: Run) -> int | None:
        """`Result.levels_proved` for a search that was stopped."""
        return None

    def scorer(self, instance: Instance) -> Scorer:
        raise InputError(f"The rule {self.name} maximizes nothing, so it ranks no selections.")

    def objection(self, instance: Instance, result: Result, good: int) -> Objection:
        """For a rule that ranks nothing: why its result leaves out this good."""
        return Objection()

    def proves_pareto(self, result: Result) -> bool:
        """Whether the result is known to be Pareto optimal."""
        return self.optimizes and result.optimal


class OptimizingRule(Rule):
    """A rule that proves its selection the best. Its score must rise when any utility does."""

    optimizes = True

    def search(self, run: Run) -> None:
        if run.kernel.has_choice:
            run.prove(self.goal(run))

    @abstractmethod
    def goal(self, run: Run) -> Goal:
        """The objective for the search, starting from the run's selection."""

    @abstractmethod
    def scorer(self, instance: Instance) -> Scorer:
        """The same objective in exact arithmetic, by which any two selections are compared."""

    @abstractmethod
    def reason(self, picked: Score, other: Score) -> Reason:
        """For "Why not?": what the rule holds against a selection with the lower score `other`."""


class ProductRule(OptimizingRule):
    """A rule that maximizes the product of every member's utility + `shift`."""

    shift = 0

    def gaps(self, run: Run) -> tuple[float | None, int | None]:
        return run.product_gaps(self.shift)

    def proves_pareto(self, result: Result) -> bool:
        return result.optimal and max(result.utilities) < SAFE_UTILITY
