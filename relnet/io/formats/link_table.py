"""A plain table of links."""

from dataclasses import replace

from relnet.geo.geometry import with_nodes_at_line_ends
from relnet.geo.wkt import geometry_column
from relnet.io.files.header import NoHeaderError
from relnet.io.files.layer import Layer, Shapes
from relnet.io.files.options import ReadOptions
from relnet.io.files.read_table import read_table
from relnet.io.files.sources import TableSource
from relnet.io.formats.gmns import has_gmns_header, read_gmns
from relnet.io.formats.line_layer import line_network
from relnet.model.network import Network
from relnet.prepare.building.from_table import build_network
from relnet.prepare.building.osm_tags import as_listed_links
from relnet.tables.headers import LINKS
from relnet.tables.table import Table

_DRAWN = replace(LINKS, required=("geometry",))


def read_delimited(source: TableSource, options: ReadOptions) -> Network:
    """Read a table in which each row is a link, or with `rows="arcs"` an arc."""
    try:
        table = read_table(source, LINKS, options)
    except NoHeaderError as error:
        try:
            table = read_table(source, _DRAWN, options)
        except NoHeaderError:
            raise error from None
        frame = None if isinstance(source, str) else source
        return line_network(replace(_as_layer(table), frame=frame), options)
    if isinstance(source, str) and has_gmns_header(table):
        return read_gmns(source, options)
    network = build_network(as_listed_links(table, options.where), options.rows)
    return with_nodes_at_line_ends(network) if "geometry" in table else network


def _as_layer(table: Table) -> Layer:
    """A table that a GIS has saved with its lines in one column, and with no end nodes."""
    shapes = Shapes.of_lines(geometry_column(table))
    columns = replace(table, positions={"geometry": table.positions["geometry"]}).other_columns()
    return Layer(table.source, columns, shapes, None, table.understood, table.rows, table.decimal)
