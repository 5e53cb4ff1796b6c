"""`--drop-duplicates`: one link for a stretch that is drawn twice."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from relnet.geo.geometry import LocalProjection, link_lines, node_points
from relnet.geo.levels import levels
from relnet.geo.units import on_the_map
from relnet.model.components import keep_links
from relnet.model.errors import InputError
from relnet.model.network import Flags, Indices, Links, Network, with_notices
from relnet.model.notices import Notice, as_notice
from relnet.prepare.building.arcs import REVERSE_ID
from relnet.prepare.lines.meetings import default_reach
from relnet.prepare.lines.overlaps import split_at_overlaps
from relnet.tables.status import read_statuses

DUPLICATE_IDS = "duplicate_ids"
"""The column that keeps the ids of the roads for which a link stands too."""

_SEPARATOR = "; "
_SETTLED = ("overlapping_lines", "stretches_shared")
_NUMBERS = ("p", "cost", "cost_increase", "grade")
_ROW_NUMBERS = ("fid", "objectid", "ogc_fid", "gid", REVERSE_ID, DUPLICATE_IDS)
_SURVEY_METRES = 20
"""Two surveys may draw one road this far apart."""
_LENGTH_RATIO = 1.25
"""Lines whose stated lengths differ by more are sketches of different roads."""


def drop_duplicates(
    network: Network, as_read: Network, distance: float | str | None, statuses: Mapping[str, str]
) -> Network:
    """Keep the first link of each stretch, with the directions and the ids of all its copies.

    Args:
        as_read: The network before its lines were joined.
        distance: How far apart two files may draw one road.
        statuses: The headers that the user named for a link's status.
    """
    if network.links.asset.any() or any(network.nodes.role) or network.scenarios:
        raise InputError(
            "Drop duplicates before giving places, structures and scenarios, or in the same call."
        )
    drawn = len(network.links.geometry.points) and not np.isnan(node_points(network)).any()
    reach = close = default_reach(network) if drawn else 0.0
    if distance is not None:
        reach = on_the_map(network, "--join-distance", distance)
    files_of = partial(_files, as_read)
    # Where a file names its nodes, lines that overlap have been said not to meet.
    if drawn and network.understood.keys() & {"lines", "added"}:
        network = split_at_overlaps(network, reach, files_of)

    links = network.links
    out = links.closed.copy()
    for status in read_statuses(links.columns, statuses):
        out |= status.out
    kept_for, unlike, wider = _copies(network, files_of(network), out, min(close, reach), reach)
    left = (each for each in network.warnings if as_notice(each).code not in _SETTLED)
    network = replace(network, warnings=tuple(left))
    if unlike:
        ids = [links.road_id(link) for link in unlike[0]]
        network = with_notices(network, Notice("duplicates_kept", links=len(unlike), ids=ids))
    if wider and network.crs:
        enough = math.ceil(np.quantile(wider, 0.9, method="higher"))
        network = with_notices(network, Notice("duplicates_apart", links=len(wider), metres=enough))
    if not kept_for:
        nothing = Notice("no_effect", option="--drop-duplicates", reason=Notice("no_duplicates"))
        return network if unlike else with_notices(network, nothing)
    keep = np.ones(len(links), dtype=np.bool_)
    keep[list(kept_for)] = False
    understood = {**network.understood, "duplicates_dropped": len(kept_for)}
    network = replace(network, links=_absorbing(links, kept_for), understood=understood)
    return with_notices(keep_links(network, keep), _notice(links, kept_for))


def stand_ins(links: Links) -> dict[str, list[int]]:
    """The links that stand for each road of which a stretch was dropped."""
    found = defaultdict(list)
    for link, cell in enumerate(links.columns.get(DUPLICATE_IDS, ())):
        for id_ in filter(None, cell.split(_SEPARATOR)):
            found[id_].append(link)
    return found


def _files(as_read: Network, network: Network) -> Indices:
    """The number of the file from which each link came. Added links follow the network's own."""
    added: Any = as_read.understood.get("added", ())
    counts = [each["links"] for each in added]
    if not 0 < sum(counts) < len(as_read.links):
        return np.zeros(len(network.links), dtype=np.intp)
    files = np.repeat(range(len(counts) + 1), [len(as_read.links) - sum(counts), *counts])
    of_road = {as_read.links.road_id(link): file for link, file in enumerate(files.tolist())}
    return np.array([of_road[network.links.road_id(link)] for link in range(len(network.links))])


def _parallel(links: Links) -> Iterator[list[int]]:
    """Each set of roads that join the same two nodes."""
    roads = np.flatnonzero(~links.connector)
    keys = np.sort(links.ends[roads], axis=1).astype(np.int64) @ [1 << 32, 1]
    _, pair, count = np.unique(keys, return_inverse=True, return_counts=True)
    sets = defaultdict(list)
    for at in np.flatnonzero(count[pair] > 1).tolist():
        sets[pair[at]].append(int(roads[at]))
    yield from sets.values()


