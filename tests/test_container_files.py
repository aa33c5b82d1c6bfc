"""The Containerfile, compose.yaml and their page agree with the project and with each other.

scripts/check_container.py builds and runs them.
"""

import ast
import json
import re
import shlex
import tomllib
from pathlib import Path

import pytest
import yaml
from django.core.management import get_commands, load_command_class

ROOT = Path(__file__).parent.parent


def read(name):
    return (ROOT / name).read_text("utf-8")


IMAGE, COMPOSE = read("Containerfile"), read("compose.yaml")
PAGE = read("docs/operators/container.md")
SERVICES = yaml.safe_load(COMPOSE)["services"]
VARIABLES = re.findall(r"\$\{(\w+):([-?])(.*?)\}", COMPOSE)


def instruction(name):
    return re.findall(f"^{name} (.*)", IMAGE.replace("\\\n", ""), re.M)[-1]


def with_defaults(text):
    return re.sub(r"\$\{\w+:-(.*?)\}", r"\1", text)


def options(command):
    """What fairvote's own parser makes of a command, given as text or as words."""
    words = shlex.split(with_defaults(command)) if isinstance(command, str) else command
    program, name, *arguments = words
    assert program == "fairvote"
    parser = load_command_class(get_commands()[name], name).create_parser(program, name)
    return parser.parse_args(arguments)


def test_the_image_serves_with_a_worker_on_the_port_that_it_exposes():
    serve = options(json.loads(instruction("CMD")))
    assert (serve.host, serve.no_worker) == ("0.0.0.0", False)
    assert instruction("EXPOSE") == str(serve.port)


def test_compose_publishes_the_server_on_loopback_and_leaves_jobs_to_its_worker():
    serve = options(SERVICES["web"]["command"])
    assert (serve.host, serve.no_worker) == ("0.0.0.0", True)
    ports = [with_defaults(port) for each in SERVICES.values() for port in each.get("ports", [])]
    assert ports == [f"127.0.0.1:8000:{serve.port}"]
    assert options(SERVICES["worker"]["command"]) == options("fairvote worker")


@pytest.mark.django_db
def test_both_files_have_the_same_health_check_and_the_site_answers_it(client):
    check = SERVICES["web"]["healthcheck"]["test"]
    assert instruction("HEALTHCHECK").endswith(f" CMD {check}")
    host, port, path = re.search(r"http://(.*):(\d+)(/.*)", check).groups()
    assert port == instruction("EXPOSE")
    assert client.get(path, headers={"Host": f"{host}:{port}"}).status_code == 200


def test_the_one_volume_is_the_data_folder_and_nothing_runs_as_root():
    assert re.findall("^VOLUME (.*)", IMAGE, re.M) == re.findall(r"FAIRVOTE_DATA_DIR=(\S+)", IMAGE)
    assert instruction("USER") == "10001:10001"
    assert [each.get("user") for each in SERVICES.values()] == [None, None, "postgres"]


def test_every_setting_that_is_named_exists():
    named = set(re.findall(r"FAIRVOTE_\w+|\w+_URL", IMAGE + COMPOSE + PAGE))
    assert named
    source = read("fairvote/settings.py") + read("fairvote/data_folder.py")
    assert {name for name in named if f'"{name}"' not in source} == set()


def test_any_setting_reaches_both_processes_and_no_secret_has_a_default():
    assert [SERVICES[name]["env_file"] for name in ("web", "worker")] == [".env", ".env"]
    assert ".env" in read(".gitignore").split()
    secrets = [
        value
        for service in SERVICES.values()
        for name, value in service["environment"].items()
        if re.search("PASSWORD|KEY", name)
    ]
    assert secrets
    assert all(re.fullmatch(r"\$\{\w+:\?.*\}", value) for value in secrets)


def test_the_page_lists_the_variables_of_compose_with_their_defaults():
    listed = dict(re.findall(r"^\| `(\w+)` \| `?(.*?)`? \|", PAGE, re.M))
    assert listed == {name: text if sign == "-" else "None" for name, sign, text in VARIABLES}
    assert instruction("ARG") == f"BASE_IMAGE={listed['BASE_IMAGE']}"


def test_the_trial_backs_up_and_restores_as_the_page_says():
    trial = ast.parse(read("scripts/check_container.py"))
    texts = {node.value for node in ast.walk(trial) if isinstance(node, ast.Constant)}
    scripts = set(re.findall(r"sh -c[\s\\]+'(.*)'", PAGE))
    assert len(scripts) == 2
    assert scripts <= texts


def test_the_image_can_back_up_the_version_of_postgresql_that_compose_runs():
    (client,) = re.findall(r"postgresql-client-(\d+)", IMAGE)
    assert f"/postgres:{client}-" in SERVICES["db"]["image"]


def test_the_build_gets_the_sources_of_the_wheel_and_nothing_else():
    project = tomllib.loads(read("pyproject.toml"))
    wheel = project["tool"]["hatch"]["build"]["targets"]["wheel"]
    needed = {*wheel["packages"], *wheel["force-include"], project["project"]["readme"]}
    needed |= {"LICENSE", "pyproject.toml", "requirements.txt"}
    patterns = re.findall("^[^#\n].*", read(".dockerignore"), re.M)
    assert patterns[0] == "*"
    assert {each[1:] for each in patterns if each.startswith("!")} == needed
