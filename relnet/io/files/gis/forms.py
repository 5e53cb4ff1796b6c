"""Telling the form of a layer from its name and its first bytes."""

import os
import re
from typing import NamedTuple

from relnet.io.files.encoding import read_bytes
from relnet.io.files.sources import archive_members, split_part, suffix
from relnet.model.errors import InputError


class Form(NamedTuple):
    name: str
    start: bytes = b""
    """What every file of the form begins with."""


GEOJSON = Form("GeoJSON file")
SHAPEFILE = Form("Shapefile", b"\x00\x00\x27\x0a")
ARCHIVE = Form("zipped layer", b"PK")
GEODATABASE = Form("file geodatabase")
GEOPACKAGE = Form("GeoPackage", b"SQLite format 3")
KML = Form("KML file")
GML = Form("Geography Markup Language file")
OTHER_JSON = Form("JSON layer")

BY_SUFFIX = {
    **dict.fromkeys((".geojson", ".json", ".geojsonl"), GEOJSON),
    ".gpkg": GEOPACKAGE,
    ".shp": SHAPEFILE,
    **dict.fromkeys((".zip", ".shz"), ARCHIVE),
    ".gdb": GEODATABASE,
    ".fgb": Form("FlatGeobuf file", b"fgb"),
    **dict.fromkeys((".kml", ".kmz"), KML),
    **dict.fromkeys((".sqlite", ".spatialite"), Form("SpatiaLite file", GEOPACKAGE.start)),
    **dict.fromkeys((".parquet", ".geoparquet"), Form("GeoParquet file", b"PAR1")),
    **dict.fromkeys((".topojson", ".geojsons", ".jsonfg"), OTHER_JSON),
    ".mif": Form("MapInfo file"),
    ".gpx": Form("GPX file"),
    ".dxf": Form("DXF drawing"),
    ".dgn": Form("DGN drawing"),
    ".gmt": Form("GMT file"),
    ".jml": Form("JML file"),
    ".e00": Form("coverage"),
    ".sxf": Form("SXF file"),
}
# These extensions are also those of graphs, rasters, plain tables and GeoJSON.
_BY_CONTENT = {
    ".gml": (rb"\A\W*<[?!\w]", GML),
    ".xml": (rb"opengis\.net/gml", GML),
    ".vrt": (rb"<OGRVRTDataSource", Form("virtual layer")),
    ".db": (rb"\ASQLite format 3", BY_SUFFIX[".sqlite"]),
    ".tab": (rb"(?i)\A\W*!table", BY_SUFFIX[".mif"]),
    ".json": (rb'"type"\s*:\s*"Topology"|"geometryType"\s*:\s*"esriGeometry', OTHER_JSON),
}
_START_BYTES = 20_000
# GDAL goes by a file's content, and these formats point to other files and to servers.
_POINTERS = re.compile(
    rb"(?i)<OGR(VRT|WFS)DataSource|<VRTDataset|WFS_Capabilities|gdal_streamed_alg"
)


def form_of(source: str) -> Form | None:
    """None for what is no layer."""
    path, extension = split_part(source)[0], suffix(source)
    # To look into a pipe would use it up.
    if extension in _BY_CONTENT and os.path.isfile(os.path.expanduser(path)):  # noqa: PTH111, PTH113
        pattern, form = _BY_CONTENT[extension]
        start = read_bytes(path, _START_BYTES)
        if re.search(pattern, start) and b"<graphml" not in start:
            return form
    return BY_SUFFIX.get(extension)


def check_content(file: str, form: Form, shown: str) -> None:
    """Refuse a file that is not what its name says, or that would have GDAL open something else."""
    start = read_bytes(file, _START_BYTES)
    if not start.startswith(form.start):
        raise InputError(f"{shown} is not a {form.name}, whatever its name says.")
    if form is KML and start.startswith(ARCHIVE.start):
        archive_members(file)  # GDAL would unpack any amount.
    if _POINTERS.search(start):
        raise InputError(
            f"{shown} only points to other files or to a server, which relnet doesn't follow. "
            "Save its layer as a GeoPackage, as with `ogr2ogr`."
        )
