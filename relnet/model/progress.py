"""The line on which a running analysis tells whoever is watching how far it is."""

from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass
class Progress:
    """The analysis writes it; a display reads it from its own thread."""

    stage: str = "Reading"
    share: Callable[[], float | None] = lambda: None


watched: ContextVar[Progress | None] = ContextVar("watched", default=None)
