"""Writing a result as data: one writer a format, over the same tables."""

from relnet.io.writers.layers import write_geojson, write_geopackage
from relnet.io.writers.text import to_json, write_csv, write_json
from relnet.io.writers.workbook import write_workbook

__all__ = [
    "to_json",
    "write_csv",
    "write_geojson",
    "write_geopackage",
    "write_json",
    "write_workbook",
]
