"""`--add`: the links of a further file join those of the network."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from relnet.geo.crs import could_be_degrees, is_geographic, transform
from relnet.geo.geometry import LocalProjection, node_points
from relnet.geo.lengths import with_units
from relnet.geo.units import METRES
from relnet.io.files.sources import split_part
from relnet.io.formats.line_layer import has_numbered_nodes
from relnet.model.errors import InputError
from relnet.model.network import Indices, Json, Links, Network, with_notices
from relnet.model.notices import Notice, as_notice
from relnet.tables.frames import FRAME
from relnet.tables.headers import with_usual_headers

ADDED = "added"
"""In `understood`: each further file, and how it was read."""

_SAME_POINT_METRES = 0.05
"""Ends that were one point may differ by this after rounding in two coordinate systems."""


def with_added_lines(network: Network, other: Network) -> Network:
    """One network of the two. Ends that coincide are one node, as they are within a layer.

    Links without coordinates name their nodes by id instead.
    """
    earlier = network.understood.get(ADDED)
    described: dict[str, Json] = {"source": other.source, "links": len(other.links)}
    described |= {"crs": other.crs} | {k: v for k, v in other.understood.items() if k == "where"}
    label = _label(other.source)
    if np.isnan(node_points(other)).all():
        position = {id_: node for node, id_ in enumerate(network.nodes.ids)}
        same = np.array([position.get(id_, -1) for id_ in other.nodes.ids])
        numbered = False
    else:
        network, other = _in_one_system(network, other)
        same = _coinciding(network, other)
        numbered = has_numbered_nodes(other)
    network, other = _in_one_unit(network, other)

    new = np.flatnonzero(same < 0)
    same[new] = len(network.nodes) + np.arange(len(new))
    nodes = other.nodes.take(new)
    renamed = _free_ids(nodes.ids, set(network.nodes.ids), label, always=numbered)
    nodes = replace(
        nodes,
        ids=tuple(renamed[id_] for id_ in nodes.ids),
        names=tuple(
            renamed[i] if i == n else n for i, n in zip(nodes.ids, nodes.names, strict=True)
        ),
    )
    links = replace(
        _with_free_ids(other, network.links, label),
        ends=same[other.links.ends].astype(np.uint32),
        # Only the network's own graph or frame is remembered.
        given_rows=np.full_like(other.links.given_rows, -1),
        columns={
            header: tuple(cells)
            for header, cells in with_usual_headers(
                other.links.columns, network.links.columns
            ).items()
        },
    )
    described["shared_nodes"] = len(same) - len(new)
    added = [*(earlier if isinstance(earlier, list) else ()), described]
    return replace(
        network,
        nodes=network.nodes.followed_by(nodes),
        links=network.links.followed_by(links),
        understood={**network.understood, ADDED: added},
        warnings=(*_still_true(network, same), *other.warnings),
    )


def _still_true(network: Network, reached: Indices) -> Iterator[str]:
    """The warnings, but for those nodes of `--nodes` that only the added links reach."""
    linked = {network.nodes.ids[node] for node in reached[reached < len(network.nodes)].tolist()}
    for warning in map(as_notice, network.warnings):
        if warning.code != "unlinked_nodes":
            yield warning
        elif ids := [id_ for id_ in warning.values["ids"] if id_ not in linked]:
            yield Notice("unlinked_nodes", source=warning.values["source"], ids=ids)


def _label(source: str) -> str:
    """The layer's name, or the file's without its extensions."""
    path, part = split_part(source)
    return "added" if source == FRAME else part or PurePath(path).name.split(".")[0]


def _in_one_system(network: Network, other: Network) -> tuple[Network, Network]:
    """The other's points in the network's system. One that states none borrows the other's."""
    if np.isnan(node_points(network)).all():
        raise InputError(
            f"--add: {other.source} is joined by its coordinates, but {network.source} has none. "
            "Give them with --nodes."
        )
    network, other = _with_borrowed_crs(network, other), _with_borrowed_crs(other, network)
    points = transform(node_points(other), other.crs, network.crs)
    lines = other.links.geometry.mapped(lambda each: transform(each, other.crs, network.crs))
    if np.isinf(points).any() or not np.isfinite(lines.points).all():
        raise InputError(
            f"--add: {other.source} has points that lie outside the coordinate system of "
            f"{network.source}. Does it state its own correctly?"
        )
    nodes = replace(other.nodes, x=points[:, 0], y=points[:, 1])
    return network, replace(other, nodes=nodes, links=replace(other.links, geometry=lines))


