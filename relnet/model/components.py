"""The connected components of a network, and networks made of part of another."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from relnet.model.errors import InputError
from relnet.model.network import Floats, Indices, Network, with_notices
from relnet.model.notices import Notice


def keep_links(network: Network, mask: ArrayLike) -> Network:
    """The network with only the links marked true. Every node stays, in its position."""
    keep = np.asarray(mask)
    if keep.dtype != np.bool_ or keep.shape != (len(network.links),):
        raise InputError(f"Expected true or false for each of {len(network.links):,} links.")
    return replace(network, links=network.links.take(np.flatnonzero(keep)))


def component_labels(network: Network) -> Indices:
    """The component of each node when every link works, numbered from 0 for the largest.

    Size counts junctions. A zone joins no components: it is given the largest one that it touches,
    or one of its own if it touches none.
    """
    zone = network.nodes.zone
    ends = network.links.ends.astype(np.intp)
    root = roots(len(zone), ends[~zone[ends].any(axis=1)])

    size = np.bincount(root[~zone], minlength=len(zone))
    rank = np.empty_like(root)
    rank[np.argsort(-size, kind="stable")] = np.arange(len(zone))
    component = rank[root]
    for near, far in (ends.T, ends.T[::-1]):
        attached = zone[near] & ~zone[far]
        np.minimum.at(component, near[attached], component[far[attached]])
    return np.unique(component, return_inverse=True)[1]


def keep_component(
    network: Network, labels: Indices, label: int, *, strong: bool = False
) -> Network:
    """The network among the nodes with one label, and warnings of what was dropped."""
    nodes, links, kept = network.nodes, network.links, labels == label
    left = links.take(np.flatnonzero(kept[links.ends].all(axis=1)))
    position = (np.cumsum(kept) - 1).astype(np.uint32)
    dropped = nodes.take(np.flatnonzero(~kept))
    warnings = [
        Notice(
            "kept_strong_component" if strong else "kept_largest_component",
            components=len(np.unique(labels)),
            links=len(links) - len(left),
            nodes=list(dropped.names),
        )
    ]
    homes, facilities = (
        dropped.take(np.flatnonzero(np.array(dropped.role) == role))
        for role in ("settlement", "facility")
    )
    if len(homes):
        people = with_people(homes.population)
        warnings.append(Notice("settlements_dropped", names=list(homes.names), people=people))
    if len(facilities):
        warnings.append(Notice("facilities_dropped", names=list(facilities.names)))
    left = replace(left, ends=position[left.ends])
    smaller = replace(network, nodes=nodes.take(np.flatnonzero(kept)), links=left)
    return with_notices(smaller, *warnings)


def with_people(populations: Floats) -> str:
    """The clause of a warning that says how many people some places have, if any."""
    people = float(np.nansum(populations))
    return Notice("with_people", people=people) if people else ""


def roots(count: int, ends: Indices) -> Indices:
    """The lowest node of each node's component.

    Each round hooks every tree to its lowest neighbour and flattens the result, so even a long
    chain takes a logarithmic number of rounds.
    """
    root = np.arange(count)
    while len(ends):
        np.minimum.at(root, np.maximum(*ends.T), np.minimum(*ends.T))
        while not np.array_equal(above := root[root], root):
            root = above
        ends = root[ends]
        ends = ends[ends[:, 0] != ends[:, 1]]
    return root
