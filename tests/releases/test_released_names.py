"""Everything that a release has offered still exists. released.txt lists it, one thing a line."""

import ast
import re
import runpy
import tomllib
from functools import cache
from pathlib import Path
from pkgutil import resolve_name

import pytest
from django.core.management import get_commands, load_command_class
from django.urls import resolve

import allocation
import benchmarks.__main__
from fairvote import __version__
from fairvote.polls.models import Poll
from fairvote.tokens import new_token
from tests.processes import manage

ROOT = Path(__file__).parents[2]
LINES = [
    line
    for line in (Path(__file__).parent / "released.txt").read_text("utf-8").splitlines()
    if not line.startswith("#")
]
TWO_MEMBERS = allocation.PublicGoods([[3, 1, 0], [0, 1, 3]], 2)


def released(sort):
    """Runs a test once for each line of this sort."""
    things = [line.removeprefix(f"{sort} ") for line in LINES if line.startswith(f"{sort} ")]
    return pytest.mark.parametrize(sort.replace("import", "name"), things)


def flags_of(command):
    loaded = load_command_class(get_commands()[command], command)
    return re.findall(r"--[\w-]+", loaded.create_parser("fairvote", command).format_usage())


@cache
def strings_in_the_code():
    folders = ("fairvote", "benchmarks", "scripts", "tests")
    return {
        node.value
        for folder in folders
        for path in (ROOT / folder).rglob("*.py")
        if folder != "tests" or "os.environ" in path.read_text("utf-8")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    }


def test_every_sort_of_line_has_a_test():
    sorts = {"import", "file", "command", "flag", "env", "route", "rule", "kind", "method"}
    assert {line.split()[0] for line in LINES} == sorts


@released("import")
def test_a_name_can_be_imported(name):
    assert resolve_name(name) is not None


@released("file")
def test_a_file_is_in_its_place(file):
    assert (ROOT / file).is_file()


@released("command")
def test_a_command_exists(command):
    match command.split():
        case ["fairvote", "(console", "script)"]:
            project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
            assert callable(resolve_name(project["scripts"]["fairvote"]))
        case ["python", "-m", module]:
            assert callable(runpy.run_module(module)["main"])
        case [script] if script.endswith(".py"):
            assert '__name__ == "__main__"' in (ROOT / script).read_text("utf-8")
        case [name, *flags]:
            assert set(flags) < set(flags_of(name))


@released("flag")
def test_a_flag_is_taken(flag, capsys, pytestconfig, tmp_path):
    match flag.split():
        case ["fairvote", word]:
            assert __version__ in manage(tmp_path, word).stdout
        case ["scripts/test.py", word]:
            assert pytestconfig.getoption(word) in (True, False)
        case ["scripts/benchmark.py", word]:
            with pytest.raises(SystemExit):
                benchmarks.__main__.main(["--help"])
            assert word in re.findall(r"[\w-]+", capsys.readouterr().out)
        case words:
            command, word = words
            assert word in flags_of(command)


@released("env")
def test_an_environment_variable_is_read(env):
    assert env in strings_in_the_code()


@released("route")
def test_an_address_leads_to_a_view(route):
    address = re.sub(r"<\w+_id>", "1", re.sub("<token>|<ticket>", new_token(), route))
    assert callable(resolve(address).func)


@released("rule")
def test_a_rule_solves(rule):
    assert allocation.solve(TWO_MEMBERS, rule).selected == (0, 2)


@released("method")
def test_a_method_solves(method):
    assert allocation.solve(TWO_MEMBERS, "nash", method=method).selected == (0, 2)


@released("kind")
def test_a_kind_of_poll_can_be_stored(kind):
    assert kind in dict(Poll._meta.get_field("kind").choices)


@pytest.mark.parametrize(
    "path",
    [
        "fairvote.tokens.new_token",  # The first migration imports these two.
        "fairvote.polls.models.poll.new_seed",
        "fairvote.throttle.logins.ThrottledBackend",  # Every stored login names it.
    ],
)
def test_a_path_that_stored_data_names_stays(path):
    assert callable(resolve_name(path))
