"""The selection that a search starts from: members take turns, and totals fill the rest."""

import numpy as np

from allocation.arrays import Floats, Ints, Mask, blocks
from allocation.clock import Clock
from allocation.instances.feasible import FREE, IN, OUT, ExactlyK
from allocation.instances.public_goods import PublicGoods
from allocation.shares import best_bundles, good_totals


def take_turns(instance: PublicGoods, clock: Clock, places: Ints | None, most_turns: int) -> Mask:
    """The pins, and the goods that members take. If pins leave too little room, some miss out."""
    picks, voters = instance.state == IN, np.flatnonzero(instance.favorites)
    voters = voters if places is None else voters[places[voters].argsort()]
    if instance.k is None:
        wanted = best_bundles(instance, instance.voters, clock, unfinished=[])[1] & (
            instance.state == FREE
        )
        states = np.where(wanted | picks, instance.state, np.int8(OUT))[None]
        return instance.feasible.rounded(np.zeros(states.shape), states)[0]
    if not isinstance(instance.feasible, ExactlyK):
        return _turns_within_quotas(instance, voters, most_turns)
    if instance.turns:
        # Among equal values a pin comes first, since it takes no room.
        bonus = picks.astype(np.int32)
        bonus[list(instance.exclude)] = np.iinfo(np.int32).min
        parts = [
            _best_goods(2 * instance.values[voters[rows]] + bonus, instance.turns)
            for rows in blocks(len(voters), len(picks))
        ]
        turns = np.concatenate(parts, axis=1).ravel()
        taken = list(dict.fromkeys([*instance.include, *turns[turns >= 0].tolist()]))
        picks[taken[: instance.k]] = True
    return picks


def fill_by_total(instance: PublicGoods, picks: Mask) -> tuple[int, ...]:
    """Complete a selection with the goods of the highest total value, for their cost if any."""
    totals, feasible = good_totals(instance), instance.feasible
    worth = totals if instance.k else totals / feasible.sizes
    # Rank the goods instead of using their totals, so that ties go to the earlier good.
    priorities: Floats = np.empty(len(picks))
    priorities[np.argsort(-worth, kind="stable")] = np.arange(len(picks), 0, -1)
    filled = feasible.rounded((priorities + picks * len(picks))[None], instance.state[None])
    # Overlapping quotas can leave a greedy choice incomplete. The witness is always feasible.
    return tuple(np.flatnonzero(filled[0] if len(filled) else instance.witness).tolist())


def _best_goods(ranks: Ints, turns: int) -> Ints:
    """Turns x rows: each row's best columns in order, or -1 for one of no value."""
    goods, rows = np.empty((turns, len(ranks)), np.int64), np.arange(len(ranks))
    for turn in range(turns):
        best = ranks.argmax(axis=1)
        goods[turn] = np.where(ranks[rows, best] > 1, best, -1)
        ranks[rows, best] = 0
    return goods


def _turns_within_quotas(instance: PublicGoods, voters: Ints, turns: int) -> Mask:
    """Each member in turn takes the best good for which there is still room."""
    picks, allowed = instance.state == IN, instance.state != OUT
    members = voters.tolist() if turns else []
    addable = instance.feasible.addable(picks) & allowed
    for _ in range(turns):
        waiting, members = members, []
        for member in waiting:
            if not addable.any():
                return picks
            values = instance.values[member] * addable
            if values.any():
                picks[values.argmax()] = True
                addable = instance.feasible.addable(picks) & allowed
                members.append(member)
    return picks
