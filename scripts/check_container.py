"""Build the image with Podman, and use it alone and through compose.yaml.

No image registry is needed: both base images are made from Debian's packages.
docs/developers/testing.md lists the programs and variables.
"""

import argparse
import json
import os
import secrets
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from check_install import (
    Visitor,
    check_pages,
    copy_working_tree,
    environment,
    expect,
    result_from_worker,
    run,
)
from prepare import ROOT

NAME = "fairvotecheck"  # Of every image, container, network and volume that is made here.
BASE, POSTGRES, IMAGE = (f"localhost/{NAME}-{part}" for part in ("base", "postgres", "alone"))
WEB, WORKER, DB = NAME, f"{NAME}_worker_1", f"{NAME}_db_1"
BACK_UP = "rm -f /tmp/copy && fairvote backup /tmp/copy >&2 && cat /tmp/copy && rm /tmp/copy"
RESTORE = "cat > /tmp/copy && fairvote restore /tmp/copy"
PATIENCE_MINUTES = 30


def podman(*words: object) -> str:
    return run("podman", *words, folder=ROOT)


def inspect(container: str) -> Any:
    return json.loads(podman("container", "inspect", container))[0]


def pipe(*command: str, folder: Path, given: bytes = b"") -> bytes:
    done = subprocess.run(
        command, cwd=folder, env=environment(folder), input=given, capture_output=True
    )
    expect(done.returncode == 0, f"{' '.join(command)}\n{done.stderr.decode()}")
    return done.stdout


def make_bases(scratch: Path) -> None:
    """The base takes over this machine's way to Debian's packages and to PyPI."""
    if not podman("images", "--quiet", "--filter", f"reference={BASE}"):
        archive, hooks, pip = scratch / "base.tar", [], "[global]\n"
        if index := os.environ.get("PIP_INDEX_URL"):
            pip += f"index-url = {index}\n"
        if certificates := os.environ.get("PIP_CERT"):
            pip += "cert = /etc/pip.pem\n"
            shutil.copy(certificates, scratch / "pip.pem")
            hooks.append("--customize-hook=upload pip.pem /etc/pip.pem")
        (scratch / "pip.conf").write_text(pip)
        hooks.append("--customize-hook=upload pip.conf /etc/pip.conf")
        mirror = os.environ.get("DEBIAN_MIRROR", "").split()
        run("mmdebstrap", "--variant=minbase", *hooks, "trixie", archive, *mirror, folder=scratch)
        path = "ENV PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"
        podman("import", "--change", path, "--change", f"LABEL {NAME}=1", archive, BASE)
    recipe = ROOT / "scripts/postgres.Containerfile"
    podman("build", f"--build-arg=BASE_IMAGE={BASE}", "-t", POSTGRES, "-f", recipe, recipe.parent)


def health(container: str) -> str:
    """Podman leaves the timing of health checks to systemd, which may not be running."""
    subprocess.run(["podman", "healthcheck", "run", container], capture_output=True)
    state = inspect(container)["State"]
    return str((state.get("Health") or state["Healthcheck"])["Status"])


def wait_until(status: str, *containers: str) -> None:
    end = time.monotonic() + 120
    for container in containers:
        while health(container) != status:
            expect(time.monotonic() < end, f"{container} becomes {status}")
            time.sleep(1)


def check_users(*containers: str) -> None:
    for container in containers:
        users = podman("top", container, "user").split()[1:]
        expect(users and not {"root", "0"} & set(users), f"nothing in {container} runs as root")


def check_stopped_cleanly(*containers: str) -> None:
    for container in containers:
        state = inspect(container)["State"]
        expect((state["Running"], state["ExitCode"]) == (False, 0), f"{container} stops cleanly")


def check_alone(clone: Path, address: str) -> None:
    podman("build", "--format=docker", f"--build-arg=BASE_IMAGE={BASE}", "-t", IMAGE, clone)
    visitor, volume = Visitor(f"http://{address}"), f"--volume={NAME}:/data"
    options = [f"--name={NAME}", f"--publish={address}:8000", "--env=FAIRVOTE_TIME_LIMIT=3"]

    def start() -> None:
        podman("run", "--detach", *options, volume, IMAGE)
        wait_until("healthy", NAME)

    def remove() -> None:
        podman("stop", "--time=45", NAME)
        check_stopped_cleanly(NAME)
        podman("rm", NAME)

    start()
    check_users(NAME)
    expect(len(inspect(NAME)["Mounts"]) == 1, "the container has one volume")
    check_pages(visitor)
    request, picks = result_from_worker(visitor)
    remove()
    start()
    expect(visitor.api(*request)["selected"] == picks, "a new container has the result")
    backup = pipe("podman", "exec", NAME, "sh", "-c", BACK_UP, folder=clone)
    remove()
    podman("volume", "rm", NAME)
    restore = ["podman", "run", "--rm", "-i", volume, IMAGE, "sh", "-c", RESTORE]
    pipe(*restore, folder=clone, given=backup)
    start()
    expect(visitor.api(*request)["selected"] == picks, "the backup holds the result")
    remove()


