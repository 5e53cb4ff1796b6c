"""What it means for the network to work."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from relnet.model.errors import InputError
from relnet.model.lookup import find_node
from relnet.model.network import Network

Place: TypeAlias = str | int
Places: TypeAlias = Place | Iterable[Place]


@dataclass(frozen=True)
class Question:
    """With sources, every terminal is reached from one; without, all are connected."""

    terminals: tuple[int, ...]
    sources: tuple[int, ...] = ()
    everywhere: bool = False
    """No terminal was named, so every node but the zones is one."""

    def phrase(self, network: Network) -> str:
        """The event in words, such as "A and B stay connected"."""
        terminals = _names(network, self.terminals, "and")
        if not self.sources:
            return f"{'all nodes' if self.everywhere else terminals} stay connected"
        subject = "every node" if self.everywhere else terminals
        return f"{subject} can be reached from {_names(network, self.sources, 'or')}"


def ask(
    network: Network,
    between: Places | None = None,
    sources: Places | None = None,
    targets: Places | None = None,
) -> Question:
    """The question that a user's terminals stand for."""
    if between is not None:
        if sources is not None or targets is not None:
            raise InputError("Give either --between, or --from and --to, but not both.")
        terminals = find_nodes(network, between, "--between")
        if len(terminals) < 2:
            raise InputError("--between needs at least two different nodes.")
        return Question(terminals)
    if sources is None and targets is not None:
        raise InputError("--to needs --from, to say where the routes start.")
    starts = () if sources is None else find_nodes(network, sources, "--from")
    if targets is not None:
        return Question(find_nodes(network, targets, "--to"), starts)
    return Question(tuple(np.flatnonzero(~network.nodes.zone).tolist()), starts, everywhere=True)


def find_nodes(network: Network, places: Places, option: str) -> tuple[int, ...]:
    """The positions of one or more places, each once, in the order given."""
    keys = (
        list(places) if isinstance(places, Iterable) and not isinstance(places, str) else [places]
    )
    if not keys:
        raise InputError(f"{option} needs at least one node.")
    return tuple(dict.fromkeys(find_node(network, key) for key in keys))


def _names(network: Network, nodes: tuple[int, ...], word: str) -> str:
    names = [network.nodes.names[node] for node in nodes[:6]]
    if len(nodes) > 5:
        names[4:] = [f"{len(nodes) - 4:,} more"]
    return f" {word} ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
