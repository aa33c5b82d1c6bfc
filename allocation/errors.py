"""The error that the library raises for bad input."""

import reprlib


class InputError(ValueError):
    """Input that cannot be used. The message says what is wrong and where."""


class WrongType(InputError, TypeError):
    """An argument of the wrong type. It is a `TypeError` too, as Python's own would be."""


def shown(value: object) -> str:
    """A caller's value as a message quotes it. A long one is shortened."""
    try:
        return reprlib.repr(value)
    except ValueError:
        return "a number with too many digits"
