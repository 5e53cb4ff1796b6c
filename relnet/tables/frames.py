"""Data frames of pandas, GeoPandas or Polars, none of which is imported."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Protocol, TypeGuard

from relnet.model.errors import InputError
from relnet.model.wording.messages import listed
from relnet.tables.attributes import check_rows, check_size
from relnet.tables.column import Column
from relnet.tables.given import EDGE, INDEX, Given, column_types
from relnet.tables.plain import PlainTable
from relnet.tables.table import Table

FRAME = "data frame"
_HOLD_IDS = ("id", "from", "to", "link")


class Frame(Protocol):
    """A table whose columns are found by name."""

    @property
    def columns(self) -> Any: ...

    def __getitem__(self, name: Any, /) -> Any: ...


def is_frame(value: object) -> TypeGuard[Frame]:
    return hasattr(value, "columns") and hasattr(value, "__getitem__")


def frame_name(frame: Frame) -> str:
    """What messages call it."""
    return frame.source if isinstance(frame, PlainTable) else FRAME


def frame_columns(frame: Frame, leave_out: object = None) -> dict[str, Sequence[str]]:
    """The columns. A named index, such as OSMnx's u, v and key, counts among them."""
    return {name: Column.of(cells.to_list()) for name, cells in _series(frame, leave_out).items()}


def with_given(table: Table, frame: Frame) -> Table:
    """The table of this frame, which also knows the frame's index and its ids as they were."""
    series = _series(frame, getattr(getattr(frame, "geometry", None), "name", None))
    headers = {name: header for name, header in table.headers.items() if name in _HOLD_IDS}
    ids = {name: series[header].to_list() for name, header in headers.items() if header in series}
    index: Any = getattr(frame, "index", None)
    if series.keys() >= set(EDGE):
        keys = {name: series[name].to_list() for name in EDGE}
    else:
        names = getattr(index, "names", ())
        keys = {
            str(name or (f"level_{at}" if names[1:] else INDEX)): index.get_level_values(
                at
            ).to_list()
            for at, name in enumerate(names)
        }
    return replace(
        table, given=Given(ids, keys, column_types(series), isinstance(frame, PlainTable))
    )


def _series(frame: Frame, leave_out: object) -> dict[str, Any]:
    index: Any = getattr(frame, "index", None)
    names = list(frame.columns)
    if len(set(map(str, names))) < len(names):
        raise InputError(f"The {FRAME} repeats a column: {listed(list(map(str, names)), 12)}.")
    levels = [name for name in getattr(index, "names", ()) if name and name not in names]
    series = {name: index.get_level_values(name) for name in levels}
    series |= {name: frame[name] for name in names if leave_out is None or name != leave_out}
    rows = max(map(len, series.values()), default=0)
    check_rows(FRAME, rows)
    check_size(FRAME, rows, len(series))
    return {str(name): cells for name, cells in series.items()}
