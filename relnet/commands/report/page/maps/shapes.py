"""The shapes that all of the page's maps share, as small whole numbers."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relnet.geo.geometry import lines_of
from relnet.model.lines import Lines
from relnet.model.network import Floats, Network
from relnet.render.maps.drawing import Drawing

_GRID = 200_000
"""Coordinates become whole numbers up to this."""
_MOST_BENDS = 700_000
"""Lines are simplified until they have no more points than this between their ends."""


class Sheet:
    """The script's coordinates, in which y grows downward."""

    def __init__(self, drawing: Drawing) -> None:
        self.drawing = drawing
        low, high = drawing.box()
        self.scale = _GRID / float((high - low).max() or 1)
        self._corner = np.array([low[0], high[1]])

    def __call__(self, points: Floats) -> Floats:
        """From the drawing's coordinates."""
        rounded: Floats = np.round((points - self._corner) * (self.scale, -self.scale))
        return rounded

    def box(self, low: Floats, high: Floats) -> list[float]:
        """Left, top, right and bottom."""
        corners: list[float] = np.sort(self(np.array([low, high])), axis=0).ravel().tolist()
        return corners


def steps(numbers: ArrayLike) -> list[int]:
    """Each number less the one before, which takes less room. The script adds them up."""
    found: list[int] = np.diff(np.asarray(numbers, dtype=np.int64), prepend=0).tolist()
    return found


def network_shapes(network: Network, sheet: Sheet) -> dict[str, Any]:
    """A link runs from its first node, by its bends, to its second."""
    points, ends = sheet(sheet.drawing.points), network.links.ends
    lines = simplified(sheet.drawing.lines.mapped(sheet), _MOST_BENDS)
    kept = np.ones(len(lines.points), dtype=np.bool_)
    for side, at in enumerate((lines.offsets[:-1], lines.offsets[1:] - 1)):
        kept[at] = (lines.points[at] != points[ends[:, side]]).any(axis=1)
    bends, owners = lines.points[kept], lines.owners[kept]
    is_first = np.diff(owners, prepend=-1) > 0
    before = np.where(is_first[:, None], points[ends[owners, 0]], np.roll(bends, 1, axis=0))
    return {
        "x": steps(points[:, 0]),
        "y": steps(points[:, 1]),
        "from": steps(ends[:, 0]),
        "to": (ends[:, 1].astype(np.int64) - ends[:, 0]).tolist(),
        "bendCounts": np.bincount(owners, minlength=len(ends)).tolist(),
        "bends": (bends - before).astype(np.int64).ravel().tolist(),
        "structures": steps(np.flatnonzero(network.links.asset)),
        "connectors": steps(np.flatnonzero(network.links.connector)),
    }


def simplified(lines: Lines, most_bends: int) -> Lines:
    """Without the points that change a line least. The ends stay."""
    import shapely

    if not len(bent := np.flatnonzero(lines.counts > 2)):
        return lines
    own = lines.take(bent)
    shapes, tolerance = shapely.linestrings(own.points, indices=own.owners), 1.0
    while True:
        shapes = shapely.simplify(shapes, tolerance, preserve_topology=False)
        if (shapely.get_num_coordinates(shapes) - 2).sum() <= most_bends:
            break
        tolerance *= 2
    return lines.replaced(bent, lines_of(shapes))
