"""Giving links their probabilities, and making sure that none is left without."""

import math
from dataclasses import replace

import numpy as np

from relnet.model.cells import CellError, parse_probability
from relnet.model.errors import InputError
from relnet.model.network import Network
from relnet.model.wording import counted, listed, quoted


def with_probability(
    network: Network, p: float | str | None = None, default_p: float | str | None = None
) -> Network:
    """Give `p` to every link, or `default_p` to those that have none. Connectors keep 1, and
    closed links 0.
    """
    links = network.links
    for option, value in (("--default-p", default_p), ("-p", p)):
        if value is not None:
            works, fails = _parse_option(option, value)
            change = ~links.connector & ~links.closed if option == "-p" else np.isnan(links.p)
            links = replace(
                links, p=np.where(change, works, links.p), q=np.where(change, fails, links.q)
            )
    return replace(network, links=links)


def require_probabilities(network: Network) -> None:
    """Raise an `InputError` unless every link has a probability."""
    links, nodes = network.links, network.nodes
    missing = np.flatnonzero(np.isnan(links.p))
    if not len(missing):
        return
    first = ", ".join(
        f"{links.ids[link]} ({' - '.join(nodes.ids[end] for end in links.ends[link])})"
        for link in missing[:3]
    )
    message = (
        f"{network.source} gives no probability for {len(missing):,} of its "
        f"{counted(len(links), 'link')}: {first}{', ...' if len(missing) > 3 else ''}. "
        "Use -p 0.9 to say that every link works with probability 0.9, "
        "or --default-p 0.9 for only the links that have none."
    )
    if links.columns and network.understood.get("format") == "table":
        message += (
            f" If a column holds them ({listed(list(links.columns))}), name it with "
            "--column p=HEADER or --column failure_probability=HEADER."
        )
    raise InputError(message)


def _parse_option(option: str, value: float | str) -> tuple[float, float]:
    # str gives a float's shortest digits, so 0.999999 is the decimal that the user typed.
    try:
        works, fails = parse_probability(str(value))
    except CellError:
        works = fails = math.nan
    if math.isnan(works):
        raise InputError(
            f"{option}: found {quoted(str(value))}, expected a probability from 0 to 1."
        )
    return works, fails
