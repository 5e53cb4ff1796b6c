"""Reading a network, and looking at it."""

from pathlib import Path
from typing import Unpack

from relnet.analysis import info as analysis
from relnet.api.options import CommonOptions, File, NetworkOptions, Source
from relnet.api.request import Request
from relnet.io.templates import write_templates
from relnet.model.answers import Info
from relnet.model.network import Network


def read(source: Source, **options: Unpack[NetworkOptions]) -> Network:
    """Read a network from a file, `example:NAME`, `grid:RxC`, a NetworkX graph or a data frame.

    `p` gives every link that probability of working; `default_p` only those that have none.
    `links`, `p_table` and `failure_rate` supply probabilities in other ways, and `settlements`,
    `facilities` and `assets` join places and structures to the roads.

    >>> read("grid:3x3", p=0.9)
    <Network grid:3x3: 9 nodes, 12 links>
    """
    return Request(source, options, NetworkOptions).network


def info(network: Source, **options: Unpack[CommonOptions]) -> Info:
    """Count a network's pieces and cut links, flag what looks wrong, and say how it was read.

    >>> info("example:bridge").components
    1
    """
    request = Request(network, options, CommonOptions)
    return request.deliver(analysis.info(request.network))


def example(folder: File) -> tuple[Path, ...]:
    """Write the made-up files of a road office into a folder, as templates for one's own.

    They are `roads.geojson`, `bridges.csv`, `settlements.csv` and `facilities.csv`. A file that
    is there already is never overwritten.
    """
    return write_templates(Path(folder).expanduser())
