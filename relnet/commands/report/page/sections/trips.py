"""The page's account of how much longer trips take."""

import math
from dataclasses import dataclass

import numpy as np

from relnet.commands.delay.result import Delay, PlaceDelay
from relnet.commands.report.page.context import PageContext
from relnet.commands.report.page.sections import places
from relnet.commands.report.page.tables import MOST_ROWS, Cell, Column, Table, number, table
from relnet.model.network import Floats
from relnet.render.lay_numbers import exactly
from relnet.results.lazy_rows import first_rows, numbers_of

_NAMED = 3
# A shorter delay is not worth a row.
_LEAST_MINUTES = 0.005


@dataclass(frozen=True)
class Section:
    lead: str
    table: Table


def extra_minutes(page: PageContext, delay: Delay) -> Floats:
    """Of each row; NaN where nobody lives, and for those who are sure to be cut off."""
    rows = delay.rows
    cut_off = (numbers_of(rows, "isolation") == 1) & page.certain
    left_out = cut_off | (numbers_of(rows, "population") == 0)
    return np.where(left_out, np.nan, numbers_of(rows, "extra_minutes"))


def delayed(page: PageContext, delay: Delay, most: int = MOST_ROWS) -> list[PlaceDelay]:
    """From the longest delay down."""
    return first_rows(delay.rows, np.flatnonzero(extra_minutes(page, delay) > _LEAST_MINUTES), most)


def minutes(page: PageContext, row: PlaceDelay) -> str:
    return page.people(row.extra_minutes or 0, row.standard_error, math.inf)


def sentence(page: PageContext, delay: Delay) -> str:
    words, time = page.words, page.words("delay.time")
    worst = [
        page.names.bracketed(
            page.names.node(row.node), words("figure.time", value=minutes(page, row), unit=time)
        )
        for row in delayed(page, delay, _NAMED)
    ]
    text = _total(page, delay)
    return text + (words("trips.longest", n=len(worst), names=words.series(worst)) if worst else "")


def section(page: PageContext, delay: Delay) -> Section:
    words = page.words

    def in_all(row: PlaceDelay) -> Cell:
        people = row.population
        if people is None:
            return Cell("")
        error = row.standard_error and people * row.standard_error
        total = people * (row.extra_minutes or 0)
        return Cell(page.people(total, error, math.inf), total)

    columns: list[Column[PlaceDelay]] = [
        places.naming(page),
        places.population(page),
        Column(words("column.minutes"), lambda row: number(row.minutes, "{:,.1f}".format)),
        Column(words("trips.extra"), lambda row: Cell(minutes(page, row), row.extra_minutes)),
        Column(words("trips.in_all", unit=words.term("unit", delay.unit)), in_all),
    ]
    kind = "exceedance.exact" if delay.kind == "exact" else "exceedance.sampled"
    lead = [_total(page, delay), words("routes.free_flow"), "" if page.certain else words(kind)]
    return Section(words.sentences(lead), table(delayed(page, delay), columns, shown=10))


def _total(page: PageContext, delay: Delay) -> str:
    """Where it is sure who is cut off, the others' delay is told apart from theirs."""
    words, total = page.words, page.people(delay.expected_loss, delay.standard_error, math.inf)
    values = {"value": total, "unit": words.term("unit", delay.unit)}
    in_all = words("trips.total", cap=exactly(delay.delay_cap), **values)
    if not page.certain:
        return in_all
    extra = extra_minutes(page, delay)
    people = np.nan_to_num(numbers_of(delay.rows, "population"), nan=1)
    if not (slower := extra > _LEAST_MINUTES).any():
        text = words("trips.none")
    else:
        mean = page.people(float(np.average(extra[slower], weights=people[slower])), None, math.inf)
        text = page.unit_words("trips.others", n=round(people[slower].sum()), value=mean)
    return words.sentences([in_all, text]) if page.report.objective == "delay" else text
