"""To and from the graphs of NetworkX."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from operator import methodcaller
from typing import Any, Protocol

import numpy as np

from relnet.model.errors import InputError
from relnet.model.extras import needs_library
from relnet.model.network import Network, Rows, with_notices
from relnet.model.notices import Notice
from relnet.model.wording.messages import quoted
from relnet.prepare.building.arcs import REVERSE_ID
from relnet.prepare.building.from_graph import Graph, GraphItem, graph_network
from relnet.tables.column import as_cell, as_text
from relnet.tables.given import EDGE, Given, column_types
from relnet.tables.row_filter import SELECTED, RowFilter

_MAKER = "relnet"
# What a file has no column for. They are read back only from a graph that was made here.
_NODE_MARKS = ("zone", "role", "category")
_LINK_MARKS = ("connector", "asset", "closed", "parent", "share", "q", "capacity_backward")


class NetworkxGraph(Protocol):
    def is_directed(self) -> bool: ...

    def is_multigraph(self) -> bool: ...


def is_graph(value: object) -> bool:
    return all(hasattr(value, name) for name in ("is_directed", "is_multigraph", "nodes", "edges"))


def from_networkx(
    graph: Any,
    rows: Rows | None,
    link_headers: Mapping[str, str],
    node_headers: Mapping[str, str],
    where: RowFilter | None = None,
) -> Network:
    """The network of a graph of any of the four classes."""
    if not is_graph(graph):
        raise InputError(f"Found {quoted(str(graph))}, expected a NetworkX graph.")
    ours = graph.graph.get("created_with") == _MAKER
    found = Graph(
        "graph", {"format": "networkx"}, values={str(k): as_text(v) for k, v in graph.graph.items()}
    )
    for row, (node, values) in enumerate(graph.nodes(data=True), 1):
        cells = _cells(values, _NODE_MARKS if ours else ())
        if np.shape(position := values.get("pos")) == (2,) and "x" not in values:
            cells |= dict(zip("xy", position, strict=True))
        found.nodes.append(GraphItem(row, as_text(node), cells))
    edges = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges.data())
    for row, (tail, head, *key, values) in enumerate(edges, 1):
        # The keys 0, 1, 2 are NetworkX's own, and tell apart only the edges of one pair.
        named = key and (isinstance(key[0], str) or "osmid" in values)
        cells = _cells(values, _LINK_MARKS if ours else ())
        ends = as_text(tail), as_text(head)
        found.edges.append(
            GraphItem(row, as_text(key[0]) if named else "", cells, *ends, graph.is_directed())
        )
    keys = zip(*(edge[:-1] for edge in edges), strict=True)
    found.given = Given(keys=dict(zip(EDGE, keys, strict=False)))
    network = graph_network(found, rows, link_headers, node_headers, where or RowFilter())
    network = _with_given_ids(network, graph, [edge[-1] for edge in edges])
    if rows is None and (others := list(filter(None, network.links.columns.get(REVERSE_ID, ())))):
        network = with_notices(network, Notice("named_arcs_merged", ids=others))
    if SELECTED in network.understood:
        by_id = {
            each.id or str(each.row): edge for each, edge in zip(found.edges, edges, strict=True)
        }
        edges = [by_id.get(id_, ({},)) for id_ in network.links.ids]
    return _restore(network, graph, edges) if ours and not graph.is_directed() else network


def to_networkx(network: Network) -> Any:
    """A `MultiGraph` whose edges are keyed by the links' ids."""
    needs_library("networkx", "to_networkx")
    import networkx

    nodes, links = network.nodes, network.links
    graph = networkx.MultiGraph(created_with=_MAKER)
    graph.graph |= {name: v for name in ("crs", "length_unit") if (v := getattr(network, name))}
    own = {name: getattr(nodes, name) for name in ("x", "y", "population", "p", *_NODE_MARKS)}
    records = _records({**nodes.columns, "name": nodes.names, **own})
    graph.add_nodes_from(zip(nodes.ids, records, strict=True))

    tails, heads = ([nodes.ids[node] for node in end] for end in links.ends.T.tolist())
    names = ("p", "length", "cost", "cost_increase", "grade", "oneway", "group", *_LINK_MARKS)
    own = {name: getattr(links, name) for name in names}
    own |= {"from": tails, "to": heads, "capacity": links.capacity_forward, "name": links.names}
    own["geometry"] = [
        "" if line is None else f"LINESTRING ({', '.join(f'{x} {y}' for x, y in line.tolist())})"
        for line in links.geometry
    ]
    records = _records({**links.columns, **own})
    graph.add_edges_from(zip(tails, heads, links.ids, records, strict=True))
    return graph


def _with_given_ids(network: Network, graph: Any, edges: list[Mapping[Any, object]]) -> Network:
    """`edges` has each edge's attributes."""
    read: Any = network.understood["columns"]
    records = [*edges, *(values for _, values in graph.nodes(data=True))]
    names = {str(name): name for values in records for name in values}
    columns = {text: map(methodcaller("get", name), records) for text, name in names.items()}
    ids: Sequence[object] = ()
    if header := read.get("id"):
        ids = [values.get(names.get(header)) for values in edges]
        if all(each is None for each in ids):
            header, ids = "id", network.given.link_keys["key"]
    given = replace(
        network.given,
        nodes=tuple(graph),
        link_ids=ids,
        id_header=header or "",
        either_way=not graph.is_directed(),
        column_types=column_types(columns),
    )
    return replace(network, given=given)


def _cells(values: Mapping[object, object], leave_out: tuple[str, ...] = ()) -> dict[str, Any]:
    return {str(name): as_cell(value) for name, value in values.items() if name not in leave_out}


def _records(columns: Mapping[str, Any]) -> list[dict[str, Any]]:
    plain = [
        cells.tolist() if isinstance(cells, np.ndarray) else cells for cells in columns.values()
    ]
    return [
        {name: cell for name, cell in zip(columns, row, strict=True) if cell == cell and cell != ""}
        for row in zip(*plain, strict=True)
    ]


def _restore(network: Network, graph: Any, edges: list[Any]) -> Network:
    def marked(table: Any, names: tuple[str, ...], records: list[Any]) -> Any:
        columns = {}
        for name in names:
            old = getattr(table, name)
            new = [record.get(name, kept) for record, kept in zip(records, old, strict=True)]
            columns[name] = np.array(new, old.dtype) if isinstance(old, np.ndarray) else tuple(new)
        return replace(table, **columns)

    records: list[Any] = [graph.nodes[node] if node in graph else {} for node in network.nodes.ids]
    links = marked(network.links, _LINK_MARKS, [edge[-1] for edge in edges])
    # Where the user has changed p, the q that was written beside it is out of date.
    current = np.abs(links.q - network.links.q) < 1e-15
    links = replace(links, q=np.where(current, links.q, network.links.q))
    nodes = marked(network.nodes, _NODE_MARKS, records)
    return replace(network, nodes=nodes, links=links, length_unit=graph.graph.get("length_unit"))
