"""Reading a file that was sent to the server."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from django.core.exceptions import ValidationError

from allocation import InputError
from allocation.formats import Choice, ChoiceNeeded, Fact, Limits, Options, Reading, read
from fairvote.polls.kinds import Kind
from fairvote.polls.limits import POLL_FILE

FACTS: dict[str, list[Fact]] = {
    Kind.BUDGET: ["cost"],
    Kind.QUOTAS: ["category"],
    Kind.DECISIONS: ["question"],
}


class Unreadable(ValidationError):
    """What the library found wrong with a field, and the `choices` that would settle it."""

    def __init__(self, field: str, error: InputError) -> None:
        super().__init__({field: str(error)})
        self.choices: tuple[Choice, ...] = error.choices if isinstance(error, ChoiceNeeded) else ()


@contextmanager
def blamed_on(field: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise Unreadable(field, error) from None


def read_upload(
    content: bytes | str,
    name: str = "",
    options: Iterable[str] = (),
    limits: Limits = POLL_FILE,
    *,
    kind: str | None = None,
) -> Reading:
    """Each of `options` is one of the reader's, written as in `repeats=last`.

    For a `kind` of poll whose items have costs, categories or questions, a table must give them.
    """
    chosen = Options()
    with blamed_on("options"):
        for each in options:
            option, _equals, value = each.partition("=")
            chosen = chosen.choose(option, value)
    with blamed_on("file"):
        return read(content, name, chosen, limits, facts=FACTS.get(kind or "", []))
