"""Where nothing is left to chance: the places that are cut off together, and by which roads."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, product
from string import ascii_uppercase

import numpy as np

from relnet.commands.isolation.result import NodeIsolation
from relnet.commands.report.page.context import PageContext
from relnet.commands.report.page.tables import Cell, Column, Table, number, table
from relnet.model.components import roots
from relnet.render.numbers import headcount

_NAMED = 3


@dataclass(frozen=True)
class Area:
    letter: str
    places: list[NodeIsolation]
    """The most populous first."""
    closed: list[int]
    """The closed links that lead out of it."""

    @property
    def people(self) -> float:
        return _people(self.places)


def _people(places: list[NodeIsolation]) -> float:
    return math.fsum(1 if row.population is None else row.population for row in places)


def _letters() -> Iterator[str]:
    """A to Z, then AA and so on."""
    for length in count(1):
        yield from map("".join, product(ascii_uppercase, repeat=length))


def find_areas(page: PageContext) -> list[Area]:
    """From the most people down. There are none where direction or distance cuts places off."""
    network = page.network
    if not page.certain or page.has_limit or network.one_way:
        return []
    ends, fails = network.links.ends.astype(np.intp), page.fails > 0
    closed = fails[: len(ends)]
    impassable = fails[len(ends) :] | network.nodes.zone
    area_of = roots(len(network.nodes), ends[~closed & ~impassable[ends].any(axis=1)])
    places, borders = defaultdict(list), defaultdict(list)
    for row in page.at_risk:
        places[int(area_of[page.node_at[row.node]])].append(row)
    for link in np.flatnonzero(closed & np.not_equal(*area_of[ends].T)).tolist():
        for area in area_of[ends[link]].tolist():
            borders[area].append(link)
    largest = sorted(places, key=lambda area: -_people(places[area]))
    lettered = zip(_letters(), largest, strict=False)
    return [Area(letter, places[area], borders[area]) for letter, area in lettered]


def say_all(page: PageContext, areas: list[Area]) -> bool:
    """Whether a table of the places would add nothing: they are nameless, or all named here."""
    few = all(len(area.places) <= _NAMED for area in areas)
    return bool(areas) and (few or bool(page.names.plain.cells))


def whereabouts(page: PageContext, area: Area) -> str:
    """Its places or, if those are nameless cells, their district and their main road, if any."""
    names, first = page.names, area.places[0].node
    if page.node_at[first] not in names.plain.cells:
        return page.words.series([names.node(row.node) for row in area.places], most=_NAMED)
    people: Counter[str] = Counter()
    for row in area.places:
        if road := names.plain.access_road(page.node_at[row.node]):
            people[road] += round(row.population or 1)
    along = [page.words("areas.along", road=road) for road, _ in people.most_common(1)]
    return page.words("list.comma").join(filter(None, (names.district(first), *along)))


def section(page: PageContext, areas: list[Area]) -> Table:
    words, node_at = page.words, page.node_at

    def name(area: Area) -> Cell:
        features = " ".join(f"n{node_at[row.node]}" for row in area.places)
        return Cell(
            words("areas.lettered", letter=area.letter), None, whereabouts(page, area), features
        )

    def people(area: Area) -> Cell:
        return number(None if area.places[0].population is None else area.people, headcount)

    def closed(area: Area) -> Cell:
        named_first = sorted(area.closed, key=lambda link: not page.network.links.names[link])
        names = list(dict.fromkeys(map(page.names.link, named_first)))
        return Cell(
            words.series(names, most=_NAMED), feature=" ".join(f"l{at}" for at in area.closed)
        )

    columns: list[Column[Area]] = [
        Column(words("areas.area"), name, False),
        Column(words("column.population"), people),
        Column(words("areas.places"), lambda area: number(len(area.places), headcount)),
        Column(words("areas.closed"), closed, False),
    ]
    return table(areas, columns, shown=10)
