"""What to call nodes and links before people who don't know their ids."""

import re
from pathlib import PurePath

from relnet.model.network import Network

_CODE = re.compile(r"[A-Za-z]{0,2}[\d_.,:/() -]+")
_LONGEST_NUMBER = 6
"""A longer id, as OpenStreetMap's are, tells a reader nothing."""


def file_name(source: str) -> str:
    """Without its folder, which means nothing to a reader."""
    return PurePath(source).name or source


def is_code(name: str) -> bool:
    """Such as `12`, `N12` or `12 – 13`, which in a sentence need a noun before them."""
    return all(map(_CODE.fullmatch, name.split(" – ")))


def has_name(network: Network, node: int) -> bool:
    """It has more than a number or a code to go by."""
    nodes = network.nodes
    if nodes.role[node]:
        return nodes.role[node] != "waypoint"
    name = nodes.names[node]
    return name != nodes.ids[node] or not is_code(name)


class Names:
    """A junction without a name goes by the roads that meet there, and a link by its ends."""

    def __init__(self, network: Network) -> None:
        self._network, links = network, network.links
        self._ends: list[list[int]] = links.ends.tolist()
        self._roads: list[dict[str, None]] = [{} for _ in network.nodes.ids]
        self._beside: dict[int, str] = {}
        """The place or the structure that stands at a node."""
        for link, (a, b) in enumerate(self._ends):
            if links.connector[link]:
                for here, there in ((a, b), (b, a)):
                    if network.nodes.role[there] in ("settlement", "facility"):
                        self._beside[here] = network.nodes.names[there]
            elif links.asset[link]:
                for node in (a, b):
                    self._beside.setdefault(node, links.names[link] or links.ids[link])
            elif links.names[link]:
                for node in (a, b):
                    self._roads[node][links.names[link]] = None

    def node(self, node: int) -> str:
        return self.roads(node) or self._network.nodes.names[node]

    def roads(self, node: int) -> str:
        """Up to two roads that meet at a junction without a name; otherwise empty."""
        if not self._roads[node] or has_name(self._network, node):
            return ""
        return " / ".join(list(self._roads[node])[:2])

    def along(self, road: str) -> dict[int, str]:
        """The nodes on a road, each with another road that meets it there. Those come first."""
        found = {}
        for node, roads in enumerate(self._roads):
            others = [each for each in roads if each.casefold() != road.casefold()]
            if len(others) < len(roads):
                found[node] = others[0] if others else ""
        return dict(sorted(found.items(), key=lambda item: not item[1]))

    def street(self, node: int) -> str:
        """The one road on which a junction without a name lies; otherwise empty."""
        roads = list(self._roads[node])
        return roads[0] if len(roads) == 1 and not has_name(self._network, node) else ""

    def link(self, link: int) -> str:
        """Its own name, or else its ends; empty if those have none either."""
        links = self._network.links
        return links.names[link] or (links.ids[link] if links.asset[link] else self._span(link))

    def place_of(self, link: int) -> str:
        """Where a named link lies: between which ends or, for a structure, on which road."""
        if self._network.links.asset[link]:
            return next((road for end in self._ends[link] for road in self._roads[end]), "")
        return self._span(link) if self._network.links.names[link] else ""

    def _span(self, link: int) -> str:
        ends = (self._end(node, self._network.links.names[link]) for node in self._ends[link])
        return " – ".join(dict.fromkeys(filter(None, ends)))

    def _end(self, node: int, road: str) -> str:
        nodes = self._network.nodes
        if has_name(self._network, node):
            return nodes.names[node]
        crossing = next((each for each in self._roads[node] if each != road), "")
        short = len(nodes.ids[node]) <= _LONGEST_NUMBER and not nodes.role[node]
        return crossing or self._beside.get(node) or (nodes.ids[node] if short else "")
