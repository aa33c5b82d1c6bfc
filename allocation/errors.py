"""The error that the library raises for bad input."""


class InputError(ValueError):
    """Input that cannot be used. The message says what is wrong and where."""
