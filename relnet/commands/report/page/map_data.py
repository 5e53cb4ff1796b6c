"""What all of the page's maps share: the shapes, the names and the details shown on hover."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from relnet.commands.report.page import tables
from relnet.commands.report.page.context import PageContext
from relnet.model.network import Flags, Floats
from relnet.render.maps.drawing import Drawing

_GRID = 200_000
"""Coordinates become whole numbers up to this, which keeps the page small."""


def geography(page: PageContext, drawing: Drawing) -> dict[str, Any]:
    """For the script. y grows downward, and a line is its first point and then its steps."""
    low, high = drawing.box()
    scale = _GRID / float((high - low).max() or 1)

    def on_grid(points: Floats) -> Floats:
        rounded: Floats = np.round((points - (low[0], high[1])) * (scale, -scale))
        return rounded

    points, lines = on_grid(drawing.points), drawing.lines.mapped(on_grid).arrays()
    network, words = page.network, page.words
    places = {page.node_at[row.node]: row for row in page.places}
    links = {link: row for row in page.links if (link := page.link_of(row)) is not None}
    failing = {page.node_at[row.node]: row for row in page.links if row.node}
    place_columns, link_columns = tables.place_columns(page), tables.link_columns(page)
    node_names = [(page.names.node(node), kind) for node, kind in enumerate(network.nodes.category)]
    link_names = [
        (page.link_name(link), words("map.link_note", where=where, id=id_).strip())
        for link, id_ in enumerate(network.links.ids)
        for where in [page.names.place_of(link)]
    ]
    return {
        "metres": 1 / scale if drawing.in_metres else None,
        "home": np.sort(on_grid(np.array(first_view(drawing))), axis=0).ravel().tolist(),
        "points": points.astype(int).tolist(),
        "lines": [np.diff(line, axis=0, prepend=0).astype(int).ravel().tolist() for line in lines],
        "sources": [page.node_at[id_] for id_ in page.report.sources],
        "structures": np.flatnonzero(network.links.asset).tolist(),
        "connectors": np.flatnonzero(network.links.connector).tolist(),
        "nodes": _details(node_names, (places, place_columns), (failing, link_columns)),
        "links": _details(link_names, (links, link_columns)),
    }


def first_view(drawing: Drawing) -> tuple[Floats, Floats]:
    """The corners around the roads and what is near them. A far island must not shrink the map."""
    roads = drawing.lines.points
    low, high = roads.min(axis=0), roads.max(axis=0)
    slack, points = (high - low).max() / 4 or np.inf, drawing.points
    near = np.concatenate([roads, points[within(points, low - slack, high + slack)]])
    return near.min(axis=0), near.max(axis=0)


def within(points: Floats, low: Floats, high: Floats) -> Flags:
    return np.asarray(((low <= points) & (points <= high)).all(axis=1))


def _details(
    names: list[tuple[str, str]], *parts: tuple[dict[int, Any], Sequence[tables.Column[Any]]]
) -> dict[str, Any]:
    """Each row is a name, a note, and a number under each heading."""
    columns = [(rows, column) for rows, own in parts if rows for column in own]
    return {
        "headings": [column.heading for _, column in columns],
        "rows": [
            [*name, *(column.cell(rows[at]).text if at in rows else "" for rows, column in columns)]
            for at, name in enumerate(names)
        ],
    }
