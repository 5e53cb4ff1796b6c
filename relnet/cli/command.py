"""A command, made from the public function of its name and from its terminal.py.

That module has `render(result)`, which may name options as further parameters. It may also have
`so_far`, which draws `Progress.detail`, and `check(result)`, which raises after a useless result.
"""

import inspect
import os
import re
import sys
from collections.abc import Callable
from importlib import import_module
from os import PathLike, fspath
from types import ModuleType
from typing import Any, NoReturn

import relnet
from relnet.api.request import out_files
from relnet.api.signature import REQUIRED, takes_network
from relnet.api.study import with_study
from relnet.cli.parameters import argument, explanation, options_for, parameter, with_flags
from relnet.cli.progress import showing_progress
from relnet.engine.runtime.memory_guard import memory_guard
from relnet.model.errors import InputError, LimitError
from relnet.model.notices import folded
from relnet.model.wording.checks import flag
from relnet.render.terminal.widgets import console, text, without_out_advice
from relnet.results.base import Result


def command(name: str) -> Callable[..., None]:
    """A function with the command's signature and help, for cyclopts to parse and to call."""
    function = getattr(relnet, name)
    options = {option.name: option for option in options_for(function)}

    def run(source: Any, /, **parsed: Any) -> None:
        given = {key: argument(options[key], value) for key, value in parsed.items()}
        if takes_network(function):
            source, given = with_study(function, source, given)
        for key, option in options.items():
            if option.default is REQUIRED and not option.positional and key not in given:
                raise InputError(f"{name} needs {flag(key)}. {explanation(option)}")
        _run(name, source, **given)

    parameters = list(map(parameter, options.values()))
    vars(run)["__signature__"] = inspect.Signature(parameters)
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    # What follows the example of a command line is for Python.
    description = re.match(r".*?^Example: .*?$", function.__doc__, re.DOTALL | re.MULTILINE)
    run.__doc__ = with_flags(description[0]) if description else ""
    return run


def _run(name: str, source: str | PathLike[str], /, json: bool = False, **given: Any) -> None:
    # What is wrapped around the function is for callers in Python.
    function = inspect.unwrap(getattr(relnet, name))
    terminal = import_module(f"relnet.commands.{name}.terminal")
    errors = console(stderr=True)
    with memory_guard(given.get("memory_limit"), fspath(source), _give_up):
        with showing_progress(errors, terminal):
            result = function(source, **given)
        for warning in folded(getattr(result, "warnings", ())):
            errors.print(text(f"Warning: {warning}", "yellow"), soft_wrap=True)
        if json:
            from relnet.io.writers.text import json_pieces

            sys.stdout.writelines(json_pieces(result))
    if not json:
        _print(result, terminal, given)
    if hasattr(terminal, "check"):
        terminal.check(result)


def _give_up(error: LimitError) -> NoReturn:
    """End as `main` would after this error, from another thread."""
    if output := sys.modules.get("relnet.api.output"):
        output.remove_drafts()
    errors = console(stderr=True)
    errors.show_cursor()
    errors.print(text(f"Error: {error}", "red"), soft_wrap=True)
    os._exit(3)


def _print(result: Any, terminal: ModuleType, given: dict[str, Any]) -> None:
    wanted = inspect.signature(terminal.render).parameters
    report = terminal.render(result, **{name: given[name] for name in wanted if name in given})
    files = out_files(given.get("out"))
    # Any other report may hold a line to be copied, which must stay whole.
    crop = isinstance(result, Result)
    console().print(without_out_advice(report) if files else report, crop=crop)
    for file in files:
        console().print(text(f"Wrote {file}."), soft_wrap=True)
