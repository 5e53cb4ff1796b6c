"""The days that a repair takes, from the columns of links and nodes. Few calls need them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from relnet.model.errors import InputError
from relnet.model.network import Flags, Floats, Network
from relnet.model.notices import Notice
from relnet.model.wording.messages import counted, did_you_mean, listed, quoted
from relnet.prepare.travel.units import DAYS, option_days, parse_amount, split_header_unit
from relnet.tables.cells import EITHER_MARK, CellError, shows_decimal
from relnet.tables.headers import REPAIRS
from relnet.tables.schema import NamedHeader, header_key
from relnet.tables.table import Table

NAME = "repair_days"
OF_CLOSURE = "closure_days"
"""The links' column that holds the days from a table of closures or damage."""

_IN_DAYS = set(map(header_key, (NAME, *REPAIRS.synonyms[NAME].split())))
# These say nothing of a unit, so one has to follow.
_STEMS = {
    f"{work}{span}"
    for work in ("repair", "restoration", "reopening")
    for span in ("", "time", "duration")
} | {"timetorepair", "mttr", "復旧", "復旧期間", "復旧時間"}
_STEMS_OF_CLOSURES = {"duration", "工期"}
# Days outside these are more likely a slip or another unit: a quarter of an hour, and five years.
_SHORTEST, _LONGEST = 0.01, 1826
_IMPOSSIBLE = 1e9
_EXPECTED = "the days of repair, such as 3, 12 h or 2 weeks, or nothing"


class DaysColumn(NamedTuple):
    header: str
    size: float
    """Of its unit, in days."""


def default_days(network: Network) -> float | None:
    days: float | None = _stated(network).get("default")
    return days


def with_repair_options(network: Network, options: Mapping[str, Any]) -> Network:
    """Keep `default_repair_days` and the header that the user named."""
    given: dict[str, Any] = {}
    if "default_repair_days" in options:
        given["default"] = option_days("--default-repair-days", options["default_repair_days"])
    if (header := options.get("columns", {}).get(NAME)) is not None:
        given["column"] = str(header)
        tables = (network.links.columns, network.nodes.columns)
        if isinstance(header, NamedHeader):
            header.found = not header or any(days_columns(each, header) for each in tables)
    if not given:
        return network
    return replace(network, understood={**network.understood, NAME: {**_stated(network), **given}})


def with_table_days(
    network: Network, table: Table, links: Sequence[int], named: str | None
) -> Network:
    """Keep the days of a table of closures, whose rows are about these links."""
    columns = table.other_columns()
    if not (found := days_columns(columns, named, of_closures=True)):
        return network
    if isinstance(named, NamedHeader):
        named.found = True
    days = list(network.links.columns.get(OF_CLOSURE, ("",) * len(network.links)))
    texts = columns[found[0].header]
    numbers = _numbers(texts, found[0].size, table.decimal).tolist()
    # Of several rows for a link the longest counts. A faulty one is kept, to be refused if needed.
    for row in np.argsort([x if x >= 0 else math.inf for x in numbers], kind="stable").tolist():
        if not math.isnan(number := numbers[row]):
            doubt = " (decimals or thousands?)" * bool(EITHER_MARK.fullmatch(texts[row]))
            days[links[row]] = repr(number) if number >= 0 else texts[row] + doubt
    changed = replace(network.links, columns={**network.links.columns, OF_CLOSURE: tuple(days)})
    return replace(network, links=changed)


def table_days(table: Table) -> Floats:
    """Those of a table whose schema has the column."""
    size = next((each.size for each in days_columns([table.headers.get(NAME, "")], None)), 1)
    days = _numbers(list(table.text(NAME)), size, table.decimal)
    table.reject(days < 0, NAME, _EXPECTED)
    return days


def days_columns(
    headers: Iterable[str], named: str | None, *, of_closures: bool = False
) -> list[DaysColumn]:
    """Those that hold repair days. A `named` one may be followed by its unit in brackets."""
    found = []
    for header in reversed(list(headers)):
        key, (stem, unit) = header_key(header), split_header_unit(header, DAYS)
        if named is not None:
            wanted, said = split_header_unit(named, DAYS)
            if named and (key == header_key(named) or (key == wanted and said in DAYS)):
                found.append(DaysColumn(header, DAYS.get(said, 1.0)))
        elif key in _IN_DAYS or stem in _IN_DAYS or (stem in _STEMS and unit in DAYS):
            found.append(DaysColumn(header, DAYS.get(unit, 1.0)))
        elif of_closures and (key in DAYS or (stem in _STEMS_OF_CLOSURES and unit in DAYS)):
            found.append(DaysColumn(header, DAYS.get(key) or DAYS[unit]))
    return found


def has_repair_days(network: Network) -> bool:
    """Whether the user gave any, apart from those of links that are closed."""
    stated, tables = _stated(network), (network.links.columns, network.nodes.columns)
    columns = (
        table[each.header] for table in tables for each in days_columns(table, stated.get("column"))
    )
    curves = filter(None, set(network.links.curve) if network.hazard else ())
    by_state = (not math.isnan(state.repair_days) for curve in curves for state in curve.states)
    return "default" in stated or any(map(any, columns)) or any(by_state)


