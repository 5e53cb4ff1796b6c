"""Holds the whole process near `--memory-limit`.

The kernels keep to the limit by themselves. This catches a network that is too large to read, or
to make rows for.
"""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NoReturn

from relnet._core import resident_memory
from relnet.engine.runtime.limits import Limits
from relnet.model.errors import LimitError

# Python and a network need room beside the kernels, however small the limit.
_LEAST_CEILING = 450_000_000
_PYTHON_BYTES = 50_000_000
# The process may grow this much between a look and the end of the work.
_MARGIN = 35_000_000
# Large arrays come in larger steps, so the margin is at least this share of the ceiling.
_MARGIN_SHARE = 0.06
# A file is in memory about so many times over before there is a chance to stop.
_COPIES = 5


class _OverLimit(KeyboardInterrupt):
    """It ends the work as Ctrl-C does, and no fallback catches it."""


@contextmanager
def memory_guard(
    memory_limit: str | None, network: str, give_up: Callable[[LimitError], NoReturn]
) -> Iterator[None]:
    """Refuse rather than pass one and a half times the limit. This holds on Linux only.

    One call of a library can't be stopped. If it goes on growing, `give_up` ends the process.
    """
    on_main = threading.current_thread() is threading.main_thread()
    if memory_limit is None or not on_main or sys.platform != "linux":
        yield
        return
    ceiling = max(1.5 * Limits(memory_limit=memory_limit).memory, _LEAST_CEILING)
    refusal = LimitError(
        f"With this network the command needs more than {ceiling / 1e6:,.0f} MB in all. "
        "Raise --memory-limit."
    )
    margin = max(_MARGIN, _MARGIN_SHARE * ceiling)
    room = ceiling - _PYTHON_BYTES - margin
    with suppress(OSError, ValueError):
        if _COPIES * Path(network).stat().st_size > room:
            raise refusal
    most, done = resident_memory() + room, threading.Event()

    def watch() -> None:
        told = False
        while not done.wait(0.002):
            if (used := resident_memory()) > most + margin / 2:
                give_up(refusal)
            if used > most and not told:
                told = True
                os.kill(os.getpid(), signal.SIGUSR1)

    def stop(*_: object) -> None:
        if not done.is_set():
            raise _OverLimit

    before, watcher = signal.signal(signal.SIGUSR1, stop), threading.Thread(target=watch)
    watcher.start()
    try:
        yield
    except _OverLimit:
        raise refusal from None
    finally:
        done.set()
        watcher.join()
        signal.signal(signal.SIGUSR1, before)
