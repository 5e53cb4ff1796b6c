"""The values of a table as they were in Python, before they became text."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from relnet.tables.cells import CellError, parse_id
from relnet.tables.column import as_text

INDEX = "index"
"""What pandas calls an index without a name, when it makes a column of it."""
EDGE = ("u", "v", "key")


@dataclass(frozen=True)
class Given:
    """Each sequence has a value for every row of the user's object."""

    ids: Mapping[str, Sequence[object]] = field(default_factory=dict)
    """The schema's columns that hold ids, by their names in the schema."""
    keys: Mapping[str, Sequence[object]] = field(default_factory=dict)
    """The levels of the index, or u, v and key."""
    column_types: Mapping[str, type] = field(default_factory=dict)
    plain: bool = False
    """It is a list or a dict, where a link may go by its label in the network's index."""

    def without(self, *names: str) -> "Given":
        return replace(self, ids={k: v for k, v in self.ids.items() if k not in names})


def as_id(value: object) -> str:
    """The id that a reader makes of a value."""
    with suppress(CellError):
        return parse_id(as_text(value))
    return as_text(value)


def by_id(values: Sequence[object]) -> dict[str, object]:
    """The first value with each id."""
    return {as_id(value): value for value in reversed(values)}


def column_types(columns: Mapping[str, Iterable[object]]) -> dict[str, type]:
    """`str`, `bool` or `object`, by the first value. OSMnx has lists too, for merged ways."""
    found: dict[str, type] = {}
    for name, cells in columns.items():
        first = next((each for each in cells if type(each) is not list and as_text(each)), None)
        flag = isinstance(first, bool | np.bool_)
        found[name] = str if isinstance(first, str) else bool if flag else object
    return found
