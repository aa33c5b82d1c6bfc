"""Group commit: writes that wait for one lock share a transaction, and its wait for the disk."""

import threading
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from django.db import connection

Write = TypeVar("Write")
Answer = TypeVar("Answer")


@dataclass
class _Place(Generic[Write, Answer]):
    write: Write
    called: threading.Event = field(default_factory=threading.Event)
    was_taken: bool = False
    answer: Answer | None = None


class GroupCommit(Generic[Write, Answer]):
    """A line of threads for each key. The first commits for all who stand behind it by then.

    Nobody waits for a line to form, and nobody is answered before their write is committed.
    """

    def __init__(self) -> None:
        self._guard = threading.Lock()
        self._lines: dict[Hashable, list[_Place[Write, Answer]]] = {}

    def run(
        self, key: Hashable, write: Write, commit: Callable[[Sequence[Write]], Sequence[Answer]]
    ) -> Answer:
        """`commit` must do all of its writes or none, and answer each of them.

        If it fails for several, each thread tries its own write alone. So an error reaches only
        the caller whom it concerns, in that caller's language.
        """
        if connection.in_atomic_block:  # It could be rolled back, and may hold the lock already.
            return commit([write])[0]
        own: _Place[Write, Answer] = _Place(write)
        with self._guard:
            line = self._lines.setdefault(key, [])
            line.append(own)
            is_first = len(line) == 1
        if not is_first:
            own.called.wait()
        if not own.was_taken:
            self._lead(key, commit)
        return commit([write])[0] if own.answer is None else own.answer

    def _lead(self, key: Hashable, commit: Callable[[Sequence[Write]], Sequence[Answer]]) -> None:
        with self._guard:
            line = self._lines[key]
            taken = line.copy()
        try:
            for place, answer in zip(taken, commit([each.write for each in taken]), strict=True):
                place.answer = answer
        except Exception:
            if len(taken) == 1:
                raise
        finally:
            with self._guard:
                del line[: len(taken)]
                if line:
                    line[0].called.set()
                else:
                    del self._lines[key]
            for place in taken:
                place.was_taken = True
                place.called.set()
