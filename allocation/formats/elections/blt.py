"""BLT, the ballot files of programs that count the single transferable vote.

The numbers of candidates and seats come first, then any withdrawn candidates as negative numbers.
Each ballot is a count, the candidates in order and a 0. After a lone 0 come the names and a title.
"""

import re
from collections.abc import Iterator

from allocation.errors import InputError
from allocation.formats.common.names import listing, quote, tidy
from allocation.formats.common.numbers import whole
from allocation.formats.common.ranks import borda_points
from allocation.formats.common.types import Context, Format, Reading, Settings
from allocation.formats.elections.counted_ballots import (
    blank_ballots,
    for_each_voter,
    numbered_lines,
)

# A name in either kind of quotation marks, a ballot's id, a comment, or a bare word.
_TOKEN = re.compile(r"""("(?:[^"]|"{2})*")|('[^']*')|\([^()]*\)|#.*|([^\s#]+)""")
_START = re.compile(r"(?:#[^\r\n]*[\r\n]\s*)*[0-9]+[ \t]+[0-9]+[ \t]*(?:#[^\r\n]*)?[\r\n]")
_BALLOT = re.compile(r"^(?:\(\S*\) )?[0-9]+ [0-9 =-]*\b0[ \t]*(?:#.*)?\r?$", re.M)

Token = tuple[int, str]


def read_blt(text: str, context: Context) -> Reading:
    context.limits.check_sheet(0, text.count(" ") + text.count("\t"))
    tokens = _tokens(text, context)
    size, seats = (_number(_take(tokens), what) for what in ("candidates", "seats"))
    context.limits.check_table(0, size)
    withdrawn = set()
    while (token := _take(tokens))[1].startswith("-"):
        withdrawn.add(_candidate((token[0], token[1][1:]), size))
    counts, ballots = [], []
    while count := _number(token, "voters"):
        counts.append(count)
        ballots.append(_ballot(tokens, size))
        token = _take(tokens)
    texts = [tidy(_unquoted(word)) for _, word in tokens]
    if not size <= len(texts) <= size + 1:
        raise InputError(
            f"After the ballots there should be {size:,} names and a title, each in quotation "
            f"marks, but there are {len(texts):,}."
        )
    names = [name or f"Candidate {number}" for number, name in enumerate(texts[:size], 1)]
    kept = [column for column in range(size) if column not in withdrawn]
    ranks = blank_ballots(counts, len(kept) and size, context)
    for row, ballot in zip(ranks, ballots, strict=True):
        row[list(ballot)] = list(ballot.values())
    if withdrawn:
        gone = listing(quote(names[column]) for column in sorted(withdrawn))
        context.note(f"Left out as withdrawn: {gone}.")
    points = borda_points(ranks[:, kept], context)
    ratings = for_each_voter(points, counts, [names[column] for column in kept])
    return context.reading(ratings, Settings(title="".join(texts[size:]), k=seats or None))


def _tokens(text: str, context: Context) -> Iterator[Token]:
    for number, line in numbered_lines(text, context):
        yield from ((number, word) for parts in _TOKEN.findall(line) if (word := "".join(parts)))


def _take(tokens: Iterator[Token]) -> Token:
    if token := next(tokens, None):
        return token
    raise InputError("The file ends before the lone 0 that follows the last ballot.")


def _number(token: Token, what: str) -> int:
    return whole(token[1], f"In line {token[0]}, the number of {what}")


def _candidate(token: Token, size: int) -> int:
    line, word = token
    if not re.fullmatch("[0-9]{1,9}", word) or not 1 <= int(word) <= size:
        raise InputError(f"Line {line} has {quote(word)}, and not a candidate from 1 to {size}.")
    return int(word) - 1


def _ballot(tokens: Iterator[Token], size: int) -> dict[int, int]:
    """Each ranked candidate's rank. "2=3" is a tie, and "-" a rank that was skipped."""
    ranks: dict[int, int] = {}
    while (token := _take(tokens))[1] != "0":
        line, word = token
        rank = len(ranks) + 1
        for each in word.split("=") if word != "-" else ():
            if (candidate := _candidate((line, each), size)) in ranks:
                raise InputError(f"Line {line} ranks candidate {each} twice.")
            ranks[candidate] = rank
    return ranks


def _unquoted(word: str) -> str:
    is_quoted = len(word) > 1 and word[0] == word[-1] and word[0] in "\"'"
    return word[1:-1].replace('""', '"') if is_quoted else word


BLT = Format(
    name="blt",
    label="BLT",
    noun="a BLT election",
    extensions=("blt",),
    options={"encoding"},
    takes=str,
    recognizes=lambda start: _START.match(start) and _BALLOT.search(start),
    read=read_blt,
)
