"""The application, and the one way in which a command runs and prints."""

from collections.abc import Callable
from typing import Any, TypeVar

from cyclopts import App, Parameter
from rich.console import RenderableType

import relnet
from relnet.cli.options import Output, keywords
from relnet.io.writers import to_json
from relnet.model.results import Result
from relnet.render.progress import showing_progress
from relnet.render.scenarios import scenarios
from relnet.render.terminal import console, text

R = TypeVar("R", bound=Result)

app = App(
    name="relnet",
    help="The reliability of road and lifeline networks.",
    version=relnet.__version__,
    help_format="plaintext",
    default_parameter=Parameter(negative=(), show_default=False),
)


def run(
    function: Callable[..., R],
    render: Callable[[R], RenderableType],
    network: str,
    output: Output,
    *groups: object,
    **own: Any,
) -> R:
    """Call a public function with the command's options, and print its result."""
    errors = console(stderr=True)
    with showing_progress(errors):
        result = function(network, out=output.out, **keywords(*groups), **own)
    for warning in result.warnings:
        errors.print(text(f"Warning: {warning}", "yellow"), soft_wrap=True)
    if output.json:
        print(to_json(result))
    else:
        console().print(render(result))
        if table := scenarios(result):
            console().print(table)
    return result
