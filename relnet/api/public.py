"""What every public function gains: the help for its shared options, and its ways with Python."""

import inspect
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial, wraps
from os import PathLike, fsdecode
from pathlib import PurePath
from typing import Any, TypeVar, cast

from relnet.api.notebook import showing_progress
from relnet.api.options import GROUPS
from relnet.api.plain_values import with_plain_tables
from relnet.api.signature import OWN, documented, options_of, takes_network
from relnet.api.study import with_study
from relnet.model.wording.caller import called_from_python, keep_as_written

F = TypeVar("F", bound=Callable[..., Any])


def public(*, python_only: Sequence[str] = ()) -> Callable[[F], F]:
    """Complete a function's docstring, and wrap it for callers in Python.

    The wrapper lets a study file stand for the network and plain values for files, shows progress
    in a notebook, and has messages name arguments. The command line calls what is inside.

    Args:
        python_only: Shared options that the function's command doesn't have.
    """

    def complete(function: F) -> F:
        vars(function)["_python_only"] = python_only
        function.__doc__ = _with_all_options(function)
        return cast(F, _for_python(function))

    return complete


def _with_all_options(function: Callable[..., Any]) -> str:
    """The docstring, with the options that `Args:` leaves out."""
    listed, options = documented(function), options_of(function).values()
    parts = [inspect.getdoc(function) or ""]
    for heading in (OWN, *GROUPS):
        entries = [
            textwrap.fill(f"    {each.name}: {each.meaning}", 92, subsequent_indent=" " * 8)
            for each in options
            if each.heading == heading and each.name not in listed and not each.positional
        ]
        if entries:
            parts.append("\n".join([f"{heading}:", *entries]))
    return "\n\n".join(parts)


def _for_python(function: Callable[..., Any]) -> Callable[..., Any]:
    first = next(iter(inspect.signature(function).parameters))

    def start(arguments: tuple[Any, ...], options: dict[str, Any]) -> Any:
        if not arguments and first in options:
            arguments = (options.pop(first),)
        keep_as_written(partial(_texts_in, [arguments, options]))
        if len(arguments) != 1 or not takes_network(function):
            return function(*arguments, **options)
        source, options = with_study(function, arguments[0], options)
        keep_as_written(partial(_texts_in, [source, options]))
        source, options = with_plain_tables(source, options)
        return function(source, **options)

    def call(*arguments: Any, **options: Any) -> Any:
        with called_from_python(), showing_progress():
            return start(arguments, options)

    async def call_async(*arguments: Any, **options: Any) -> Any:
        with called_from_python(), showing_progress():
            return await start(arguments, options)

    return wraps(function)(call_async if inspect.iscoroutinefunction(function) else call)


def _texts_in(value: object) -> Iterator[str]:
    """The texts among a call's arguments. A message may shorten the name of a file."""
    if isinstance(value, str | PathLike):
        text = fsdecode(value)
        yield from (text, str(PurePath(text)), PurePath(text).name)
    elif isinstance(value, Mapping):
        yield from _texts_in(list(value.items()))
    elif isinstance(value, list | tuple | set):
        for each in value:
            yield from _texts_in(each)
