"""Splitting links into pieces that together keep the link's p, length and cost."""

import itertools
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from relnet.geo.geometry import LocalProjection, link_lines
from relnet.model.lines import Lines
from relnet.model.network import Flags, Floats, Indices, Links, Network, Nodes
from relnet.model.scenarios import Changes, Scenarios
from relnet.tables.cells import CellError, parse_probability
from relnet.tables.headers import UPGRADES
from relnet.tables.schema import says_percent

SAME_POSITION = 1e-7
"""Points that are closer than this share of their link are at one point."""


def chance_shares(links: Links, share: Floats | None = None) -> Floats:
    """How much of its road's risk each piece bears. In a group, which fails as one, all."""
    share = links.share if share is None else share
    return np.where(np.not_equal(links.group, ""), 1.0, share) if any(links.group) else share


def shared_chances(p: Floats, q: Floats, share: Floats) -> tuple[Floats, Floats]:
    """The p and q of pieces that have these shares of links with this p and q."""
    with np.errstate(divide="ignore", invalid="ignore"):
        log_p = np.where(q < 0.5, np.log1p(-q), np.log(p)) * share
    whole = share == 1
    return np.where(whole, p, np.exp(log_p)), np.where(whole, q, 0.0 - np.expm1(log_p))


def as_pieces(links: Links, parent: Sequence[str], share: Floats) -> Links:
    """Rows that still hold their whole link's values, with each one's share of them instead."""
    p, q = shared_chances(links.p, links.q, chance_shares(links, share))
    return replace(
        links,
        p=p,
        q=q,
        length=links.length * share,
        cost=links.cost * share,
        cost_increase=links.cost_increase * share,
        parent=tuple(old or new for old, new in zip(links.parent, parent, strict=True)),
        share=links.share * share,
        columns=shared_columns(links.columns, chance_shares(links, share)),
    )


def shared_columns(
    columns: Mapping[str, Sequence[str]], share: Floats
) -> dict[str, tuple[str, ...]]:
    """The other columns of pieces: their `upgraded_p` is shared out as p is."""

    def shared(text: str, part: float, percent: bool) -> str:
        try:
            p, _ = parse_probability(text, percent)
        except CellError:
            return text  # It is reported if a plan ever reads it.
        return text if part == 1 or np.isnan(p) else repr(p**part * (100 if percent else 1))

    found = {header: tuple(cells) for header, cells in columns.items()}
    for header, cells in found.items():
        if UPGRADES.recognise(header) == "upgraded_p":
            percent = [says_percent(header)] * len(cells)
            found[header] = tuple(map(shared, cells, share.tolist(), percent))
    return found


class SplitPoint(NamedTuple):
    """Where a link needs a node or, for a structure, two nodes with a link of no length between."""

    link: int
    position: float
    """From 0 at `from` to 1 at `to`."""
    structure: bool = False


class _Steps(NamedTuple):
    """The stretches of links, and the structures that are set into them, in order."""

    link: Indices
    start: Floats
    stop: Floats
    structure: Flags


def split_links(
    network: Network, points: Sequence[SplitPoint], role: str
) -> tuple[Network, list[int]]:
    """Split the links, giving the new nodes a role. Also returns each point's node, or new link.

    A structure's link has its road's direction, capacity and grade, and nothing else yet.
    """
    on_link = np.array([point.link for point in points], dtype=np.intp)
    is_structure = np.array([point.structure for point in points], dtype=np.bool_)
    steps, before = _steps(on_link, np.array([point.position for point in points]), is_structure)
    counts = np.bincount(steps.link, minlength=len(network.links)).clip(1)
    whole = np.repeat(np.arange(len(counts)), counts)
    links, first = network.links.take(whole), np.cumsum(counts) - counts

    # A new node stands before each piece that is not the first of its link.
    later = np.flatnonzero(np.diff(whole) == 0) + 1
    ends = links.ends.copy()
    ends[later, 0] = ends[later - 1, 1] = len(network.nodes) + np.arange(len(later))
    own = first[on_link] + np.minimum(before, counts[on_link] - 1)
    made = np.where(is_structure, own, ends[own, (before == counts[on_link]).astype(np.intp)])

    piece, cut = counts[whole] > 1, counts[steps.link] > 1
    steps = _Steps(steps.link[cut], steps.start[cut], steps.stop[cut], steps.structure[cut])
    share, structure = np.ones(len(links)), np.zeros(len(links), dtype=np.bool_)
    share[piece] = np.where(steps.structure, 1, steps.stop - steps.start)
    structure[piece] = steps.structure
    parent = [
        id_ if is_piece else "" for id_, is_piece in zip(links.ids, piece.tolist(), strict=True)
    ]
    geometry = links.geometry.replaced(np.flatnonzero(piece), _shapes(network, steps))
    links = as_pieces(replace(links, ends=ends, geometry=geometry), parent, share)
    links = number_pieces(_as_structures(links, structure))
    x, y = geometry.points[geometry.offsets[later]].T
    added = Nodes.from_ids(_new_node_ids(network.nodes, len(x)))
    added = replace(added, x=x, y=y, role=(role,) * len(x))
    scenarios = _on_pieces(network.scenarios, counts, links, share, structure)
    all_nodes = network.nodes.followed_by(added)
    return replace(network, nodes=all_nodes, links=links, scenarios=scenarios), made.tolist()


