"""What it takes to repeat a call: its command line or study file, and the files that it read."""

import hashlib
import re
import shlex
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from numbers import Integral, Real
from os import PathLike, fspath
from pathlib import Path
from typing import Any

import tomli_w

from relnet.api.signature import Option, options_of
from relnet.api.study import VERSION
from relnet.commands.report.result import InputFile
from relnet.model.question import Place
from relnet.model.wording.checks import flag
from relnet.prepare.terminals import each_place
from relnet.tables.frames import is_frame
from relnet.tables.plain import is_shape

_PLAIN = re.compile(r"[\w%+=:,./-]+")
_SIDECARS = (".dbf", ".prj", ".cpg")
"""A Shapefile is several files."""


def command_line(function: Callable[..., Any], source: object, options: Mapping[str, Any]) -> str:
    """What was given as a Python object appears as a word in capitals."""
    declared = options_of(function)
    words = ["relnet", function.__name__, *_words(source, "NETWORK")]
    for name, value in _given(declared, options):
        if _names_places(declared[name]):
            words += [flag(name), *map(_place, each_place(value))]
        elif declared[name].repeats_flag:
            words += [word for file in _words(value, "FILE") for word in (flag(name), file)]
        else:
            words += [flag(name), *([] if value is True else _words(value, "FILE"))]
    return " ".join(word if _PLAIN.fullmatch(word) else shlex.quote(word) for word in words)


def study_file(
    function: Callable[..., Any], source: object, options: Mapping[str, Any], own: Collection[str]
) -> str:
    """The same as TOML. The options in `own` stand in the command's table."""
    declared = options_of(function)
    table: dict[str, Any] = {}
    study = {"version": VERSION, "network": _words(source, "NETWORK")[0]}
    for name, value in _given(declared, options):
        places = _names_places(declared[name])
        written = list(map(_place, each_place(value))) if places else _plain(value)
        (table if name in own else study)[name] = written
    return tomli_w.dumps({**study, function.__name__: table})


def input_files(
    function: Callable[..., Any], source: object, options: Mapping[str, Any]
) -> tuple[InputFile, ...]:
    declared = options_of(function)
    named = {flag(k): value for k, value in options.items() if not _names_places(declared[k])}
    return tuple(
        InputFile(option, path.name, _checksum(path))
        for option, value in {"": source, **named}.items()
        for word in _words(value, "")
        for path in _files(word, folders=not option)
    )


def _given(declared: Mapping[str, Option], options: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for name, value in options.items():
        if value is not None and value is not False and not declared[name].python_object:
            # On the command line, a p for each link is a table of links.
            yield "links" if name == "p" and is_frame(value) else name, value


def _names_places(option: Option) -> bool:
    return Iterable[Place] in option.types


def _place(place: Any) -> str:
    place = (place.x, place.y) if is_shape(place) else place
    return "@" + ",".join(map(str, place)) if isinstance(place, tuple | list) else str(place)


def _plain(value: object, otherwise: str = "FILE") -> Any:
    """The value in TOML's types. `otherwise` stands for a data frame or a graph."""
    if isinstance(value, str | PathLike):
        return fspath(value)
    if isinstance(value, bool):
        return value
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    if isinstance(value, Mapping):
        return {str(name): _plain(item, otherwise) for name, item in value.items()}
    if isinstance(value, Iterable) and not hasattr(value, "columns") and not hasattr(value, "adj"):
        return [_plain(item, otherwise) for item in value]
    return otherwise


def _words(value: object, otherwise: str) -> list[str]:
    plain = _plain(value, otherwise)
    if isinstance(plain, dict):
        return [f"{name}={','.join(_words(item, otherwise))}" for name, item in plain.items()]
    if isinstance(plain, list):
        return [word for item in plain for word in _words(item, otherwise)]
    return [plain if isinstance(plain, str) else str(plain).removesuffix(".0")]


def _files(word: str, *, folders: bool) -> Iterator[Path]:
    """The files that a word stands for. It may end in `#sheet`."""
    for path in map(Path, filter(None, (word, word.rpartition("#")[0]))):
        try:
            found = sorted(path.glob("*.csv")) if folders and path.is_dir() else [path]
            if path.suffix.lower() == ".shp":
                found += map(path.with_suffix, _SIDECARS)
            yield from filter(Path.is_file, found)
        except (OSError, ValueError):
            continue


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
