"""What to call nodes and links before people who don't know their ids."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import PurePath
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relnet.model.network import Network

# An id from a further file has that file's name before it.
_CODE = re.compile(r"(\S+:(?=\d)|[A-Za-z]{0,2})[\d_.,:/() -]+")
_CUT = re.compile(r"cut \d+")
_CELL = re.compile(r"\d{6,12}|[\d.]+[NS] [\d.]+[EW]|cell \d+-\d+|settlement \d+")
_UNNAMED = re.compile(r"Unnamed .+|.*名称のない.+|facility \d+")
_FEW_CELLS = 30
_LONGEST_NUMBER = 6
"""A longer id, as OpenStreetMap's are, tells a reader nothing."""


def file_name(source: str) -> str:
    """Without its folder, which means nothing to a reader."""
    return PurePath(source).name or source


def users_texts(network: Network) -> Iterator[str]:
    """The ids, names and headers that a message may hold."""
    yield from (network.source, file_name(network.source), *network.links.group)
    for table in (network.nodes, network.links):
        yield from (*table.ids, *table.names, *table.columns)


def is_code(name: str) -> bool:
    """Such as `12`, `N12` or `12 – 13`, which in a sentence need a noun before them."""
    return all(map(_CODE.fullmatch, name.split(" – ")))


def is_unnamed(name: str) -> bool:
    """A facility that had no name, and was given this one."""
    return bool(_UNNAMED.fullmatch(name))


def is_invented(network: Network, node: int) -> bool:
    """It was made where a line was cut, so that nobody knows it by its id."""
    nodes = network.nodes
    return nodes.role[node] == "waypoint" or bool(_CUT.fullmatch(nodes.names[node]))


def has_name(network: Network, node: int) -> bool:
    """It has more than a number or a code to go by."""
    nodes = network.nodes
    if is_invented(network, node):
        return False
    name = nodes.names[node]
    return bool(nodes.role[node]) or name != nodes.ids[node] or not is_code(name)


def _nameless_cells(network: Network) -> set[int]:
    nodes = network.nodes
    cells = {
        node
        for node, (role, name) in enumerate(zip(nodes.role, nodes.names, strict=True))
        if role == "settlement" and _CELL.fullmatch(name)
    }
    return cells if len(cells) > _FEW_CELLS else set()


def _adds_to(name: str, note: str) -> bool:
    """The note does more than repeat the name, or one of the names of a merged road."""
    return not set(note.casefold().split(" / ")) <= {"", *name.casefold().split(" / ")}


def junction_roads(network: Network) -> NDArray[np.object_]:
    """`Names.roads` of every node, with None for nothing, at a cost that a million nodes bear."""
    links, found = network.links, np.full(len(network.nodes), None)
    if not any(links.names):
        return found
    numbers = {name: at for at, name in enumerate(dict.fromkeys(("", *links.names)))}
    roads = np.fromiter(map(numbers.__getitem__, links.names), np.intp, len(links))
    roads = np.where(links.connector | links.asset, 0, roads).repeat(2)
    nodes, two = links.ends.ravel(), np.zeros((2, len(found)), dtype=np.intp)
    for row in two:
        others = np.flatnonzero((roads > 0) & (roads != two[0, nodes]))
        where, first = np.unique(nodes[others], return_index=True)
        row[where] = roads[others[first]]
    labelled = np.flatnonzero(two[0])
    # Most nodes of a large network have just a number, which is quick to see.
    plain = map(_is_number, network.nodes.names, network.nodes.ids, network.nodes.role)
    unnamed = np.fromiter(plain, np.bool_, len(found))
    doubtful = labelled[~unnamed[labelled]]
    unnamed[doubtful] = [not has_name(network, node) for node in doubtful.tolist()]
    labelled, names = labelled[unnamed[labelled]], list(numbers)
    found[labelled] = [
        _two_of((names[one], names[other]) if other else (names[one],))
        for one, other in zip(*two[:, labelled].tolist(), strict=True)
    ]
    return found


def _is_number(name: str, id_: str, role: str) -> bool:
    return name == id_ and name.isdecimal() and not role


def _two_of(roads: Collection[str]) -> str:
    """A merged road has several names."""
    joined = " / ".join(roads)
    if joined.count(" / ") < len(roads) <= 2:
        return joined
    return " / ".join([*dict.fromkeys(joined.split(" / "))][:2])


class Names:
    """A junction without a name goes by the roads that meet there, and a link by its ends."""

    def __init__(self, network: Network) -> None:
        self._network, links = network, network.links
        self._ends: list[list[int]] = links.ends.tolist()
        self._roads: list[dict[str, None]] = [{} for _ in network.nodes.ids]
        self.cells = _nameless_cells(network)
        """The cells of a population grid. Their codes would only clutter a map or a road's name."""
        self._beside: dict[int, str] = {}
        """The place or the structure that stands at a node."""
        self._joins: dict[int, int] = {}
        """The node at which a cell joins the roads."""
        for link, (a, b) in enumerate(self._ends):
            if links.connector[link]:
                for here, there in ((a, b), (b, a)):
                    if there in self.cells:
                        self._joins[there] = here
                    elif network.nodes.role[there] in ("settlement", "facility") and not is_unnamed(
                        network.nodes.names[there]
                    ):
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
        return _two_of(self._roads[node])

    def access_road(self, node: int) -> str:
        """The road that a cell joins, if that has a name; otherwise empty."""
        return next(iter(self._roads[self._joins[node]]), "") if node in self._joins else ""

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
        """Its own name, or else its two ends; otherwise empty."""
        links = self._network.links
        if links.names[link] or links.asset[link]:
            return links.names[link] or links.ids[link]
        return " – ".join(ends) if len(ends := self._named_ends(link)) == 2 else ""

    def near(self, link: int) -> str:
        """The one end that has a name, which would mislead as the name of the link itself."""
        return "" if self.link(link) else "".join(self._named_ends(link))

    def place_of(self, link: int) -> str:
        """Where a named link lies: between which ends or, for a structure, on which road."""
        name = self._network.links.names[link]
        if self._network.links.asset[link]:
            road = next((road for end in self._ends[link] for road in self._roads[end]), "")
            return road if _adds_to(name, road) and f" on {road} " not in f"{name} " else ""
        return " – ".join(self._named_ends(link)) if name else ""

    def _named_ends(self, link: int) -> list[str]:
        name = self._network.links.names[link]
        ends = dict.fromkeys(self._end(node, name) for node in self._ends[link])
        return [end for end in ends if _adds_to(name, end)]

    def _end(self, node: int, road: str) -> str:
        nodes = self._network.nodes
        if has_name(self._network, node):
            return nodes.names[node]
        crossing = next((each for each in self._roads[node] if _adds_to(road, each)), "")
        short = len(nodes.ids[node]) <= _LONGEST_NUMBER and not is_invented(self._network, node)
        return crossing or self._beside.get(node) or (nodes.ids[node] if short else "")


def name_column(lang: str) -> str:
    """The column of the names in a language, called as OpenStreetMap calls it."""
    return f"name:{lang}"


def in_language(network: Network, lang: str) -> Network:
    """The network with the names of that column, wherever it has one."""

    def renamed(table: Any) -> Any:
        if not (cells := table.columns.get(name_column(lang))):
            return table
        names = (new or old for new, old in zip(cells, table.names, strict=True))
        return replace(table, names=tuple(names))

    return replace(network, nodes=renamed(network.nodes), links=renamed(network.links))
