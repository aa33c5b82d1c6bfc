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
from allocation.messages import MadeUpName, counted, gettext_noop, message, number

# A name in either kind of quotation marks, a ballot's id, a comment, or a bare word.
_TOKEN = re.compile(r"""("(?:[^"]|"{2})*")|('[^']*')|\([^()]*\)|#.*|([^\s#]+)""")
_START = re.compile(r"(?:#[^\r\n]*[\r\n]\s*)*[0-9]+[ \t]+[0-9]+[ \t]*(?:#[^\r\n]*)?[\r\n]")
_BALLOT = re.compile(r"^(?:\(\S*\) )?[0-9]+ [0-9 =-]*\b0[ \t]*(?:#.*)?\r?$", re.M)

_CANDIDATES = gettext_noop("In line %(line)s, the number of candidates")
_SEATS = gettext_noop("In line %(line)s, the number of seats")
_VOTERS = gettext_noop("In line %(line)s, the number of voters")

Token = tuple[int, str]


def read_blt(text: str, context: Context) -> Reading:
    context.limits.check_sheet(0, text.count(" ") + text.count("\t"))
    tokens = _tokens(text, context)
    size, seats = (_number(_take(tokens), what) for what in (_CANDIDATES, _SEATS))
    context.limits.check_table(0, size)
    withdrawn = set()
    while (token := _take(tokens))[1].startswith("-"):
        withdrawn.add(_candidate((token[0], token[1][1:]), size))
    counts, ballots = [], []
    while count := _number(token, _VOTERS):
        counts.append(count)
        ballots.append(_ballot(tokens, size))
        token = _take(tokens)
    texts = [tidy(_unquoted(word)) for _, word in tokens]
    if not size <= len(texts) <= size + 1:
        raise InputError(
            counted(
                size,
                "After the ballots there should be %(count)s names and a title, each in quotation "
                "marks, but there are %(number)s.",
                count=number(size),
                number=number(len(texts)),
            )
        )
    names = [name or MadeUpName(f"Candidate {at}") for at, name in enumerate(texts[:size], 1)]
    kept = [column for column in range(size) if column not in withdrawn]
    ranks = blank_ballots(counts, len(kept) and size, context)
    for row, ballot in zip(ranks, ballots, strict=True):
        row[list(ballot)] = list(ballot.values())
    if withdrawn:
        gone = listing(quote(names[column]) for column in sorted(withdrawn))
        context.note(message("Left out as withdrawn: %(gone)s.", gone=gone))
    points = borda_points(ranks[:, kept], context)
    ratings = for_each_voter(points, counts, [names[column] for column in kept])
    return context.reading(ratings, Settings(title="".join(texts[size:]), k=seats or None))


def _tokens(text: str, context: Context) -> Iterator[Token]:
    for at, line in numbered_lines(text, context):
        yield from ((at, word) for parts in _TOKEN.findall(line) if (word := "".join(parts)))


def _take(tokens: Iterator[Token]) -> Token:
    if token := next(tokens, None):
        return token
    raise InputError(message("The file ends before the lone 0 that follows the last ballot."))


def _number(token: Token, what: str) -> int:
    return whole(token[1], message(what, line=token[0]))


def _candidate(token: Token, size: int) -> int:
    line, word = token
    if not re.fullmatch("[0-9]{1,9}", word) or not 1 <= int(word) <= size:
        raise InputError(
            message(
                "Line %(line)s has %(text)s, and not a candidate from 1 to %(size)s.",
                line=line,
                text=quote(word),
                size=size,
            )
        )
    return int(word) - 1


def _ballot(tokens: Iterator[Token], size: int) -> dict[int, int]:
    """Each ranked candidate's rank. "2=3" is a tie, and "-" a rank that was skipped."""
    ranks: dict[int, int] = {}
    while (token := _take(tokens))[1] != "0":
        line, word = token
        rank = len(ranks) + 1
        for each in word.split("=") if word != "-" else ():
            if (candidate := _candidate((line, each), size)) in ranks:
                raise InputError(
                    message(
                        "Line %(line)s ranks candidate %(candidate)s twice.",
                        line=line,
                        candidate=each,
                    )
                )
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
