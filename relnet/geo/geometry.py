"""The shapes of links, and distances on the ground."""

from dataclasses import replace
from typing import Any

import numpy as np

from relnet.geo.crs import WGS84, could_be_degrees, transform
from relnet.model.lines import Lines
from relnet.model.network import Flags, Floats, Indices, Network

_EQUATOR = 6_378_137.0
_ECCENTRICITY_SQUARED = 6.694_379_990_14e-3
_MEAN_RADIUS = 6_371_008.8
_BLOCK = 1 << 16
"""Points are measured so many at a time, which keeps the memory small."""


def node_points(network: Network) -> Floats:
    """Shape (nodes, 2): x and y, NaN where they are unknown."""
    return np.column_stack([network.nodes.x, network.nodes.y])


def link_lines(network: Network) -> Lines:
    """Each link's points from `from` to `to`: its geometry, or else its two ends."""
    if network.links.geometry.counts.all():
        return network.links.geometry
    ends = node_points(network)[network.links.ends.ravel()]
    return network.links.geometry.filled(Lines(ends, np.arange(0, len(ends) + 1, 2)))


def lines_of(shapes: Any) -> Lines:
    """From an array of shapely's lines or rings."""
    import shapely

    return Lines.from_counts(shapely.get_coordinates(shapes), shapely.get_num_coordinates(shapes))


def distances(here: Floats, there: Floats, crs: str | None) -> Floats:
    """From each point to its fellow: metres on the ground, or without `crs` in their own unit.

    A projection's own metres won't do: those of Web Mercator are a quarter too long in Japan.
    """
    if crs is None:
        plain: Floats = np.hypot(*(here - there).T)
        return plain
    return _arcs(in_space(here, crs) - in_space(there, crs))


def line_lengths(lines: Lines, crs: str | None) -> Floats:
    """The length of each line, measured as `distances` does."""
    steps = np.zeros(len(lines.points))
    for start in range(0, len(steps), _BLOCK):
        block = lines.points[start : start + _BLOCK + 1]
        steps[start + 1 : start + len(block)] = (
            distances(block[:-1], block[1:], None)
            if crs is None
            else _arcs(np.diff(in_space(block, crs), axis=0))
        )
    steps[lines.offsets[:-1][lines.counts > 0]] = 0
    return np.bincount(lines.owners, steps, len(lines)).astype(np.float64)


class LocalProjection:
    """A flat map around a network, in metres if its coordinate system is known.

    The projection is stereographic. It keeps angles, so what is nearest on it is nearest on the
    ground, and its scale is right to 0.2 % within 500 km of the middle.
    """

    def __init__(self, network: Network) -> None:
        self._crs = network.crs
        if self._crs is not None:
            known = in_space(node_points(network), self._crs)
            up = np.nansum(known, axis=0) * (1, 1, 1 / (1 - _ECCENTRICITY_SQUARED)) + (1e-9, 0, 0)
            east = np.cross((0, 0, 1), up)
            axes = np.array([east, np.cross(up, east), up])
            self._axes = axes / np.linalg.norm(axes, axis=1, keepdims=True)

    def __call__(self, points: Floats) -> Floats:
        """Points of the network's coordinate system on this map."""
        if self._crs is None:
            return points
        turned = np.einsum("ij,kj->ik", in_space(points, self._crs), self._axes)
        height = (turned[:, 2] / _norms(turned))[:, None]
        flat: Floats = 2 * turned[:, :2] / np.maximum(1 + height, 1e-12)
        return flat


def oriented(network: Network) -> Network:
    """The network with every geometry running from `from` to `to`, however it was drawn."""
    links = network.links
    if not len(links.geometry.points):
        return network
    drawn, ends = links.geometry.ends, node_points(network)[links.ends]
    along, against = (np.abs(drawn - each).sum(axis=(1, 2)) for each in (ends, ends[:, ::-1]))
    geometry = links.geometry.reversed(against < along)
    return replace(network, links=replace(links, geometry=geometry))


def with_nodes_at_line_ends(network: Network) -> Network:
    """Put each node where its lines end, whichever way they were drawn."""
    drawn = network.links.geometry.counts > 0
    nodes, ends = network.links.ends[drawn].astype(np.intp), network.links.geometry.ends[drawn]
    backward = drawn_backward(nodes, end_numbers(ends))
    points = np.full((len(network.nodes), 2), np.nan)
    points[np.where(backward[:, None], nodes[:, ::-1], nodes)] = ends
    return oriented(replace(network, nodes=replace(network.nodes, x=points[:, 0], y=points[:, 1])))


def end_numbers(ends: Floats) -> Indices:
    """Shape (lines, 2): the lines' end points, numbered from 0 in order of first appearance."""
    # Ends that differ only by a program's rounding are the same point.
    rounded = ends.round(9 if could_be_degrees(ends) else 5).view(np.complex128)
    _, first, numbers = np.unique(rounded, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(first))[numbers].reshape(-1, 2)


def drawn_backward(nodes: Indices, points: Indices) -> Flags:
    """The lines that were drawn from `to`, given numbers for their nodes and their end points.

    A node can only be where all its lines end. If two points fit, its first line decides.
    """
    pairs = nodes[:, :, None] * points.size + points[:, None, :]
    pair = np.unique(pairs, return_inverse=True)[1].reshape(pairs.shape)
    closed = points[:, 0] == points[:, 1]
    weight = np.repeat(np.where(closed, 0.5, 1), 4)
    fits = np.bincount(pair.ravel(), weight)[pair] == np.bincount(nodes.ravel())[nodes][:, :, None]
    forward, backward = fits[:, 0, 0] & fits[:, 1, 1], fits[:, 0, 1] & fits[:, 1, 0]
    _, first, node = np.unique(nodes, return_index=True, return_inverse=True)
    as_first = points.ravel()[first][node.ravel()[::2]] == points[:, 0]
    return np.asarray(backward & ~closed & ~(forward & as_first))


def _norms(vectors: Floats) -> Floats:
    """As `np.linalg.norm` gives them, which is slow along so short an axis."""
    x, y, z = vectors.T
    norms: Floats = np.sqrt(x * x + y * y + z * z)
    return norms


def _arcs(chords: Floats) -> Floats:
    """The distances over the ground that belong to these vectors through the Earth."""
    sine = _norms(chords) / (2 * _MEAN_RADIUS)
    arcs: Floats = 2 * _MEAN_RADIUS * np.arcsin(np.minimum(sine, 1))
    return arcs


def in_space(points: Floats, crs: str) -> Floats:
    """Shape (n, 3): metres from the centre of the Earth."""
    degrees = transform(points, crs, WGS84)
    longitude, latitude = np.radians(np.where(np.isfinite(degrees), degrees, np.nan).T, order="C")
    sine = np.sin(latitude)
    radius = _EQUATOR / np.sqrt(1 - _ECCENTRICITY_SQUARED * sine**2)
    ring, height = radius * np.cos(latitude), radius * sine
    return np.column_stack(
        [ring * np.cos(longitude), ring * np.sin(longitude), height * (1 - _ECCENTRICITY_SQUARED)]
    )
