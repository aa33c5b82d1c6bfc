"""The docs' Python examples print what they say, and the files and tests that they name exist."""

import re
from functools import cache
from pathlib import Path

import pytest

from allocation.rules import RULES

ROOT = Path(__file__).parent.parent
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]
FOLDERS = (
    ".ci",
    "allocation",
    "benchmarks",
    "docs",
    "fairvote",
    "scripts",
    "static",
    "templates",
    "tests",
)
SOURCE_SUFFIXES = (".css", ".html", ".js", ".md", ".py", ".toml", ".txt", ".yml")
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


@cache
def repository_paths():
    """Every file and folder, each on a line that starts with a slash."""
    paths = [*ROOT.iterdir(), *(path for folder in FOLDERS for path in (ROOT / folder).rglob("*"))]
    return "\n".join(f"/{path.relative_to(ROOT).as_posix()}" for path in paths)


def missing_paths(markdown):
    """The repository paths in backticks that do not exist.

    A word is a path if it starts with one of the repository's folders, or ends as a source file
    does. A source file may be named by the end of its path, as in `tree/goal.py`. A placeholder in
    capitals, or a `*`, stands for any name.
    """
    prose = re.sub(r"^ *```.*?^ *```", "", markdown, flags=re.M | re.S)
    words = re.split(r"\s+|::", " ".join(re.findall(r"`([^`]+)`", prose)))
    missing = []
    for word in words:
        is_from_root = word.startswith(tuple(f"{folder}/" for folder in FOLDERS))
        is_source_file = word.endswith(SOURCE_SUFFIXES) and word not in SOURCE_SUFFIXES
        name = re.sub(
            r"(?<=/)[A-Z]{2,}|(?<=_)[A-Z]{2,}|\\\*", "[^/\n]+", re.escape(word.rstrip("/"))
        )
        pattern = f"^/{name}$" if is_from_root else f"/{name}$"
        if (is_from_root or is_source_file) and not re.search(pattern, repository_paths(), re.M):
            missing.append(word)
    return missing


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_every_path_that_a_page_names_exists(page):
    assert missing_paths(page.read_text("utf-8")) == []


def test_the_check_of_paths_reports_missing_files_and_nothing_else():
    present = "`python scripts/test.py`, `tree/kernel.py`, `tests/releases/VERSION/`, `solve/file/`"
    absent = "`allocation/gone/`, `python scripts/gone.py`, `test_gone.py::test_it`"
    assert missing_paths(present) == []
    assert missing_paths(absent) == ["allocation/gone/", "scripts/gone.py", "test_gone.py"]


def test_the_page_on_rules_gives_each_rule_the_title_that_the_site_shows():
    page = (ROOT / "docs/users/rules.md").read_text("utf-8")
    assert [
        name for name, rule in RULES.items() if f"| {rule.title} | `{name}` |" not in page
    ] == []


def test_every_test_that_the_map_of_the_paper_names_exists():
    named = re.findall(
        r"`(test_\w+\.py)::(\w+)`", (ROOT / "docs/library/paper.md").read_text("utf-8")
    )
    assert named
    for file, name in named:
        assert f"def {name}(" in next((ROOT / "tests/allocation").rglob(file)).read_text("utf-8")
