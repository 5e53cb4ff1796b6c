"""Who made the call, and so whether its messages name flags or arguments."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from relnet.model.errors import RelnetError
from relnet.model.wording.arguments import with_arguments


@dataclass
class PythonCaller:
    """One call from Python."""

    texts: list[Callable[[], Iterable[str]]] = field(default_factory=list)
    """Each gives some of the user's own texts, which no rewording may touch."""

    def worded(self, message: str) -> str:
        return with_arguments(message, lambda: (text for some in self.texts for text in some()))


python_caller: ContextVar[PythonCaller | None] = ContextVar("python_caller", default=None)
"""None on the command line."""


@contextmanager
def called_from_python() -> Iterator[PythonCaller]:
    """An error that is raised inside names arguments. It keeps its type and its traceback."""
    token = python_caller.set(caller := PythonCaller())
    try:
        yield caller
    except RelnetError as error:
        error.args = (caller.worded(str(error)),)
        raise
    finally:
        python_caller.reset(token)


def keep_as_written(texts: Callable[[], Iterable[str]]) -> None:
    """Say that these texts are the user's. They are listed only if a message has a flag."""
    if caller := python_caller.get():
        caller.texts.append(texts)
