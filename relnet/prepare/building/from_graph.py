"""Graphs with attributes, as GraphML, GML and NetworkX have them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from relnet.geo.crs import crs_name
from relnet.model.errors import InputError
from relnet.model.network import Json, Network, Rows
from relnet.prepare.building.from_table import build_network
from relnet.prepare.building.node_values import join_own_nodes
from relnet.prepare.building.osm_tags import as_listed_links
from relnet.tables.attributes import attribute_table, by_column, without_repeated_ids
from relnet.tables.column import as_text
from relnet.tables.given import Given
from relnet.tables.headers import LINKS, NODES
from relnet.tables.row_filter import RowFilter
from relnet.tables.table import Table

_WATER_LINKS = ("Pipe", "Pump", "Valve")


@dataclass(slots=True)
class GraphItem:
    """A node or an edge."""

    row: int
    id: str = ""
    values: dict[str, Any] = field(default_factory=dict)
    tail: str = ""
    head: str = ""
    directed: bool = False


@dataclass
class Graph:
    source: str
    understood: dict[str, Json]
    nodes: list[GraphItem] = field(default_factory=list)
    edges: list[GraphItem] = field(default_factory=list)
    values: dict[str, str] = field(default_factory=dict)
    """The attributes of the graph itself."""
    given: Given | None = None


def graph_network(
    graph: Graph,
    rows: Rows | None,
    link_headers: Mapping[str, str],
    node_headers: Mapping[str, str],
    where: RowFilter,
) -> Network:
    """The network of a graph. Directed edges are arcs, and the others are links."""
    if not graph.edges:
        raise InputError(f"{graph.source} has no links.")
    osmnx = "osmnx" in graph.values.get("created_with", "").lower() or (
        "crs" in graph.values and "osmid" in graph.edges[0].values
    )
    # WNTR's edges are whole pipes, which are directed only to say which end is the start.
    if all(edge.directed and edge.values.get("type") in _WATER_LINKS for edge in graph.edges):
        for edge in graph.edges:
            edge.directed = False
            edge.values.setdefault("oneway", str(edge.values["type"] == "Pump"))
    table = as_listed_links(_edge_table(graph, link_headers, osmnx), where)
    directed = np.array([edge.directed for edge in graph.edges])
    directed = directed if table.ordinals is None else directed[table.ordinals]
    network = build_network(table, rows, directed=directed)
    network = replace(
        network,
        crs=crs_name(graph.values.get("crs", "")) or None,
        length_unit=network.length_unit
        or ("m" if osmnx and "length" not in link_headers else None),
    )
    if not graph.nodes:
        return network
    attributes = by_column(graph.source, [node.values for node in graph.nodes])
    # The user's headers may be meant for a nodes file.
    chosen = {name: text for name, text in node_headers.items() if not text or text in attributes}
    numbers = [node.row for node in graph.nodes]
    fixed = {"id": [node.id for node in graph.nodes]}
    nodes = attribute_table(graph.source, NODES, attributes, chosen, rows=numbers, fixed=fixed)
    return join_own_nodes(network, nodes)


def _edge_table(graph: Graph, chosen: Mapping[str, str], osmnx: bool) -> Table:
    edges = graph.edges
    for edge in edges:
        # An undirected graph forgets which end is which, unless these attributes say.
        ends = as_text(edge.values.get("from", "")), as_text(edge.values.get("to", ""))
        if not edge.directed and all(ends) and {*ends} == {edge.tail, edge.head}:
            edge.tail, edge.head = ends
            del edge.values["from"], edge.values["to"]
    attributes = by_column(graph.source, [edge.values for edge in edges])
    fixed = {"from": [edge.tail for edge in edges], "to": [edge.head for edge in edges]}
    # NetworkX writes an edge's key as its id, which tells apart only the edges of one pair.
    ids = [edge.id for edge in edges]
    if osmnx and any(ids):
        attributes.setdefault("key", ids)
    elif "id" not in LINKS.candidates(list(attributes), chosen) and all(ids):
        fixed |= {"id": ids} if len(set(ids)) == len(ids) else {}
    rows = [edge.row for edge in edges]
    # To OSMnx a grade is a slope.
    ignored = ("grade",) if osmnx else ()
    table = attribute_table(
        graph.source,
        LINKS,
        attributes,
        chosen,
        rows=rows,
        fixed=fixed,
        ignored=ignored,
        decimal=None,
    )
    understood = graph.understood | ({"made_by": "OSMnx"} if osmnx else {})
    table = replace(table, stated_decimal=None, understood=understood, given=graph.given)
    return without_repeated_ids(table, chosen)
