"""What the page calls places and links, in its language."""

import re
from collections.abc import Mapping
from functools import cached_property

from relnet.commands.importance.result import LinkImportance
from relnet.commands.report.page.i18n import Words
from relnet.geo.districts import districts_of
from relnet.geo.geometry import node_points
from relnet.model.names import Names, has_name, is_code, is_invented
from relnet.model.network import Indices, Network
from relnet.model.structures import stated_group
from relnet.results.rows import LinkRow

_NUMBERED = re.compile(r"(settlement|facility) (\d+)")
_WAY = re.compile(r" ?[(（]way (\d+)[)）]$")


class PageNames:
    def __init__(self, network: Network, words: Words, node_at: Mapping[str, int]) -> None:
        self._network, self._words, self._node_at = network, words, node_at
        self.plain = Names(network)

    def node(self, id_: str) -> str:
        node, words = self._node_at[id_], self._words
        name = self.plain.node(node)
        if numbered := _NUMBERED.fullmatch(name):
            return words(f"name.{numbered[1]}", id=numbered[2])
        if is_code(name):
            return words("name.place" if has_name(self._network, node) else "name.node", id=name)
        invented = is_invented(self._network, node) and not self.plain.roads(node)
        return words("name.node", id=name) if invented else name

    def short(self, node: int) -> str:
        """For a map, on which a bare number needs no noun."""
        name = self.plain.node(node)
        return name if is_code(name) else self.node(self._network.nodes.ids[node])

    def whereabouts(self, id_: str) -> str:
        """The road by which a cell of people lies, and the district of any node."""
        road = self.plain.access_road(self._node_at[id_])
        notes = (road and self._words("name.by_road", road=road), self.district(id_))
        return self._words("list.comma").join(filter(None, notes))

    def district(self, id_: str) -> str:
        districts = self._network.districts
        return (*districts.names, "")[self._districts[self._node_at[id_]]] if districts else ""

    @cached_property
    def _districts(self) -> Indices:
        network = self._network
        assert network.districts
        return districts_of(network.districts, node_points(network), network.crs)[0]

    def link(self, link: int) -> str:
        links, name, words = self._network.links, self.plain.link(link), self._words
        if name and not is_code(name):
            # The id beside the name already tells it from its namesakes.
            way = _WAY.search(name)
            return name[: way.start()] if way and links.ids[link].endswith(way[1]) else name
        if (near := self.plain.near(link)) and not is_code(near):
            return words("name.near", id=links.ids[link], place=near)
        numbered_road = links.names[link] not in ("", links.ids[link])
        key = "name.asset" if links.asset[link] else "name.road" if numbered_road else "name.link"
        return words(key, id=name or links.ids[link])

    def full_link(self, link: int) -> str:
        return self.bracketed(self.link(link), self._place_of(link))

    def link_of(self, row: LinkRow) -> int | None:
        """None for a row about a node that can fail."""
        if isinstance(row, LinkImportance) and row.node:
            return None
        return self._network.links.positions[row.id]

    def row(self, row: LinkRow) -> tuple[str, str]:
        """A name, and a note of where that is and of what else a reader must know."""
        if (link := self.link_of(row)) is None:
            return self.node(row.id), ""
        links, notes = self._network.links, [self._place_of(link)]
        if links.closed[link]:
            notes.append(self._words("name.closed"))
        elif stated_group(links, link):
            notes.append(self._words("name.group", name=links.group[link]))
        return self.link(link), self._words("list.comma").join(filter(None, notes))

    def full_row(self, row: LinkRow) -> str:
        return self.bracketed(*self.row(row))

    def bracketed(self, name: str, note: str) -> str:
        return self._words("name.bracketed", name=name, note=note) if note else name

    def _place_of(self, link: int) -> str:
        """One end's bare number tells a reader nothing."""
        where = self.plain.place_of(link)
        return "" if is_code(where) and " – " not in where else where