def check_compose(clone: Path, address: str) -> None:
    visitor, program = Visitor(f"http://{address}"), ["podman-compose", "-p", NAME]

    def compose(*words: str, given: bytes = b"") -> None:
        pipe(*program, *words, folder=clone, given=given)

    def start() -> None:
        compose("up", "-d")
        wait_until("healthy", DB, WEB)

    settings = f"BASE_IMAGE={BASE}\nPOSTGRES_IMAGE={POSTGRES}\nLISTEN_ON={address}\n"
    settings += (
        f"WEB_CONTAINER={WEB}\nFAIRVOTE_TIME_LIMIT=3\nFAIRVOTE_SECRET_KEY={secrets.token_hex()}\n"
    )
    (clone / ".env").write_text(settings)
    refused = subprocess.run([*program, "build"], cwd=clone, capture_output=True, text=True)
    expect("Set POSTGRES_PASSWORD" in refused.stderr, "compose asks for a password")
    (clone / ".env").write_text(f"{settings}POSTGRES_PASSWORD=@/:%{secrets.token_hex()}\n")
    compose("build")
    start()
    check_users(WEB, WORKER, DB)
    expect(sum(len(inspect(each)["Mounts"]) for each in (WEB, WORKER, DB)) == 1, "one volume")
    limit = podman("exec", WORKER, "printenv", "FAIRVOTE_TIME_LIMIT")
    expect(limit == "3\n", "a setting in .env reaches the worker")
    podman("exec", WORKER, "sh", "-c", "mkdir -p $FAIRVOTE_DATA_DIR/writable")
    check_pages(visitor)
    request, picks = result_from_worker(visitor)
    podman("stop", DB)
    wait_until("unhealthy", WEB)
    podman("start", DB)
    wait_until("healthy", DB, WEB)
    compose("stop")
    check_stopped_cleanly(WEB, WORKER, DB)
    compose("down")
    start()
    expect(visitor.api(*request)["selected"] == picks, "new containers have the result")
    backup = pipe("podman", "exec", WEB, "sh", "-c", BACK_UP, folder=clone)
    compose("down", "--volumes")
    compose("up", "-d", "db")
    wait_until("healthy", DB)
    compose("run", "--rm", "-T", "web", "sh", "-c", RESTORE, given=backup)
    start()
    expect(visitor.api(*request)["selected"] == picks, "the backup holds the result")


def clean_up(*, keep_images: bool) -> None:
    def remove(listing: list[str], removal: list[str]) -> None:
        if found := set(podman(*listing, "--quiet").split()):
            podman(*removal, "--force", *found)

    by_name, by_label = f"--filter=name={NAME}", f"--filter=label={NAME}"
    remove(["ps", "--all", by_label], ["rm", "--depend", "--volumes"])
    for kind in "pod", "volume", "network":
        remove([kind, "ls", by_name], [kind, "rm"])
    if not keep_images:
        remove(["images", "--all", by_label], ["rmi", "--ignore"])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, default=8000, help="a free port; default 8000")
    parser.add_argument("--keep-images", action="store_true", help="so that the next run is quick")
    arguments = parser.parse_args()
    for needed in "mmdebstrap", "podman", "podman-compose":
        expect(shutil.which(needed), f"{needed} is on PATH")
    signal.signal(signal.SIGALRM, lambda *details: sys.exit("Failed: it takes too long"))
    signal.alarm(PATIENCE_MINUTES * 60)
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch, NAME)  # The working tree may have an .env of its own.
        copy_working_tree(copy)
        try:
            make_bases(Path(scratch))
            check_alone(copy, f"127.0.0.1:{arguments.port}")
            print("Works: one container, on SQLite", flush=True)
            check_compose(copy, f"127.0.0.1:{arguments.port}")
            print("Works: compose.yaml, on PostgreSQL", flush=True)
        finally:
            clean_up(keep_images=arguments.keep_images)
