"""Where nodes and links lie."""

import numpy as np

from relnet.model.errors import InputError
from relnet.model.extras import needs_extra
from relnet.model.network import Floats, Network

_LON_LAT = ("EPSG:4326", "OGC:CRS84")


def node_points(network: Network) -> Floats:
    """Shape (nodes, 2). A node without coordinates lies at the end of a link's line, if any."""
    points = np.column_stack([network.nodes.x, network.nodes.y])
    unplaced = ~np.isfinite(points.sum(axis=1))
    points[unplaced] = np.nan
    for link in np.flatnonzero(unplaced[network.links.ends].any(axis=1)).tolist():
        if (line := network.links.geometry[link]) is not None:
            for node, point in zip(network.links.ends[link], line[[0, -1]], strict=True):
                if unplaced[node]:
                    points[node] = point
    return points


def link_lines(network: Network, points: Floats) -> list[Floats]:
    """Each link's own line, or else the straight one between these points of its ends."""
    straight = points[network.links.ends]
    return [
        between if own is None else own
        for own, between in zip(network.links.geometry, straight, strict=True)
    ]


def could_be_degrees(points: Floats) -> bool:
    return not (np.abs(points) > (180, 90)).any()


def to_lon_lat(shapes: list[Floats], crs: str) -> list[Floats]:
    """The same shapes in WGS 84."""
    if crs.upper() in _LON_LAT or not shapes:
        return shapes
    with needs_extra("gis", "Converting coordinates to longitude and latitude"):
        from pyproj import Transformer
        from pyproj.exceptions import ProjError
    try:
        transformer = Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except ProjError:
        raise InputError(
            f"The coordinate system {crs[:60]} can't be converted to longitude and latitude."
        ) from None
    points = np.column_stack(transformer.transform(*np.concatenate(shapes).T))
    return np.split(points, np.cumsum([len(shape) for shape in shapes])[:-1])
