"""The table of scenarios, with each one's share of the risk."""

from relnet.commands.report.page.context import PageContext
from relnet.commands.report.page.tables import Cell, Column, Table, number, table
from relnet.commands.report.result import already_cut_off
from relnet.model.scenarios import BASE, ScenarioResult
from relnet.render.lay_numbers import amount, exactly
from relnet.results.objective import value_of


def section(page: PageContext) -> Table:
    words = page.words

    def name(row: ScenarioResult) -> Cell:
        if row.return_period:
            return Cell(words("name.return_period", years=exactly(row.return_period)))
        return Cell(words("name.no_scenario") if row.scenario == BASE else row.scenario)

    def result(row: ScenarioResult) -> Cell:
        value = value_of(row) if page.report.unit else row.unreliability
        return number(value, lambda _: page.risk(row))

    def share(row: ScenarioResult) -> Cell:
        if page.yearly or not already_cut_off(page.report):
            return number(row.share, page.percent)
        whole, own = (page.by_failures(value_of(each)) for each in (page.report, row))
        return number(min(row.probability * own / whole, 1) if whole else None, page.percent)

    def often(row: ScenarioResult) -> Cell:
        if row.rate is None:
            return number(row.probability, page.percent)
        return number(row.rate, lambda rate: amount(rate, most=3))

    columns: list[Column[ScenarioResult]] = [
        Column(words("column.scenario"), name, False),
        Column(words("column.probability"), often),
        Column(page.unit_words("column.result"), result),
        Column(words("column.share"), share),
    ]
    return table(sorted(page.report.scenarios, key=lambda row: -(share(row).value or 0)), columns)
