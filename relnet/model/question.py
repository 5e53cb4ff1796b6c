"""What it means for the network to work."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol, TypeAlias

from relnet.model.network import Network


class Point(Protocol):
    """One of shapely's."""

    @property
    def x(self) -> float: ...
    @property
    def y(self) -> float: ...


Place: TypeAlias = str | int | tuple[float, float] | Point
Places: TypeAlias = Place | Iterable[Place]

DELAY_CAP = 120.0
"""In minutes."""


@dataclass(frozen=True)
class Question:
    """With sources, every terminal is reached from one; without, all are connected."""

    terminals: tuple[int, ...]
    sources: tuple[int, ...] = ()
    everywhere: bool = False
    """No terminal was named, so every junction is one."""
    max_time: float | None = None
    """In minutes. A route that takes longer counts as none."""
    max_distance: float | None = None
    """The same in the unit of the links' lengths. There is at most one of the two."""
    delay_cap: float | None = None
    """In minutes, if the user gave one."""

    @property
    def limit_option(self) -> str | None:
        """The option that limits the routes, if any."""
        if self.max_time is not None:
            return "--max-time"
        return None if self.max_distance is None else "--max-distance"

    def phrase(self, network: Network) -> str:
        """The event in words, such as "A and B stay connected"."""
        terminals = _names(network, self.terminals, "and")
        if not self.sources:
            return f"{'all nodes' if self.everywhere else terminals} stay connected"
        subject = "every node" if self.everywhere else terminals
        limit = limit_phrase(self.max_time, self.max_distance, network.length_unit)
        within = limit and f" within {limit}"
        return f"{subject} can be reached from {_names(network, self.sources, 'or')}{within}"


def limit_phrase(minutes: float | None, distance: float | None, length_unit: str | None) -> str:
    """Such as "30 minutes" or "40 km"; empty without a limit."""
    if minutes is not None:
        return f"{minutes:,.6g} minute{'s' * (minutes != 1)}"
    return "" if distance is None else f"{distance:,.12g} {length_unit or ''}".rstrip()


def _names(network: Network, nodes: tuple[int, ...], word: str) -> str:
    names = [network.nodes.names[node] for node in nodes[:6]]
    if len(nodes) > 5:
        names[4:] = [f"{len(nodes) - 4:,} more"]
    return f" {word} ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
