"""The nodes file: names, coordinates and populations for the nodes of a network."""

from dataclasses import replace

import numpy as np

from relnet.geo.crs import WGS84, crs_name, is_geographic, transform
from relnet.geo.geometry import LocalProjection, node_points
from relnet.io.files.options import ReadOptions
from relnet.io.files.points import read_points
from relnet.io.files.sources import TableSource
from relnet.io.formats.line_layer import has_numbered_nodes
from relnet.io.formats.tntp import add_tntp_nodes, is_tntp
from relnet.model.network import Network, with_notices
from relnet.model.notices import Notice
from relnet.prepare.building.node_values import (
    in_survey_order,
    join_nodes,
    join_own_nodes,
    says_degrees,
)
from relnet.tables.headers import NODES
from relnet.tables.table import Table


def add_nodes_file(
    network: Network,
    source: TableSource,
    options: ReadOptions,
    given_crs: str | int | None = None,
    *,
    own_nodes: bool = False,
) -> Network:
    """Join a table or a layer of points to the nodes by id. See `join_own_nodes` for the last."""
    if isinstance(source, str) and is_tntp(source):
        return add_tntp_nodes(network, source, options)
    table, crs = read_points(source, NODES, options)
    system = network.crs or (None if given_crs is None else crs_name(str(given_crs)))
    table = in_survey_order(table, system, options.headers(NODES)) or table
    if not crs and network.crs and says_degrees(table) and not is_geographic(network.crs):
        crs = WGS84
    if crs and network.crs and crs != network.crs:
        points = np.column_stack([table.coordinates("x"), table.coordinates("y")])
        x, y = transform(points, crs, network.crs).T
        table = table.with_columns({"x": x, "y": y})
    if has_numbered_nodes(network):
        network = _with_own_ids(network, table)
    described = {"source": table.source, **table.describe()}
    understood = {**network.understood, "nodes_file": described}
    join = join_own_nodes if own_nodes else join_nodes
    return join(replace(network, crs=network.crs or crs, understood=understood), table)


def _with_own_ids(network: Network, table: Table) -> Network:
    """Where relnet numbered the lines' ends, points that lie on those ends give them their ids."""
    import shapely

    points = np.column_stack([table.coordinates("x"), table.coordinates("y")])
    ids, old = table.ids("id", required=True), network.nodes
    doubt = Notice("node_ids_are_numbers", source=table.source, other=network.source)
    if np.isnan(points).any():
        return with_notices(network, doubt)
    project = LocalProjection(network)
    ends = project(node_points(network))
    reach = 1.0 if network.crs else 1e-6 * float(np.ptp(ends, axis=0).max())
    rows, nodes = shapely.STRtree(shapely.points(ends)).query_nearest(
        shapely.points(project(points)), max_distance=reach or None, all_matches=False
    )
    own = {node: ids[row] for row, node in zip(rows.tolist(), nodes.tolist(), strict=True)}
    if 2 * len(own) <= min(len(ids), len(old)):
        return with_notices(network, doubt)
    if all(old.ids[node] == id_ for node, id_ in own.items()):
        return network
    new = tuple(own.get(node, f"end {id_}") for node, id_ in enumerate(old.ids))
    understood = {**network.understood, "nodes": f"the lines' end points, named by {table.source}"}
    return replace(network, nodes=replace(old, ids=new, names=new), understood=understood)
