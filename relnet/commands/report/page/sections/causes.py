"""Why a place is cut off: its likeliest sets of failures."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from relnet.commands.isolation.result import FailureSet
from relnet.commands.report.page.context import PageContext
from relnet.commands.report.page.tables import Cell, Column, Table, number, table
from relnet.commands.report.result import Cause
from relnet.model.structures import is_further_part, stated_group


@dataclass(frozen=True)
class Card:
    heading: str
    lead: str
    table: Table
    sets: Sequence[FailureSet]
    places: list[str]
    """Their ids."""


def cards(page: PageContext) -> dict[str, Card]:
    """By the name of each one's map. Places with the same causes share a card."""
    if page.certain:
        # The table of areas names the roads, which are sure to close.
        return {}
    shared: dict[tuple[Cause, ...], list[str]] = {}
    for place, sets in groupby(page.report.causes, lambda cause: cause.place):
        shared.setdefault(tuple(replace(each, place="") for each in sets), []).append(place)
    return {f"why{at}": _card(page, *each) for at, each in enumerate(shared.items())}


def _card(page: PageContext, sets: Sequence[FailureSet], places: list[str]) -> Card:
    words, lead = page.words, ""
    if rows := [row for row in page.places if row.node in places]:
        chance = page.range(page.isolation(rows[-1]), page.isolation(rows[0]))
        key = "why.chance" if rows[0].population is None else "why.people"
        lead = words(key, n=round(sum(row.population or 0 for row in rows)), chance=chance)

    uses = Counter(name for name, _ in {pair for each in sets for pair in _names(page, each)})

    def members(each: FailureSet) -> Cell:
        features = page.features(each)
        if not features:
            already = page.already[page.node_at[places[0]]]
            return Cell(words("why.nothing" if already else "why.sure"))
        names = (
            words("name.with_id", name=name, id=id_) if uses[name] > 1 else name
            for name, id_ in _names(page, each)
        )
        where = " ".join(features)
        return Cell(words("why.plus").join(names), feature=where, closes=where)

    columns: list[Column[FailureSet]] = [
        Column(words("column.rank"), lambda each: number(each.rank, str)),
        Column(words("why.members"), members, False),
        Column(words("why.probability"), lambda each: number(each.probability, page.percent)),
    ]
    return Card(_heading(page, places), lead, table(sets, columns), sets, places)


def _heading(page: PageContext, places: list[str]) -> str:
    """A junction's name is already two roads', so a series of them is hard to read."""
    names = list(dict.fromkeys(map(page.names.node, places)))
    if len(places) > 1 and any(page.names.plain.roads(page.node_at[id_]) for id_ in places):
        return page.words("why.and_more", first=names[0], n=len(places) - 1)
    return page.words.series(names)


def _names(page: PageContext, each: FailureSet) -> list[tuple[str, str]]:
    """Each member's name and id. The links of a group go by its name."""
    all_links = page.network.links
    further = is_further_part(all_links)
    links = dict.fromkeys(
        (group or page.names.full_link(link), group or id_)
        for id_ in each.links
        for link in [page.network.links.positions[id_]]
        if not further[link]
        for group in [stated_group(all_links, link)]
    )
    return [*links, *((page.names.node(id_), id_) for id_ in each.nodes)]
