"""Lists, dicts, Series and shapes in place of files. Each becomes the table that a file gives."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from relnet.model.errors import InputError
from relnet.model.network import Network
from relnet.model.wording.messages import quoted
from relnet.prepare.building.networkx import is_graph
from relnet.tables.attributes import by_column
from relnet.tables.frames import FRAME, is_frame
from relnet.tables.from_python import link_record
from relnet.tables.headers import NODES
from relnet.tables.plain import PlainTable, has_labels, is_series, is_shape

Columns = Mapping[str, Any]


class _Layout(NamedTuple):
    """How an option reads a value that doesn't name all its columns."""

    expected: str
    key: str = ""
    """The column that the keys of a dict fill, or the index of a Series."""
    value: str = ""
    """The column that their values fill."""
    noun: str = ""
    """What a shape without a name is called. Only such options take shapes."""
    several: bool = False
    """A list may hold several tables."""


_RECORDS = "a list of dicts, one for each row"
_LINES = "a list of (from, to), of (from, to, p), of lines or of dicts"
_POINTS = "points: one, a list, or a dict by name"
_LAYOUTS = {
    "network": _Layout(f"a graph or {_LINES}", noun="line"),
    "add": _Layout(_LINES, noun="line", several=True),
    "nodes": _Layout("a dict or a Series by node id", "id", "population"),
    "links": _Layout("a dict of dicts or a named Series, by link id", "id", several=True),
    "p": _Layout("a dict or a Series by link id", "id", "p"),
    "p_table": _Layout("a dict such as {'highway': {'primary': 0.99}}", "", "p", several=True),
    "closed": _Layout("a list of link ids"),
    "scenarios": _Layout(_RECORDS),
    "settlements": _Layout(_POINTS, "name", noun="settlement", several=True),
    "facilities": _Layout(_POINTS, "name", noun="facility", several=True),
    "assets": _Layout(_POINTS, "id", noun="structure", several=True),
    "districts": _Layout("a dict of polygons by name", "name", noun="district"),
    "background": _Layout("polygons or lines", noun="area", several=True),
    "hazard": _Layout(f"polygons, or {_RECORDS}", noun="area", several=True),
    "fragility": _Layout(f"a dict of median and beta, or {_RECORDS}"),
    "damage": _Layout("a dict of what is left, by link id", "id", "capacity"),
    "evaluate": _Layout("a dict of years by link id", "id", "year"),
    "grades": _Layout("a dict of dicts by grade", "grade"),
}
# A later call knows by the name of a data frame that it can't read a hazard or its curves again.
_SOURCES = {"network": "links", "add": "added", "hazard": FRAME, "fragility": FRAME}


def with_plain_tables(source: object, options: Mapping[str, Any]) -> tuple[Any, dict[str, Any]]:
    """A call's source and options, with a table for each plain value that stands for a file."""
    if not isinstance(source, Network) and not is_graph(source):
        source = _as_table("network", source)
    return source, {
        name: _as_tables(name, value) if name in _LAYOUTS and value is not None else value
        for name, value in options.items()
    }


def _as_tables(option: str, value: Any) -> object:
    if option == "p" and not (isinstance(value, Mapping) or is_series(value)):
        return value
    several = _LAYOUTS[option].several and isinstance(value, list | tuple)
    if several and all(_is_table(each) or is_series(each) for each in value):
        return [_as_table(option, each) for each in value]
    return _as_table(option, value)


def _is_table(value: object) -> bool:
    return isinstance(value, str | bytes | os.PathLike) or is_frame(value)


def _as_table(option: str, value: Any) -> object:
    if option == "closed" and isinstance(value, str) and _is_no_file(value):
        value = [value]
    if _is_table(value):
        return _with_node_ids(value) if option == "nodes" else value
    if option == "closed":
        columns = _closed(value)
    elif is_series(value):
        columns = _of_series(option, value)
    elif isinstance(value, Mapping):
        columns = _of_dict(option, value)
    else:
        columns = _of_items(option, list(value) if isinstance(value, Iterable) else [value])
    if columns is None:
        raise InputError(
            f"{option}: found {quoted(str(value))}, expected the name of a file, a data frame, or "
            f"{_LAYOUTS[option].expected}."
        )
    table = PlainTable(_SOURCES.get(option, f"argument '{option}'"), columns, value)
    if len(lengths := set(map(len, table.columns.values()))) > 1:
        raise InputError(
            f"{option}: found columns of {min(lengths):,} and of {max(lengths):,} values, "
            "expected as many in each."
        )
    return table


def _is_no_file(text: str) -> bool:
    return not re.search(r"[./\\]", text) and not os.path.exists(text)  # noqa: PTH110


def _with_node_ids(frame: Any) -> object:
    """An index without a name holds the ids, if no column does."""
    index = getattr(frame, "index", None)
    if getattr(index, "names", ()) != [None] or not has_labels(index):
        return frame
    has_ids = "id" in NODES.candidates(list(map(str, frame.columns)), {})
    return frame if has_ids else frame.rename_axis("id")


