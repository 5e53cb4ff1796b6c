"""The optional libraries, which are imported only when they are used."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module

from relnet.model.errors import InputError


@contextmanager
def needs_extra(extra: str, purpose: str) -> Iterator[None]:
    """Turn a failed import inside into a message with the install command."""
    try:
        yield
    except ImportError as error:
        raise InputError(
            f"{purpose} needs the library {error.name}, which is not installed. In relnet's "
            f'folder, run: pip install ".[{extra}]"'
        ) from None


def needs_library(name: str, purpose: str) -> None:
    """The same for a library of the user's own, which is in no extra."""
    try:
        import_module(name)
    except ImportError as error:
        raise InputError(
            f"{purpose} needs the library {error.name}, which is not installed. "
            f"Run: pip install {name}"
        ) from None
