"""The page's tables."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from relnet.model.decisions import LinkImportance, LinkRow, NodeIsolation, PlaceChange
from relnet.model.scenarios import BASE, ScenarioResult
from relnet.render.page.matter import Matter
from relnet.render.rounding import exactly

T = TypeVar("T")

_MOST_ROWS = 2000
_FIRST_ROWS = 15
"""So many are shown, and printed, until the reader asks for all."""


class Cell(NamedTuple):
    text: str
    value: float | None = None
    """What a figure is sorted by."""
    note: str = ""
    spot: str = ""
    """Its spots on the map, separated by spaces."""


@dataclass(frozen=True)
class Column(Generic[T]):
    heading: str
    cell: Callable[[T], Cell]
    figures: bool = True


@dataclass(frozen=True)
class Table:
    columns: list[tuple[str, bool]]
    """Each heading, and whether figures stand under it."""
    rows: list[list[Cell]]
    total: int
    shown: int


def table(rows: Sequence[T], columns: Sequence[Column[T]], shown: int = _FIRST_ROWS) -> Table:
    """A column with nothing in it is left out."""
    cells = [[column.cell(row) for row in rows[:_MOST_ROWS]] for column in columns]
    kept = [at for at, column in enumerate(cells) if any(cell.text for cell in column)]
    lines = [list(line) for line in zip(*(cells[at] for at in kept), strict=True)]
    headings = [(columns[at].heading, columns[at].figures) for at in kept]
    return Table(headings, lines, len(rows), len(lines) if len(lines) <= shown + 5 else shown)


def figure(value: float | None, text: Callable[[float], str]) -> Cell:
    return Cell("") if value is None or math.isnan(value) else Cell(text(value), value)


def place_columns(matter: Matter) -> list[Column[NodeIsolation]]:
    """The figures about a place, for its row and for the map."""
    say = matter.say

    def chance(row: NodeIsolation) -> Cell:
        return Cell(matter.isolation(row), row.isolation)

    def expected(row: NodeIsolation) -> Cell:
        if row.population is None:
            return Cell("")
        value = row.isolation * row.population
        error = None if row.already_cut_off else (row.standard_error or 0) * row.population
        return Cell(matter.people(value, error), value)

    def from_one(category: str) -> Callable[[NodeIsolation], Cell]:
        return lambda row: Cell(matter.isolation(row, category), row.by_category[category])

    return [
        Column(say("column.population"), lambda row: figure(row.population, "{:,.0f}".format)),
        Column(say("column.isolation"), chance),
        Column(say("column.expected"), expected),
        *(Column(say("column.category", name=each), from_one(each)) for each in matter.categories),
    ]


def place_naming(matter: Matter) -> Column[Any]:
    """The first column of a table of places."""

    def name(row: NodeIsolation | PlaceChange) -> Cell:
        text = matter.node_name(row.node)
        note = "" if row.name in text else row.node
        return Cell(text, note=note, spot=f"n{matter.node_at[row.node]}")

    heading = matter.say("column.junction" if matter.report.unit == "nodes" else "column.place")
    return Column(heading, name, False)


def places(matter: Matter) -> Table:
    return table(matter.places, [place_naming(matter), *place_columns(matter)])


def link_columns(matter: Matter) -> list[Column[LinkImportance]]:
    """The figures about a link, for its row and for the map."""
    say, links, works = matter.say, matter.network.links, matter.report.reliability

    def fails(row: LinkImportance) -> Cell:
        return figure(matter.chance_of(row), matter.percent)

    def if_lost(row: LinkImportance) -> Cell:
        if works is None:
            # The standard error is that of the gain, which is (1 - p) times the same slope.
            q = matter.chance_of(row)
            error = (row.standard_error or 0) * (1 - q) / q if q else None
            return figure(row.people_cut_off, lambda value: matter.people(value, error))
        if row.birnbaum is None:
            return Cell("")
        left = matter.works(works) / row.ratio if row.ratio else 0.0
        risk = max(1 - left, matter.report.unreliability or 0)
        return Cell(matter.percent(risk, row.standard_error if left else None, left), risk)

    def cost(row: LinkImportance) -> Cell:
        link = matter.link_of(row)
        return figure(None if link is None else float(links.cost[link]), exactly)

    return [
        Column(say("column.fails"), fails),
        Column(matter.counted("column.gain"), lambda r: Cell(matter.gain_text(r), matter.gain(r))),
        Column(matter.counted("column.lost"), if_lost),
        Column(cost_heading(matter), cost),
    ]


def links(matter: Matter) -> Table:
    """Those that can fail."""
    rows = [row for row in matter.links if matter.chance_of(row)]
    ranks = {id(row): rank for rank, row in enumerate(rows[:_MOST_ROWS], 1)}
    rank: Column[LinkImportance] = Column(
        matter.say("column.rank"), lambda row: figure(ranks[id(row)], str)
    )
    return table(rows, [rank, *naming(matter), *link_columns(matter)])


def scenarios(matter: Matter) -> Table:
    say = matter.say

    def name(row: ScenarioResult) -> Cell:
        return Cell(say("name.no_scenario") if row.scenario == BASE else row.scenario)

    def result(row: ScenarioResult) -> Cell:
        if matter.report.unit:
            return figure(row.expected_isolated, lambda x: matter.people(x, row.standard_error))
        works = matter.works(row.reliability, row.standard_error)
        return figure(row.unreliability, lambda x: matter.percent(x, row.standard_error, works))

    columns: list[Column[ScenarioResult]] = [
        Column(say("column.scenario"), name, False),
        Column(say("column.probability"), lambda row: figure(row.probability, matter.percent)),
        Column(matter.counted("column.result"), result),
        Column(say("column.share"), lambda row: figure(row.share, matter.percent)),
    ]
    return table(sorted(matter.report.scenarios, key=lambda row: -(row.share or 0)), columns)


def cost_heading(matter: Matter) -> str:
    unit = matter.report.cost_unit
    return matter.say("column.cost_in", unit=unit) if unit else matter.say("column.cost")


def naming(matter: Matter) -> list[Column[Any]]:
    def name(row: LinkRow) -> Cell:
        text, where = matter.row_name(row)
        return Cell(text, None, where, matter.spot(row))

    heading = "column.asset" if matter.network.links.asset.any() else "column.link"
    return [
        Column(matter.say(heading), name, False),
        Column(matter.say("column.id"), lambda row: Cell(row.id), False),
    ]
