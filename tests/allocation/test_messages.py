"""A message is English text, and can be spelled out again in another language."""

import ast
import copy
import json
import pickle
from pathlib import Path

import pytest

import allocation
from allocation.formats import ChoiceNeeded, read
from allocation.messages import Wording, counted, parts_of, quoted, series

FORMATS = Path(allocation.__file__).parent / "formats"
# The argument that holds each one's text.
SPEAKERS = {"InputError": 0, "ChoiceNeeded": 0, "note": 0, "Note": 0, "Choice": 2, "Verdict": 1}
FOR_PROGRAMMERS = ("takes a tuple", "facts takes", "cannot be read:", "separator must", "path.name")


class Shouting(Wording):
    def template(self, singular, plural, count):
        return super().template(singular, plural, count).replace("is not a number", "NAN")

    def quoted(self, text):
        return f"<{text}>"


def test_an_error_keeps_its_parts_through_json_and_copies():
    with pytest.raises(ChoiceNeeded) as caught:
        read("Name,A,B\nJo,1,100%s\nAl,2,3\nCy,1,4\n")
    text = str(caught.value)
    assert text == "Cell C2 ('Jo', 'B'): '100%s' is not a number."
    for each in text, copy.deepcopy(text), pickle.loads(pickle.dumps(text)):
        stored = json.loads(json.dumps(parts_of(each)))
        assert Shouting().spell(stored) == "Cell C2 (<Jo>, <B>): <100%s> NAN."


def test_a_count_chooses_the_form():
    names = series(map(quoted, "abc"), "or")
    forms = ("One of %(names)s", "Some of %(names)s")
    assert counted(1, *forms, names=names) == "One of 'a', 'b' or 'c'"
    assert counted(2, *forms, names=names) == "Some of 'a', 'b' or 'c'"


def test_the_readers_of_tables_and_elections_say_nothing_in_plain_text():
    plain = [
        ast.unparse(text)
        for path in FORMATS.rglob("*.py")
        if path.parent.name != "export" or path.stem == "verify"
        for call in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(call, ast.Call)
        and (at := SPEAKERS.get(ast.unparse(call.func).removeprefix("context."))) is not None
        and isinstance(text := call.args[at], ast.Constant | ast.JoinedStr | ast.BinOp)
    ]
    assert [text for text in plain if not any(part in text for part in FOR_PROGRAMMERS)] == []
    assert len(plain) == len(FOR_PROGRAMMERS)
