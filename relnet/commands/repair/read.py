"""A table of the damage that was found."""

import math
import re
from typing import Any, NamedTuple

import numpy as np

from relnet.io.attach.links.match_links import link_schema, read_link_rows
from relnet.io.files.options import ReadOptions
from relnet.io.files.sources import TableSource
from relnet.io.formats.example import example_damage
from relnet.model.errors import InputError
from relnet.model.network import Flags, Floats, Network
from relnet.model.notices import Notice
from relnet.model.wording.messages import listed
from relnet.prepare.repair_days import NAME, OF_CLOSURE, element_ids, with_table_days
from relnet.tables import cells
from relnet.tables.schema import header_key
from relnet.tables.table import Table

_DAMAGE = link_schema(
    {
        "capacity": "capacity_left remaining_capacity remaining left 容量 残存容量",
        "damage": "state status condition 被害 被災状況 状態",
    },
    numeric=("capacity", "damage"),
)
_SHARES_LEFT = {
    word: share
    for share, words in {
        0.0: "destroyed closed 全壊 破壊 通行止め 通行止",
        0.5: "halved half 半壊 半減",
        1.0: "intact undamaged 無被害 健全",
    }.items()
    for word in words.split()
}
_DAYS = re.compile(
    r"(?<![a-z])(days|hours|weeks|duration|mttr)|repair.?(time|day)|日数|工期", re.IGNORECASE
)
_EXPECTED = "the capacity left, or destroyed, halved or intact"


class DamageTable(NamedTuple):
    left: Floats
    """Shape (links, 2): the share of each link's capacity that is left, and the most that is."""
    network: Network
    """With the table's repair days."""
    other_columns: list[str]
    warnings: tuple[Notice, ...]


def read_damage(path: TableSource, network: Network, options: ReadOptions) -> DamageTable:
    if isinstance(path, str) and path.startswith("example:"):
        path, options = example_damage(path), ReadOptions(encoding="utf-8")
    table, links = read_link_rows(path, _DAMAGE, network, options)
    names = [name for name in ("capacity", "damage") if name in table]
    if not names:
        raise InputError(
            f"{table.source} needs a column 'capacity' or 'damage', with {_EXPECTED}. Its "
            f"columns are {listed(table.header, 12)}. A plain list of links that are out goes to "
            "--closed."
        )
    table.require_unique("id", [network.links.ids[link] for link in links], range(len(links)))
    left = np.tile([1.0, math.inf], (len(network.links), 1))
    capacities = network.links.capacity.tolist()
    for row, link in enumerate(links):
        given = [name for name in names if table.text(name)[row]] or names
        first, *others = (_capacity_left(table, row, name, capacities[link]) for name in given)
        amounts = [
            min(share and share * capacities[link], most) for share, most in (first, *others)
        ]
        if abs(amounts[0] - amounts[-1]) > 1e-9 * amounts[0]:
            raise table.error(row, "damage", "the same damage as the row's capacity shows")
        left[link] = first
    network = with_table_days(network, table, links, options.columns.get(NAME))
    return DamageTable(left, network, list(table.other_columns()), table.warnings)


def closed_by_hazard(network: Network) -> tuple[Flags, list[Notice]]:
    """The links that the hazard is certain to close."""
    links, hazard = network.links, network.hazard
    if not (hazard and hazard.own):
        return np.zeros(len(links), dtype=np.bool_), []
    if len(hazard) > 1:
        raise InputError(f"repair is for one event, but --hazard gives {len(hazard):,}.")
    _, q = network.scenarios.probabilities(0, links.p, links.q) if hazard.yearly else (0, links.q)
    by_hazard = (q > np.nan_to_num(hazard.own.q)) & ~links.closed
    doubtful = element_ids(network, by_hazard & (q < 1))
    return by_hazard & (q == 1), [Notice("repair_ignores_chances", ids=doubtful)] * bool(doubtful)


def unread_durations(network: Network, damage: DamageTable | None) -> list[Notice]:
    """Without crews the order counts steps, so a column of days has no part in it."""
    closed: Any = network.understood.get("closed_file", {})
    columns = [*network.links.columns, *closed.get("other_columns", ())]
    columns += damage.other_columns if damage else ()
    unread = (each for each in columns if each != OF_CLOSURE and _DAYS.search(each))
    return [Notice("repair_counts_steps", header=each) for each in unread]


def _capacity_left(table: Table, row: int, name: str, capacity: float) -> tuple[float, float]:
    text = table.text(name)[row]
    if (share := _SHARES_LEFT.get(header_key(text))) is not None:
        return share, math.inf
    try:
        amount = cells.parse_number(text, table.decimal)
    except cells.CellError as error:
        expected = str(error) if cells.EITHER_MARK.fullmatch(text) else _EXPECTED
        raise table.error(row, name, expected) from None
    # Under "damage", a number could as well be the capacity lost, or a class of damage.
    if name == "damage":
        raise table.error(
            row, name, "destroyed, halved or intact (the capacity left goes in a column 'capacity')"
        )
    if not amount >= 0:
        raise table.error(row, name, _EXPECTED)
    if amount > capacity:
        raise table.error(row, name, f"the capacity left, at most the link's own {capacity:g}")
    return 1.0, amount
