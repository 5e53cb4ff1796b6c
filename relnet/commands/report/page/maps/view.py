"""What the maps show at first."""

import numpy as np

from relnet.commands.report.page.context import PageContext
from relnet.model.network import Flags, Floats
from relnet.render.maps.drawing import Drawing

_SMALL_PART = 0.7
"""A hazard that reaches no further than this share across the network has the view to itself."""


def around_roads(drawing: Drawing) -> tuple[Floats, Floats]:
    """The corners around the roads and what is near them. A far island must not shrink the map."""
    roads = drawing.lines.points
    low, high = roads.min(axis=0), roads.max(axis=0)
    slack, points = (high - low).max() / 4 or np.inf, drawing.points
    near = np.concatenate([roads, points[within(points, low - slack, high + slack)]])
    return near.min(axis=0), near.max(axis=0)


def around_hazard(page: PageContext, drawing: Drawing) -> tuple[Floats, Floats] | None:
    """The corners around what it closes and cuts off, and the nearest source, if that is little."""
    network, node_at = page.network, page.node_at
    closing = network.links.ends[page.fails[: len(network.links)] > 0].ravel()
    if not (network.hazard and len(closing)):
        return None
    points = drawing.points[[*closing.tolist(), *(node_at[row.node] for row in page.at_risk)]]
    if len(sources := drawing.points[[node_at[id_] for id_ in page.report.sources]]):
        nearest = np.hypot(*(sources - points.mean(axis=0)).T).argmin()
        points = np.vstack([points, sources[nearest]])
    low, high = points.min(axis=0), points.max(axis=0)
    extent = np.ptp(around_roads(drawing), axis=0).max()
    return (low, high) if 0 < (high - low).max() < _SMALL_PART * extent else None


def within(points: Floats, low: Floats, high: Floats) -> Flags:
    return np.asarray(((low <= points) & (points <= high)).all(axis=1))
