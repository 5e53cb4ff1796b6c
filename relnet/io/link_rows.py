"""Tables whose rows each name a link of a network, by its id or by its end nodes."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from relnet.io.decoder import read_table
from relnet.io.options import ReadOptions
from relnet.model.errors import InputError
from relnet.model.network import Network
from relnet.model.schema import LINKS, Schema
from relnet.model.table import Table
from relnet.model.wording import did_you_mean, listed


def link_schema(columns: Mapping[str, str], *, numeric: tuple[str, ...] = ()) -> Schema:
    """The schema of a table with `id`, or `from` and `to`, and these further columns."""
    keys = {name: LINKS.synonyms[name] for name in ("id", "from", "to")}
    return Schema({**keys, **columns}, required=(), numeric=numeric)


def read_link_rows(
    path: str, schema: Schema, network: Network, options: ReadOptions
) -> tuple[Table, list[int]]:
    """The table, and the link that each row names. A row that names no one link is an error."""
    table = read_table(path, schema, options)
    found = match_links(table, network)
    for row, links in enumerate(found):
        if len(links) > 1:
            ids = listed([network.links.ids[link] for link in links])
            raise table.error(row, "from", f"an id instead, since the links {ids} join these nodes")
        if not links and (id_ := table.text("id")[row]):
            hint = did_you_mean(id_, network.links.ids[:20_000])
            raise InputError(f"{table.error(row, 'id', f'a link of {network.source}')}{hint}")
        if not links:
            raise table.error(row, "from", f"with 'to', the ends of a link of {network.source}")
    return table, [links[0] for links in found]


def match_links(table: Table, network: Network) -> list[list[int]]:
    """The links that each row may mean. An id counts before end nodes, in either order."""
    if "id" not in table and not ("from" in table and "to" in table):
        raise InputError(
            f"{table.source} needs a column 'id', or 'from' and 'to', to say which links it "
            f"means. Its columns are {listed(table.header, 12)}."
        )
    nodes = network.nodes
    by_id = {id_: [link] for link, id_ in enumerate(network.links.ids)}
    by_ends = defaultdict(list)
    for link, ends in enumerate(network.links.ends.tolist()):
        for key in {frozenset(labels[end] for end in ends) for labels in (nodes.ids, nodes.names)}:
            by_ends[key].append(link)
    found = []
    for row, (id_, *ends) in enumerate(zip(*map(table.ids, ("id", "from", "to")), strict=True)):
        joining = by_ends.get(frozenset(ends), [])
        found.append(by_id.get(id_, []) if id_ else joining)
        # The ids may be the table's own serial numbers, which name other links by accident.
        if id_ and all(ends) and found[-1] and found[-1][0] not in joining:
            raise table.error(row, "id", "the id of a link between the row's two nodes")
    return found


def close_links(network: Network, path: str, options: ReadOptions) -> Network:
    """The network with the listed links out. They stay in it, so reopening them can be weighed."""
    _, links = read_link_rows(path, link_schema({}), network, options)
    closed = network.links.closed.copy()
    closed[links] = True
    p, q = np.where(closed, 0.0, network.links.p), np.where(closed, 1.0, network.links.q)
    return replace(network, links=replace(network.links, p=p, q=q, closed=closed))
