"""Somebody's plan of upgrades."""

import numpy as np

from relnet.io.attach.links.match_links import link_schema, read_link_rows
from relnet.io.files.options import ReadOptions
from relnet.io.files.sources import TableSource
from relnet.model.network import Network
from relnet.model.notices import Notice

MOST_YEARS = 100
_PLAN = link_schema({"year": "年 年目 年次"}, numeric=("year",))


def read_plan(
    path: TableSource, network: Network, options: ReadOptions
) -> tuple[dict[int, int], tuple[Notice, ...]]:
    """The year, from 0, in which each link is upgraded; and the table's warnings."""
    table, links = read_link_rows(path, _PLAN, network, options)
    years = table.numbers("year")
    wrong = ~np.isin(years, np.arange(1, MOST_YEARS + 1))
    table.reject(wrong, "year", f"the year of the plan, counted from 1 to {MOST_YEARS}")
    table.require_unique("id", [network.links.ids[link] for link in links], range(len(links)))
    return {link: int(year) - 1 for link, year in zip(links, years, strict=True)}, table.warnings
