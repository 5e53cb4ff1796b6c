"""The names on the maps, from those that matter most. The script writes as many as have room."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Literal, NamedTuple

import numpy as np

from relnet.commands.importance.result import gain_of
from relnet.commands.report.page.context import PageContext
from relnet.model.names import has_name, is_invented, is_unnamed
from relnet.model.network import Floats

_LEADING = 5
"""So many of each kind go before the rest of any."""
_MOST_SOURCES_FIRST = 10
_MOST_LABELS = 3000
_MOST_DEAD_ENDS = 40
_MOST_ROADS = 12
_SMALL_MAP = 60
"""Up to so many nodes, even bare numbers are worth writing on the map."""


class Label(NamedTuple):
    at: str | list[float]
    """A feature, or a point of the sheet."""
    text: str
    kind: Literal["source", "place", "road", "district"]


def labels(page: PageContext, districts: Mapping[str, Floats]) -> list[Label]:
    report, network, node_at = page.report, page.network, page.node_at
    asked = report.sources if report.unit else (*report.sources, *report.terminals)
    sources = [node_at[id_] for id_ in asked]
    named = [node for node in sources if not is_unnamed(network.nodes.names[node])]
    by_people = sorted(page.at_risk, key=lambda row: -row.isolation * (row.population or 1))
    likeliest, at_risk = (
        _known(page, (node_at[row.node] for row in rows)) for rows in (page.at_risk, by_people)
    )
    largest = np.argsort(-np.nan_to_num(network.nodes.population), kind="stable")
    towns = [node for node in _known(page, largest[:_MOST_LABELS].tolist()) if node not in sources]
    already = _known(page, np.flatnonzero(page.counted & page.already).tolist())
    ordered = [
        *(source_label(page, node) for node in named[:_MOST_SOURCES_FIRST]),
        *place_labels(page, likeliest[:_LEADING] + at_risk[:_LEADING] + towns[:_LEADING]),
        *place_labels(page, already if len(already) <= _LEADING else []),
        *(Label(point.tolist(), name, "district") for name, point in districts.items()),
        *(() if at_risk else _bearings(page)),
        *place_labels(page, at_risk[: 4 * _LEADING]),
        *(source_label(page, node) for node in named[_MOST_SOURCES_FIRST:]),
        *place_labels(page, at_risk + towns),
        *(source_label(page, node) for node in sources if len(sources) <= _LEADING),
    ]
    first: dict[str, Label] = {}
    for label in ordered:
        first.setdefault(str(label.at), label)
    return list(first.values())[:_MOST_LABELS]


def source_label(page: PageContext, node: int) -> Label:
    """One that has no name goes by its kind."""
    nodes = page.network.nodes
    kind = is_unnamed(nodes.names[node]) and nodes.category[node]
    return Label(f"n{node}", kind or page.names.short(node), "source")


def place_labels(page: PageContext, nodes: Iterable[int]) -> list[Label]:
    return [Label(f"n{node}", page.names.short(node), "place") for node in nodes]


def _known(page: PageContext, nodes: Iterable[int]) -> list[int]:
    """Those whose names mean something to a reader."""
    network, cells = page.network, page.names.plain.cells
    small = len(network.nodes) <= _SMALL_MAP and not any(network.nodes.role)
    real = (node for node in nodes if node not in cells and not is_invented(network, node))
    return [node for node in real if small or has_name(network, node)]


def _bearings(page: PageContext) -> Iterator[Label]:
    """Where the places have no names: the roads that matter most, and the dead ends at risk."""
    roads: dict[str, str] = {}
    for row in page.links[:_MOST_DEAD_ENDS]:
        if gain_of(row) and (link := page.names.link_of(row)) is not None:
            roads.setdefault(page.network.links.names[link] and page.names.link(link), f"l{link}")
    for place in page.at_risk[:_MOST_DEAD_ENDS]:
        node = page.node_at[place.node]
        roads.setdefault(page.names.plain.street(node), f"n{node}")
    roads.pop("", None)
    return (Label(at, name, "road") for name, at in list(roads.items())[:_MOST_ROADS])
