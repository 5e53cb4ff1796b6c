"""A network and a question, as the core takes them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from relnet import _core
from relnet.model.network import Flags, Floats, Indices, Network
from relnet.model.probability import require_probabilities
from relnet.model.question import Question

Demands = list[tuple[int, list[int]]]


@dataclass(frozen=True)
class Problem:
    """The sources are merged into one node, and no route can pass through a zone."""

    network: Network
    question: Question
    nodes: Indices
    """The core's number for each of the network's nodes; -1 for a zone that plays no part."""
    links: Indices
    """The network's link for each of the core's."""
    size: int
    """The core's number of nodes."""
    ends: NDArray[np.uint32]
    oneway: Flags
    demands: Demands

    @cached_property
    def core(self) -> _core.Problem:
        require_probabilities(self.network)
        p, q = self.network.links.p[self.links], self.network.links.q[self.links]
        return _core.Problem(self.size, self.ends, self.oneway, p, q, self.demands)

    def with_chances(self, p: Floats, q: Floats) -> "Problem":
        """The same problem with other probabilities for the core's links."""
        links = self.network.links
        all_p, all_q = links.p.copy(), links.q.copy()
        all_p[self.links], all_q[self.links] = p, q
        return replace(self, network=replace(self.network, links=replace(links, p=all_p, q=all_q)))


def pose(network: Network, question: Question) -> Problem:
    """Translate a question for the core."""
    zone = network.nodes.zone
    sources, terminals = list(question.sources), list(question.terminals)
    used = ~zone
    used[sources + terminals] = True
    merged = np.arange(len(zone))
    merged[sources] = sources[:1]
    nodes = np.full(len(zone), -1)
    nodes[used] = np.unique(merged[used], return_inverse=True)[1]
    links = np.flatnonzero(used[network.links.ends].all(axis=1))
    ends, size = nodes[network.links.ends[links]], int(nodes.max(initial=-1)) + 1

    # A junction goes first if there is one: then all routes can start there.
    named = sources[:1] + sorted(terminals, key=lambda node: bool(zone[node]))
    places: list[int] = list(dict.fromkeys(nodes[named].tolist()))
    barred = np.zeros(size, dtype=np.bool_)
    barred[nodes[used & zone]] = True
    barred[nodes[sources]] = False
    barred &= np.bincount(ends.ravel(), minlength=size) > 1
    demands = [(places[0], places[1:])] if places else []
    oneway = np.zeros(len(links), dtype=np.bool_)

    # A route between just two places gains nothing by passing through either.
    if len(places) > 2 and barred.any():
        if not sources and zone[named[0]]:
            demands = [(place, places[i + 1 :]) for i, place in enumerate(places[:-1])]
        # Routes leave a zone from a copy of it that nothing enters.
        exit_of = np.arange(size)
        exit_of[barred] = size + np.arange(barred.sum())
        size += int(barred.sum())
        demands = [(int(exit_of[source]), targets) for source, targets in demands]
        split = barred[ends].any(axis=1)
        arcs = np.concatenate([ends[split], ends[split, ::-1]])
        arcs[:, 0] = exit_of[arcs[:, 0]]
        links = np.concatenate([links[~split], links[split], links[split]])
        ends = np.concatenate([ends[~split], arcs])
        oneway = np.arange(len(links)) >= len(links) - len(arcs)
    return Problem(network, question, nodes, links, size, ends.astype(np.uint32), oneway, demands)
