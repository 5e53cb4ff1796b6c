"""The page's totals by district."""

from typing import NamedTuple

from relnet.commands.isolation.result import DistrictIsolation, worst_districts
from relnet.commands.report.page.context import PageContext
from relnet.commands.report.page.tables import Cell, Column, Table, number, table
from relnet.model.districts import OUTSIDE


class Section(NamedTuple):
    lead: str
    table: Table


def section(page: PageContext) -> Section | None:
    words, isolation = page.words, page.report.isolation
    if not (isolation and isolation.districts):
        return None
    own = dict(worst_districts(isolation))

    def name(row: DistrictIsolation) -> Cell:
        return Cell(words("districts.outside") if row.name == OUTSIDE else row.name)

    def expected(row: DistrictIsolation) -> Cell:
        return Cell(page.people(own[row], row.standard_error_at_most, row.population), own[row])

    def share(row: DistrictIsolation) -> Cell:
        if not row.population or page.yearly:
            return Cell("")
        error = row.standard_error_at_most and row.standard_error_at_most / row.population
        part = min(own[row] / row.population, 1)
        return Cell(page.percent(part, error), part)

    def already(row: DistrictIsolation) -> Cell:
        return number(row.already_cut_off if isolation.already_cut_off else None, "{:,.0f}".format)

    columns: list[Column[DistrictIsolation]] = [
        Column(words("districts.name"), name, False),
        Column(words("column.population"), lambda row: number(row.population, "{:,.0f}".format)),
        Column(words(f"districts.expected_{isolation.unit}"), expected),
        Column(words("districts.share"), share),
        Column(words("districts.already"), already),
    ]
    phrases = ["lead", *["apart"] * bool(isolation.already_cut_off)]
    phrases += ["sampled"] * (isolation.kind == "estimate")
    return Section("".join(words(f"districts.{each}") for each in phrases), table([*own], columns))
