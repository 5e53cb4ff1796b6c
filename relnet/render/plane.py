"""The network on a flat sheet, for the figures and the page."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from relnet.model.errors import InputError
from relnet.model.network import Floats, Network
from relnet.model.shapes import could_be_degrees, link_lines, node_points, to_lon_lat
from relnet.render.layout import fill_in, lay_out

_METRES_PER_DEGREE = 111_195


@dataclass(frozen=True)
class Plane:
    """Both axes have one scale, and y grows upward."""

    points: Floats
    lines: list[Floats]
    metres: float | None = None
    """In one unit, where the coordinate system is known. North is then up."""
    invented: int = 0
    """The nodes that have no coordinates, and were placed by their links."""

    def middle(self, link: int) -> Floats:
        """The point halfway along a link."""
        line = self.lines[link]
        along = np.concatenate([[0], np.hypot(*np.diff(line, axis=0).T).cumsum()])
        return np.array([np.interp(along[-1] / 2, along, axis) for axis in line.T])

    def box(self) -> tuple[Floats, Floats]:
        """The lowest and the highest corner."""
        everything = np.concatenate([self.points, *self.lines])
        return everything.min(axis=0), everything.max(axis=0)


def plane(network: Network) -> Plane:
    points, ends = node_points(network), network.links.ends.astype(np.intp)
    invented = int(np.isnan(points[:, 0]).sum())
    if 2 * invented > len(points) or not np.any(np.nanmax(points, 0) > np.nanmin(points, 0)):
        points = lay_out(len(points), ends)
        return Plane(points, list(points[ends]), invented=len(points))
    if invented:
        points = fill_in(points, ends)
        points = np.where(np.isnan(points), np.nanmin(points, axis=0), points)
    shapes, metres = [points, *link_lines(network, points)], None
    if network.crs:
        # Without the library that converts them, the coordinates are drawn as they are.
        with suppress(InputError):
            converted = to_lon_lat(shapes, network.crs)
            if could_be_degrees(np.concatenate(converted)):
                shapes, metres = converted, _METRES_PER_DEGREE
    if metres or (could_be_degrees(points) and (points % 1).any()):
        squeeze = np.array([math.cos(math.radians(shapes[0][:, 1].mean())), 1])
        shapes = [shape * squeeze for shape in shapes]
    return Plane(shapes[0], shapes[1:], metres, invented)
