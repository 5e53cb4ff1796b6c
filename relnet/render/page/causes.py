"""Why a place is cut off: its likeliest sets of failures, in a table and on a map."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from relnet.model.decisions import FailureSet
from relnet.model.report import Cause
from relnet.render.page import maps
from relnet.render.page.matter import Matter
from relnet.render.page.tables import Cell, Column, Table, figure, table
from relnet.render.shading import COOL, WARM, WIDTHS

_SHADES = (COOL[4], COOL[3], COOL[2], COOL[1])


@dataclass(frozen=True)
class Card:
    heading: str
    lead: str
    table: Table
    map: maps.Map


def cards(matter: Matter) -> dict[str, Card]:
    """By the name of each one's map. Places with the same causes share a card."""
    shared: dict[tuple[Cause, ...], list[str]] = {}
    for place, sets in groupby(matter.report.causes, lambda cause: cause.place):
        shared.setdefault(tuple(replace(each, place="") for each in sets), []).append(place)
    return {f"why{at}": _card(matter, *each) for at, each in enumerate(shared.items())}


def _card(matter: Matter, sets: Sequence[FailureSet], places: list[str]) -> Card:
    say, lead = matter.say, ""
    if rows := [row for row in matter.places if row.node in places]:
        low, high = matter.isolation(rows[-1]), matter.isolation(rows[0])
        chance = low if low == high else say("map.range", low=low, high=high)
        key = "why.chance" if rows[0].population is None else "why.people"
        lead = say(key, n=round(sum(row.population or 0 for row in rows)), chance=chance)

    uses = Counter(name for name, _ in {pair for each in sets for pair in _names(matter, each)})

    def members(each: FailureSet) -> Cell:
        spots = _spots(matter, each)
        if not spots:
            return Cell(say("why.nothing"))
        names = (
            say("name.with_id", name=name, id=id_) if uses[name] > 1 else name
            for name, id_ in _names(matter, each)
        )
        return Cell(say("why.plus").join(names), spot=" ".join(spots))

    columns: list[Column[FailureSet]] = [
        Column(say("column.rank"), lambda each: figure(each.rank, str)),
        Column(say("why.members"), members, False),
        Column(say("why.probability"), lambda each: figure(each.probability, matter.percent)),
    ]
    return Card(_heading(matter, places), lead, table(sets, columns), _map(matter, sets, places))


def _heading(matter: Matter, places: list[str]) -> str:
    """A junction's name is already two roads', so a series of them is hard to read."""
    names = list(dict.fromkeys(map(matter.node_name, places)))
    if len(places) > 1 and any(matter.names.roads(matter.node_at[id_]) for id_ in places):
        return matter.say("why.and_more", first=names[0], n=len(places) - 1)
    return matter.say.series(names)


def _names(matter: Matter, each: FailureSet) -> list[tuple[str, str]]:
    """Each member's name and id. The links of a group go by its name."""
    groups = matter.network.links.group
    links = dict.fromkeys(
        (groups[link] or matter.full_link_name(link), groups[link] or id_)
        for id_ in each.links
        for link in [matter.link_at[id_]]
    )
    return [*links, *((matter.node_name(id_), id_) for id_ in each.nodes)]


def _spots(matter: Matter, each: FailureSet) -> list[str]:
    links = [f"l{matter.link_at[id_]}" for id_ in each.links]
    return [*links, *(f"n{matter.node_at[id_]}" for id_ in each.nodes)]


def _map(matter: Matter, sets: Sequence[FailureSet], places: list[str]) -> maps.Map:
    """What fails carries the ranks of its sets. A link has the shade of the likeliest."""
    ranks: dict[str, list[int]] = {}
    for each in sets:
        for spot in _spots(matter, each):
            ranks.setdefault(spot, []).append(each.rank)
    likeliest = {int(spot[1:]): own[0] for spot, own in ranks.items() if spot[0] == "l"}
    symbols = [
        maps.Symbol("line", "", shade, members, WIDTHS[-1])
        for at, shade in enumerate(_SHADES, 1)
        if (members := [link for link, rank in likeliest.items() if min(rank, len(_SHADES)) == at])
    ]
    badges = [(spot, ",".join(map(str, own))) for spot, own in ranks.items()]
    nodes = [matter.node_at[id_] for id_ in places]
    layers = [
        maps.plain_places(matter),
        maps.Layer("", symbols, badges=badges),
        maps.Layer("", [maps.Symbol("dot", "", WARM[2], nodes, 6.5)]),
        maps.terminals(matter),
    ]
    labels = list(dict.fromkeys([*nodes, *maps.labels(matter)]))
    return maps.Map(layers, labels, [*(f"n{node}" for node in nodes), *ranks])
