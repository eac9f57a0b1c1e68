"""The error that the command reports without a traceback."""


class BadInput(Exception):
    """An error in what the user gave to the command. The message names the place and the cause."""


def excerpt(text: str) -> str:
    """Quote a user's text for a message, short and free of control characters."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
