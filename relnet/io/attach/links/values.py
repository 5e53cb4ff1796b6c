"""`--links`: a table of further values for the links of a network."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from relnet.geo.units import METRES
from relnet.io.attach.links.given_keys import with_link_ids
from relnet.io.attach.links.match_links import (
    Match,
    link_schema,
    match_links,
    read_link_rows,
    shares,
)
from relnet.io.files.options import ReadOptions
from relnet.io.files.read_table import read_table
from relnet.io.files.sources import TableSource
from relnet.model.errors import InputError
from relnet.model.network import Floats, Indices, Links, Network, with_notices
from relnet.model.notices import Notice
from relnet.model.wording.messages import listed
from relnet.prepare.building.from_table import read_grades, read_probabilities, with_plain_lengths
from relnet.prepare.building.node_values import with_given_ids
from relnet.prepare.building.own_ids import row_number_notices
from relnet.prepare.lines.split_links import chance_shares, shared_chances, shared_columns
from relnet.prepare.probabilities import set_probability
from relnet.prepare.travel.columns import is_time_header
from relnet.tables.headers import LINK_VALUES, with_usual_headers
from relnet.tables.table import Table


def add_link_values(network: Network, source: TableSource, options: ReadOptions) -> Network:
    """Join a table to the links by id or by end nodes. What it leaves empty stays as it was."""
    table = with_link_ids(read_table(source, LINK_VALUES, options), network)
    # A table that names pieces was made from results, where an id is the structure's.
    parts = zip(network.links.ids, network.links.parent, network.links.asset.tolist(), strict=True)
    pieces = {id_ for id_, parent, asset in parts if parent and not asset}
    found = match_links(table, network, roads_first=pieces.isdisjoint(table.ids("id")))
    matches = [match for match in found if match]
    warnings = _mismatches(network, table, found)
    described = {"source": table.source, "matched_rows": len(matches), **table.describe()}
    table = table.take([row for row, match in enumerate(found) if match for _ in match.links])
    rows = _LinkRows(table, matches, network.links)

    risk = shares(matches, chance_shares(network.links))
    p, q = shared_chances(*read_probabilities(table), risk)
    column = "p" if "p" in table else "failure_probability"
    p, q = rows.numbers(column, p), rows.numbers(column, q)
    network = set_probability(network, ~np.isnan(p), p, q, "--links")
    network = _with_lengths(network, rows)
    old, part = network.links, shares(matches, network.links.share)
    others = with_usual_headers(table.other_columns(), old.columns)
    columns = {
        header: rows.texts(cells, old.columns.get(header, ("",) * len(old)))
        for header, cells in shared_columns(others, risk).items()
    }
    warnings += _times_of_pieces(table.source, rows, old, columns)
    back = {
        header: rows.texts(cells, old.columns_back.get(header, ("",) * len(old)), backward=True)
        for header, cells in others.items()
        if header in old.columns_back or rows.backward.any()
    }
    links = replace(
        _with_directions(old, rows),
        cost=rows.numbers("cost", table.numbers("cost") * part, old.cost),
        cost_increase=rows.numbers(
            "cost_increase", table.numbers("cost_increase") * part, old.cost_increase
        ),
        grade=rows.numbers("grade", read_grades(table), old.grade),
        group=rows.texts(table.ids("group"), old.group),
        columns={**old.columns, **columns},
        columns_back={**old.columns_back, **back},
    )
    return with_notices(
        replace(
            with_given_ids(network, table),
            links=links,
            understood={**network.understood, "links_file": described},
        ),
        *table.warnings,
        *warnings,
    )


def add_link_probabilities(network: Network, source: TableSource) -> Network:
    """A `p` for each of some links. Unlike in a table of values, a wrong id is an error."""
    schema = replace(link_schema({"p": ""}, numeric=("p",)), required=("p",))
    table, links = read_link_rows(source, schema, network, ReadOptions(), left_out=True)
    if not links:
        return network
    rows = _LinkRows(table, [Match((link,)) for link in links], network.links)
    p, q = (rows.numbers("p", each) for each in read_probabilities(table))
    return with_notices(set_probability(network, ~np.isnan(p), p, q, "--links"), *table.warnings)


class _LinkRows:
    """A table with a row for each link that is named, perhaps more than once."""

    def __init__(self, table: Table, matches: list[Match], links: Links) -> None:
        self.table, self.matches, self._count = table, matches, len(links)
        self.links: Indices = np.array([link for match in matches for link in match.links])
        self.backward = np.array([match.backward for match in matches for _ in match.links])

    def numbers(self, name: str, values: Floats, old: Floats | float = np.nan) -> Floats:
        """Each link's value, or else the old one. Two rows for one link must agree."""
        given = np.flatnonzero(~np.isnan(values))
        first = np.full(self._count, -1)
        first[self.links[given[::-1]]] = given[::-1]
        earlier = first[self.links[given]]
        if (differ := ~np.isclose(values[given], values[earlier], rtol=1e-9, atol=0)).any():
            other = self.table.rows[earlier[differ.argmax()]]
            expected = f"the same as in row {other}, which names the same link"
            raise self.table.error(int(given[differ.argmax()]), name, expected)
        return np.where(first >= 0, values[first], old)

    def texts(
        self, cells: Sequence[str], old: Sequence[str], *, backward: bool = False
    ) -> tuple[str, ...]:
        """Each link's first text, or else the old one. A row in the given direction goes first."""
        texts, links = list(old), self.links.tolist()
        for row in np.argsort(self.backward != backward, kind="stable")[::-1].tolist():
            texts[links[row]] = cells[row] or texts[links[row]]
        return tuple(texts)

    def each_way(self, name: str, values: Floats) -> tuple[Floats, Floats]:
        """Each link's value forward and backward. A row for one direction alone holds for both."""
        there = self.numbers(name, np.where(self.backward, np.nan, values))
        back = self.numbers(name, np.where(self.backward, values, np.nan))
        return np.where(np.isnan(there), back, there), np.where(np.isnan(back), there, back)


