"""A plain table of links."""

from dataclasses import replace

import numpy as np

from relnet.io.decoder import read_table
from relnet.io.gmns import has_gmns_header, read_gmns
from relnet.io.options import ReadOptions
from relnet.io.sources import TableSource
from relnet.model.build import build_network
from relnet.model.network import Network
from relnet.model.schema import LINKS


def read_delimited(source: TableSource, options: ReadOptions) -> Network:
    """Read a table in which each row is a link, or with `rows="arcs"` an arc."""
    table = read_table(source, LINKS, options)
    if isinstance(source, str) and has_gmns_header(table):
        return read_gmns(source, options)
    network = build_network(table, options.rows)
    return _with_drawn_ends(network) if "geometry" in table else network


def _with_drawn_ends(network: Network) -> Network:
    """Put each node where its lines end."""
    points = np.full((len(network.nodes), 2), np.nan)
    for ends, line in zip(network.links.ends, network.links.geometry, strict=True):
        if line is not None:
            points[ends] = line[[0, -1]]
    return replace(network, nodes=replace(network.nodes, x=points[:, 0], y=points[:, 1]))
