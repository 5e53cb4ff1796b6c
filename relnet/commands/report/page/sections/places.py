"""The table of places, with their chances of being cut off."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from relnet.commands.delay.result import PlaceDelay
from relnet.commands.isolation.result import NodeIsolation, times_cut_off
from relnet.commands.plan.result import PlaceChange
from relnet.commands.report.page.context import PageContext
from relnet.commands.report.page.tables import Cell, Column, Table, number, table
from relnet.render.numbers import headcount
from relnet.results.lazy_rows import numbers_of


def section(page: PageContext, causes: Mapping[str, str]) -> Table:
    """`causes` has the features of each place's likeliest cause, by its id."""
    name = naming(page)

    def with_cause(row: NodeIsolation) -> Cell:
        return name.cell(row)._replace(closes=causes.get(row.node, ""))

    rows = page.at_risk if page.certain else page.places
    found = table(rows, [replace(name, cell=with_cause), *columns(page)])
    if page.lists_all or page.certain or not page.report.isolation:
        return found
    inhabited = numbers_of(page.report.isolation.rows, "population") != 0
    return replace(found, total=int(inhabited.sum()))


def naming(page: PageContext) -> Column[Any]:
    """The first column of any table of places."""

    def name(row: NodeIsolation | PlaceChange | PlaceDelay) -> Cell:
        text = page.names.node(row.node)
        own_id = row.node if row.roads else ""
        notes = filter(None, (own_id, page.names.whereabouts(row.node)))
        note = page.words("list.comma").join(notes)
        return Cell(text, note=note, feature=f"n{page.node_at[row.node]}")

    nodes = page.report.isolation and page.report.isolation.unit == "nodes"
    return Column(page.words("column.junction" if nodes else "column.place"), name, False)


def population(page: PageContext) -> Column[Any]:
    return Column(page.words("column.population"), lambda row: number(row.population, headcount))


def columns(page: PageContext) -> list[Column[NodeIsolation]]:
    """The numbers about a place, for its row and for the map."""
    words = page.words

    def expected(row: NodeIsolation) -> Cell:
        if row.population is None:
            return Cell("")
        value = times_cut_off(page.report.scenarios, row) * row.population
        if math.isnan(value) or (page.yearly and row.already_cut_off):
            return Cell("")
        error = None if row.already_cut_off else (row.standard_error or 0) * row.population
        return Cell(page.people(value, error, row.population), value)

    def from_one(category: str) -> Callable[[NodeIsolation], Cell]:
        return lambda row: Cell(page.isolation(row, category), row.by_category[category])

    chances: list[Column[NodeIsolation]] = [
        Column(words("column.isolation"), lambda row: Cell(page.isolation(row), row.isolation)),
        Column(words("column.expected"), expected),
        *(Column(words("column.category", name=each), from_one(each)) for each in page.categories),
    ]
    return [population(page), *([] if page.certain else chances)]
