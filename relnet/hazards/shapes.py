"""Segments over maps that have no grid: areas, and points that stand for the ground around."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from relnet.hazards.maps import Crossed
from relnet.hazards.segments import Segments
from relnet.model.network import Floats, Indices

_ROUNDING = 1e-13
"""Points that are closer than this share of their coordinates differ only by rounding."""
_VALUES_AT_ONCE = 1 << 20
_SEGMENTS_AT_ONCE = 50_000
_METRES_IN_A_DEGREE = 111_200


class _Parts(NamedTuple):
    """Parts of segments, each within one area or nearest to one point."""

    segment: Indices
    start: Floats
    stop: Floats
    owner: Indices

    def take(self, rows: Any) -> "_Parts":
        return _Parts(self.segment[rows], self.start[rows], self.stop[rows], self.owner[rows])


def cross_areas(segments: Segments, polygons: Any, values: Floats) -> Iterator[Crossed]:
    """An area counts if some length of a segment lies in it or on its outline."""
    return _with_values(segments, _within(segments.ends, polygons), values[None])


def cross_sites(
    segments: Segments, sites: Floats, values: Floats, *, degrees: bool, least_reach: float
) -> Iterator[Crossed]:
    """Each site stands for the ground that is nearest to it. `values` has a column for each.

    The map ends at one usual spacing beyond the outermost sites, or at `least_reach` metres.
    """
    import shapely

    if not len(segments.link):
        return
    scale = np.ones(2)
    if degrees:
        scale = _METRES_IN_A_DEGREE * np.array([np.cos(np.radians(np.median(sites[:, 1]))), 1])
    sites, site = np.unique(sites * scale, axis=0, return_inverse=True)
    greatest = np.full((len(sites), len(values)), np.nan)
    np.fmax.at(greatest, site.ravel(), values.T)
    tree = shapely.STRtree(points := shapely.points(sites))
    some = points[:: len(points) // 2000 + 1]
    spacings = tree.query_nearest(some, exclusive=True, return_distance=True, all_matches=False)[1]
    reach = max(float(np.median(spacings)) if len(spacings) else 0, least_reach)
    extent = shapely.buffer(shapely.convex_hull(shapely.multipoints(sites)), reach)
    for first in range(0, len(segments.link), _SEGMENTS_AT_ONCE):
        batch = segments.take(slice(first, first + _SEGMENTS_AT_ONCE))
        ends = batch.ends * scale
        parts = _by_nearest(ends, _within(ends, np.array([extent])), sites, tree)
        yield from _with_values(batch, parts, greatest.T)


def _with_values(segments: Segments, parts: _Parts, values: Floats) -> Iterator[Crossed]:
    parts, step = (
        parts.take(np.lexsort((parts.start, parts.segment))),
        _VALUES_AT_ONCE // len(values),
    )
    for first in range(0, len(parts.segment), step + 1):
        at, start, stop, owner = parts.take(slice(first, first + step + 1))
        start, stop = segments.along(at, start), segments.along(at, stop)
        yield Crossed(segments.link[at], start, stop, values[:, owner])


def _within(ends: Floats, polygons: Any) -> _Parts:
    """Each segment is cut where it meets an outline, and the middle of each part is tested.

    Unlike an intersection of the shapes, this takes outlines that cross themselves, and its time
    doesn't grow with the size of an area.
    """
    import shapely

    near = _ROUNDING * max(np.abs(ends).max(initial=0), 1)
    low, high = np.split(shapely.bounds(polygons), 2, axis=1)
    # A map may cover only a corner of the network, and a shape for each segment is costly.
    within = np.maximum(ends[:, 0], ends[:, 1]) >= low.min(axis=0, initial=np.inf) - near
    within &= np.minimum(ends[:, 0], ends[:, 1]) <= high.max(axis=0, initial=-np.inf) + near
    lines = np.full(len(ends), None)
    lines[within.all(axis=1)] = shapely.linestrings(ends[within.all(axis=1)])
    tree = shapely.STRtree(lines)
    shapely.prepare(polygons)
    area, segment = tree.query(shapely.box(*(low - near).T, *(high + near).T))
    used = np.flatnonzero(np.bincount(area, minlength=len(polygons)))
    rings, of_ring = shapely.get_rings(polygons[used], return_index=True)
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    first = np.flatnonzero(ring[:-1] == ring[1:])
    edges = np.stack([corners[first], corners[first + 1]], axis=1)
    edge, cut = tree.query(shapely.linestrings(edges))
    along, across = (each[:, 1] - each[:, 0] for each in (ends[cut], edges[edge]))
    gap = edges[edge, 0] - ends[cut, 0]
    with np.errstate(divide="ignore", invalid="ignore"):
        times, on_edge = (_cross(gap, each) / _cross(along, across) for each in (across, along))
    meets = (times > 0) & (times < 1) & (np.abs(on_edge - 0.5) <= 0.5 + 1e-6)

    segment = np.concatenate([segment, segment, cut[meets]])
    area = np.concatenate([area, area, used[of_ring[ring[first[edge[meets]]]]]])
    times = np.concatenate([np.repeat([0.0, 1.0], (len(area) - meets.sum()) // 2), times[meets]])
    order = np.lexsort((times, area, segment))
    segment, area, times = segment[order], area[order], times[order]
    parts = _Parts(segment[:-1], times[:-1], times[1:], area[:-1])
    parts = _of_some_length(ends, parts.take((np.diff(segment) == 0) & (np.diff(area) == 0)))
    middles = _points_at(ends, parts.segment, (parts.start + parts.stop) / 2)
    inside = shapely.intersects_xy(polygons[parts.owner], *middles.T)
    # Rounding may put the middle of a part that runs along an outline just outside it.
    doubt = np.flatnonzero(~inside & np.isin(parts.segment, cut))
    inside[doubt] = shapely.dwithin(
        polygons[parts.owner[doubt]], shapely.points(middles[doubt]), near
    )
    return parts.take(inside)


def _by_nearest(ends: Floats, parts: _Parts, sites: Floats, tree: Any) -> _Parts:
    """Divide the parts among the sites.

    The ground nearest to a site is convex. So a part whose ends have one site is all that site's,
    and any other is cut where it is as far from both, unless a third is nearer there.
    """
    import shapely

    def nearest(times: Floats) -> Indices:
        found: Indices = tree.nearest(shapely.points(_points_at(ends, segment, times)))
        return found

    def squared(times: Floats, site: Indices) -> Floats:
        found: Floats = np.square(_points_at(ends, segment, times) - sites[site]).sum(axis=1)
        return found

    segment, start, stop, _ = parts
    first, last, done = nearest(start), nearest(stop), [parts.take(slice(0))]
    while len(segment):
        done.append(_Parts(segment, start, stop, first).take(first == last))
        segment, start, stop, first, last = (
            each[first != last] for each in (segment, start, stop, first, last)
        )
        before, after = (squared(each, first) - squared(each, last) for each in (start, stop))
        share = np.divide(
            before, before - after, out=np.full(len(start), 0.5), where=before < after
        )
        cut = start + share.clip(0, 1) * (stop - start)
        third = nearest(cut)
        nearer = squared(cut, third) < np.minimum(squared(cut, first), squared(cut, last)) * (
            1 - 1e-9
        )
        first, last = (
            np.r_[first, np.where(nearer, third, last)],
            np.r_[np.where(nearer, third, first), last],
        )
        segment, start, stop = np.r_[segment, segment], np.r_[start, cut], np.r_[cut, stop]
    return _of_some_length(ends, _Parts(*map(np.concatenate, zip(*done, strict=True))))


def _of_some_length(ends: Floats, parts: _Parts) -> _Parts:
    """Without those that only touch. A segment of no length keeps all of its own."""
    least = 100 * _ROUNDING * max(np.abs(ends).max(initial=0), 1)
    length = np.hypot(*(ends[parts.segment, 1] - ends[parts.segment, 0]).T)
    return parts.take(((parts.stop - parts.start) * length > least) | (length <= least))


def _points_at(ends: Floats, segment: Indices, times: Floats) -> Floats:
    points: Floats = ends[segment, 0] + times[:, None] * (ends[segment, 1] - ends[segment, 0])
    return points


def _cross(one: Floats, other: Floats) -> Floats:
    return one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0]
