"""The page's account of how bad it could get."""

from dataclasses import dataclass

from relnet.commands.isolation.result import telling_points
from relnet.commands.report.page.context import PageContext
from relnet.commands.report.page.tables import Bar, Cell, Column, Table, number, table
from relnet.render.lay_numbers import exactly


@dataclass(frozen=True)
class Section:
    lead: str
    bars: list[Bar]
    percentiles: Table


def section(page: PageContext) -> Section | None:
    """None if nothing about the number is in doubt."""
    report, words = page.report, page.words
    if not (report.isolation and (points := telling_points(report.exceedance))):
        return None
    longest = points[0].probability or 1
    bars = [
        Bar(
            page.unit_words("exceedance.at_least", n=round(each.at_least)),
            each.probability / longest,
            page.percent(each.probability, each.standard_error),
        )
        for each in points
    ]
    percentiles = table(
        report.percentiles,
        [
            Column(
                words("exceedance.events"),
                lambda row: Cell(words("exceedance.of_100", n=row.percent)),
                False,
            ),
            Column(
                page.unit_words("exceedance.at_most"),
                lambda row: number(row.isolated, lambda value: exactly(round(value, 1))),
            ),
        ],
    )
    kind = "exact" if points[0].standard_error is None else "sampled"
    phrases = ["lead", kind, *["already"] * bool(report.isolation.already_cut_off)]
    return Section("".join(words(f"exceedance.{each}") for each in phrases), bars, percentiles)