def _closed(value: Any) -> Columns | None:
    """Ids, or true and false by id."""
    if isinstance(value, Mapping) or is_series(value):
        pairs = list(value.items())
        if all(_is_flag(out) for _, out in pairs):
            return {"id": [key for key, out in pairs if out]}
        if isinstance(value, Mapping):
            return _of_dict("links", value)
    items = list(value) if isinstance(value, Iterable) else [value]
    if items and all(isinstance(each, Mapping) for each in items):
        return _of_records("closed", items)
    if any(each is None or _is_flag(each) or is_shape(each) for each in items):
        return None
    return {"id": [tuple(each) if isinstance(each, list | np.ndarray) else each for each in items]}


def _is_flag(value: object) -> bool:
    return isinstance(value, bool | np.bool_)


def _of_series(option: str, series: Any) -> Columns | None:
    layout, labels = _LAYOUTS[option], series.index.to_list()
    if layout.noun:
        if not any(map(is_shape, series)):
            return None
        names = [each if isinstance(each, str) else f"{layout.noun} {each}" for each in labels]
        return {"geometry": series, **({layout.key: names} if layout.key else {})}
    if option == "p_table":
        levels = {name: series.index.get_level_values(name) for name in series.index.names if name}
        return {**levels, "p": series} if len(levels) == series.index.nlevels else None
    if option in ("links", "nodes") and isinstance(series.name, str):
        return {layout.key: labels, series.name: series}
    return _of_values(option, labels, series.to_list())


def _of_values(option: str, keys: Sequence[object], values: Sequence[Any]) -> Columns | None:
    layout = _LAYOUTS[option]
    numbers = [each for each in values if isinstance(each, Real) and each == each]
    if option == "nodes" and 0 < max(map(float, numbers), default=0) <= 1:
        raise InputError(
            "nodes: these may be populations or probabilities. Name them, as in "
            "nodes={'p': series} or nodes={'population': series}."
        )
    return {layout.key: keys, layout.value: values} if layout.key and layout.value else None


def _of_dict(option: str, given: Mapping[Any, Any]) -> Columns | None:
    """A dict of dicts is by row, as in NetworkX. One of lists or of Series is by column."""
    layout, keys, values = _LAYOUTS[option], list(given), list(given.values())
    if not given:
        return _of_values(option, [], [])
    if all(isinstance(each, Mapping) for each in values):
        if option == "p_table" and len(given) == 1:
            return {str(keys[0]): list(values[0]), "p": list(values[0].values())}
        return {**_of_records(option, values), **_named(layout, keys)} if layout.key else None
    if layout.key and layout.noun and "geometry" not in given and (places := _located(values)):
        return {**_named(layout, keys), **places}
    if layout.key and all(map(is_series, values)):
        labels = list(dict.fromkeys(label for each in values for label in each.index))
        if not all(each.index.is_unique for each in values):
            raise InputError(f"{option}: a Series repeats a label of its index.")
        aligned = {str(name): each.reindex(labels) for name, each in given.items()}
        return {**aligned, **_named(layout, labels)}
    if all(isinstance(each, Iterable) and not isinstance(each, str | Mapping) for each in values):
        return {str(name): cells for name, cells in given.items()}
    if layout.key and not layout.noun:
        return _of_values(option, keys, values)
    return _of_records(option, [given])


def _named(layout: _Layout, keys: Sequence[object]) -> Columns:
    """A name is text, so keys of another type are kept as ids too."""
    numbered = layout.key == "name" and not all(isinstance(key, str) for key in keys)
    return {layout.key: keys, **({"id": keys} if numbered else {})}


def _of_items(option: str, items: Sequence[Any]) -> Columns | None:
    layout = _LAYOUTS[option]
    if layout.noun == "line" and not any(map(is_shape, items)):
        if not all(isinstance(each, Iterable) for each in items):
            return None
        records = [link_record(each, row) for row, each in enumerate(items, 1)]
        return by_column(option, records) or {"from": (), "to": ()}
    if items and all(isinstance(each, Mapping) for each in items):
        return _of_records(option, items)
    if not (layout.noun and (places := _located([tuple(items)]) or _located(items))):
        return None
    count = len(next(iter(places.values())))
    names = [f"{layout.noun} {number}" for number in range(1, count + 1)]
    return {**places, **({layout.key: names} if layout.key else {})}


def _of_records(option: str, records: Sequence[Mapping[Any, object]]) -> Columns:
    return by_column(option, [{str(k): v for k, v in each.items()} for each in records])


def _located(values: Sequence[Any]) -> Columns | None:
    """The columns of shapes, or of pairs (x, y)."""
    if values and all(map(is_shape, values)):
        return {"geometry": values}
    pairs = (isinstance(each, tuple) and len(each) == 2 for each in values)
    if values and all(pairs) and all(isinstance(v, Real) for each in values for v in each):
        return dict(zip("xy", zip(*values, strict=True), strict=True))
    return None
