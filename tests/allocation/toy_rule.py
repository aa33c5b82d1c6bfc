"""A rule that only tests register. It needs a budget, gives evidence, and answers "Why not?"."""

from dataclasses import dataclass, replace

import numpy as np

from allocation.instances.feasible import FREE
from allocation.instances.names import in_units
from allocation.rules import RULES
from allocation.rules.base import Objection, Rule
from allocation.rules.needs import BUDGET


@dataclass(frozen=True)
class Receipts:
    #: The good that each buyer bought and its cost, by the buyer's row.
    bought: dict[int, tuple[int, int]]
    left: int

    def overall(self, ratings):
        return {"left": in_units(self.left, ratings.money_unit)}

    def by_member(self, ratings):
        return {
            row: {"bought": ratings.items[good], "paid": in_units(cost, ratings.money_unit)}
            for row, (good, cost) in self.bought.items()
        }


class ShoppingRule(Rule):
    name, title = "shopping", "Shopping"
    summary = "Each member in turn buys the best item that the rest of the budget allows."
    needs = BUDGET

    def search(self, run):
        goods, taken, bought = run.goods, run.taken.copy(), {}
        for row, values in enumerate(goods.values):
            offers = values * (goods.feasible.addable(taken) & (goods.state == FREE))
            if offers.any():
                taken[good := offers.argmax()] = True
                bought[row] = run.order[good], int(goods.costs[good])
        run.start = tuple(np.flatnonzero(taken).tolist())
        run.evidence = Receipts(bought, goods.budget - int(goods.costs[taken].sum()))

    def objection(self, instance, result, good):
        left = result.evidence.left - int(instance.costs[good])
        return Objection(
            "too_dear" if left < 0 else "no_buyer", replace(result.evidence, left=left)
        )


SHOPPING = ShoppingRule()


def register(monkeypatch):
    monkeypatch.setitem(RULES, SHOPPING.name, SHOPPING)
