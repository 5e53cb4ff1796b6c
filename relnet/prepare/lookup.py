"""Finding the nodes and links that a user means, by id, name or coordinate."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from relnet.geo.crs import WGS84, could_be_degrees, is_geographic, transform
from relnet.geo.geometry import distances, node_points
from relnet.geo.units import map_distance_in_words
from relnet.model.errors import InputError
from relnet.model.names import Names
from relnet.model.network import Floats, Network
from relnet.model.notices import Notice
from relnet.model.wording.messages import did_you_mean, listed, quoted
from relnet.tables.given import as_id
from relnet.tables.plain import is_shape

_NUMBER = r"([+-]?\d{1,15}(?:\.\d*)?(?:e-\d{1,3})?)"
_PAIR = re.compile(rf"[@(\[]? ?{_NUMBER} ?, ?{_NUMBER} ?[)\]]?")
_NEAR_METRES = 5000
_MOST_JUNCTIONS = 10


class FoundNode(NamedTuple):
    node: int
    note: Notice | None = None
    """Which node it is, and how far away."""


def _nearest_junction(network: Network, text: str) -> FoundNode | None:
    """The junction nearest to text such as `135.27,37.6`; None if that is no coordinate."""
    if not (pair := _PAIR.fullmatch(text)):
        return None
    nodes = network.nodes
    usable = ~nodes.zone & np.equal(nodes.role, "") & ~np.isnan(nodes.x + nodes.y)
    if not usable.any():
        raise InputError(
            f"{network.source} has no node {quoted(text)}, and no coordinates by which to find "
            "the nearest. Give them with --nodes."
        )
    points = node_points(network)[usable]
    extent = distances(points.min(axis=0)[None], points.max(axis=0)[None], network.crs)[0]
    near = max(extent / 2, _NEAR_METRES if network.crs else 0)
    tried = []
    for point, swapped in _possible_points(network, np.array([pair.groups()], dtype=np.float64)):
        gaps = np.nan_to_num(distances(points, point, network.crs), nan=np.inf)
        node, gap = int(np.flatnonzero(usable)[gaps.argmin()]), float(gaps.min())
        away = map_distance_in_words(network, gap)
        if gap <= near:
            name = "" if nodes.names[node] == nodes.ids[node] else f" ({nodes.names[node]})"
            note = Notice(
                "nearest_node_swapped" if swapped else "nearest_node",
                point=text,
                node=nodes.ids[node] + name,
                distance=away,
            )
            return FoundNode(node, note)
        tried.append(away)
    middle = ",".join(f"{value:.8g}" for value in points.mean(axis=0))
    raise InputError(
        f"{text} is off the map of {network.source}"
        f"{f', {tried[0]} from the nearest node' if tried else ''}. Expected x,y such as {middle}."
    )


def _possible_points(network: Network, point: Floats) -> Iterator[tuple[Floats, bool]]:
    """What the pair may mean in the network's system, the likeliest first, and if it is swapped."""
    if network.crs is None or not is_geographic(network.crs):
        yield point, False
    if network.crs is not None:
        for degrees, swapped in ((point, False), (point[:, ::-1], True)):
            if could_be_degrees(degrees):
                source = network.crs if is_geographic(network.crs) else WGS84
                yield transform(degrees, source, network.crs), swapped


def find_node(network: Network, key: object) -> int:
    """The position of the node with this id or, failing that, this name or nearest to `x,y`.

    The integer 12 is the id "12", not a position. Letter case matters only where it tells two
    nodes apart.
    """
    with suppress(ValueError):
        return network.nodes.ids.index(_id_for(network, key))
    return locate(network, key).node


def locate(network: Network, key: object) -> FoundNode:
    """The same node, with a note if it was found by a coordinate, or might be another."""
    nodes = network.nodes
    text = _id_for(network, key)
    with suppress(ValueError):
        return _by_id(network, nodes.ids.index(text))

    names = [as_id(name) for name in nodes.names]
    folded = text.casefold()
    matches = [node for node, name in enumerate(names) if name == text] or [
        node
        for node, (id_, name) in enumerate(zip(nodes.ids, names, strict=True))
        if folded in (id_.casefold(), name.casefold())
    ]
    # A junction is often called after the settlement beside it.
    matches = [node for node in matches if nodes.role[node]] or matches
    if len(matches) == 1:
        return FoundNode(matches[0])
    if matches:
        raise InputError(
            f"{quoted(text)} names {len(matches):,} nodes of {network.source}. "
            f"Use one of their ids: {listed([nodes.ids[node] for node in matches])}."
        )
    key = _coordinates(key) if is_shape(key) else key
    pair = ",".join(map(str, key)) if isinstance(key, tuple | list) else str(key).strip()
    if found := _nearest_junction(network, pair):
        return found
    known = chain.from_iterable(zip(nodes.ids, names, strict=True))
    hint = (
        _junctions_hint(network, text)
        or did_you_mean(text, known)
        or f" Its nodes are {listed(nodes.ids)}."
    )
    raise InputError(f"{network.source} has no node {quoted(text)}.{hint}")


def _coordinates(point: Any) -> tuple[float, float]:
    if point.geom_type != "Point" or point.is_empty:
        raise InputError(
            f"Found {quoted(str(point))} as a place, expected a point. An area's is its centroid."
        )
    return point.x, point.y


def _junctions_hint(network: Network, road: str) -> str:
    """A sentence that offers the junctions on this road; empty if there is no such road."""
    junctions = [
        network.nodes.ids[node] + (f" (at {other})" if other else "")
        for node, other in Names(network).along(road).items()
    ]
    if not junctions:
        return ""
    rest = len(junctions) - _MOST_JUNCTIONS
    shown = ", ".join(junctions[:_MOST_JUNCTIONS]) + (f" and {rest:,} more" if rest > 0 else "")
    return f" That is a road. Use the id of a junction on it: {shown}."


def _by_id(network: Network, node: int) -> FoundNode:
    """A node's id may be another's name. In GML, the node 0 is often labelled 1."""
    nodes, id_ = network.nodes, network.nodes.ids[node]
    others = [at for at, name in enumerate(nodes.names) if name == id_ and at != node]
    if not others:
        return FoundNode(node)
    # A junction called after a settlement may lie across a bridge from it.
    if len(others) == 1 and nodes.role[others[0]] and not nodes.role[node] and not id_.isdigit():
        return FoundNode(others[0])
    ids = [nodes.ids[other] for other in others]
    return FoundNode(node, Notice("id_is_also_a_name", id=id_, others=ids))


def find_links(network: Network, keys: str | int | Iterable[str | int], option: str) -> list[int]:
    """The positions of the links with one or more ids."""
    ids = network.links.ids
    many = keys if isinstance(keys, Iterable) and not isinstance(keys, str) else [keys]
    texts = [as_id(str(key)) for key in many]
    if not texts:
        raise InputError(f"{option} needs at least one link.")
    positions = network.links.positions
    for text in texts:
        if text not in positions:
            hint = did_you_mean(text, ids) or f" Its links are {listed(ids)}."
            raise InputError(f"{option}: {network.source} has no link {quoted(text)}.{hint}")
    return [positions[text] for text in texts]


def _id_for(network: Network, key: object) -> str:
    """An EPANET file may have both `1` and `1.0`."""
    text = as_id(str(key))
    return str(key) if isinstance(key, str) and text != key and key in network.nodes.ids else text