def has_own_days(network: Network) -> Flags:
    """The links that have a value in a column."""
    columns, found = network.links.columns, np.zeros(len(network.links), dtype=np.bool_)
    for each in days_columns(columns, _stated(network).get("column")):
        found |= ~np.isnan(_numbers(columns[each.header], 1, None))
    return found


def stated_days(network: Network, needed: Flags) -> tuple[Floats, list[Notice]]:
    """For each element, its own days, or else the default, or else NaN.

    A faulty value is refused where it is `needed`, and else counts as none.
    """
    stated, count = _stated(network), len(network.links)
    days, notices = np.full(len(needed), np.nan), list[Notice]()
    for columns, part in (
        (network.links.columns, slice(count)),
        (network.nodes.columns, slice(count, None)),
    ):
        for header, size in days_columns(columns, stated.get("column")):
            values = np.full(len(days), np.nan)
            values[part] = _numbers(columns[header], size, network.understood.get("decimal"))
            values[~np.isnan(days)] = np.nan
            notices += _checked(network, header, values, needed)
            days = np.where(values >= 0, values, days)
    if (default := stated.get("default")) is None:
        return days, notices
    if not np.isnan(days[np.append(~network.links.connector, network.nodes.p < 1)]).any():
        option = "--default-repair-days"
        notices.append(Notice("no_effect", option=option, reason=Notice("all_have_one")))
    elif _is_odd(np.array(default)):
        notices.append(Notice("odd_default_repair_days", days=default))
    return np.nan_to_num(days, nan=default), notices


def closure_days(network: Network, closed: Flags) -> tuple[Floats, list[Notice]]:
    """For each link, the days from a table of closures, or NaN."""
    cells = network.links.columns.get(OF_CLOSURE, ("",) * len(closed))
    days = np.where(closed, _numbers(cells, 1, "."), np.nan)
    return days, _checked(network, OF_CLOSURE, days, closed)


def require_days(network: Network, missing: Flags, asked_by: str) -> None:
    """Refuse if any of these elements is `missing` its days."""
    if not (ids := element_ids(network, missing)):
        return
    headers = [*network.links.columns, *network.nodes.columns]
    named, count = _stated(network).get("column"), len(network.links)
    hint = ""
    if named and not days_columns(headers, named):
        hint = f" There is no column {quoted(named)}.{did_you_mean(named, headers)}"
    kind = "element" if missing[count:].any() else "link"
    raise InputError(
        f"{asked_by} needs repair days, but there are none for "
        f"{counted(len(ids), kind)}: {listed(ids)}."
        f"{hint} Use --default-repair-days 7, or give a column 'repair_days' to the links, "
        "structures, nodes or facilities, or to the table of --links, --fragility, --closed or "
        "--damage. Name another with --column 'repair_days=HEADER (days)'."
    )


def element_ids(network: Network, chosen: Flags) -> list[str]:
    """A road that was split is named once."""
    links, count = network.links, len(network.links)
    ids = (
        network.nodes.ids[at - count]
        if at >= count
        else (not links.asset[at] and links.parent[at]) or links.ids[at]
        for at in np.flatnonzero(chosen).tolist()
    )
    return list(dict.fromkeys(ids))


def odd_days(network: Network, header: str, days: Floats) -> list[Notice]:
    """`days` is by element, and NaN where they don't matter."""
    if not (odd := _is_odd(days)).any():
        return []
    ids, first = element_ids(network, odd), float(days[odd][0])
    return [Notice("odd_repair_days", header=header, ids=ids, days=first)]


def _stated(network: Network) -> Mapping[str, Any]:
    found = network.understood.get(NAME)
    return found if isinstance(found, Mapping) else {}


def _is_odd(days: Floats) -> Flags:
    return (days > _LONGEST) | ((days > 0) & (days < _SHORTEST))


def _numbers(cells: Sequence[str], size: float, decimal: object) -> Floats:
    """In days. NaN for an empty cell, and -1 for anything that is refused."""
    # A table's decimal mark is found from its other numbers, so this column has to show its own.
    shown = [mark for mark in ".," if any(shows_decimal(text, mark) for text in set(cells))]
    mark = shown[0] if len(shown) == 1 else decimal if isinstance(decimal, str) else None

    def number(text: str) -> float:
        try:
            value = parse_amount(text, DAYS, size, mark)
        except CellError:
            return -1
        return -1 if value < 0 or value > _IMPOSSIBLE else value + 0.0

    known = {text: number(text) for text in set(cells)}
    return np.fromiter(map(known.__getitem__, cells), np.float64, len(cells))


def _checked(network: Network, header: str, days: Floats, needed: Flags) -> list[Notice]:
    if (wrong := needed & (days < 0)).any():
        at, count = int(wrong.argmax()), len(network.links)
        kind, table = ("link", network.links) if at < count else ("node", network.nodes)
        cell = table.columns[header][at if at < count else at - count]
        where = "the table of closures" if header == OF_CLOSURE else f"column {quoted(header)}"
        raise InputError(
            f"{network.source}, {kind} {quoted(element_ids(network, wrong)[0])}, {where}: found "
            f"{quoted(cell)}, expected {_EXPECTED}. "
            f"If the column means something else, use --column {NAME}="
        )
    return odd_days(
        network, NAME if header == OF_CLOSURE else header, np.where(needed, days, np.nan)
    )
