"""Finding the links that the rows of a side table are about."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from relnet.io.attach.links.given_keys import BACKWARD, FORWARD, FOUND, GONE, with_link_ids
from relnet.io.files.options import ReadOptions
from relnet.io.files.read_table import read_table
from relnet.io.files.sources import TableSource
from relnet.model.errors import InputError
from relnet.model.network import Floats, Network
from relnet.model.structures import structure_parts
from relnet.model.wording.messages import did_you_mean, listed
from relnet.prepare.building.arcs import REVERSE_ID
from relnet.prepare.building.from_table import read_probabilities
from relnet.prepare.building.own_ids import row_number_notices
from relnet.prepare.lines.duplicates import stand_ins
from relnet.prepare.lines.split_links import chance_shares, shared_chances
from relnet.tables.attributes import column_named
from relnet.tables.headers import LINKS
from relnet.tables.schema import Schema
from relnet.tables.table import Table


class Match(NamedTuple):
    """What a row names."""

    links: tuple[int, ...]
    """One link, or every piece of a road that was split."""
    whole_road: bool = False
    backward: bool = False
    """The row runs from the link's `to` to its `from`."""


def link_schema(columns: Mapping[str, str], *, numeric: tuple[str, ...] = ()) -> Schema:
    """The schema of a table with `id`, or `from` and `to`, and these further columns."""
    keys = {name: LINKS.synonyms[name] for name in ("id", "from", "to")}
    return Schema({**keys, **columns}, required=(), numeric=numeric)


def read_link_rows(
    path: TableSource,
    schema: Schema,
    network: Network,
    options: ReadOptions,
    *,
    copies: bool = False,
    left_out: bool = False,
) -> tuple[Table, list[int]]:
    """The table, and the link that each row names. A row that names none is an error.

    A row that names a split road becomes a row for each piece, with its share of any probability.
    With `copies`, a road also names the links that were kept in place of its stretches.
    With `left_out`, a row may name what the user's graph or frame has and the network has not.
    """
    table = with_link_ids(read_table(path, schema, options), network)
    if left_out:
        table = table.take([row for row, found in enumerate(table.ids(FOUND)) if found != GONE])
    doubts = row_number_notices(network, table.source, table.ids("id"))
    table = replace(table, warnings=(*table.warnings, *doubts))
    found, ids, others = [], table.ids("id"), stand_ins(network.links) if copies else {}
    for row, match in enumerate(match_links(table, network)):
        if kept := others.get(ids[row]):
            match = Match((*(match.links if match else ()), *kept))
        if match is None and (id_ := table.text("id")[row]):
            hint = "" if table.text(FOUND)[row] else did_you_mean(id_, network.links.ids)
            raise InputError(f"{table.error(row, 'id', f'a link of {network.source}')}{hint}")
        if match is None:
            raise table.error(row, "from", f"with 'to', the ends of a link of {network.source}")
        found.append(match)
    links = [link for match in found for link in match.links]
    if len(links) > len(table):
        table = table.take([row for row, match in enumerate(found) for _ in match.links])
        chances = shared_chances(
            *read_probabilities(table), shares(found, chance_shares(network.links))
        )
        named = zip(("p", "failure_probability"), chances, strict=True)
        table = table.with_columns({name: values for name, values in named if name in table})
    return table, links


def shares(matches: list[Match], of_road: Floats) -> Floats:
    """For every link of every match, how much of the row's value is its own."""
    return np.array([of_road[link] if m.whole_road else 1.0 for m in matches for link in m.links])


