"""The .abc.yaml files of the abcvoting library: the candidates that each voter approves of."""

import re
from typing import Any

from allocation.errors import InputError
from allocation.formats.common.names import tidy
from allocation.formats.common.numbers import FINE, whole
from allocation.formats.common.types import Context, Format, Reading, Settings
from allocation.formats.elections.counted_ballots import blank_ballots, for_each_voter
from allocation.messages import MadeUpName, message, number

DEEPEST = 10


def read_abcvoting(text: str, context: Context) -> Reading:
    context.limits.check_sheet(text.count("\n"), text.count(","))
    fields = _parsed(text)
    profile = fields.get("profile") if isinstance(fields, dict) else None
    if not isinstance(profile, list) or not all(isinstance(each, list) for each in profile):
        raise InputError(
            message(
                "The YAML is not an abcvoting election: it needs a profile such as [[0, 1], [2]]."
            )
        )
    context.limits.check_sheet(len(profile), sum(map(len, profile)))
    ballots = [[_number(each, message("A candidate")) for each in ballot] for ballot in profile]
    weights = fields.get("voter_weights", ["1"] * len(ballots))
    if not isinstance(weights, list) or len(weights) != len(ballots):
        raise InputError(
            message("voter_weights must have one number for each voter of the profile.")
        )
    counts = [_number(weight, message("A voter's weight")) for weight in weights]
    least = 1 + max((each for ballot in ballots for each in ballot), default=-1)
    if (size := _number(fields.get("num_cand", str(least)), "num_cand")) < least:
        raise InputError(
            message(
                "num_cand is %(number)s, but the profile has candidate %(candidate)s.",
                number=number(size),
                candidate=number(least - 1),
            )
        )
    fine = blank_ballots(counts, size, context)
    for row, ballot in zip(fine, ballots, strict=True):
        row[ballot] = FINE
    if max(counts) > 1:
        context.note(message("A voter with a weight was read as that many voters."))
    ratings = for_each_voter(fine, counts, [MadeUpName(f"Candidate {at}") for at in range(size)])
    k, title = fields.get("committeesize", "0"), fields.get("description")
    title = tidy(title) if isinstance(title, str) else ""
    return context.reading(ratings, Settings(title=title, k=_number(k, "committeesize") or None))


def _number(value: Any, field: str) -> int:
    return whole(value if isinstance(value, str) else "a list", field)


def _parsed(text: str) -> Any:
    """The document as lists, dicts and text.

    It is built from the parser's events, since the quick loader crashes on deep nesting.
    """
    import yaml

    stack: list[list[Any]] = [[]]
    anchors: dict[str | None, Any] = {}
    try:
        for event in yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)):
            if isinstance(event, yaml.AliasEvent):
                stack[-1].append(anchors.get(event.anchor, ""))
            elif isinstance(event, yaml.ScalarEvent):
                stack[-1].append(
                    anchors.setdefault(event.anchor, event.value) if event.anchor else event.value
                )
            elif isinstance(event, yaml.CollectionStartEvent):
                if len(stack) > DEEPEST:
                    raise InputError(message("The YAML is nested too deeply."))
                anchors[event.anchor] = inner = list[Any]()
                stack.append(inner)
            elif isinstance(event, yaml.CollectionEndEvent):
                parts = stack.pop()
                is_list = isinstance(event, yaml.SequenceEndEvent)
                pairs = zip(parts[::2], parts[1::2], strict=False)
                stack[-1].append(
                    parts if is_list else {k: v for k, v in pairs if isinstance(k, str)}
                )
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        raise InputError(
            message("Line %(line)s is not valid YAML.", line=mark.line + 1)
            if mark
            else message("The file is not valid YAML.")
        ) from None
    return next(iter(stack[0]), None)


ABCVOTING = Format(
    name="abcvoting",
    label="abcvoting",
    noun="an abcvoting election",
    extensions=("yaml", "yml"),
    options={"encoding"},
    takes=str,
    recognizes=re.compile(r"^profile:\s*(?:\[|- )", re.M).search,
    read=read_abcvoting,
)
