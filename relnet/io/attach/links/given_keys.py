"""Links that a table names as the user's graph or data frame did: by (u, v, key), or by index."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from relnet.model.network import Network
from relnet.tables.column import as_text
from relnet.tables.given import EDGE, as_id
from relnet.tables.table import Table

FOUND = "found by key"
"""The column that says what a row's key names: `FORWARD`, `BACKWARD`, `GONE` or `UNKNOWN`."""
FORWARD, BACKWARD, GONE, UNKNOWN = "forward", "backward", "left out", "unknown"


class _Named(NamedTuple):
    """The cells by which a row names its link."""

    id: str = ""
    tail: str = ""
    head: str = ""
    key: str = ""
    found: str = ""


def with_link_ids(table: Table, network: Network, column: str = "id") -> Table:
    """The table with the id of each road that it names by a key."""
    if not (table.given and (keys := _keys(table, network, column))):
        return table
    finder = _Finder(network, plain=table.given.plain or column not in table)
    texts = zip(*map(table.text, (column, "from", "to")), strict=True)
    named = [finder.named(key, _Named(*cells)) for key, cells in zip(keys, texts, strict=True)]
    for row in (row for row, each in enumerate(named) if each is None):
        expected = "the name of one link, but this is the id or the label of several"
        raise table.error(row, column, expected)
    if column != "id":
        ids = zip(named, table.text(column), strict=True)
        return table.with_columns({column: [(each and each.id) or text for each, text in ids]})
    columns = zip((column, "from", "to", "key", FOUND), zip(*named, strict=True), strict=True)
    return table.with_columns(
        {name: cells for name, cells in columns if any(cells) or name in table}
    )


def is_edge(value: object, network: Network) -> bool:
    """Whether this tuple is one edge of the user's graph, and so no list of ids."""
    if not (isinstance(value, tuple) and len(value) > 1 and len(network.given.link_keys) > 1):
        return False
    named = _Finder(network, plain=True).named(value, _Named())
    return named is None or named.found not in ("", UNKNOWN)


def _keys(table: Table, network: Network, column: str) -> Sequence[object]:
    """What each row goes by in Python; nothing if its text says all."""
    assert table.given
    own, theirs = network.given.link_keys, table.given.keys
    if column in table.given.ids:
        ids = table.given_values(table.given.ids[column])
        return ids if table.given.plain or any(isinstance(each, tuple) for each in ids) else ()
    by_ends = "from" in table and tuple(theirs) != EDGE
    if column != "id" or by_ends or not own or len(own) != len(theirs):
        return ()
    if len(own) == 1 and (network.given.link_ids or own.keys() != theirs.keys()):
        return ()
    return _joined([table.given_values(level) for level in theirs.values()])


def _joined(levels: Sequence[Sequence[object]]) -> Sequence[object]:
    return levels[0] if len(levels) == 1 else list(zip(*levels, strict=True))


class _Finder:
    def __init__(self, network: Network, *, plain: bool) -> None:
        self._links, self._given = network.links, (given := network.given)
        self._levels = len(given.link_keys)
        # Where the links have ids, a single value is one of those.
        self._by_label = plain and self._levels == 1 and not given.link_ids
        self._ids = set(map(as_id, given.link_ids))
        self._rows: dict[object, list[int]] = {}
        self._keys = _joined(list(given.link_keys.values()))
        for row, key in enumerate(self._keys):
            self._rows.setdefault(key, []).append(row)
        self._known = {*self._links.ids, *self._links.parent}

    @cached_property
    def _roads(self) -> dict[int, _Named]:
        """By the rows of the user's graph or frame."""
        links, rows = self._links, self._links.given_rows.tolist()
        return {
            row: _Named(links.road_id(link), found=way)
            for link in np.flatnonzero(~links.asset).tolist()
            for row, way in zip(rows[link], (FORWARD, BACKWARD), strict=True)
        }

    def named(self, key: Any, cells: _Named) -> _Named | None:
        """The cells that name this key's link; None if it may mean several."""
        if isinstance(key, tuple) and len(key) == self._levels:
            turned = (key[1::-1] + key[2:]) if self._given.either_way else key
            rows = self._rows_of(key) or self._rows_of(turned)
            if len(rows) == 1 or cells.tail:
                return self._road(rows[0]) if len(rows) == 1 else cells
            return None if rows else _Named(as_text(key), found=UNKNOWN)
        if isinstance(key, tuple) and len(key) in (2, 3):
            return _Named("", *map(as_text, key))
        if not self._by_label:
            gone = cells.id in self._ids and cells.id not in self._known
            return cells._replace(found=GONE) if gone else cells
        is_id = isinstance(key, str) and key in self._known
        if not (rows := self._rows_of(key)):
            # A number is a label, and must not pass for the number of a row.
            return cells if isinstance(key, str) else self._structure(key)
        road = self._road(rows[0])
        return None if len(rows) > 1 or (is_id and key != road.id) else road

    def _rows_of(self, key: object) -> list[int]:
        return self._rows.get(key, []) if isinstance(key, Hashable) else []

    def _road(self, row: int) -> _Named:
        return self._roads.get(row) or _Named(f"label {self._keys[row]}", found=GONE)

    def _structure(self, key: object) -> _Named:
        known = key in self._given.structures
        return _Named(as_text(key)) if known else _Named(f"label {key}", found=UNKNOWN)
