"""What `Network`'s own methods do. The model reaches up to this module, and to no other."""

from dataclasses import replace
from functools import partial
from typing import Any

from relnet.geo.lengths import with_units
from relnet.model.names import users_texts
from relnet.model.network import Network, Rows
from relnet.model.notices import for_python
from relnet.model.wording.caller import called_from_python, keep_as_written, python_caller
from relnet.prepare.building import networkx
from relnet.prepare.building.closures import with_statuses
from relnet.prepare.building.from_table import build_network
from relnet.prepare.probabilities import with_probability
from relnet.tables.from_python import link_table


def from_links(links: object, p: float | None, default_p: float | None, rows: Rows) -> Network:
    with called_from_python():
        return _finished(build_network(link_table(links), rows), p, default_p)


def from_networkx(
    graph: Any, p: float | None, default_p: float | None, rows: Rows | None
) -> Network:
    with called_from_python():
        network = with_units(networkx.from_networkx(graph, rows, {}, {}), None, None)
        return _finished(network, p, default_p)


def to_networkx(network: Network) -> Any:
    return networkx.to_networkx(network)


def for_caller(network: Network) -> Network:
    """The network with its warnings as the caller is to read them."""
    if not (caller := python_caller.get()):
        return network
    warnings = for_python(network.warnings, caller.worded)
    return network if warnings == network.warnings else replace(network, warnings=warnings)


def _finished(network: Network, p: float | None, default_p: float | None) -> Network:
    keep_as_written(partial(users_texts, network))
    return for_caller(with_probability(with_statuses(network), p, default_p))
