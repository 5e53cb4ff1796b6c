"""Two routes that are drawn along one road are one way through, not two."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from relnet.geo.geometry import LocalProjection, link_lines
from relnet.geo.levels import levels
from relnet.model.components import keep_links
from relnet.model.network import Network, with_notices
from relnet.model.notices import Notice

KEPT_APART = "lines_kept_apart"
"""In `understood`: the user has said that every line is a link of its own."""


def shared_stretch_notices(network: Network) -> list[Notice]:
    """A warning if two lines on one level have a segment in common, without being copies."""
    links, lines = network.links, network.links.geometry
    if KEPT_APART in network.understood or "lines" not in network.understood:
        return []
    points, owners = lines.points[:, 0] + 1j * lines.points[:, 1], lines.owners
    starts = np.flatnonzero((owners[:-1] == owners[1:]) & (points[:-1] != points[1:]))
    # Equal segments have equal sums, whichever way they run, and so sort side by side.
    sums = points[starts] + points[starts + 1]
    starts = starts[np.argsort(sums.real + np.pi * sums.imag)]
    low, high = (pick(points[starts], points[starts + 1]) for pick in (np.minimum, np.maximum))
    same = np.flatnonzero((low[:-1] == low[1:]) & (high[:-1] == high[1:]))
    if not len(same):
        return []
    level, shapes = levels(links)[0], lines.arrays()
    pairs = np.unique(np.sort(owners[np.c_[starts[same], starts[same + 1]]]), axis=0)
    for one, other in pairs.tolist():
        copies = any(np.array_equal(shapes[one], shapes[other][::way]) for way in (1, -1))
        if level[one] == level[other] and not copies:
            ids = [links.ids[one], links.ids[other]]
            return [Notice("stretches_shared", source=network.source, ids=ids)]
    return []


def merge_shared_stretches(network: Network, before: Network, tolerance: float) -> Network:
    """Keep the first of the pieces that join the same nodes along the same line.

    Lines that were whole copies `before` they were split stay apart, as the reader has warned.
    """
    import shapely

    links = network.links
    if KEPT_APART in network.understood or "lines" not in network.understood:
        return network
    level, between = levels(links)[0], defaultdict(list)
    for link in np.flatnonzero(~links.connector & ~links.asset).tolist():
        between[*sorted(links.ends[link].tolist()), level[link], links.closed[link]].append(link)
    lines = link_lines(network).mapped(LocalProjection(network))
    shapes = shapely.linestrings(lines.points, indices=lines.owners)
    roads = before.links.road_ids()
    line_of = dict(zip(roads, np.maximum(*before.links.geometry.matches()).tolist(), strict=True))
    line = [line_of.get(road) for road in links.road_ids()]
    kept_for: dict[int, int] = {}
    for parallel in between.values():
        for at, link in enumerate(parallel):
            for first in parallel[:at]:
                if (
                    first not in kept_for
                    and line[first] != line[link]
                    and (links.parent[first] or links.parent[link])
                    and shapes[first].hausdorff_distance(shapes[link]) <= tolerance
                ):
                    kept_for.setdefault(link, first)
    if not kept_for:
        return network

    oneway, backward = links.oneway.copy(), links.capacity_backward.copy()
    for link, first in kept_for.items():
        if oneway[first] and not (oneway[link] and links.ends[link, 0] == links.ends[first, 0]):
            oneway[first], backward[first] = False, links.capacity[link]
    network = replace(network, links=replace(links, oneway=oneway, capacity_backward=backward))
    ids = [links.road_id(link) for link in sorted(min(kept_for.items()))]
    notice = Notice("stretches_merged", source=network.source, ids=ids, links=len(kept_for))
    return with_notices(keep_links(network, ~np.isin(range(len(links)), list(kept_for))), notice)
