"""Reading a network, and looking at it."""

from typing import Unpack

from relnet.analysis import info as analysis
from relnet.api.options import InfoOptions, NetworkOptions, Source
from relnet.api.request import Request
from relnet.model.answers import Info
from relnet.model.network import Network


def read(source: Source, **options: Unpack[NetworkOptions]) -> Network:
    """Read a network from a file, `example:NAME` or `grid:RxC`.

    `p` gives every link that probability of working; `default_p` only those that have none.

    >>> read("grid:3x3", p=0.9)
    <Network grid:3x3: 9 nodes, 12 links>
    """
    return Request(source, options, NetworkOptions).network


def info(network: Source, **options: Unpack[InfoOptions]) -> Info:
    """Count a network's pieces and cut links, and say how its file was understood.

    >>> info("example:bridge").components
    1
    """
    request = Request(network, options, InfoOptions)
    return request.deliver(analysis.info(request.network))
