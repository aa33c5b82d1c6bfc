"""Measure the solver and the site, and print each table as Markdown."""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from allocation import InputError
from allocation.formats import read_file
from benchmarks import elections, parts
from benchmarks.crossover import crossover
from benchmarks.files import files
from benchmarks.imports import imports
from benchmarks.load import load, load_beside
from benchmarks.pages import pages
from benchmarks.rounds import rounds
from benchmarks.seasons import seasons
from benchmarks.server import Failed

PARTS = (
    "memory",
    "speed",
    "groups",
    "seasons",
    "ballots",
    "share-outs",
    "growth",
    "elections",
    "crossover",
    "files",
    "imports",
    "pages",
    "rounds",
    "load",
)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="benchmark", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}")
    parser.add_argument(
        "--folder", type=Path, help="race on its .csv files, or for elections its .pb"
    )
    parser.add_argument(
        "--k", type=int, help="picks; by default one a member, up to a third of the items"
    )
    parser.add_argument("--limit", type=float, default=10, help="seconds for each solve")
    parser.add_argument("--seed", type=int, default=0, help="for the made-up ballots")
    parser.add_argument("--beside", type=Path, help="for load: another checkout to compare with")
    options = parser.parse_args(arguments)
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part {min(unknown)!r}; the parts are {', '.join(PARTS)}")
    if not options.limit > 0 or options.seed < 0:
        parser.error("--limit must be above 0, and --seed 0 or more")
    seed, limit, folder = options.seed, options.limit, options.folder
    tables = {
        "memory": parts.memory(seed, limit),
        "speed": parts.speed(
            _files(folder, options.k) if folder else parts.made_up_groups(seed), limit
        ),
        "groups": parts.groups(seed, limit),
        "ballots": parts.ballots(seed, limit),
        "share-outs": parts.share_outs(seed, limit),
        "growth": parts.growth(seed, limit),
        "elections": elections.elections(
            elections.read_elections(folder) if folder else elections.made_up_elections(seed), limit
        ),
        "crossover": crossover(seed, limit),
        "files": files(seed),
        "imports": imports(seed),
        "pages": pages(seed),
        "seasons": seasons(seed),
        "rounds": rounds(seed),
        "load": load_beside(options.beside, seed) if options.beside else load(seed),
    }
    try:
        for name in options.parts or (["speed"] if folder else PARTS):
            _print_table(name, tables[name])
    except (InputError, Failed) as error:
        parser.exit(1, f"{error}\n")


def _files(folder: Path, k: int | None) -> Iterator[parts.Case]:
    paths = sorted(folder.glob("*.csv"))
    if not paths:
        raise InputError(f"There is no .csv file in {folder}.")
    for path in paths:
        try:
            values = np.asarray(read_file(path).ratings.values)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        members, goods = values.shape
        picks = max(1, min(members, goods // 3)) if k is None else min(k, goods)
        yield f"{path.name}, {members} x {goods}", values, picks


def _print_table(name: str, rows: parts.Rows) -> None:
    print(f"\n## {name.capitalize()}\n")
    for number, row in enumerate(rows):
        print("|", " | ".join(row), "|", flush=True)
        if number == 0:
            print("|", " --- |" * len(row), sep="")


if __name__ == "__main__":
    main()
