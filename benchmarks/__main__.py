"""Measure the solver and the site, and print each table as Markdown."""

import argparse
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from allocation import InputError
from allocation.formats import read_file
from benchmarks import parts
from benchmarks.crossover import crossover
from benchmarks.elections import elections, made_up_elections, read_elections
from benchmarks.files import files
from benchmarks.imports import imports
from benchmarks.load import load, load_beside
from benchmarks.pages import pages
from benchmarks.rounds import rounds
from benchmarks.seasons import seasons
from benchmarks.server import Failed

#: Each part's table, given the command's options.
PARTS: dict[str, Callable[[argparse.Namespace], parts.Rows]] = {
    "memory": lambda given: parts.memory(given.seed, given.limit),
    "speed": lambda given: parts.speed(
        _files(given.folder, given.k) if given.folder else parts.made_up_groups(given.seed),
        given.limit,
    ),
    "groups": lambda given: parts.groups(given.seed, given.limit),
    "seasons": lambda given: seasons(given.seed),
    "ballots": lambda given: parts.ballots(given.seed, given.limit),
    "share-outs": lambda given: parts.share_outs(given.seed, given.limit),
    "growth": lambda given: parts.growth(given.seed, given.limit),
    "elections": lambda given: elections(
        read_elections(given.folder) if given.folder else made_up_elections(given.seed), given.limit
    ),
    "crossover": lambda given: crossover(given.seed, given.limit),
    "files": lambda given: files(given.seed),
    "imports": lambda given: imports(given.seed),
    "pages": lambda given: pages(given.seed),
    "rounds": lambda given: rounds(given.seed),
    "load": lambda given: (
        load_beside(given.beside, given.seed) if given.beside else load(given.seed)
    ),
}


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
    try:
        for name in options.parts or (["speed"] if options.folder else PARTS):
            _print_table(name, PARTS[name](options))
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
