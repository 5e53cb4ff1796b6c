"""What a user is told when a kernel runs into a limit."""

from collections.abc import Iterator
from contextlib import contextmanager

from relnet.model.errors import LimitError


@contextmanager
def at_limit(outcome: str) -> Iterator[None]:
    """Makes a message of a kernel's error, which is only a clause. The error keeps its type."""
    try:
        yield
    except LimitError as error:
        raise type(error)(f"{outcome}: {error}. Raise the limit.") from None
