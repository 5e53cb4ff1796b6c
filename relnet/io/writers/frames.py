"""A table as a data frame, with ids as the user's graph or frames had them."""

import ast
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from numbers import Integral
from typing import Any

from relnet.io.writers.layers import geometries
from relnet.io.writers.tables import Location, ResultTable, as_numbers, unused_name
from relnet.model.network import Network
from relnet.tables.attributes import with_plain_names
from relnet.tables.given import INDEX, as_id, by_id


def data_frame(table: ResultTable, network: Network) -> Any:
    """`table` has the user's columns as text."""
    return _Frame(table, network).made()


def geo_data_frame(table: ResultTable, network: Network) -> Any:
    import geopandas

    frame = _Frame(table, network)
    plain = frame.made()
    plain = plain.rename(columns={"geometry": unused_name("geometry", dict.fromkeys(plain))})
    shapes = geometries(table, network)[frame.rows]
    return geopandas.GeoDataFrame(plain, geometry=shapes, crs=network.crs)


class _Frame:
    """A row about a link stands once for each of the user's rows or edges that the link is."""

    def __init__(self, table: ResultTable, network: Network) -> None:
        self._table, self._network, self._given = table, network, network.given
        spread = [
            (row, each, edge)
            for row, each in enumerate(table.locations)
            for edge in self._edges(each) or [-1]
        ]
        self.rows = [row for row, _, _ in spread]
        """The table's row for each of the frame's."""
        self._locations = [each for _, each, _ in spread]
        self._given_rows = [edge for _, _, edge in spread]

    def made(self) -> Any:
        import pandas

        table = self._table
        columns: dict[str, Any] = {
            name: [cells[row] for row in self.rows] for name, cells in table.columns.items()
        }
        for name, header in table.inputs.items():
            columns[name] = self._input(header, columns[name])
        ids = self._ids(columns)
        columns = ids | {name: cells for name, cells in columns.items() if name not in ids}
        if len(self.rows) > len(table.locations):
            columns["repeated"] = pandas.Series(self.rows).duplicated()
        return pandas.DataFrame(
            {name: _series(cells, exact=name in ids) for name, cells in columns.items()}
        )

    def _edges(self, location: Location | None) -> list[int]:
        """The user's rows of what a row with one id is about."""
        if not (location and location.kind in ("link", "links") and "id" in self._table.columns):
            return []
        rows = self._network.links.given_rows[list(location.positions)].ravel().tolist()
        return [row for row in dict.fromkeys(rows) if row >= 0]

    def _input(self, header: str, cells: list[Any]) -> Sequence[object]:
        """One of the user's columns, in its own type, with each direction's own value."""
        links = self._network.links
        if back := with_plain_names({header: links.columns_back.get(header, ())})[header]:
            for at, (each, row) in enumerate(zip(self._locations, self._given_rows, strict=True)):
                if each and row >= 0 and row == links.given_rows[each.positions[0], 1]:
                    cells[at] = back[each.positions[0]]
        return _typed([cell or "" for cell in cells], self._given.column_types.get(header))

    def _ids(self, columns: Mapping[str, list[Any]]) -> dict[str, list[Any]]:
        """The columns that say what a row is about, which come first."""
        given, found = self._given, dict[str, list[Any]]()
        if "id" in columns:
            rows = zip(columns["id"], self._locations, self._given_rows, strict=True)
            found["id"] = [self._id(*each) for each in rows]
            own = {given.id_header: found["id"]} if given.id_header not in ("", "id") else {}
            for name, level in given.link_keys.items():
                own[name] = [level[row] if row >= 0 else None for row in self._given_rows]
            for name, cells in own.items():
                free = name not in columns or name in self._table.inputs or columns[name] == cells
                found[name if free and name != "id" else unused_name(name, columns)] = cells
            if found.get("id_input") == found["id"]:
                del found["id_input"]
            if any(pieces := list(map(self._piece, self._locations))):
                found[unused_name("piece", columns)] = pieces
        for name in ("node", "from", "to"):
            if name in columns and name not in self._table.inputs:
                found[name] = [self._nodes.get(id_, id_) for id_ in columns[name]]
        if "id" not in columns and given.place_labels.keys() & columns.get("node", ()):
            found[unused_name(INDEX, columns)] = list(map(given.place_labels.get, columns["node"]))
        if any(each and each.kind == "links" for each in self._locations) and "id" not in columns:
            found["links"] = [self._links(each) for each in self._locations]
        return found

    @cached_property
    def _nodes(self) -> dict[str, object]:
        return {**by_id(self._given.nodes), **self._given.places}

    @cached_property
    def _structures(self) -> dict[str, object]:
        return by_id(self._given.structures)

    def _id(self, id_: str, location: Location | None, row: int) -> object:
        if not (location and location.positions):
            return id_
        if location.kind == "node":
            return self._nodes.get(id_, id_)
        if self._network.links.asset[location.positions[0]]:
            return self._structures.get(id_, id_)
        own = self._given.link_ids[row] if row >= 0 and self._given.link_ids else None
        return own if as_id(own) else id_

    def _piece(self, location: Location | None) -> str | None:
        """The id of a piece of a road, where `id` is that of the whole."""
        if not (location and location.kind == "link" and self._given.link_ids):
            return None
        links, (link,) = self._network.links, location.positions
        return links.ids[link] if links.parent[link] and not links.asset[link] else None

    def _links(self, location: Location | None) -> list[object]:
        """A set of links, each by its id, or by its keys if the user gave no ids."""
        links, levels, found = self._network.links, list(self._given.link_keys.values()), []
        for link in location.positions if location else ():
            row, own = int(links.given_rows[link, 0]), Location("link", (link,))
            if row < 0 or links.asset[link] or self._given.link_ids or not levels:
                found.append(self._id(links.ids[link], own, row))
            else:
                key = tuple(level[row] for level in levels)
                found.append(key if len(key) > 1 else key[0])
        return found


def _typed(texts: Sequence[str], kind: type | None) -> list[object]:
    """The values for which a column's texts stand. One from a file has no `kind`."""
    values: dict[str, object] = {"": None}
    for text in set(texts) if kind else ():
        if text.startswith("[" if kind is str else ("[", "(")):
            with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
                values[text] = ast.literal_eval(text)
    rest = list(set(texts) - values.keys())
    if kind is bool and set(rest) <= {"True", "False"}:
        values |= {"True": True, "False": False}
    elif kind is not str:
        values |= zip(rest, as_numbers(rest), strict=True)
    return [values.get(text, text) for text in texts]


def _series(cells: Any, *, exact: bool) -> Any:
    """A column of nothing is one of NaN. `exact` keeps whole numbers whole beside a gap."""
    import pandas

    kinds = set(map(type, cells))
    if kinds == {type(None)}:
        return pandas.Series(cells, dtype=float)
    whole = all(issubclass(kind, Integral) for kind in kinds - {type(None)})
    return pandas.Series(cells, dtype="Int64" if exact and whole and type(None) in kinds else None)
