"""Reading networks: one reader a format, over one table decoder."""

import os
from collections.abc import Mapping

from relnet.io.formats import reader_for
from relnet.io.nodes import add_nodes_file
from relnet.io.options import ReadOptions
from relnet.model.errors import InputError
from relnet.model.network import Network, Rows

__all__ = ["load"]


def load(
    source: str | os.PathLike[str],
    *,
    nodes: str | os.PathLike[str] | None = None,
    columns: Mapping[str, str] | None = None,
    rows: Rows | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Network:
    """Read a network from a file, `example:NAME` or `grid:RxC`.

    Args:
        nodes: A table of the nodes' names, coordinates and populations.
        columns: The header that holds each column, such as `{"p": "open_share"}`.
        rows: Whether a table's rows a,b and b,a are two `"links"` or the two `"arcs"` of one.
        encoding: The files' text encoding, where it can't be detected.
        decimal: `"."` or `","`, where a number such as 1,234 could be read either way.

    Raises:
        InputError: The input is wrong or ambiguous. The message says where, and what to do.
    """
    options = ReadOptions(columns or {}, rows, encoding, decimal)
    name = _name(source)
    network = reader_for(name)(name, options)
    return network if nodes is None else add_nodes_file(network, _name(nodes), options)


def _name(source: object) -> str:
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"Expected the name of a file, found a value of {type(source)}.")
    return os.fsdecode(source)
