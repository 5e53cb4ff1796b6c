"""The application: its commands, and parsing a command line."""

import ast
import re
from collections.abc import Iterable, Sequence
from importlib import import_module

from cyclopts import App, CycloptsError, Group, Parameter, UnusedCliTokensError

import relnet
from relnet.cli import COMMANDS
from relnet.commands import Topic
from relnet.model.errors import InputError
from relnet.model.wording.messages import listed

_FILES_FLAGS = ("--settlements", "--facilities", "--assets", "--hazard", "--background")
_GROUPS = {topic: Group.create_ordered(topic.value) for topic in Topic}
_ABOUT = Group.create_ordered("About relnet")


def application(names: Iterable[str]) -> App:
    """The application with these commands."""
    app = App(
        name="relnet",
        help="The reliability of road and lifeline networks.",
        version=relnet.__version__,
        help_format="plaintext",
        default_parameter=Parameter(negative=(), show_default=False),
    )
    app["--help"].group = app["--version"].group = _ABOUT
    for name in names:
        from relnet.cli.command import command

        app.command(command(name), name=name, group=_group(name))
    return app


def execute(words: Sequence[str]) -> None:
    """Parse a command line and run it. Only the command that it names is loaded."""
    named = [word for word in words if word in COMMANDS][:1]
    app = application(named)
    if not named or words[0] not in named:
        for name in sorted(COMMANDS.keys() - named):
            app.command(App(name=name, help=_summary(name), group=_group(name)))
    # A western longitude, as in -122.2,37.8, is no option.
    marked = [f"@{word}" if re.fullmatch(r"-[\d.]+,-?[\d.]+", word) else word for word in words]
    marked = _with_flags_repeated(marked)
    try:
        run, bound, _ = app.parse_args(marked, print_error=False, exit_on_error=False)
    except UnusedCliTokensError as error:
        raise InputError(
            f"Found {listed(error.unused_tokens or [])} with no option before it. A command takes "
            "one network; a further file needs its option, such as --nodes or --links. Put "
            "quotes around a name that has spaces."
        ) from None
    except CycloptsError as error:
        raise InputError(str(error)) from None
    run(*bound.args, **bound.kwargs)


def _with_flags_repeated(words: Sequence[str]) -> list[str]:
    """`--assets A B` as `--assets A --assets B`, unless B may be the network."""
    network_first = len(words) > 1 and not words[1].startswith("-")
    found: list[str] = []
    for word in words:
        further = word.startswith("osm:") or (network_first and not word.startswith("-"))
        if further and len(found) > 1 and found[-2] in _FILES_FLAGS:
            found.append(found[-2])
        found.append(word)
    return found


def _group(name: str) -> Group:
    return _GROUPS[import_module(f"relnet.commands.{name}").TOPIC]


def _summary(name: str) -> str:
    """The first line of a command's help. Importing every command for it would be slow."""
    module = ast.parse((COMMANDS[name] / "api.py").read_bytes())
    functions = {each.name: each for each in module.body if isinstance(each, ast.FunctionDef)}
    return (ast.get_docstring(functions[name]) or "").partition("\n")[0]
