"""The checks of a selection, by name. docs/users/rules.md defines them.

`allocation.auditing` works each one out where it applies. The report, the check of an export, the
command's table and the rules' guarantees all read these lists.
"""

from dataclasses import dataclass
from typing import Any, get_args

from allocation.instances.public_goods import Model


@dataclass(frozen=True)
class Check:
    #: Its name in the literature.
    name: str
    #: The attribute of an audit, and the field of a report, that holds the verdict.
    field: str
    #: The models in which it is made. Elsewhere the verdict is None.
    models: tuple[Model, ...] = get_args(Model)

    def verdict(self, audited: object) -> bool | None:
        verdict: bool | None = getattr(audited, self.field)
        return verdict


@dataclass(frozen=True)
class MemberCheck(Check):
    """A check of each member. A `MemberAudit` holds the verdict."""

    #: False if a report leaves the field out, and does not write null, where it does not apply.
    is_always_reported: bool = True

    def is_met(self, audit: Any) -> bool:
        return all(map(self.verdict, audit.members))


@dataclass(frozen=True, kw_only=True)
class GroupCheck(Check):
    """A check of the selection as a whole. An `Audit` and an `Alternative` hold the verdict."""

    #: What the command says of each verdict.
    met: str
    missed: str

    def is_met(self, audit: Any) -> bool:
        return bool(self.verdict(audit))


RRS = MemberCheck("RRS", "meets_rrs")
PROP = MemberCheck("Prop", "meets_prop")
# Under a budget, one good cannot simply take another's place.
PROP1 = MemberCheck("Prop1", "meets_prop1", ("picks", "decisions", "private"))
EF1 = MemberCheck("EF1", "meets_ef1", ("private",), is_always_reported=False)
EJR = GroupCheck(
    "EJR+",
    "meets_ejr",
    ("picks",),
    met="Every group is represented",
    missed="A group is not represented",
)

MEMBER_CHECKS = (RRS, PROP, PROP1, EF1)
GROUP_CHECKS = (EJR,)
