"""The network on a plane, for the figures and the page."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from relnet.geo.crs import could_be_degrees, is_geographic
from relnet.geo.geometry import LocalProjection, distances, link_lines, node_points
from relnet.model.errors import InputError
from relnet.model.lines import Lines
from relnet.model.network import Floats, Indices, Network
from relnet.render.maps.graph_layout import fill_in, graph_layout

_ROUNDS = 4
_STEP = 0.01


@dataclass(frozen=True)
class Drawing:
    """y grows upward."""

    points: Floats
    lines: Lines
    in_metres: bool = False
    """The coordinate system is known. North is then up."""
    invented: int = 0
    """The nodes that have no coordinates, and were placed by their links."""
    project: Callable[[Floats], Floats] | None = None
    """From the network's coordinates to the drawing's. A diagram has none."""
    aspect: float = 1.0
    """How much longer a unit of y is than one of x. On a projected drawing they are equal."""
    metres: float = 0.0
    """In a unit of x, if that is known."""

    def middle(self, link: int) -> Floats:
        """The point halfway along a link."""
        import shapely

        middle = shapely.LineString(self.lines[link]).interpolate(0.5, normalized=True)
        return np.array(middle.coords[0])

    def box(self) -> tuple[Floats, Floats]:
        """The lowest and the highest corner."""
        everything = np.concatenate([self.points, self.lines.points])
        return everything.min(axis=0), everything.max(axis=0)

    def unproject(self, points: Floats, near: Floats) -> Floats:
        """The network's coordinates of some points of the drawing. `near` is one within it."""
        assert self.project
        step = 1e-6 * max(np.abs(near).max(), 1)
        start, *moved = self.project(near + step * np.eye(3, 2, -1))
        inverse = np.linalg.inv((np.array(moved) - start) / step)
        found: Floats = near + np.einsum("ij,jk->ik", points - start, inverse)
        # The projection bends little, so each round gains a digit or two.
        for _ in range(_ROUNDS):
            found += np.einsum("ij,jk->ik", points - self.project(found), inverse)
        return found


def draw(network: Network, *, projected: bool = True) -> Drawing:
    """A map where most nodes have coordinates, and otherwise a diagram.

    A map that is not `projected` keeps the network's own coordinates.
    """
    points, ends = node_points(network), network.links.ends.astype(np.intp)
    points[~np.isfinite(points.sum(axis=1))] = np.nan
    invented = int(np.isnan(points[:, 0]).sum())
    if 2 * invented > len(points) or not np.any(np.nanmax(points, 0) > np.nanmin(points, 0)):
        points = graph_layout(len(points), ends)
        straight = Lines.from_counts(points[ends.ravel()], np.full(len(ends), 2))
        return Drawing(points, _bend_parallel(straight, ends), invented=len(points))
    if invented:
        points = fill_in(points, ends)
        x, y = np.where(np.isnan(points), np.nanmin(points, axis=0), points).T
        network = replace(network, nodes=replace(network.nodes, x=x, y=y))
    points, lines = node_points(network), link_lines(network)
    in_degrees = could_be_degrees(points) and bool((points % 1).any())
    if not projected:
        aspect, metres = _scale(network, points.mean(axis=0), in_degrees=in_degrees)
        bent = _bend_parallel(lines, ends)
        return Drawing(points, bent, False, invented, lambda each: each, aspect, metres)
    # Without the library that converts them, the coordinates are drawn as they are.
    with suppress(InputError):
        project = LocalProjection(network)
        flat_points, flat_lines = project(points), lines.mapped(project)
        if network.crs and np.isfinite(flat_points).all() and np.isfinite(flat_lines.points).all():
            bent = _bend_parallel(flat_lines, ends)
            return Drawing(flat_points, bent, True, invented, project, metres=1)
    squeeze = np.ones(2)
    if in_degrees:
        squeeze = np.array([math.cos(math.radians(points[:, 1].mean())), 1])
        points, lines = points * squeeze, lines.mapped(lambda each: each * squeeze)
    bent = _bend_parallel(lines, ends)
    return Drawing(points, bent, False, invented, lambda each: each * squeeze)


def _scale(network: Network, middle: Floats, *, in_degrees: bool) -> tuple[float, float]:
    """The `aspect` and the `metres` of the network's own coordinates, at this point."""
    with suppress(InputError):
        east, north = distances(middle + _STEP * np.eye(2), middle[None], network.crs) / _STEP
        if network.crs and np.isfinite(east + north) and east > 0:
            return float(north / east) if is_geographic(network.crs) else 1.0, float(east)
    return 1 / math.cos(math.radians(middle[1])) if in_degrees else 1.0, 0.0


def _bend_parallel(lines: Lines, ends: Indices) -> Lines:
    """Bend the straight links that would lie under an earlier one, to either side in turn."""
    straight = np.flatnonzero(lines.counts == 2)
    pairs = np.sort(ends[straight], axis=1) @ (ends.max(initial=0) + 1, 1)
    order = np.argsort(pairs, kind="stable")
    earlier = np.arange(len(order)) - np.searchsorted(pairs[order], pairs[order])
    bent, earlier = straight[order][earlier > 0], earlier[earlier > 0]
    start, end = lines.take(bent).ends.transpose(1, 0, 2)
    turn = np.where(np.less(*ends[bent].T), 1, -1) * (-1) ** earlier * ((earlier + 1) // 2)
    middle = (start + end) / 2 + 0.1 * turn[:, None] * (end - start)[:, ::-1] * (1, -1)
    points = np.stack([start, middle, end], axis=1).reshape(-1, 2)
    return lines.replaced(bent, Lines.from_counts(points, np.full(len(bent), 3)))
