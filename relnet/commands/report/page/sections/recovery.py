"""The page's account of how long people are cut off."""

import math
from dataclasses import dataclass

from relnet.commands.isolation.result import (
    Isolation,
    NodeIsolation,
    days_unit,
    longest_cut_off,
    telling_days,
)
from relnet.commands.report.page.context import PageContext
from relnet.commands.report.page.sections import places
from relnet.commands.report.page.tables import MOST_ROWS, Bar, Cell, Column, Table, table
from relnet.render.lay_numbers import exactly

_MOST_BARS = 10
_NAMED = 3


@dataclass(frozen=True)
class Section:
    lead: str
    bars: list[Bar]
    table: Table


def longest(isolation: Isolation) -> list[NodeIsolation]:
    """The places that are cut off longest, apart from junctions where nobody lives."""
    rows = (row for row in longest_cut_off(isolation, MOST_ROWS) if row.population != 0)
    return sorted(rows, key=lambda row: (-round(row.days or 0, 9), -(row.population or 0)))


def days(page: PageContext, row: NodeIsolation) -> str:
    return page.people(row.days or 0, row.days_standard_error, math.inf)


def sentence(page: PageContext, isolation: Isolation) -> str:
    words, time, rows = page.words, page.words("days.time"), longest(isolation)
    if len(rows) > _NAMED and math.isclose(rows[0].days or 0, rows[_NAMED].days or 0):
        most = words("figure.time", value=days(page, rows[0]), unit=time)
        return _total(page, isolation) + words("recovery.tied", value=most)
    worst = [
        page.names.bracketed(
            page.names.node(row.node), words("figure.time", value=days(page, row), unit=time)
        )
        for row in rows[:_NAMED]
    ]
    text = words("recovery.longest", n=len(worst), names=words.series(worst)) if worst else ""
    return _total(page, isolation) + text


def section(page: PageContext) -> Section | None:
    """None without repair days, or if no failure cuts anybody off."""
    found, words = page.report.isolation, page.words
    if not (found and found.person_days):
        return None
    most = max(each.isolated for each in found.recovery)
    bars = [
        Bar(
            words("recovery.from_day", day=exactly(round(each.day, 2)))
            if each.day
            else words("recovery.at_first"),
            each.isolated / most,
            page.people(each.isolated, each.standard_error, most),
        )
        for each in telling_days(found.recovery, _MOST_BARS)
    ]
    kind = "exact" if found.person_days_standard_error is None else "sampled"
    lead = [_total(page, found), words("recovery.crews")]
    lead += [] if page.certain else [words(f"exceedance.{kind}")]
    columns: list[Column[NodeIsolation]] = [
        places.naming(page),
        places.population(page),
        Column(words("column.days"), lambda row: Cell(days(page, row), row.days)),
    ]
    return Section(words.sentences(lead), bars, table(longest(found), columns, shown=5))


def _total(page: PageContext, isolation: Isolation) -> str:
    total = page.people(isolation.person_days or 0, isolation.person_days_standard_error, math.inf)
    unit = page.words.term("unit", days_unit(isolation.unit))
    return page.words("recovery.total", value=total, unit=unit)
