"""The names and figures that a map shows for whatever is pointed at."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from relnet.commands.report.page.context import PageContext
from relnet.commands.report.page.sections import links as link_table
from relnet.commands.report.page.sections import places as place_table
from relnet.commands.report.page.tables import Column


def node_details(page: PageContext) -> dict[str, Any]:
    """A place that has no row goes by its id."""
    nodes, names = page.network.nodes, page.names
    places = {page.node_at[row.node]: row for row in page.places}
    failing = {page.node_at[row.node]: row for row in page.links if row.node}
    asked = (*page.report.sources, *(() if page.report.unit else page.report.terminals))
    named = {
        node: (names.node(id_), nodes.category[node] or names.whereabouts(id_))
        for node in (*places, *failing, *map(page.node_at.__getitem__, asked))
        for id_ in [nodes.ids[node]]
    }
    parts = (places, place_table.columns(page)), (failing, link_table.columns(page))
    ids = np.where(page.counted, np.array(nodes.ids, dtype=object), "").tolist()
    return {"ids": ids, "unnamed": page.words("name.node", id="{id}"), **_rows(named, *parts)}


def link_details(page: PageContext) -> dict[str, Any]:
    """A link that has no row goes by its own name, or else its id."""
    links = page.network.links
    rows = {link: row for row in page.links if (link := page.names.link_of(row)) is not None}
    named = {link: page.names.row(row) for link, row in rows.items()}
    return {
        "ids": links.ids,
        "names": ["" if link in named else name for link, name in enumerate(links.names)],
        "unnamed": page.words("name.link", id="{id}"),
        **_rows(named, (rows, link_table.columns(page))),
    }


def _rows(
    names: Mapping[int, tuple[str, str]], *parts: tuple[Mapping[int, Any], Sequence[Column[Any]]]
) -> dict[str, Any]:
    """Each row is a name, a note, and a number under each heading."""
    columns = [(rows, column) for rows, own in parts if rows for column in own]
    return {
        "headings": [column.heading for _, column in columns],
        "rows": {
            at: [*name, *(each.cell(rows[at]).text if at in rows else "" for rows, each in columns)]
            for at, name in names.items()
        },
    }
