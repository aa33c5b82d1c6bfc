"""A club of five and three plays eight rounds, and each sentence is held against what happens."""

import re
from fractions import Fraction

import pytest

from fairvote.polls import operations as do
from tests.polls.helpers import member_named, member_url
from tests.polls.results import section

SIDES = {"Thriller": ["Ana", "Ben", "Cy", "Dee", "Eli"], "Poetry": ["Pam", "Quin", "Ray"]}
OTHER = {"Thriller": "Poetry", "Poetry": "Thriller"}


def times(wins, side):
    return f"{float(round(Fraction(1 + 2 * wins[OTHER[side]], 1 + 2 * wins[side]), 1)):g}"


def check_ballot(said, wins, side):
    lead = wins[side] - wins[OTHER[side]]
    if not any(wins.values()):
        assert said == ""
    elif lead < 0:
        assert said.startswith("Your ratings count for more this round.")
        assert f"up to {times(wins, side)} times their say" in said
    else:
        assert ("count for less this round" if lead else "the same say this round") in said


def check_result(page, wins, side, winner, is_tie):
    """`wins` includes this round. Returns within how many rounds a loved pick is called certain."""
    card, summary = section(page, "card"), section(page, "summary")
    assert summary.startswith(f"{len(SIDES[winner])} of 8 people get something that they love")
    assert ("You get something that you love" in card) == (side == winner)
    lots = section(page, "lots")
    assert ("Thriller" in lots and "Poetry" in lots) == is_tie
    assert bool(re.search("Without the earlier rounds, “Thriller", summary)) == (winner == "Poetry")
    was_a_turn = winner == "Poetry" and not is_tie
    assert ("It was your turn." in card) == (was_a_turn and side == winner)
    assert ("It was other people's turn." in card) == (was_a_turn and side != winner)
    lead = wins[side] - wins[OTHER[side]]
    if side == winner:
        assert ("will have more say than you" in card) == (lead > 0)
        return None
    more = f"you will have up to {times(wins, side)} times the say"
    assert (more if lead < 0 else "more say than you" if lead else "the same say") in card
    return int(re.search(r"certain within (\d+) rounds", card)[1])


@pytest.mark.slow
def test_the_three_win_three_rounds_of_eight_and_every_sentence_is_true(client):
    everyone = [name for names in SIDES.values() for name in names]
    first = {"title": "Books", "items": ["Thriller 1", "Poetry 1"], "k": 1, "rule": "nash-ejr"}
    poll = do.create_poll(do.PollDraft(**first, members=everyone))
    wins, due = dict.fromkeys(SIDES, 0), dict.fromkeys(SIDES, 99)

    for number in range(1, 9):
        for side, names in SIDES.items():
            check_ballot(
                section(client.get(member_url("ballot", poll, names[0])), "say"), wins, side
            )
            stars = {good.pk: 5 if good.name.startswith(side) else 1 for good in poll.goods.all()}
            for name in names:
                do.replace_ballot(poll, member_named(poll, name), stars)
        winner = do.close_poll(poll).summary["picks"][0].split()[0]
        strength = {side: Fraction(len(SIDES[side]), 1 + 2 * wins[side]) for side in SIDES}
        assert strength[winner] >= strength[OTHER[winner]]
        is_tie = strength["Thriller"] == strength["Poetry"]
        wins[winner], due[winner] = wins[winner] + 1, 99
        assert number < due[OTHER[winner]]
        for side, (name, *_) in SIDES.items():
            page = client.get(member_url("member-result", poll, name))
            if within := check_result(page, wins, side, winner, is_tie):
                due[side] = min(due[side], number + within)
        if number < 8:
            new = [do.ItemDraft(f"{side} {number + 1}") for side in SIDES]
            poll = do.start_next_round(poll, do.RoundDraft(title="Books", items=new))

    assert wins == {"Thriller": 5, "Poetry": 3}