def _on_pieces(
    scenarios: Scenarios, counts: Indices, pieces: Links, share: Floats, structure: Flags
) -> Scenarios:
    """Each change shared out among the pieces of its link, of which there are `counts`."""
    old = scenarios.as_arrays()
    rows = np.repeat(np.arange(len(old.link)), counts[old.link])
    serial = np.arange(len(rows)) - np.searchsorted(rows, rows)
    piece = (np.cumsum(counts) - counts)[old.link[rows]] + serial
    p, q = shared_chances(old.p[rows], old.q[rows], chance_shares(pieces, share)[piece])
    changes = Changes(old.scenario[rows], piece, p, q).take(~structure[piece])
    return replace(scenarios, _ids=pieces.ids, _changes=changes)


def number_pieces(links: Links) -> Links:
    """Give the pieces of the road R1 the ids R1/1, R1/2 and so on."""
    piece = [
        bool(parent) and not asset
        for parent, asset in zip(links.parent, links.asset.tolist(), strict=True)
    ]
    taken = {id_ for id_, is_piece in zip(links.ids, piece, strict=True) if not is_piece}
    last: dict[str, int] = defaultdict(int)
    ids = list(links.ids)
    for link in np.flatnonzero(piece).tolist():
        parent = links.parent[link]
        last[parent] += 1
        while (id_ := f"{parent}/{last[parent]}") in taken:
            last[parent] += 1
        ids[link] = id_
    return replace(links, ids=tuple(ids))


def _steps(link: Indices, position: Floats, structure: Flags) -> tuple[_Steps, Indices]:
    """The steps of the links that have points, and how many of its link's lie before each point."""
    position = np.where(position > 1 - SAME_POSITION, 1.0, position * (position >= SAME_POSITION))
    # The link's own ends stay outside every structure on it.
    order = np.lexsort((structure != (position == 1), position, link))
    link, position, structure = link[order], position[order], structure[order]
    first, last = np.diff(link, prepend=-1) > 0, np.diff(link, append=-1) != 0
    apart = position - np.where(first, 0, np.roll(position, 1)) >= SAME_POSITION / 2
    reached = position[np.maximum.accumulate(np.arange(len(link)) * (apart | first))]
    previous = np.where(first, 0, np.roll(reached, 1))

    # A point may bring three steps: the stretch up to it, its structure, and the rest of its link.
    brings = np.column_stack([apart, structure, last & (reached < 1)])
    point, kind = np.nonzero(brings)
    marks = np.column_stack([previous, reached, reached, np.ones(len(link))])
    steps = _Steps(link[point], marks[point, kind], marks[point, kind + 1], kind == 1)
    earlier = np.cumsum(brings.sum(axis=1)) - brings.sum(axis=1)
    before = np.empty_like(link)
    before[order] = earlier + apart - np.searchsorted(steps.link, link)
    return steps, before


def _shapes(network: Network, steps: _Steps) -> Lines:
    """Each step's part of its link's line."""
    touched, line = np.unique(steps.link, return_inverse=True)
    lines = link_lines(network).take(touched)
    along = _shares_along(lines.mapped(LocalProjection(network)))
    # Complex numbers sort by their real part first, which keeps the lines apart.
    keys = lines.owners + 1j * along

    def point_at(share: Floats) -> Floats:
        at = np.searchsorted(keys, line + 1j * share, side="right") - 1
        next_ = np.minimum(at + 1, lines.offsets[line + 1] - 1)
        here, gone = lines.points[at], (share - along[at])[:, None]
        with np.errstate(invalid="ignore", divide="ignore"):
            slope = (lines.points[next_] - here) / (along[next_] - along[at])[:, None]
            return np.where(gone == 0, here, slope * gone + here)

    low = np.searchsorted(keys, line + 1j * steps.start, side="right")
    counts = 2 + (np.searchsorted(keys, line + 1j * steps.stop) - low).clip(0)
    starts = np.cumsum(counts) - counts
    # Each part has the points within it and one more at each end, which is then moved.
    at = np.arange(counts.sum()) + np.repeat(low - 1 - starts, counts)
    points = lines.points.take(at, axis=0, mode="clip")
    points[starts], points[starts + counts - 1] = point_at(steps.start), point_at(steps.stop)
    return Lines.from_counts(points, counts)


def _shares_along(lines: Lines) -> Floats:
    """How far along its line each point is, from 0 to 1; evenly, on one that has no length."""
    owners = lines.owners
    first, last = lines.offsets[owners], lines.offsets[owners + 1] - 1
    steps = np.hypot(*np.diff(lines.points, axis=0, prepend=lines.points[:1]).T)
    steps[first] = 0
    gone = np.cumsum(np.nan_to_num(steps, posinf=0))
    gone = gone - gone[first]
    gone = np.where(gone[last] > 0, gone, np.arange(len(gone)) - first)
    shares: Floats = gone / gone[last]
    return shares


def _as_structures(links: Links, structure: Flags) -> Links:
    if not structure.any():
        return links

    new = np.flatnonzero(structure).tolist()

    def blank(cells: Sequence[str]) -> tuple[str, ...]:
        kept = list(cells)
        for link in new:
            kept[link] = ""
        return tuple(kept)

    unknown = ("p", "q", "cost", "cost_increase")
    return replace(
        links,
        **{name: np.where(structure, np.nan, getattr(links, name)) for name in unknown},  # type: ignore[arg-type]
        **{name: blank(getattr(links, name)) for name in ("ids", "names", "group", "p_source")},  # type: ignore[arg-type]
        length=np.where(structure, 0.0, links.length),
        share=np.where(structure, 1.0, links.share),
        asset=links.asset | structure,
        closed=links.closed & ~structure,
        columns={header: blank(cells) for header, cells in links.columns.items()},
    )


def _new_node_ids(nodes: Nodes, count: int) -> list[str]:
    taken = set(nodes.ids)
    free = (id_ for number in itertools.count(1) if (id_ := f"cut {number}") not in taken)
    return list(itertools.islice(free, count))