def match_links(table: Table, network: Network, *, roads_first: bool = False) -> list[Match | None]:
    """What each row names, if anything. An id counts before end nodes, in either order.

    An id that a road and a structure both have is the structure's, unless `roads_first`.
    """
    if "id" not in table and not ("from" in table and "to" in table):
        raise InputError(
            f"{table.source} needs a column 'id', or 'from' and 'to', to say which links it "
            f"means. Its columns are {listed(table.header, 12)}."
        )
    by_id, by_ends = _index(network, roads_first=roads_first, with_ends="from" in table)
    # A structure's id stands for all its links, unless the table lists those too.
    given = set(table.ids("id"))
    for id_, parts in structure_parts(network.links).items():
        listed_apart = any(network.links.ids[link] in given for link in parts[1:])
        if by_id[id_].links == (parts[0],) and not listed_apart:
            by_id[id_] = Match(tuple(parts), whole_road=True)
    keys = column_named(table.other_columns(), "key") or table.ids("key")
    ways = table.ids(FOUND)
    roads = _index(network, roads_first=True, with_ends=False)[0] if any(ways) else {}
    found = []
    named = zip(*map(table.ids, ("id", "from", "to")), strict=True)
    for row, (id_, tail, head) in enumerate(named):
        joining = by_ends.get((tail, head), [])
        match = by_id.get(id_)
        if ways[row] in (FORWARD, BACKWARD):
            match = roads[id_]._replace(backward=ways[row] == BACKWARD)
        elif match and tail and head:
            # The ids may be the table's own serial numbers, which name other links by accident.
            own = match.links
            fits = (own, own[:1]) if network.links.asset[list(own[:1])].any() else (own,)
            turns = (each.backward for each in joining if each.links in fits)
            match = next((Match(own, match.whole_road, backward) for backward in turns), None)
            if match is None:
                raise table.error(
                    row,
                    "id",
                    "the id of a link between the row's two nodes "
                    "(if the ids are the table's own, rename the column)",
                )
        elif not match and joining:
            joining = _by_direction_and_key(network, joining, keys[row])
            match = joining[0]
            if len(joining) > 1:
                links = network.links
                firsts = [each.links[0] for each in joining]
                ids = listed([links.road_id(link) for link in firsts])
                raise table.error(
                    row, "from", f"an id instead, since the links {ids} join these nodes"
                )
        found.append(match)
    return found


def _index(
    network: Network, *, roads_first: bool, with_ends: bool
) -> tuple[dict[str, Match], dict[tuple[str, str], list[Match]]]:
    links, nodes = network.links, network.nodes
    members = defaultdict(list)
    for link, parent in enumerate(links.parent):
        if parent:
            members[parent].append(link)
    whole = {id_: Match((link,)) for link, id_ in enumerate(links.ids)}
    roads = {
        parent: Match(tuple(link for link in all_ if not links.asset[link]), whole_road=True)
        for parent, all_ in members.items()
    }
    reverse = {
        other: (roads.get(parent) or whole[id_])._replace(backward=True)
        for other, id_, parent in zip(
            links.columns.get(REVERSE_ID, ()), links.ids, links.parent, strict=False
        )
        if other
    }
    by_id = reverse | (whole | roads if roads_first else roads | whole)

    by_ends: dict[tuple[str, str], list[Match]] = defaultdict(list)
    ends = links.ends.tolist() if with_ends else []
    spans = [(tail, head, Match((link,))) for link, (tail, head) in enumerate(ends)]
    for parent, all_ in members.items() if with_ends else ():
        if len(all_) > 1:
            spans.append((ends[all_[0]][0], ends[all_[-1]][1], roads[parent]))
    for tail, head, match in spans:
        for pair in {(labels[tail], labels[head]) for labels in (nodes.ids, nodes.names)}:
            by_ends[pair].append(match)
            if pair != pair[::-1]:
                by_ends[pair[::-1]].append(match._replace(backward=True))
    return by_id, by_ends


def _by_direction_and_key(network: Network, matches: list[Match], key: str) -> list[Match]:
    """Of the links between two nodes, those that run the row's way and have its OSMnx key."""
    if len(matches) == 1:
        return matches
    links = network.links
    matches = [m for m in matches if not (m.backward and links.oneway[m.links[0]])] or matches
    keys = links.columns.get("key")
    return [m for m in matches if key and keys and keys[m.links[0]] == key] or matches
