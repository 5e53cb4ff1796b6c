"""From a table of links to a network."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import chain, repeat

import numpy as np
from numpy.typing import NDArray

from relnet.geo.units import METRES, unit_in_header, unit_named
from relnet.geo.wkt import geometry_column
from relnet.model.errors import InputError
from relnet.model.given import GivenIds
from relnet.model.grades import MOST_GRADES
from relnet.model.lines import Lines
from relnet.model.network import Flags, Floats, Links, Network, Nodes, Rows
from relnet.model.notices import Notice
from relnet.prepare.building.arcs import count_mirrored, evident_arcs, merge_arcs
from relnet.prepare.building.directions import BACK_CAPACITY, plain_directions
from relnet.prepare.building.labels import near_twins
from relnet.tables.attributes import check_rows, road_names
from relnet.tables.given import INDEX, Given
from relnet.tables.table import Table


def build_network(
    table: Table,
    rows: Rows | None,
    *,
    directed: Flags | None = None,
    geometry: Lines | None = None,
) -> Network:
    """Check a table of links or of arcs.

    Args:
        rows: What the user says the rows are. It may be None if the table leaves no doubt.
        directed: The rows that the format itself says are arcs.
        geometry: Each row's line, where that is not a column of the table.
    """
    if rows not in (None, "links", "arcs"):
        raise InputError(f"--rows: found {rows!r}, expected 'links' or 'arcs'.")
    if not len(table):
        raise InputError(f"{table.source} has no links.")
    check_rows(table.source, len(table))

    described = table.describe()
    table, against = plain_directions(table)
    table, unit = with_plain_lengths(table)
    node_ids, ends = table.end_nodes()
    warnings = table.warnings
    if twins := near_twins(node_ids):
        warnings += (Notice("ids_differ_in_case", ids=twins),)
    geometry = geometry or geometry_column(table)
    if against.any():
        ends, geometry = np.where(against[:, None], ends[:, ::-1], ends), geometry.reversed(against)
    if rows is None and directed is None:
        directed, doubts = _arcs_of_plain_table(table, ends, geometry)
        warnings += doubts
    if directed is None or rows == "arcs":
        directed = np.full(len(table), rows == "arcs")
    links = _read_links(table, ends, directed if rows == "links" else None)
    links = replace(links, geometry=geometry)
    if table.given:
        own = np.array(table.rows, dtype=np.intp) - 1
        links = replace(links, given_rows=np.column_stack([own, np.full_like(own, -1)]))
    rows = rows or ("arcs" if directed.any() else "links")
    understood = {**described, "rows": rows}
    first_rows: Sequence[int] = range(len(table))
    if rows == "arcs":
        links, first_rows = merge_arcs(table, links, directed)
        understood |= {"arcs": int(directed.sum()), "arc_pairs_merged": len(table) - len(links)}
    if "id" in table:
        table.require_unique("id", links.ids, first_rows)

    nodes = Nodes.from_ids(node_ids)
    network = Network(nodes, links, table.source, understood, warnings, length_unit=unit)
    return replace(network, given=_given_ids(table, table.given)) if table.given else network


def _given_ids(table: Table, given: Given) -> GivenIds:
    ends = chain(given.ids.get("from", ()), given.ids.get("to", ()))
    ids, keys = given.ids.get("id", ()), given.keys
    only_counts = list(keys) == [INDEX] and keys[INDEX] == list(range(len(keys[INDEX])))
    return GivenIds(
        nodes=tuple(dict.fromkeys(each for each in ends if isinstance(each, Hashable))),
        link_ids=ids,
        id_header=table.headers["id"] if ids else "",
        link_keys={} if ids and only_counts else keys,
        column_types=given.column_types,
    )


def with_plain_lengths(table: Table) -> tuple[Table, str | None]:
    """The table with its lengths in one unit, and that unit: the header's, or the first cell's."""
    unit = unit_in_header(table.headers.get("length", ""))
    if "length" not in table or not (written := table.units("length")):
        return table, unit
    lengths, units = table.numbers("length"), [unit_named(w) if w else unit for w in written]
    table.reject(
        np.array([each is None for each in units]) & ~np.isnan(lengths),
        "length",
        f"a length with its unit ({', '.join(METRES)}), as other rows have one",
    )
    unit = unit or next(filter(None, units))
    factors = [METRES[each or unit] / METRES[unit] for each in units]
    return table.with_columns({"length": lengths * factors}), unit


def _arcs_of_plain_table(
    table: Table, ends: NDArray[np.uint32], geometry: Lines
) -> tuple[Flags, tuple[Notice, ...]]:
    """The rows that the data show to be arcs, and a warning of those that only may be."""
    # Two rows marked one-way are two links, whichever way the table is read.
    two_way = ~_marked_oneway(table)
    if not count_mirrored(ends[two_way]):
        return np.zeros(len(table), dtype=np.bool_), ()
    arcs, alike = evident_arcs(table, ends, geometry, two_way)
    mirrored = count_mirrored(ends[two_way & ~arcs])
    if 2 * mirrored > len(table):
        raise InputError(
            f"{table.source}: {mirrored:,} of its {len(table):,} rows have a mirror row (a,b and "
            "b,a). Use --rows arcs if those are the two directions of one road, which fails as "
            "one, or --rows links if every row is a separate link."
        )
    rows = [table.rows[row] for row in np.flatnonzero(alike).tolist()]
    return arcs, (Notice("mirrored_rows", source=table.source, rows=rows),) if rows else ()


def _read_links(table: Table, ends: NDArray[np.uint32], lone_arcs: Flags | None) -> Links:
    p, q = read_probabilities(table)
    oneway = _marked_oneway(table) if lone_arcs is None else _marked_oneway(table) | lone_arcs
    capacity = table.numbers("capacity", infinite=True)
    no_way_back = oneway & ~np.isnan(capacity)
    back = capacity
    if BACK_CAPACITY in table:
        back = table.numbers(BACK_CAPACITY, infinite=True)
        back = np.where(np.isnan(back), capacity, back)
    columns = table.other_columns()
    if "closed" in table:
        columns["closed"] = tuple(
            new or old
            for new, old in zip(
                table.text("closed"), columns.get("closed") or repeat(""), strict=False
            )
        )
    links = Links.from_ends(_link_ids(table), ends)
    return replace(
        links,
        p=p,
        q=q,
        length=table.numbers("length"),
        capacity_forward=capacity,
        capacity_backward=np.where(no_way_back, 0.0, back) if no_way_back.any() else back,
        cost=table.numbers("cost"),
        cost_increase=table.numbers("cost_increase"),
        grade=read_grades(table),
        oneway=oneway,
        group=tuple(table.ids("group")) if "group" in table else links.group,
        names=road_names(columns) or links.names,
        p_source=tuple(map(("file", "").__getitem__, np.isnan(p).tobytes())),
        columns=columns,
    )


def _link_ids(table: Table) -> Iterable[str]:
    """A link that has none gets its number, which stays whichever rows are left out."""
    numbers = range(1, len(table) + 1) if table.ordinals is None else (table.ordinals + 1).tolist()
    if "id" not in table:
        return map(str, numbers)
    ids = table.ids("id")
    return (
        [given or str(row) for row, given in zip(numbers, ids, strict=True)] if "" in ids else ids
    )


def _marked_oneway(table: Table) -> Flags:
    if "oneway" not in table:
        return np.zeros(len(table), dtype=np.bool_)
    return np.array(table.flags("oneway"), dtype=np.bool_)


def read_grades(table: Table) -> Floats:
    """The column of design grades."""
    grade = table.numbers("grade", signed=True)
    table.reject(
        ~np.isnan(grade) & ~np.isin(grade, range(MOST_GRADES + 1)),
        "grade",
        "a design grade such as 1, 2 or 3 (if it means something else, leave it out: "
        f"{table.schema.option('grade', '')})",
    )
    return grade


def read_probabilities(table: Table) -> tuple[Floats, Floats]:
    """Each row's p and q, from the column `p` or `failure_probability`."""
    p, not_p = table.probabilities("p")
    q, not_q = table.probabilities("failure_probability")
    table.reject(np.abs(not_p - q) > 1e-9, "failure_probability", "1 - p, as the row gives p too")
    return np.where(np.isnan(p), not_q, p), np.where(np.isnan(q), not_p, q)
