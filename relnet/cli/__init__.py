"""The command line: parse, call the API, render."""

import io
import os
import sys
from collections.abc import Sequence

from cyclopts import CycloptsError

from relnet.cli import comparison, connectivity, decisions, flows, networks, partition, rain, report
from relnet.cli.app import app
from relnet.cli.options import with_coordinates_marked
from relnet.model.errors import InputError, LimitError
from relnet.render.terminal import console, text

COMMANDS = (
    connectivity.reliability,
    comparison.compare,
    decisions.importance,
    decisions.isolation,
    decisions.matrix,
    decisions.plan,
    report.report,
    flows.cuts,
    flows.repair,
    flows.damage,
    flows.grade,
    rain.rain,
    partition.partition,
    networks.info,
    networks.example,
)
for command in COMMANDS:
    app.command(command)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    words = with_coordinates_marked(sys.argv[1:] if arguments is None else arguments)
    try:
        command, bound, _ = app.parse_args(words, print_error=False, exit_on_error=False)
        command(*bound.args, **bound.kwargs)
        sys.stdout.flush()
    except (CycloptsError, InputError) as error:
        return _fail(f"Error: {error}", 2)
    except LimitError as error:
        return _fail(f"Error: {error}", 3)
    except MemoryError:
        return _fail("Error: the machine ran out of memory.", 3)
    except KeyboardInterrupt:
        return _fail("Interrupted.", 130)
    except BrokenPipeError:
        # The reader has what it wanted, as with `| head`. Python would complain again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _fail(message: str, status: int) -> int:
    console(stderr=True).print(text(message, "red"), soft_wrap=True)
    return status
