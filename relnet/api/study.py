"""A study file: a network and its options, in TOML.

Programs and people keep these files, so every release reads every earlier `version`.
"""

import os
import re
import tomllib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args, get_origin

import relnet
from relnet.api.signature import Option, alternatives, command_options, takes_network
from relnet.io.files.encoding import MAX_NESTING, read_text
from relnet.model.errors import InputError
from relnet.model.wording.checks import flag
from relnet.model.wording.messages import did_you_mean, quoted

VERSION = 1
MAX_CHARACTERS = 1_000_000

_NO_FILE = re.compile(r"(example|grid|osm):.*|hazus", re.IGNORECASE)
# A call that names its terminals in one way overrules a study that names them in the other.
_RIVALS = {"between": ("sources", "targets"), "sources": ("between",), "targets": ("between",)}
_KINDS = {bool: "true or false", int: "a whole number", float: "a number", str: "a text in quotes"}


@dataclass(frozen=True)
class StudyNetwork:
    """The network that a study names."""

    name: str
    shared: frozenset[str]
    """The options that are there for all commands, so that this one need not use them."""

    def __fspath__(self) -> str:
        return self.name


def with_study(
    function: Callable[..., Any], source: Any, given: dict[str, Any]
) -> tuple[Any, dict[str, Any]]:
    """A call's source and options, completed from the study file if the source is one."""
    if not isinstance(source, str | os.PathLike) or isinstance(source, StudyNetwork):
        return source, given
    if not (path := os.fsdecode(source)).lower().endswith(".toml"):
        return source, given
    study, name = _read(path), function.__name__.removesuffix("_async")
    network, taken = study.pop("network"), _options(name)
    tables = {key: study.pop(key) for key in list(study) if _is_command_table(key, study[key])}
    for key in study.keys() - taken.keys():
        _check_known(path, key)
    checked = {command: _table(path, command, table) for command, table in tables.items()}
    shared = {key: _value(path, taken[key], study[key]) for key in study if key in taken}
    own = _overruled(checked.get(name, {}), given)
    options = _overruled(shared, own)
    return StudyNetwork(_beside(path, network), frozenset(options.keys() - own.keys())), options


def _read(path: str) -> dict[str, Any]:
    text, _ = read_text(path, None)
    if len(text) > MAX_CHARACTERS:
        raise InputError(
            f"{path} has {len(text):,} characters; the limit for a study is {MAX_CHARACTERS:,}. "
            "Put long lists in tables of their own."
        )
    # The parser's memory grows as the square of a key's parts.
    if any(part.count(".") > MAX_NESTING for part in re.split(r"[\n,=]", text)):
        raise InputError(f"{path} has a key that is nested beyond the limit of {MAX_NESTING}.")
    try:
        study = tomllib.loads(text)
        str(study)  # A message may quote any value, and Python won't write an endless number.
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{path} is not valid TOML: {error}. A text needs quotes, and a path with backslashes "
            r"single ones, as in 'C:\data\roads.gpkg'."
        ) from None
    version = study.pop("version", None)
    if type(version) is int and version > VERSION:
        raise InputError(f"{path} is a study of version {version}, which needs a newer relnet.")
    if type(version) is not int or version != VERSION:
        raise InputError(f"{path}: a study file starts with the line version = {VERSION}.")
    if not isinstance(study.get("network"), str):
        raise InputError(f'{path}: name the network before any table, as in network = "roads.csv".')
    return study


def _overruled(options: Mapping[str, Any], stronger: Mapping[str, Any]) -> dict[str, Any]:
    stronger = {name: value for name, value in stronger.items() if value is not None}
    rivals = {rival for name in stronger for rival in _RIVALS.get(name, ())}
    merged = {name: value for name, value in options.items() if name not in rivals} | stronger
    if "columns" in options and isinstance(stronger.get("columns"), Mapping):
        merged["columns"] = {**options["columns"], **stronger["columns"]}
    return merged


def _commands() -> Iterator[str]:
    """Each is imported as it is reached, which takes time."""
    return (name for name in dir(relnet) if takes_network(getattr(relnet, name)))


def _options(command: str) -> dict[str, Option]:
    options = command_options(getattr(relnet, command))
    return {option.name: option for option in options if not option.positional}


def _is_command_table(key: str, value: object) -> bool:
    """`hazard`, `cuts`, `damage` and `grade` are the names of options too."""
    return isinstance(value, dict) and key in dir(relnet) and takes_network(getattr(relnet, key))


def _check_known(path: str, key: str) -> None:
    if not any(key in _options(command) for command in _commands()):
        names = [name for command in _commands() for name in (command, *_options(command))]
        raise InputError(f"{path}: {quoted(key)} is no option of relnet.{_nearest(key, names)}")


def _table(path: str, command: str, table: Mapping[str, Any]) -> dict[str, Any]:
    options = _options(command)
    for key in table.keys() - options.keys():
        advice = _nearest(key, options) or " An option for all commands stands before any table."
        raise InputError(f"{path}: {quoted(key)} is no option of [{command}].{advice}")
    return {key: _value(path, options[key], value) for key, value in table.items()}


def _nearest(key: str, names: Iterable[str]) -> str:
    """A flag's spelling, such as `from` for `sources`, is the likeliest slip."""
    names = list(names)
    by_flag = [name for name in names if flag(name).lstrip("-") == key.lstrip("-")]
    return did_you_mean(*((by_flag[0], by_flag) if by_flag else (key, names)))


def _value(path: str, option: Option, value: Any) -> Any:
    """The value as the function takes it, with its files found from the study's folder."""
    if not _fits(value, option.types):
        if not _fits([value], option.types):
            expected = " or ".join(dict.fromkeys(filter(None, map(_described, option.types))))
            raise InputError(f"{path}: {option.name} is {quoted(str(value))}, expected {expected}.")
        value = [value]
    if isinstance(value, str) and _names_file(option.types):
        return _beside(path, value)
    if isinstance(value, list) and any(_names_file(_items(each)) for each in option.types):
        return [_beside(path, each) if isinstance(each, str) else each for each in value]
    return value


def _items(hint: Any) -> tuple[Any, ...]:
    """What a list or a table of this type may hold."""
    holds = get_origin(hint) in (Iterable, Sequence, Mapping, tuple)
    return alternatives(get_args(hint)[-1]) if holds else ()


def _fits(value: object, types: Sequence[Any]) -> bool:
    if object in types:
        return True
    if isinstance(value, list | dict):
        items, is_table = (value.values(), True) if isinstance(value, dict) else (value, False)
        kinds = (_items(each) for each in types if (get_origin(each) is Mapping) == is_table)
        return any(kind and all(_fits(item, kind) for item in items) for kind in kinds)
    if isinstance(value, str) and any(get_origin(each) is Literal for each in types):
        return True
    return type(value) in types or (type(value) is int and float in types)


def _described(hint: Any) -> str:
    if get_origin(hint) is Mapping:
        return 'a table such as { name = "value" }'
    if items := list(filter(None, map(_described, _items(hint)))):
        return f"a list [...], each {items[0]}"
    return _KINDS.get(str if get_origin(hint) is Literal else hint, "")


def _names_file(types: Sequence[Any]) -> bool:
    return os.PathLike[str] in types


def _beside(study: str, name: str) -> str:
    # A Path would tidy up the name of a sheet after a `#`.
    joined = os.path.join(os.path.dirname(study), name)  # noqa: PTH118, PTH120
    return name if _NO_FILE.fullmatch(name) or name.startswith("~") else joined
