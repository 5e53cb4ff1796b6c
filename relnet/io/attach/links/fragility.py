"""`--fragility FILE`: lognormal curves, looked up by the links' other columns."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from relnet.geo.levels import marked_as
from relnet.geo.units import METRES, unit_in_header, unit_named
from relnet.hazards import measures
from relnet.hazards.fragility.curves import Fitted
from relnet.io.attach.links.look_up import RowIndex, is_pattern, lacking_rows, link_keys, normalised
from relnet.io.files.options import ReadOptions
from relnet.io.files.read_table import read_table
from relnet.io.files.sources import TableSource
from relnet.model.errors import InputError
from relnet.model.hazard.curves import Curve, DamageState
from relnet.model.network import Flags, Floats, Indices, Links, Network
from relnet.model.notices import Notice
from relnet.model.structures import PART_OF
from relnet.model.wording.messages import listed, quoted
from relnet.prepare.lines.duplicates import stand_ins
from relnet.prepare.repair_days import table_days
from relnet.tables.attributes import column_named
from relnet.tables.headers import FRAGILITY
from relnet.tables.table import Table

OPTION = "--fragility"
# A greater one is a percentage, or the deviation of the intensity itself.
_GREATEST_BETA = 5


def table_curves(
    network: Network, source: TableSource, closing_state: str | None, options: ReadOptions
) -> Fitted:
    """Each link's curve, from the rows that fit it most closely."""
    table, links = read_table(source, FRAGILITY, options), network.links
    if not len(table):
        raise InputError(f"{table.source} has no rows.")
    keys = _keys(table, links)
    others, kinds = table.other_columns(), defaultdict(list)
    for row in range(len(table)):
        kinds[tuple(normalised(others[header][row]) for header in keys)].append(row)
    unused = [header for header in others if header not in keys and any(others[header])]

    curves = _curves(table, list(kinds.values()), network, unused)
    notices = [*table.warnings, *_per_notices(table, network)]
    if closing_state is not None:
        curves = _closing_at(closing_state, curves, table)
    elif several := next((curve for curve in curves if len(curve.states) > 1), None):
        notices.append(
            Notice("all_states_close", source=table.source, state=several.states[0].name)
        )
    if unused:
        notices.append(Notice("unused_p_table_columns", source=table.source, headers=unused))

    rows, unmatched = np.where(links.connector, -1, 0), list[str]()
    if keys:
        firsts = table.take([some[0] for some in kinds.values()])
        index = RowIndex(firsts, list(keys), [list(map(_weakness, curves))])
        rows, unmatched = index.rows_for(keys, ~links.connector)
    if (rows < 0).all():
        first = quoted(unmatched[0]) if unmatched else "empty"
        raise InputError(
            f"No row of {table.source} fits any link. They are looked up by "
            f"{quoted(' / '.join(keys))}, which is {first} on the first."
        )
    # A table of some links by their ids is not meant to have a row for the others.
    if unmatched and "id" not in map(normalised, keys):
        notices.append(lacking_rows(table, keys, unmatched))
    if unknown := [id_ for header in keys for id_ in _unknown_ids(table, header, keys[header])]:
        notices.append(Notice("curves_for_no_link", source=table.source, ids=unknown))
    found = [*curves, None]
    own = np.where(_drawn_again(links, rows), -1, rows).tolist()
    return Fitted(table.source, tuple(map(found.__getitem__, own)), rows >= 0, notices)


def _keys(table: Table, links: Links) -> dict[str, Sequence[str]]:
    """The links' values under the headers that pick them. A table for every link has none."""
    if not (filled := [header for header, cells in table.other_columns().items() if any(cells)]):
        return {}
    ids = _whole_ids(links, table)
    try:
        return link_keys(table, links, id=ids)
    except InputError as error:
        raise InputError(
            f"{error} For a curve of every link, remove {listed(filled)}, or add a column 'id' "
            "that holds *."
        ) from None


def _unknown_ids(table: Table, header: str, ids: Sequence[str]) -> list[str]:
    """The cells under this header, if it is that of the ids, which name no link."""
    if normalised(header) != "id":
        return []
    known = set(map(normalised, ids))
    cells = dict.fromkeys(table.other_columns()[header])
    return [id_ for id_ in cells if id_ and not is_pattern(id_) and normalised(id_) not in known]


def _drawn_again(links: Links, rows: Indices) -> Flags:
    """The bridges' lines whose structure has the same row. The two are one thing."""
    kinds = list(zip(links.parent, rows.tolist(), strict=True))
    structures = {kinds[link] for link in np.flatnonzero(links.asset) if links.parent[link]}
    lines = marked_as(links, "bridge") & ~links.asset
    again: Flags = lines & [kind in structures for kind in kinds]
    return again


