"""Capacities for the links that have none."""

from dataclasses import replace

import numpy as np

from relnet.model.network import Network
from relnet.model.wording.checks import check_number


def with_capacities(network: Network, default: float | None) -> Network:
    """Give this capacity to the links that have none."""
    if default is None:
        return network
    if default != np.inf:
        check_number("default_capacity", default, least=0)
    links = network.links
    missing = np.isnan(links.capacity) & ~links.connector
    forward = np.where(missing, default, links.capacity_forward)
    backward = np.where(missing, np.where(links.oneway, 0, default), links.capacity_backward)
    filled = replace(links, capacity_forward=forward, capacity_backward=backward)
    return replace(network, links=filled)
