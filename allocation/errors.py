"""The error that the library raises for bad input."""


class InputError(ValueError):
    """Input that cannot be used. The message says what is wrong and where."""


class WrongType(InputError, TypeError):
    """An argument of the wrong type. It is a `TypeError` too, as Python's own would be."""
