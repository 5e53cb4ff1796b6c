"""A progress bar in a notebook."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import copy_context
from html import escape
from importlib import import_module

from relnet.engine.runtime.progress import Progress, watched

_QUIET_SECONDS = 1.0
_REFRESH_SECONDS = 0.25


@contextmanager
def showing_progress() -> Iterator[None]:
    """Draw the progress of the analysis that runs inside, once it has taken a second.

    A call from another thread, or within another call, draws nothing.
    """
    shell = (ipython := sys.modules.get("IPython")) and ipython.get_ipython()
    in_cell = hasattr(shell, "kernel") and threading.current_thread() is threading.main_thread()
    if not in_cell or watched.get():
        yield
        return
    progress, done = Progress(), threading.Event()
    # The kernel knows from the context to which cell an output belongs.
    drawing = threading.Thread(target=copy_context().run, args=(_draw, progress, done), daemon=True)
    token = watched.set(progress)
    drawing.start()
    try:
        yield
    finally:
        watched.reset(token)
        done.set()
        drawing.join()


def _draw(progress: Progress, done: threading.Event) -> None:
    start = time.perf_counter()

    def line() -> dict[str, str]:
        share, seconds = progress.share(), f"{time.perf_counter() - start:.0f} s"
        bar = "<progress>" if share is None else f'<progress value="{min(share, 1):.3f}">'
        return {"text/html": f"{escape(progress.stage)} {bar}</progress> {seconds}"}

    if done.wait(_QUIET_SECONDS):
        return
    output = import_module("IPython.display").display(line(), raw=True, display_id=True)
    while not done.wait(_REFRESH_SECONDS):
        output.update(line(), raw=True)
    output.update({"text/html": "", "text/plain": ""}, raw=True)
