"""Reading a layer from any GIS format. GDAL reads all but GeoJSON."""

from typing import Any

import numpy as np

from relnet.geo.crs import crs_name
from relnet.io.files.gis.forms import GEOJSON, form_of
from relnet.io.files.gis.gdal import read_with_gdal
from relnet.io.files.gis.geojson import read_geojson
from relnet.io.files.gis.shapes import shapes_of
from relnet.io.files.layer import Kind, Layer
from relnet.io.files.options import ReadOptions
from relnet.io.files.sources import TableSource
from relnet.tables.frames import FRAME, frame_columns, frame_name


def is_layer(source: TableSource) -> bool:
    """Whether this is a GIS file, or a data frame with a geometry."""
    if isinstance(source, str):
        return form_of(source) is not None
    return hasattr(getattr(source, "geometry", None), "crs")


def read_layer(source: TableSource, options: ReadOptions, wanted: Kind = Kind.NONE) -> Layer:
    """Read a layer. Of several, it is the one named after `#`, or the only one of its kind."""
    if not isinstance(source, str):
        return _frame_layer(source)
    if (form := form_of(source) or GEOJSON) is GEOJSON:
        return read_geojson(source, options)
    return read_with_gdal(source, form, options, wanted)


def _frame_layer(frame: Any) -> Layer:
    geometry, name = frame.geometry, frame_name(frame)
    shapes = shapes_of(name, np.fromiter(geometry, object))
    crs = None if geometry.crs is None else crs_name(geometry.crs.to_string()) or None
    columns = frame_columns(frame, geometry.name)
    return Layer(name, columns, shapes, crs, {"format": FRAME}, frame=frame)
