"""Giving the nodes of a network their names, coordinates and populations from a table."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from relnet.geo.crs import WGS84, calls_northing_x, could_be_degrees
from relnet.geo.geometry import node_points, oriented
from relnet.model.errors import InputError
from relnet.model.network import Floats, Network, Nodes, with_notices
from relnet.model.notices import Notice
from relnet.model.wording.messages import listed
from relnet.tables.row_filter import SELECTED
from relnet.tables.schema import header_key
from relnet.tables.table import Table

_LONGITUDE = ("lon", "lng", "17longitude", "経度", "東経")


def join_nodes(network: Network, table: Table, *, keep_unlinked: bool = True) -> Network:
    """Join a table to the nodes by id. What it leaves empty stays as it was."""
    ids = table.ids("id", required=True)
    table.require_unique("id", ids, range(len(ids)))
    old = network.nodes
    row_of = {node: row for row, node in enumerate(ids)}
    linked = set(old.ids)
    unlinked = [node for node in ids if node not in linked] if keep_unlinked else []
    unlisted = [node for node in old.ids if node not in row_of]
    if len(unlisted) == len(old):
        raise InputError(
            f"{table.source} lists none of the nodes of {network.source}: found "
            f"{listed(ids) or 'no rows'}, expected ids such as {listed(old.ids)}."
        )

    old = old.followed_by(Nodes.from_ids(unlinked))
    # The row after the last stands for "not in the file".
    rows = [row_of.get(node, len(ids)) for node in old.ids]

    def numbers(new: Floats, before: Floats) -> Floats:
        new = np.append(new, np.nan)[rows]
        return np.where(np.isnan(new), before, new)

    def texts(new: Sequence[str], before: Sequence[str] | None) -> tuple[str, ...]:
        new, before = [*new, ""], before or [""] * len(rows)
        return tuple(new[row] or kept for row, kept in zip(rows, before, strict=True))

    x, y = table.coordinates("x"), table.coordinates("y")
    if says_degrees(table):
        swapped = (np.abs(x) <= 90) & (np.abs(y) > 90) & (np.abs(y) <= 180)
        table.reject(
            swapped & (np.nanmax(np.abs(x), initial=0) <= 360),
            "y",
            "a latitude (are longitude and latitude swapped?)",
        )
    others = table.other_columns().items()
    columns = {name: texts(new, old.columns.get(name)) for name, new in others}
    nodes = replace(
        old,
        names=texts(table.text("name"), old.names),
        x=numbers(x, old.x),
        y=numbers(y, old.y),
        population=numbers(table.numbers("population"), old.population),
        p=numbers(table.probabilities("p")[0], old.p),
        columns={**old.columns, **columns},
    )
    notices = list(table.warnings)
    if unlinked:
        notices.append(Notice("unlinked_nodes", source=table.source, ids=unlinked))
    if unlisted:
        notices.append(Notice("unlisted_nodes", source=table.source, ids=unlisted))
    network = with_notices(replace(network, nodes=nodes), *notices)
    network = with_given_ids(network, table, nodes=(*network.given.nodes, *table.given_ids()))
    if network.crs is None and says_degrees(table) and could_be_degrees(node_points(network)):
        network = replace(network, crs=WGS84)
    return oriented(network)


def with_given_ids(network: Network, table: Table, **ids: Any) -> Network:
    """The network with these fields of `GivenIds` and the table's types, if that is from Python."""
    if not table.given:
        return network
    types = {**table.given.column_types, **network.given.column_types}
    return replace(network, given=replace(network.given, column_types=types, **ids))


def join_own_nodes(network: Network, table: Table) -> Network:
    """For the nodes of the network's own file. Those whose links `--where` left out go too.

    Those that have people stay, since they are cut off.
    """
    if SELECTED in network.understood:
        linked = set(network.nodes.ids)
        kept = np.array([node in linked for node in table.ids("id", required=True)], dtype=np.bool_)
        table = table.take(np.flatnonzero(kept | (table.numbers("population") > 0)))
    return join_nodes(network, table)


def says_degrees(table: Table) -> bool:
    """Whether the header of the column x calls it a longitude."""
    return header_key(table.headers.get("x", "")).startswith(_LONGITUDE)


def in_survey_order(table: Table, crs: str | None, chosen: Mapping[str, str]) -> Table | None:
    """The table with x and y exchanged, if it heads the northing X座標 as Japan's surveys do."""
    x, y = (table.headers.get(axis, "") for axis in "xy")
    if not (crs and y and header_key(x).startswith(("x座標", "座標x"))) or chosen.keys() & {
        "x",
        "y",
    }:
        return None
    points = np.column_stack([table.coordinates("x"), table.coordinates("y")])
    if could_be_degrees(points) or not calls_northing_x(crs):
        return None
    options = f"{table.schema.option('x', x)} {table.schema.option('y', y)}"
    notice = Notice("x_is_northing", source=table.source, x=x, options=options)
    positions = {**table.positions, "x": table.positions["y"], "y": table.positions["x"]}
    return replace(table, positions=positions, warnings=(*table.warnings, notice))
