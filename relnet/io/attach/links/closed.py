"""A table of the links that are out."""

from dataclasses import replace

import numpy as np

from relnet.io.attach.links.given_keys import is_edge
from relnet.io.attach.links.match_links import link_schema, read_link_rows
from relnet.io.files.options import ReadOptions
from relnet.io.files.sources import TableSource
from relnet.model.network import Network, with_notices
from relnet.model.notices import Notice
from relnet.prepare.building.closures import with_closed
from relnet.prepare.repair_days import NAME, with_table_days
from relnet.tables.plain import PlainTable
from relnet.tables.status import read_statuses


def close_links(network: Network, path: TableSource, options: ReadOptions) -> Network:
    """The network with the listed links out. They stay in it, so reopening them can be weighed."""
    if isinstance(path, PlainTable) and is_edge(path.given, network):
        path = PlainTable(path.source, {"id": [path.given]}, path.given)
    table, links = read_link_rows(path, link_schema({}), network, options, copies=True)
    closed = np.zeros(len(network.links), dtype=np.bool_)
    closed[links] = True
    doubts = [
        Notice("listed_but_open", source=table.source, header=status.header, rows=count)
        for status in read_statuses(table.other_columns())
        if (count := int(status.in_service.sum()))
    ]
    if others := list(table.other_columns()):
        described = {"source": table.source, "other_columns": others}
        network = replace(network, understood={**network.understood, "closed_file": described})
    network = with_table_days(network, table, links, options.columns.get(NAME))
    return with_notices(with_closed(network, closed, "--closed"), *table.warnings, *doubts)
