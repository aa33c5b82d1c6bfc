import io

import pytest
from django.core.management import call_command

from allocation.search.tree import branch_and_bound, goal


@pytest.fixture
def leaves_only(monkeypatch):
    """Candidates count only at the leaves. Elsewhere they would hide a bound that is wrong."""
    offer, offer_endings = goal.Goal.offer, branch_and_bound.offer_endings

    def at_leaves(*args):
        with monkeypatch.context() as patch:
            patch.setattr(goal.Goal, "offer", offer)
            offer_endings(*args)

    monkeypatch.setattr(goal.Goal, "offer", lambda *args: False)
    monkeypatch.setattr(branch_and_bound, "offer_endings", at_leaves)
    monkeypatch.setattr(branch_and_bound, "LIST_CELLS", 0)


@pytest.fixture
def no_other_rules(monkeypatch):
    """An explanation compares only `popular`. Solving under the others is most of its cost."""
    monkeypatch.setattr("allocation.explain.explanation._other_rules", lambda *args: ())


@pytest.fixture
def file(tmp_path):
    def write(content):
        path = tmp_path / "ratings.csv"
        path.write_text(content, encoding="utf-8")
        return str(path)

    return write


@pytest.fixture
def run(file):
    """What the command prints. These tests may not touch the database, and so neither may it."""

    def printed(content, *flags):
        out = io.StringIO()
        call_command("solve", file(content), *flags, stdout=out)
        return out.getvalue()

    return printed
