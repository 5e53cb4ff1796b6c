"""Reading a network."""

from typing import Unpack

from relnet.api.options import NetworkOptions, Source
from relnet.api.public import public
from relnet.api.request import Request
from relnet.model.network import Network
from relnet.prepare.convert import for_caller


@public()
def read(source: Source, **options: Unpack[NetworkOptions]) -> Network:
    """Read a network from a file, `example:NAME`, `grid:RxC`, a NetworkX graph or a data frame.

    >>> read("grid:3x3", p=0.9)
    <Network grid:3x3: 9 nodes, 12 links>
    """
    return for_caller(Request(source, options, NetworkOptions).network)