def _with_borrowed_crs(network: Network, other: Network) -> Network:
    if network.crs or not other.crs:
        return network
    if is_geographic(other.crs) != could_be_degrees(node_points(network)):
        raise InputError(
            f"--add: {network.source} is not in the coordinate system of {other.source}, and "
            "doesn't name its own. Give that with --crs."
        )
    notice = Notice("borrowed_crs", source=network.source, other=other.source, crs=other.crs[:40])
    return with_notices(with_units(network, other.crs, None), notice)


def _in_one_unit(network: Network, other: Network) -> tuple[Network, Network]:
    unit, theirs = network.length_unit, other.length_unit
    if np.isnan(network.links.length).all():
        return replace(network, length_unit=unit or theirs), _converted(other, unit or theirs)
    if (unit is None) != (theirs is None) and not np.isnan(other.links.length).all():
        unknown = (other if unit else network).source
        raise InputError(
            f"--add: the lengths in {unknown} have no known unit. Give it with --length-unit."
        )
    return network, _converted(other, unit)


def _converted(network: Network, unit: str | None) -> Network:
    if unit is None or network.length_unit in (None, unit):
        return network
    length = network.links.length * (METRES[str(network.length_unit)] / METRES[unit])
    return replace(network, links=replace(network.links, length=length))


def _coinciding(network: Network, other: Network) -> Indices:
    """For each of the other's nodes, the network's node at the same point, or -1."""
    import shapely

    project = LocalProjection(network)
    mine, theirs = (shapely.points(project(node_points(each))) for each in (network, other))
    # A place is tied to the roads, and is no part of them.
    mine[np.isin(network.nodes.role, ("settlement", "facility")) | np.isnan(network.nodes.x)] = None
    theirs[np.isnan(other.nodes.x)] = None
    rounding = 1e-9 if could_be_degrees(node_points(network)) else 1e-5
    found, nearest = shapely.STRtree(mine).query_nearest(
        theirs, _SAME_POINT_METRES if network.crs else rounding, all_matches=False
    )
    same = np.full(len(theirs), -1)
    same[found] = nearest
    return same


def _with_free_ids(other: Network, links: Links, label: str) -> Links:
    """Row numbers always get the label, so that they don't depend on the length of another file."""
    columns, own = other.understood.get("columns"), other.links
    numbered = isinstance(columns, dict) and "id" not in columns
    roads = tuple(own.road_ids())
    renamed = _free_ids(roads, {*links.ids, *links.parent}, label, always=numbered)
    return replace(
        own,
        ids=tuple(renamed[r] + i.removeprefix(r) for i, r in zip(own.ids, roads, strict=True)),
        parent=tuple(parent and renamed[parent] for parent in own.parent),
    )


def _free_ids(ids: tuple[str, ...], taken: set[str], label: str, *, always: bool) -> dict[str, str]:
    """Each id as it is if it is free, and else with the label before it."""
    renamed, used = {}, {*taken, *ids}
    for id_ in dict.fromkeys(ids):
        new, copy = id_, 0
        while (always or id_ in taken) and new in used:
            copy += 1
            new = f"{label}{copy if copy > 1 else ''}:{id_}"
        used.add(new)
        renamed[id_] = new
    return renamed
