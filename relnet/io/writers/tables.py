"""A result as flat tables, each row with the input's own columns beside it."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, is_dataclass
from functools import cached_property, partial
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from relnet.model.hazard.exposure import HAZARD
from relnet.model.network import Floats, Indices, Links, Network, Nodes
from relnet.results.base import Result, plain
from relnet.results.lazy_rows import LazyRows
from relnet.results.rows import Row, SubjectKind, listed_links
from relnet.tables.attributes import with_plain_names

Cell: TypeAlias = bool | int | float | str | None

# GeoPackage keeps these names for itself.
_RESERVED = ("fid", "geom")
# Columns that are left out where they are empty, so that older tables keep their layout.
_IF_ANY = {"expected_loss", "loss_saved", "loss_if_gone", "loss_per_cost"}
_IF_ANY |= {"minutes", "detour_minutes"}
_IF_ANY |= {"days", "days_standard_error", "person_days", "crew", "start_day", "end_day"}


class Location(NamedTuple):
    """A row's subject, as positions in the network."""

    kind: SubjectKind
    positions: tuple[int, ...]


@dataclass(frozen=True)
class ResultTable:
    name: str
    columns: dict[str, list[Cell]]
    locate: Callable[[], list[Location | None]]
    inputs: Mapping[str, str] = field(default_factory=dict)
    """The columns that are the user's other ones, with the headers that they had."""

    @cached_property
    def locations(self) -> list[Location | None]:
        """One for each row."""
        return self.locate()

    def rows(self) -> Iterator[tuple[Cell, ...]]:
        return zip(*self.columns.values(), strict=True)


def tables(result: Result, network: Network, *, typed: bool = True) -> Iterator[ResultTable]:
    """Every list of rows in a result, the main one first.

    With `typed`, a column of the user's that holds only numbers is given as numbers.
    """
    for name, rows in _lists(result, "results"):
        if isinstance(rows, LazyRows):
            columns, elements = _lazy_columns(rows), rows.elements
            locate = partial(_element_locations, elements, len(network.links))
        else:
            columns = _by_column([_flatten(plain(row)) for row in rows])
            locate = partial(list, located := _locations(rows, network))
            elements = np.array([_element(each, len(network.links)) for each in located], np.intp)
        columns = {k: v for k, v in columns.items() if k not in _IF_ANY or _has_any(v)}
        if (times := getattr(result, "travel_times", None)) and len(elements):
            columns["travel_times"] = [times] * len(elements)
        yield ResultTable(name, columns, locate, _add_inputs(columns, elements, network, typed))


def links_table(network: Network) -> ResultTable:
    """The links that a result would list, with the user's columns as text."""
    listed = np.flatnonzero(listed_links(network))
    columns = {"id": _picked(listed, network.links.ids)}
    locate = partial(_element_locations, listed, len(network.links))
    return ResultTable("links", columns, locate, _add_inputs(columns, listed, network, False))


def facts(result: Result) -> dict[str, Cell]:
    """The fields that are not tables."""
    kept = {
        name: value
        for name, value in vars(result).items()
        if name not in ("rows", "_network")
        and not _is_table(value)
        and not isinstance(value, Result)
    }
    return _flatten(plain(kept))


def _flatten(row: Mapping[str, Any]) -> dict[str, Cell]:
    """The same fields with one value in each cell."""
    flat: dict[str, Cell] = {}
    for name, cell in row.items():
        if name.endswith(("bounds", "interval")):
            flat[f"{name}_low"], flat[f"{name}_high"] = cell or (None, None)
        elif name.startswith("by_category"):
            flat |= {f"{name}_{category}": value for category, value in cell.items()}
        elif isinstance(cell, list) and not any(isinstance(each, list | dict) for each in cell):
            flat[name] = "; ".join(map(str, cell))
        elif isinstance(cell, list | dict):
            flat[name] = json.dumps(cell, ensure_ascii=False)
        else:
            flat[name] = cell
    return flat


def _is_table(value: object) -> bool:
    return isinstance(value, tuple | LazyRows) and bool(value) and is_dataclass(value[0])


def _lists(result: Result, name: str) -> Iterator[tuple[str, Sequence[object]]]:
    fields = vars(result)
    if "rows" in fields:
        yield name, fields["rows"]
    for key, value in fields.items():
        if isinstance(value, Result):
            yield from _lists(value, key)
    for key, value in fields.items():
        if key != "rows" and _is_table(value):
            yield key, value


def _by_column(flat: list[dict[str, Cell]]) -> dict[str, list[Cell]]:
    header = dict.fromkeys(name for row in flat for name in row)
    return {name: [row.get(name) for row in flat] for name in header}


def _lazy_columns(rows: LazyRows[Any]) -> dict[str, list[Cell]]:
    """The same as the rows would give one by one. Only a mapping needs to be flattened."""
    columns: dict[str, list[Cell]] = {}
    for name, column in rows.columns().items():
        if isinstance(column, Mapping):
            columns |= {f"{name}_{key}": cells for key, cells in column.items()}
        else:
            columns[name.rstrip("_")] = column
    return columns


