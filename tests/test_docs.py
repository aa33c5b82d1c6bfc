"""The docs' Python examples run and print what they say, and the tests that they name exist."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
EXAMPLES = [
    pytest.param(code, id=f"{page.name}-{number}")
    for page in PAGES
    for number, code in enumerate(
        re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.M | re.S), 1
    )
]


@pytest.mark.parametrize("code", EXAMPLES)
def test_an_example_prints_what_its_comments_say(code, capsys, tmp_path, monkeypatch):
    """Each example stands alone, and each `print` is followed on its line by its output."""
    monkeypatch.chdir(tmp_path)
    exec(code, {"__name__": "example"})
    promised = re.findall(r"^ *print\(.*\)  # (.*)$", code, re.M)
    assert capsys.readouterr().out.splitlines() == promised
    assert promised or "assert " in code


def test_every_test_that_the_map_of_the_paper_names_exists():
    named = re.findall(
        r"`(test_\w+\.py)::(\w+)`", (ROOT / "docs/library/paper.md").read_text("utf-8")
    )
    assert named
    for file, name in named:
        assert f"def {name}(" in next((ROOT / "tests/allocation").rglob(file)).read_text("utf-8")
