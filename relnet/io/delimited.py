"""A plain table of links."""

from relnet.io.decoder import read_table
from relnet.io.options import ReadOptions
from relnet.model.build import build_network
from relnet.model.network import Network
from relnet.model.schema import LINKS


def read_delimited(path: str, options: ReadOptions) -> Network:
    """Read a text table in which each row is a link, or with `rows="arcs"` an arc."""
    return build_network(read_table(path, LINKS, options), options.rows)
