"""Python 3.11.2, which Debian 12 ships, mismatches possessive quantifiers and atomic groups."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
FOLDERS = ("allocation", "benchmarks", "fairvote", "scripts")


def is_possessive(pattern):
    bare = re.sub(r"\[\^?\]?[^\]]*\]", "x", re.sub(r"\\.", "x", pattern))
    return bool(re.search(r"[*+?]\+|\{[\d,]+\}\+|\(\?>", bare))


@pytest.mark.parametrize("pattern", [r"\d++", "(a|b)*+", "a?+", "[ab]{1,3}+", "(?>a)"])
def test_every_form_is_recognized(pattern):
    assert is_possessive(pattern)


@pytest.mark.parametrize("pattern", [r"\++", r"\}+", "[*+?]+", r"[\]?+]", "a+?", r"\(?>"])
def test_ordinary_patterns_pass(pattern):
    assert not is_possessive(pattern)


@pytest.mark.slow
def test_no_text_in_the_source_is_such_a_pattern():
    texts = [
        (path.name, node.value)
        for folder in FOLDERS
        for path in (ROOT / folder).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    ]
    assert len(texts) > 1000
    assert [(name, text) for name, text in texts if is_possessive(text)] == []