def _times_of_pieces(
    source: str, rows: _LinkRows, old: Links, columns: Mapping[str, Sequence[str]]
) -> list[Notice]:
    """The column holds a whole road's time, which a row about one piece may not have meant."""
    alone = [each.links[0] for each in rows.matches if not each.whole_road]
    changed = [
        old.ids[link]
        for header in filter(is_time_header, columns)
        for link in alone
        if old.share[link] < 1 and not old.asset[link] and columns[header][link]
        if header not in old.columns or columns[header][link] != old.columns[header][link]
    ]
    return [Notice("time_of_a_piece", source=source, ids=changed)] if changed else []


def _with_lengths(network: Network, rows: _LinkRows) -> Network:
    table, links = rows.table, network.links
    table, unit = with_plain_lengths(table)
    written = table.numbers("length")
    given = written * shares(rows.matches, links.share)
    length = np.fmin(*rows.each_way("length", given))
    new = ~np.isnan(length) & ~links.asset
    if not new.any():
        return network
    old_unit = network.length_unit
    if unit and old_unit:
        table.reject(written > 1e300, "length", "a length that can be converted")
        length, unit = length * METRES[unit] / METRES[old_unit], old_unit
    elif old_unit:
        # Lengths in kilometres beside lengths in metres would go unnoticed.
        if (both := new & (length > 0) & (links.length > 0)).any():
            ratio = np.median(np.log(length[both]) - np.log(links.length[both]))
            if abs(ratio) > np.log(2.5):
                raise InputError(
                    f"{table.source}: the lengths don't look like {old_unit}, the unit of "
                    f"{network.source}. Put their unit in the header, as in length_km."
                )
        unit = old_unit
    elif (links.length[~new] > 0).any():
        unit = None
    links = replace(links, length=np.where(new, length, links.length))
    return replace(network, links=links, length_unit=unit)


def _with_directions(links: Links, rows: _LinkRows) -> Links:
    table = rows.table
    stated = np.array(table.flags("oneway"), dtype=np.float64)
    table.reject(
        rows.backward & (stated == 1), "oneway", "the link's own direction in 'from' and 'to'"
    )
    oneway = rows.numbers("oneway", stated, links.oneway.astype(np.float64)) == 1
    forward, backward = rows.each_way("capacity", table.numbers("capacity", infinite=True))
    if "reverse_capacity" in table:
        other = table.numbers("reverse_capacity", infinite=True)
        forward = rows.numbers("reverse_capacity", np.where(rows.backward, other, np.nan), forward)
        backward = rows.numbers(
            "reverse_capacity", np.where(rows.backward, np.nan, other), backward
        )
    forward = np.where(np.isnan(forward), links.capacity_forward, forward)
    kept = np.where(links.oneway, forward, links.capacity_backward)
    backward = np.where(np.isnan(backward), kept, backward)
    backward = np.where(oneway & ~np.isnan(forward), 0.0, backward)
    return replace(links, oneway=oneway, capacity_forward=forward, capacity_backward=backward)


def _mismatches(network: Network, table: Table, found: list[Match | None]) -> list[Notice]:
    cells = zip(*map(table.text, ("id", "from", "to")), strict=True)
    labels = [id_ or f"{tail} - {head}" for id_, tail, head in cells]
    links = network.links
    unmatched = [row for row, match in enumerate(found) if not match]
    if len(unmatched) == len(table):
        raise InputError(
            f"{table.source} names none of the links of {network.source}: found "
            f"{listed(labels) or 'no rows'}, expected ids such as {listed(links.ids)}."
        )
    named = links.connector | links.asset
    named[[link for match in found if match for link in match.links]] = True
    unlisted = [links.road_id(link) for link in np.flatnonzero(~named)]
    warnings = row_number_notices(network, table.source, table.ids("id"))
    if unmatched:
        names = [labels[row] for row in unmatched]
        first = table.rows[unmatched[0]]
        warnings.append(Notice("unmatched_rows", source=table.source, labels=names, first=first))
    if unlisted := list(dict.fromkeys(unlisted)):
        warnings.append(Notice("unlisted_links", source=table.source, ids=unlisted))
    return warnings
