"""`--background`: areas or lines to draw under the maps."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from relnet.geo.crs import WGS84, could_be_degrees, transform
from relnet.geo.geometry import lines_of, node_points
from relnet.io.files.areas import areas_of
from relnet.io.files.layer import Kind, Layer
from relnet.io.files.options import ReadOptions
from relnet.io.files.read_layer import is_layer, read_layer
from relnet.io.files.sources import TableSource
from relnet.model.background import Background
from relnet.model.errors import InputError
from relnet.model.network import Network


def add_background(
    network: Network, sources: Sequence[TableSource], options: ReadOptions
) -> Network:
    import shapely

    if np.isnan(node_points(network)).all():
        raise InputError(
            f"--background needs coordinates, and {network.source} has none. "
            "Give them with --nodes."
        )
    found = (_near(network, _read(source, options)) for source in sources)
    shapes = np.concatenate([np.empty(0, dtype=object), *found])
    dimensions = shapely.get_dimensions(shapes)
    rings = shapely.get_rings(shapely.normalize(shapes[dimensions == Kind.AREA]))
    background = Background(lines_of(rings), lines_of(shapes[dimensions == Kind.LINE]))
    return replace(network, background=background)


def _read(source: TableSource, options: ReadOptions) -> Layer:
    if not is_layer(source):
        found = source if isinstance(source, str) else "a table without shapes"
        raise InputError(f"--background: found {found}, expected a GIS layer of areas or lines.")
    return read_layer(source, options)


def _near(network: Network, layer: Layer) -> Any:
    """The layer's polygons and lines around the network, in the network's coordinates."""
    import shapely

    parts = layer.shapes.parts
    is_line = (layer.shapes.kinds[layer.shapes.features] == Kind.LINE) & (parts.counts > 1)
    lines = parts.take(np.flatnonzero(is_line))
    shapes = list(areas_of(layer)[0])
    if len(lines):
        shapes += list(shapely.linestrings(lines.points, indices=lines.owners))
    if not shapes:
        raise InputError(f"--background: {layer.source} has no areas or lines.")
    crs = layer.crs or (WGS84 if could_be_degrees(parts.points) else None)
    # The far side of the world may have no place in the network's system.
    points = transform(node_points(network), network.crs, crs)
    if len(points := points[np.isfinite(points).all(axis=1)]):
        low, high = points.min(axis=0), points.max(axis=0)
        margin = (high - low).max() or 1
        # Unlike an intersection, this needs no valid shapes, which can take minutes to make.
        try:
            near = shapely.get_parts(shapely.clip_by_rect(shapes, *low - margin, *high + margin))
        except shapely.errors.GEOSException:
            raise InputError(
                f"--background: an area of {layer.source} crosses itself so that it can't be "
                "drawn. Fix its geometry in a GIS."
            ) from None
        if len(near := near[~shapely.is_empty(near)]):
            return shapely.transform(near, lambda each: transform(each, crs, network.crs))
    raise InputError(
        f"--background: nothing in {layer.source} lies near {network.source}. "
        "Check that both state their coordinate system, or give the network's with --crs."
    )
