"""A network from a GIS layer of lines, which join where they share an end."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from relnet.geo.crs import DEGREES
from relnet.geo.geometry import drawn_backward, end_numbers, line_lengths, oriented
from relnet.io.files.layer import Kind, Layer
from relnet.io.files.options import ReadOptions
from relnet.io.files.read_table import selected_rows
from relnet.model.errors import InputError
from relnet.model.lines import Lines
from relnet.model.network import Flags, Indices, Network, with_notices
from relnet.model.notices import Notice
from relnet.prepare.building.directions import plain_directions
from relnet.prepare.building.from_table import build_network
from relnet.prepare.building.osm_tags import kinds_of, other_than_roads, with_osm_tags
from relnet.prepare.building.own_ids import end_columns
from relnet.prepare.lines.shared_stretches import KEPT_APART
from relnet.prepare.lines.split_links import as_pieces
from relnet.tables.attributes import column_named, without_repeated_ids
from relnet.tables.column import Column
from relnet.tables.headers import LINKS, ROAD_CLASS
from relnet.tables.japan import is_emergency_roads
from relnet.tables.table import Table

_ENDS_OPTIONAL = replace(LINKS, required=())

_NUMBERED = ", numbered in order"


def has_numbered_nodes(network: Network) -> bool:
    """It was read from lines whose columns name no nodes."""
    return str(network.understood.get("nodes")).endswith(_NUMBERED)


def line_network(layer: Layer, options: ReadOptions) -> Network:
    """Each line is a link. The same line drawn both ways is one."""
    chosen = options.headers(LINKS)
    rows, lines = _lines(layer)
    # To OSMnx a grade is a slope.
    ignored = ["geometry", *(["grade"] if column_named(layer.attributes, "osmid") else [])]
    table = layer.table(_ENDS_OPTIONAL, _with_one_pair_of_ends(layer, options), ignored=ignored)
    # Nodes keep their numbers whichever lines are left out.
    points = end_numbers(lines.ends)
    table = selected_rows(with_osm_tags(table), options)
    features = np.arange(len(table)) if table.ordinals is None else table.ordinals
    if len(wanted := np.flatnonzero(np.isin(rows, features))) < len(rows):
        rows, lines, points = rows[wanted], lines.take(wanted), points[wanted]
    if not len(rows):
        raise InputError(f"--where keeps only features of {layer.source} that have no line.")
    drawn, notices = np.isin(features, rows), []
    if skipped := [table.rows[row] for row in np.flatnonzero(~drawn).tolist()]:
        notices.append(Notice("features_without_lines", source=layer.source, rows=skipped))
    if is_emergency_roads(table):
        notices.append(Notice("routes_not_split", source=layer.source))
    table = table.take(np.flatnonzero(drawn))
    if others := other_than_roads(table, options.headers(ROAD_CLASS)):
        roads = np.flatnonzero(~np.isin(rows, np.unique(rows)[list(others)]))
        table = table.take(np.delete(np.arange(len(table)), list(others)))
        rows, lines, points = rows[roads], lines.take(roads), points[roads]
        kinds = kinds_of(others)
        notices.append(Notice("not_roads", source=layer.source, lines=len(others), kinds=kinds))
    table = without_repeated_ids(table, chosen)
    own_columns = table.headers
    table, parents = _row_for_each_part(table, rows)
    table, against = plain_directions(table)
    table, lines = _with_ends(table, lines, points, against, chosen, named=not any(parents))

    same, opposite = lines.matches()
    twins = (opposite >= 0) & (opposite != np.arange(len(lines)))
    network = build_network(table, options.rows, directed=twins, geometry=lines)
    if any(parents):
        length = line_lengths(lines, layer.crs if layer.crs in DEGREES else None) + 1e-300
        share = length / np.bincount(rows, length)[rows]
        row_of = {id_: row for row, id_ in enumerate(table.ids("id"))}
        kept = [row_of[id_] for id_ in network.links.ids]
        pieces = as_pieces(network.links, [parents[row] for row in kept], share[kept])
        network = replace(network, links=pieces)

    numbered = table.positions["from"] >= len(layer.attributes)
    understood = {
        **layer.understood,
        "lines": len(lines),
        **network.understood,
        "columns": {
            k: v for k, v in own_columns.items() if not numbered or k not in LINKS.required
        },
        "nodes": "the lines' end points" + (_NUMBERED if numbered else ""),
    }
    if options.rows == "links":
        understood[KEPT_APART] = True
    if options.rows is None and (merged := len(lines) - len(network.links)):
        notices.append(Notice("roads_drawn_twice", source=layer.source, roads=merged))
    if copies := int(np.count_nonzero(same != np.arange(len(lines)))):
        notices.append(Notice("overlapping_lines", source=layer.source, lines=copies))
    places = np.empty((len(network.nodes), 2))
    places[network.links.ends] = network.links.geometry.ends
    nodes = replace(network.nodes, x=places[:, 0], y=places[:, 1])
    network = replace(network, nodes=nodes, crs=layer.crs, understood=understood)
    return oriented(with_notices(network, *notices))


def _with_one_pair_of_ends(layer: Layer, options: ReadOptions) -> ReadOptions:
    """Of several pairs of end columns, the first. It counts only if it fits the lines."""
    header = list(layer.attributes)
    found = LINKS.candidates(header, options.headers(LINKS))
    ends = {end: found.get(end, []) for end in LINKS.required}
    if not len(ends["from"]) == len(ends["to"]) > 1:
        return options
    first = {
        end: min((header[at] for at in ats), key=lambda text: text.lower() != end)
        for end, ats in ends.items()
    }
    return replace(options, columns={**options.columns, **first})


def _lines(layer: Layer) -> tuple[Indices, Lines]:
    """The feature of every part of every line, and those parts."""
    kinds, parts, features, _ = layer.shapes
    kept = np.flatnonzero((kinds[features] == Kind.LINE) & (parts.counts > 1))
    if not len(kept):
        found = " and ".join(sorted(f"{Kind(kind).name.lower()}s" for kind in set(kinds[features])))
        raise InputError(f"{layer.source}: found {found or 'no geometry'}, expected lines.")
    return features[kept], parts if len(kept) == len(parts) else parts.take(kept)


def _row_for_each_part(table: Table, rows: Indices) -> tuple[Table, list[str]]:
    """The table with a row and an id for each part, and the feature's id where it has several."""
    numbers, feature, counts = np.unique(rows, return_inverse=True, return_counts=True)
    ids = [id_ or str(n + 1) for id_, n in zip(table.ids("id"), numbers.tolist(), strict=True)]
    table.require_unique("id", ids, range(len(table)))
    parents = [""] * len(rows)
    if len(rows) > len(table):
        table, ids = table.take(feature), [ids[at] for at in feature.tolist()]
        serial = np.arange(len(rows)) - np.searchsorted(rows, rows) + 1
        for part in np.flatnonzero(counts[feature] > 1).tolist():
            parents[part], ids[part] = ids[part], f"{ids[part]}/{serial[part]}"
    return table.with_columns({"id": ids}), parents