def _whole_ids(links: Links, table: Table) -> list[str]:
    """The ids that the user knows: a piece has its road's, and a structure's links all have its."""
    parts = links.columns.get(PART_OF, ("",) * len(links))
    rows = zip(links.ids, links.parent, parts, links.asset.tolist(), strict=True)
    # A road gives way to a structure with its id.
    structures = {links.ids[link] for link in np.flatnonzero(links.asset)}
    ids = [
        (part if asset else "" if parent in structures else parent) or id_
        for id_, parent, part, asset in rows
    ]
    named = set(column_named(table.other_columns(), "id") or ())
    for copy, kept in stand_ins(links).items():
        for link in kept if copy in named else ():
            if ids[link] not in named and not links.asset[link]:
                ids[link] = copy
    # Other cells fit in any letter case, but the row of 'B' is not for a link 'b' too.
    named.intersection_update(ids)
    folded = {id_.casefold() for id_ in named}
    return [f"other {id_}" if id_ not in named and id_.casefold() in folded else id_ for id_ in ids]


def _curves(
    table: Table, kinds: list[list[int]], network: Network, unused: list[str]
) -> list[Curve]:
    """One for each kind of link, from its rows."""
    states, per = _states(table), np.nan_to_num(_per(table, network)).tolist()
    names = [measures.measure_named(text) or text for text in table.text("measure")]
    hint = f". The links have no column {quoted(unused[0])} to tell them apart" if unused else ""
    curves = []
    for rows in kinds:
        first: dict[str, int] = {}
        for row in rows:
            if (other := first.setdefault(normalised(states[row].name), row)) != row:
                expected = f"a state of its own: row {table.rows[other]} is for the same links"
                raise table.error(row, "state", expected + hint)
        measure, length = max(names[row] for row in rows), max(per[row] for row in rows)
        for row in rows:
            for column, own, shared in (
                ("measure", names[row], measure),
                ("per", per[row], length),
            ):
                if own and own != shared:
                    raise table.error(row, column, "the same for all the states of these links")
        ordered = sorted((states[row] for row in rows), key=lambda state: state.median)
        curves.append(Curve(OPTION, tuple(ordered), measure, length or np.nan))
    return curves


def _states(table: Table) -> list[DamageState]:
    """One for each row."""
    median, beta = _intensities(table, "median"), table.numbers("beta")
    upgraded = _intensities(table, "upgraded_median")
    table.reject(~(beta <= _GREATEST_BETA), "beta", "the deviation of ln(intensity), such as 0.6")
    table.reject(np.isnan(median), "median", "the intensity that closes half of such links")
    table.reject((median == 0) & (beta > 0), "median", "more than 0, unless beta is 0")
    table.reject(upgraded < median, "upgraded_median", "at least the row's median")
    numbers = (median, beta, upgraded, table_days(table))
    return list(map(DamageState, table.text("state"), *(each.tolist() for each in numbers)))


def _intensities(table: Table, column: str) -> Floats:
    """In m, g or cm/s, as a map's values are, if a header or the measure names a unit."""
    values = table.numbers(column)
    headers = [table.headers.get(name, "") for name in (column, "median")]
    cells = zip(table.units(column) or [""] * len(table), table.text("measure"), strict=True)
    found = []
    for row, (beside, measure) in enumerate(cells):
        units = (
            measures.intensity_unit(beside),
            *map(measures.intensity_unit_in_header, (*headers, measure)),
        )
        unit = next(filter(None, units), None)
        usual = measures.usual_unit(measures.measure_named(measure))
        if (beside and not units[0]) or (unit and usual not in ("", unit.standard)):
            raise table.error(row, column, f"a number in a unit of {measure or 'an intensity'}")
        value = values[row : row + 1]
        found.append(measures.rounded(unit.converted(value)) if unit else value)
    return np.concatenate(found)


def _per(table: Table, network: Network) -> Floats:
    """In metres. A bare number is in the unit of the links' lengths."""
    if "per" not in table:
        return table.numbers("per")
    # Only a column of lengths may mix its units.
    lengths = replace(
        table, positions={"length": table.positions["per"]}, stated_decimal=table.decimal
    )
    numbers, units = lengths.numbers("length"), lengths.units("length") or [""] * len(table)
    usual = unit_in_header(table.headers["per"]) or network.length_unit or "m"
    metres: Floats = (
        np.array([METRES.get(unit_named(unit or usual) or "", 0) for unit in units]) * numbers
    )
    table.reject(metres == 0, "per", "a length such as 100m or 1km")
    return metres


def _per_notices(table: Table, network: Network) -> list[Notice]:
    if not any(table.text("per")) or unit_in_header(table.headers["per"]):
        return []
    bare = any(text[-1:].isdigit() for text in table.text("per"))
    unit = network.length_unit or "m"
    return [Notice("per_in_link_unit", source=table.source, unit=unit)] * (bare and unit != "m")


def _closing_at(name: str, curves: list[Curve], table: Table) -> list[Curve]:
    """The curves without the states that are less than this one."""
    found = []
    for curve in curves:
        names = [normalised(state.name) for state in curve.states]
        if normalised(name) not in names and any(names):
            raise InputError(
                f"--closing-state: {table.source} has no state {quoted(name)} for the links whose "
                f"states are {', '.join(quoted(state.name) for state in curve.states)}."
            )
        least = names.index(normalised(name)) if any(names) else 0
        found.append(replace(curve, states=curve.states[least:]))
    if not any(table.text("state")):
        raise InputError(f"--closing-state needs a column 'state' in {table.source}.")
    return found


def _weakness(curve: Curve) -> tuple[float, str]:
    """Curves that close more are greater, and only the same curves are equal."""
    return -curve.states[0].median, repr(curve)