def _locations(rows: Sequence[object], network: Network) -> list[Location | None]:
    nodes = {id_: node for node, id_ in enumerate(network.nodes.ids)}
    return [_locate(row, nodes, network.links.positions) for row in rows]


def _locate(row: object, nodes: Mapping[str, int], links: Mapping[str, int]) -> Location | None:
    if not isinstance(row, Row):
        return None
    kind, ids = row._subject()
    known = nodes if kind in ("node", "pair") else links
    positions = tuple(known[id_] for id_ in ids if id_ in known)
    return Location(kind, positions) if positions or kind == "links" else None


def _element(location: Location | None, links: int) -> int:
    """The number of the one link or node that a row is about, or -1."""
    if location is None or location.kind not in ("link", "node"):
        return -1
    return location.positions[0] + links * (location.kind == "node")


def _element_locations(elements: Indices, links: int) -> list[Location | None]:
    return [
        Location("link", (each,)) if each < links else Location("node", (each - links,))
        for each in elements.tolist()
    ]


def _add_inputs(
    columns: dict[str, list[Cell]], elements: Indices, network: Network, typed: bool
) -> dict[str, str]:
    """Add what the input says about each row's link or node. No name hides a result's.

    Returns the user's header for each of their other columns.
    """
    inputs: dict[str, str] = {}
    parts: dict[str, Links | Nodes] = {"link": network.links, "node": network.nodes}
    for (kind, part), at in zip(
        parts.items(), (elements, elements - len(network.links)), strict=True
    ):
        if not (own := (at >= 0) & (at < len(part))).any():
            continue
        pick = partial(_picked, np.where(own, at, -1))
        known = _link_columns(network) if kind == "link" else _node_columns(network.nodes)
        if "capacity" in columns and kind == "link":
            # JSON has no infinity, so the result's own column has lost it.
            pairs = zip(columns["capacity"], pick(_numbers(network.links.capacity)), strict=True)
            columns["capacity"] = [theirs if mine is None else mine for mine, theirs in pairs]
        given = ((name, make()) for name, make in known.items() if name not in columns)
        added = [(name, cells) for name, cells in given if _has_any(cells)]
        others = dict(with_plain_names(part.columns))
        if network.hazard and HAZARD in columns:
            others.pop(HAZARD, None)
        understood = len(added)
        added += [(name, as_numbers(cells) if typed else cells) for name, cells in others.items()]
        for number, (name, cells) in enumerate(added):
            if columns.get(name) != (picked := pick(cells)):
                columns[free := unused_name(name, columns)] = picked
                inputs |= {free: name} if number >= understood else {}
    return inputs


def _has_any(cells: Sequence[Cell]) -> bool:
    return cells.count(None) < len(cells) and cells.count("") < len(cells)


def _picked(positions: Indices, cells: Sequence[Cell]) -> list[Cell]:
    """The position -1 gives None."""
    picked: list[Cell] = np.fromiter(chain(cells, [None]), np.object_)[positions].tolist()
    return picked


def _link_columns(network: Network) -> dict[str, Callable[[], Sequence[Cell]]]:
    links, ids = network.links, network.nodes.ids
    numbers = ("p", "length", "capacity", "cost", "cost_increase", "grade")
    return {
        "from": lambda: [ids[node] for node in links.ends[:, 0].tolist()],
        "to": lambda: [ids[node] for node in links.ends[:, 1].tolist()],
        "name": lambda: links.names,
        **{name: partial(_numbers, getattr(links, name)) for name in numbers},
        "oneway": lambda: links.oneway.tolist() if links.oneway.any() else [],
        "group": lambda: links.group,
    }


def _node_columns(nodes: Nodes) -> dict[str, Callable[[], Sequence[Cell]]]:
    numbers = {name: partial(_numbers, getattr(nodes, name)) for name in ("x", "y", "population")}
    return {**numbers, "role": lambda: nodes.role, "category": lambda: nodes.category}


def _numbers(column: Floats) -> list[Cell]:
    whole = (np.abs(column) < 1e15) & (column == np.floor(column))
    cells, other = np.full(len(column), None), ~whole & ~np.isnan(column)
    cells[whole], cells[other] = column[whole].astype(np.int64), column[other]
    numbers: list[Cell] = cells.tolist()
    return numbers


def as_numbers(texts: Sequence[str]) -> Sequence[Cell]:
    """Numbers, if that changes no cell's spelling: a code such as 007 stays text."""
    numbers: dict[str, Cell] = {"": None}
    for text in set(texts) - {""}:
        try:
            number = int(text) if text.removeprefix("-").isdecimal() else float(text)
        except ValueError:
            return texts
        if str(number) != text or not abs(number) < 1e15:
            return texts
        numbers[text] = number
    return [numbers[text] for text in texts]


def unused_name(name: str, columns: Mapping[str, object]) -> str:
    """The name, or a longer one if a column has it."""
    taken = {*_RESERVED, *(each.casefold() for each in columns)}
    while not name or name.casefold() in taken:
        name += "_input"
    return name
