import pytest

from allocation.search import goal, tree


@pytest.fixture
def leaves_only(monkeypatch):
    """Candidates count only at the leaves. Elsewhere they would hide a bound that is wrong."""
    offer, offer_endings = goal.Goal.offer, tree.offer_endings

    def at_leaves(*args):
        with monkeypatch.context() as patch:
            patch.setattr(goal.Goal, "offer", offer)
            offer_endings(*args)

    monkeypatch.setattr(goal.Goal, "offer", lambda *args: False)
    monkeypatch.setattr(tree, "offer_endings", at_leaves)
    monkeypatch.setattr(tree, "LIST_CELLS", 0)
