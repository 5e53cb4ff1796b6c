"""The table of the links and structures that matter most."""

from dataclasses import replace
from typing import Any

import numpy as np

from relnet.commands.importance.result import LinkImportance, gain_of, if_gone
from relnet.commands.report.page.context import PageContext
from relnet.commands.report.page.tables import MOST_ROWS, Cell, Column, Table, number, table
from relnet.render.lay_numbers import money
from relnet.results.rows import LinkRow


def section(page: PageContext) -> Table:
    """Those that can fail. Where nothing is left to chance, those that it helps to keep open.

    There is no ranking where no link gains anything by itself.
    """
    rows = [row for row in page.links if (gain_of if page.certain else page.chance_of)(row)]
    if page.report.unit and not any(map(gain_of, rows)):
        return table([], [])
    ranks = {id(row): rank for rank, row in enumerate(rows[:MOST_ROWS], 1)}
    rank: Column[LinkImportance] = Column(
        page.words("column.rank"), lambda row: number(ranks[id(row)], str)
    )
    found = table(rows, [rank, *naming(page), *columns(page, with_loss=not page.certain)])
    if page.lists_all or page.certain:
        return found
    return replace(found, total=int(np.count_nonzero(page.fails)))


def naming(page: PageContext) -> list[Column[Any]]:
    """The first columns of any table of links."""

    def name(row: LinkRow) -> Cell:
        text, where = page.names.row(row)
        return Cell(text, None, where, page.feature(row))

    heading = "column.asset" if page.network.links.asset.any() else "column.link"
    return [
        Column(page.words(heading), name, False),
        Column(page.words("column.id"), lambda row: Cell(row.id, is_id=True), False),
    ]


def columns(page: PageContext, *, with_loss: bool = True) -> list[Column[LinkImportance]]:
    """The numbers about a link, for its row and for the map."""
    words, links, works = page.words, page.network.links, page.report.reliability

    def fails(row: LinkImportance) -> Cell:
        return number(None if page.certain else page.chance_of(row), page.percent)

    def if_lost(row: LinkImportance) -> Cell:
        if works is None:
            # The standard error is that of the gain, which is (1 - p) times the same slope.
            q = page.chance_of(row)
            error = (row.standard_error or 0) * (1 - q) / q if q else None
            return number(if_gone(row), lambda value: page.amount(value, error))
        if row.birnbaum is None:
            return Cell("")
        left = page.works(works) / row.ratio if row.ratio else 0.0
        risk = max(1 - left, page.report.unreliability or 0)
        return Cell(page.percent(risk, row.standard_error if left else None, left), risk)

    def cost(row: LinkImportance) -> Cell:
        link = page.names.link_of(row)
        return number(None if link is None else float(links.cost[link]), money)

    return [
        Column(words("column.fails"), fails),
        Column(page.unit_words("column.gain"), lambda r: Cell(page.gain_text(r), gain_of(r))),
        *([Column(page.unit_words("column.lost"), if_lost)] if with_loss else []),
        Column(words("column.detour"), lambda row: number(row.detour_minutes, "{:,.1f}".format)),
        Column(cost_heading(page), cost),
    ]


def cost_heading(page: PageContext) -> str:
    unit = page.report.cost_unit
    return page.words("column.cost_in", unit=unit) if unit else page.words("column.cost")
