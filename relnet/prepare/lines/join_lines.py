"""Joining lines that meet, or nearly meet, without sharing an end."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from relnet.geo.geometry import node_points
from relnet.geo.units import on_the_map
from relnet.model.components import component_labels, roots
from relnet.model.errors import InputError
from relnet.model.network import Floats, Indices, Network, with_notices
from relnet.model.notices import Notice
from relnet.model.wording.messages import choice
from relnet.prepare.lines.meetings import Meetings, default_reach
from relnet.prepare.lines.shared_stretches import merge_shared_stretches, shared_stretch_notices
from relnet.prepare.lines.split_links import SplitPoint, split_links

JOINS = ("ends", "touching", "crossing")
_Meeting: TypeAlias = tuple[SplitPoint, SplitPoint]


def join_lines(
    network: Network, join: str, distance: float | str | None, *, merge: bool = True
) -> Network:
    """Make junctions where lines meet.

    Args:
        join: `ends` joins ends that are within `distance` of each other. `touching` also splits
            a line where another ends on it or shares a vertex, and `crossing` wherever they cross.
        merge: Whether a stretch that two lines then share becomes one link.
    """
    choice("--join", join, JOINS)
    if join == "ends" and distance is None:
        return with_notices(network, *shared_stretch_notices(network))
    if np.isnan(node_points(network)).any():
        raise InputError(f"--join needs the coordinates of every node of {network.source}.")
    if distance is not None:
        reach = on_the_map(network, "--join-distance", distance)
    else:
        reach = default_reach(network)
    roads = Meetings(network)
    meetings = list(_ends(roads, reach, only_to_ends=join == "ends"))
    if join != "ends":
        meetings += _crossings(roads, reach, only_at_vertices=join == "touching")

    before = int(component_labels(network).max()) + 1
    joined = joined_at(network, meetings, roads.lengths, reach)
    split = len(set(joined.links.parent) - set(network.links.parent) - {""})
    after = int(component_labels(joined).max()) + 1
    note = Notice("lines_joined", join=join, lines=split, after=after, before=before)
    understood = {**network.understood, "join": join, "lines_split": split}
    joined = with_notices(replace(joined, understood=understood), note)
    if join == "ends" or not merge:
        return with_notices(joined, *shared_stretch_notices(joined))
    return merge_shared_stretches(joined, network, min(reach, 1.0) if network.crs else reach)


def with_components_noted(network: Network) -> Network:
    """Say how many components the lines make when they join only at shared ends."""
    network = with_notices(network, *shared_stretch_notices(network))
    if not (others := int(component_labels(network).max())):
        return network
    return with_notices(
        network, Notice("lines_in_components", source=network.source, components=others + 1)
    )


def joined_at(network: Network, meetings: list[_Meeting], lengths: Floats, reach: float) -> Network:
    """Make one node of each pair of points. `lengths` and `reach` are on the map."""
    points = _gathered([point for meeting in meetings for point in meeting], lengths, reach)
    joined, made = split_links(network, points, role="")
    return _merge_nodes(joined, np.array(made, dtype=np.intp).reshape(-1, 2))


def _ends(roads: Meetings, reach: float, *, only_to_ends: bool) -> Iterator[_Meeting]:
    """Nodes that are within reach of a link that is not their own."""
    node, link = roads.tree.query(roads.points, "dwithin", distance=reach)
    node, link, position = roads.of_nodes(node, link, reach, only_to_ends=only_to_ends)
    own = roads.first_link[node]
    side = (roads.ends[own, 0] != node).astype(np.float64)
    mine = map(SplitPoint, own.tolist(), side.tolist())
    return zip(mine, map(SplitPoint, link.tolist(), position.tolist()), strict=True)


def _crossings(roads: Meetings, reach: float, *, only_at_vertices: bool) -> Iterator[_Meeting]:
    """Points that two links on the same level have in common."""
    import shapely

    one, other = roads.tree.query(roads.lines, "intersects")
    one, other = roads.of_links(one[one < other], other[one < other])
    for a, b in zip(one.tolist(), other.tolist(), strict=True):
        lines = roads.lines[[a, b]]
        drawn = [set(map(tuple, shapely.get_coordinates(line).tolist())) for line in lines]
        found = drawn[0] & drawn[1]
        if drawn[0] == drawn[1]:
            continue
        if not only_at_vertices and not roads.raised[a]:
            common = shapely.get_parts(shapely.intersection(*lines))
            found |= set(map(tuple, shapely.get_coordinates(common).tolist()))
        points = shapely.points(np.array(sorted(found)).reshape(-1, 2))
        here, there = (roads.positions(link, points, reach).tolist() for link in (a, b))
        for mine, theirs in zip(here, there, strict=True):
            yield SplitPoint(a, mine), SplitPoint(b, theirs)


def _gathered(points: list[SplitPoint], lengths: Floats, reach: float) -> list[SplitPoint]:
    """The points, with those of a link that are within reach of each other made one."""
    moved: dict[SplitPoint, SplitPoint] = {}
    last = SplitPoint(-1, 0)
    for point in sorted({point for point in points if 0 < point.position < 1}):
        gap = (point.position - last.position) * lengths[point.link]
        last = moved[point] = last if point.link == last.link and gap <= reach else point
    return [moved.get(point, point) for point in points]


def _merge_nodes(network: Network, pairs: Indices) -> Network:
    """Make one node of each pair: the earlier one, with the people of both and the lower p.

    What the earlier one lacks, a name or a column, it takes from the other.
    """
    nodes = network.nodes
    kept, position = np.unique(roots(len(nodes), pairs), return_inverse=True)
    known = np.bincount(position, ~np.isnan(nodes.population)) > 0
    people = np.where(known, np.bincount(position, np.nan_to_num(nodes.population)), np.nan)
    links = replace(network.links, ends=position[network.links.ends].astype(np.uint32))
    p = np.full(len(kept), np.nan)
    np.fmin.at(p, position, nodes.p)
    merged = nodes.take(kept)
    names = list(merged.names)
    columns = {header: list(cells) for header, cells in merged.columns.items()}
    for node in np.flatnonzero(kept[position] != np.arange(len(nodes))).tolist():
        into = position[node]
        if names[into] == merged.ids[into] and nodes.names[node] != nodes.ids[node]:
            names[into] = nodes.names[node]
        for header, cells in columns.items():
            cells[into] = cells[into] or nodes.columns[header][node]
    texts = {header: tuple(cells) for header, cells in columns.items()}
    merged = replace(merged, population=people, p=p, names=tuple(names), columns=texts)
    return replace(network, nodes=merged, links=links)
