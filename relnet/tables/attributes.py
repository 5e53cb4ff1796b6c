"""The attributes of a graph, a layer or a data frame, turned into the table that a file gives."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias, TypeVar

from relnet.model.errors import InputError
from relnet.model.network import Json, Network
from relnet.model.notices import Notice
from relnet.model.wording.messages import quoted
from relnet.tables.cells import parse_list
from relnet.tables.column import Column, Values
from relnet.tables.schema import Schema, header_key
from relnet.tables.table import Table

MAX_ROWS = 5_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 200_000_000

T = TypeVar("T")
Columns: TypeAlias = Mapping[str, Sequence[str]]

_NAME_HEADERS = ("name", "road_name", "road", "route_name", "路線名", "道路名", "名称", "N10_004")


def by_column(source: str, records: Sequence[Mapping[str, T]]) -> dict[str, Sequence[T | str]]:
    """Records as columns, in the order in which their keys first appear."""
    header = dict.fromkeys(key for record in records for key in record)
    check_size(source, len(records), len(header))
    return {key: [record.get(key, "") for record in records] for key in header}


def check_rows(source: str, rows: int, spare: int = 0) -> None:
    """Refuse too many rows. `spare` allows for the lines of a file that are no rows."""
    if rows > MAX_ROWS + spare:
        raise InputError(f"{source} has {rows:,} rows; the limit is {MAX_ROWS:,}.")


def check_size(source: str, rows: int, columns: int) -> None:
    """Refuse a table that is too large before its cells are made."""
    if columns > MAX_COLUMNS:
        raise InputError(f"{source} has {columns:,} columns; the limit is {MAX_COLUMNS:,}.")
    if rows * columns > MAX_CELLS:
        raise InputError(f"{source} has {rows * columns:,} cells; the limit is {MAX_CELLS:,}.")


def attribute_table(
    source: str,
    schema: Schema,
    attributes: Mapping[str, Values],
    chosen: Mapping[str, str],
    *,
    rows: Sequence[int | str] = (),
    fixed: Mapping[str, Values] | None = None,
    ignored: Iterable[str] = (),
    decimal: str | None = ".",
    understood: Mapping[str, Json] | None = None,
) -> Table:
    """The table of some attributes.

    Args:
        chosen: The headers that the user named.
        rows: The rows' numbers in the file, if they are not simply counted from 1.
        fixed: The columns that the format itself gives, whatever the attributes are called.
        ignored: The columns whose usual headers mean something else in this format.
    """
    fixed = fixed or {}
    header = list(attributes)
    chosen = {**dict.fromkeys(ignored, ""), **chosen, **dict.fromkeys(fixed, "")}
    rest = replace(schema, required=tuple(name for name in schema.required if name not in fixed))
    positions = rest.match(source, header, chosen)
    positions |= {name: at for at, name in enumerate(fixed, len(header))}
    body = [Column.of(values) for values in (*attributes.values(), *fixed.values())]
    return Table(
        source=source,
        schema=schema,
        header=[*header, *fixed],
        body=body,
        rows=rows or range(1, max(map(len, body), default=0) + 1),
        positions=positions,
        stated_decimal=decimal,
        understood=understood or {},
    )


def link_columns(network: Network, schema: Schema) -> Table:
    """Some of the links' other columns, which only the command that needs them checks."""
    rows = [f"of link {quoted(id_)}" for id_ in network.links.ids]
    columns = network.links.columns
    return attribute_table(network.source, schema, columns, {}, rows=rows, decimal=None)


def column_named(columns: Columns, *headers: str) -> Sequence[str] | None:
    """The column with the first of these headers that is there, in any letter case."""
    by_key = {header_key(header): cells for header, cells in reversed(list(columns.items()))}
    return next((by_key[key] for key in map(header_key, headers) if key in by_key), None)


def road_name_column(columns: Columns) -> Sequence[str] | None:
    return column_named(columns, *_NAME_HEADERS)


def road_names(columns: Columns) -> tuple[str, ...]:
    """The column that names the roads, as plain text; empty if there is none."""
    return _plain_names(road_name_column(columns) or ())


def with_plain_names(columns: Columns) -> Columns:
    """The columns, with those that name the roads as plain text."""
    keys = set(map(header_key, _NAME_HEADERS))
    return {
        header: _plain_names(cells) if header_key(header) in keys else cells
        for header, cells in columns.items()
    }


def _plain_names(names: Sequence[str]) -> tuple[str, ...]:
    # OSMnx lists a merged road's names in any order, so only sorted do two such roads match.
    joined = {name: " / ".join(sorted(parse_list(name))) for name in set(names) if name[:1] == "["}
    return tuple(joined.get(name) or name for name in names) if joined else tuple(names)


def without_repeated_ids(table: Table, chosen: Mapping[str, str]) -> Table:
    """The table with its `id` as an ordinary column, if that doesn't tell the rows apart.

    GIS programs add a field `Id` full of zeros, and copy a line's id when they cut it.
    """
    ids = [id_ for id_ in table.ids("id") if id_]
    if "id" in chosen or (len(set(ids)) == len(ids) and len(ids) in (0, len(table))):
        return table
    warning = Notice("ids_replaced_by_rows", source=table.source, header=table.headers["id"])
    positions = {name: at for name, at in table.positions.items() if name != "id"}
    given = table.given and table.given.without("id")
    return replace(table, positions=positions, warnings=(*table.warnings, warning), given=given)


def with_ids_from_names(table: Table) -> Table:
    """Where the names stand in for ids, one that repeats gets its row's number."""
    if (
        "id" not in table
        or table.schema.recognise(table.headers["id"]) != "name"
        or "name" in table
    ):
        return table
    names = table.ids("id")
    counts = Counter(names)
    rows = zip(names, table.rows, strict=True)
    ids = [f"{name} (row {row})" if counts[name] > 1 else name for name, row in rows]
    return table.with_columns({"id": ids, "name": names})