def _copies(
    network: Network, files: Indices, out: Flags, close: float, reach: float
) -> tuple[dict[int, int], list[tuple[int, int]], list[float]]:
    """The link that is kept for each copy; the pairs on one line that are different roads; and
    the gaps between the links of two files that look like one road, but are out of reach.
    """
    import shapely

    links, level = network.links, levels(network.links)[0]
    drawn, shapes = links.geometry.counts > 0, np.full(len(links), None)
    if drawn.any():
        lines = link_lines(network).mapped(LocalProjection(network)).take(np.flatnonzero(drawn))
        shapes[drawn] = shapely.linestrings(lines.points, indices=lines.owners)
    stretched = links.length / np.maximum(shapely.length(shapes), 1e-300)
    values: list[Any] = [links.p, links.length, links.capacity_forward, links.capacity_backward]
    values += [links.names, links.group, links.cost, *links.columns.values()]

    kept_for: dict[int, int] = {}
    unlike, wider, borrowed = [], [], set()
    for parallel in _parallel(links):
        rows: dict[tuple[object, ...], int] = {}
        firsts: list[int] = []
        for link in parallel:
            if not drawn[link]:
                way = links.ends[link, 0] if links.oneway[link] else None
                row = (way, out[link], *(str(column[link]) for column in values))
                if rows.setdefault(row, link) != link:
                    kept_for[link] = rows[row]
                continue
            others, twin = np.array(firsts, dtype=np.intp), None
            gaps = shapely.hausdorff_distance(shapes[others], shapes[link])
            near = np.flatnonzero(gaps <= np.where(files[others] == files[link], close, reach))
            for at in near[np.argsort(gaps[near], kind="stable")].tolist():
                first = firsts[at]
                low, high = sorted(stretched[[first, link]].tolist())
                sketches = files[first] == files[link] and high > _LENGTH_RATIO * low
                if level[first] != level[link] or out[first] != out[link] or sketches:
                    twin = first
                # Two carriageways are not both copies of another file's centre line.
                elif gaps[at] <= close or (first, files[link]) not in borrowed:
                    kept_for[link] = first
                    borrowed.add((first, files[link]))
                    break
            else:
                firsts.append(link)
                unlike += [] if twin is None else [(twin, link)]
                gap = gaps[files[others] != files[link]].min(initial=np.inf)
                wider += [float(gap)] * bool(reach < gap <= _SURVEY_METRES)
    return kept_for, unlike, wider


def _absorbing(links: Links, kept_for: Mapping[int, int]) -> Links:
    """Each kept link with its copies' directions and ids, and their values where it has none."""
    arrays = (*_NUMBERS, "q", "capacity_forward", "capacity_backward", "oneway")
    new = {name: getattr(links, name).copy() for name in arrays}
    texts = {name: list(getattr(links, name)) for name in ("names", "group", "p_source")}
    columns = {header: list(cells) for header, cells in links.columns.items()}
    ids = columns.pop(DUPLICATE_IDS, [""] * len(links))
    reverse = columns.pop(REVERSE_ID, None)
    forward, backward, oneway = (new[name] for name in arrays[-3:])
    for link, first in kept_for.items():
        for name in (*_NUMBERS, "q"):
            if np.isnan(new[name][first]):
                new[name][first] = new[name][link]
        for cells in (*texts.values(), *columns.values()):
            cells[first] = cells[first] or cells[link]
        turned = links.ends[link, 0] != links.ends[first, 0]
        there, back = (forward[link], backward[link])[:: -1 if turned else 1]
        gains = oneway[first] and (turned or not oneway[link])
        if np.isnan(forward[first]) and not (turned and oneway[link]):
            forward[first] = there
        if gains or (np.isnan(backward[first]) and (turned or not oneway[link])):
            backward[first] = back
        oneway[first] &= not gains
        known = ids[first], links.road_id(link), reverse[link] if reverse else "", ids[link]
        ids[first] = _SEPARATOR.join(filter(None, known))
    columns |= {DUPLICATE_IDS: ids} | ({REVERSE_ID: reverse} if reverse else {})
    return replace(
        links,
        **new,
        **{name: tuple(cells) for name, cells in texts.items()},  # type: ignore[arg-type]
        columns={header: tuple(cells) for header, cells in columns.items()},
    )


def _notice(links: Links, kept_for: Mapping[int, int]) -> Notice:
    """How many were dropped, and in which columns they differed. A gap is no difference."""
    copies, firsts = np.array(list(kept_for.items())).T
    differing = {}
    for name in (*_NUMBERS, "capacity"):
        # A chance of failure shows a difference that p would round away.
        column = links.q if name == "p" else getattr(links, name)
        mine, theirs = column[copies], column[firsts]
        differing[name] = np.abs(mine - theirs) > 1e-3 * np.fmin(mine, theirs)
    for header, cells in {"name": links.names, "group": links.group, **links.columns}.items():
        if header.lower() not in _ROW_NUMBERS:
            pairs = ({cells[link], cells[first]} - {""} for link, first in kept_for.items())
            differing[header] = np.array([len(pair) > 1 for pair in pairs])
    differ = np.any(list(differing.values()), axis=0)
    ids = [links.road_id(int(each[differ.argmax()])) for each in (firsts, copies)]
    if not differ.any():
        return Notice("duplicates_dropped", links=len(copies), ids=ids)
    headers = [name for name, flags in differing.items() if flags.any()]
    count = int(differ.sum())
    return Notice("duplicates_differed", links=len(copies), differ=count, headers=headers, ids=ids)