def _with_ends(
    table: Table,
    lines: Lines,
    numbers: Indices,
    against: Flags,
    chosen: Mapping[str, str],
    *,
    named: bool,
) -> tuple[Table, Lines]:
    """The table with each line's nodes, and the lines running that way; `against` turns both."""
    used, points = np.unique(numbers, return_inverse=True)
    ids, points = Column.of(list(map(str, (used + 1).tolist()))), points.reshape(-1, 2)
    nodes, backward = points, np.zeros(len(lines), dtype=np.bool_)
    if "from" in table and "to" in table:
        insisted = bool(chosen.get("from") and chosen.get("to"))
        given, ends = table.end_nodes(required=insisted)
        turned = drawn_backward(ends.astype(np.intp), points)
        as_drawn, point_of = np.where(turned[:, None], ends[:, ::-1], ends), np.empty(len(given))
        point_of[as_drawn] = points
        one_to_one = len(given) == len(ids) and (point_of[as_drawn] == points).all()
        if insisted or (named and one_to_one and "" not in given):
            ids, nodes, backward = Column.of(given), ends.astype(np.intp), turned
        else:
            headers = [table.headers[end] for end in ("from", "to")]
            warning = Notice("end_columns_ignored", source=table.source, headers=headers)
            table = replace(table, warnings=(*table.warnings, warning))
    elif "" not in (chosen.get("from"), chosen.get("to")):
        plain = {name: at for name, at in table.positions.items() if name not in ("from", "to")}
        if headers := end_columns(replace(table, positions=plain), points):
            warning = Notice("end_columns_unread", source=table.source, headers=headers)
            table = replace(table, warnings=(*table.warnings, warning))
    if nodes is points:
        positions = {name: at for name, at in table.positions.items() if name not in ("from", "to")}
        given_ids = table.given and table.given.without("from", "to")
        table = replace(table, positions=positions, given=given_ids)
    tails, heads = np.where(against[:, None], nodes[:, ::-1], nodes).T
    table = table.with_columns({"from": ids.take(tails), "to": ids.take(heads)})
    return table, lines.reversed(against ^ backward)
