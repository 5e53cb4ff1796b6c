"""Arcs: the two directions of one road are one link, which fails as one."""

import re
from collections import defaultdict, deque
from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from relnet.model.errors import InputError
from relnet.model.lines import Lines
from relnet.model.network import Flags, Floats, Indices, Links
from relnet.model.wording.messages import quoted
from relnet.tables.attributes import column_named
from relnet.tables.status import read_statuses
from relnet.tables.table import Table

REVERSE_ID = "reverse_id"
"""The column that keeps the id of a link's second arc."""


def count_mirrored(ends: NDArray[np.uint32]) -> int:
    """The number of rows a,b for which there is a row b,a. A loop is not its own mirror."""
    tails, heads = ends[ends[:, 0] != ends[:, 1]].astype(np.int64).T
    forward, backward = np.sort(tails << 32 | heads), np.sort(heads << 32 | tails)
    nearest = np.searchsorted(forward, backward).clip(max=len(forward) - 1)
    return int(np.count_nonzero(forward[nearest] == backward))


def evident_arcs(
    table: Table, ends: NDArray[np.uint32], geometry: Lines, candidates: Flags
) -> tuple[Flags, Flags]:
    """The rows that are one road's two arcs, and the other mirrored rows of equal length.

    Two arcs show by the same line, or by the same length under the same id or OpenStreetMap way.
    """
    tails, heads = ends.astype(np.int64).T
    forward, backward = tails << 32 | heads, heads << 32 | tails
    rows = np.flatnonzero(candidates & (tails != heads) & np.isin(forward, backward[candidates]))
    some, there, back = table.take(rows), forward[rows].tolist(), backward[rows].tolist()
    lengths = [f"{length:.5g}" for length in some.numbers("length").tolist()]

    def mirrored(marks: Sequence[Hashable]) -> Flags:
        seen = set(zip(there, marks, strict=True))
        found = np.zeros(len(table), dtype=np.bool_)
        found[rows] = [bool(key[1]) and key in seen for key in zip(back, marks, strict=True)]
        return found

    ways = column_named(some.other_columns(), "osmid", "osm_id", "osm_way_id", "way_id")
    arcs = np.zeros(len(table), dtype=np.bool_)
    for ids in (some.ids("id"), ways or [""] * len(rows)):
        # OSMnx lists the ways of a merged road in any order.
        parts = [frozenset(re.findall(r"[^\[\], ]+", id_)) for id_ in ids]
        arcs |= mirrored([each and (each, size) for each, size in zip(parts, lengths, strict=True)])
    if len(geometry.points):
        lines = geometry.take(rows)
        same, opposite = lines.matches()
        twins = (opposite >= 0) & (lines.counts > 0)
        arcs |= mirrored(np.where(twins, np.minimum(same, opposite) + 1, 0).tolist())
    # Rows with ids of their own and nothing else to go by are taken at their word.
    return arcs, mirrored(lengths) & ~arcs & ("id" not in table or "length" in table)


def merge_arcs(table: Table, arcs: Links, directed: Flags) -> tuple[Links, list[int]]:
    """Make one link of each arc and its opposite. Also returns each link's first row.

    A row that is not `directed` is a link already.
    """
    stated_oneway = table.flags("oneway")
    opposite = _pair(table, arcs, directed)
    first = np.flatnonzero(opposite >= np.arange(len(arcs)))
    second = opposite[first]
    there, back = arcs.take(first), arcs.take(second)

    def refuse(differ: Flags, name: str) -> None:
        if differ.any():
            link = differ.argmax()
            raise table.error(
                int(second[link]),
                name,
                f"the same as in row {table.rows[first[link]]}, the other direction of this link "
                "(if they are separate links, use --rows links)",
            )

    def shared(name: str, one: Floats, other: Floats) -> Floats:
        refuse(np.abs(one - other) > 0, name)
        return np.where(np.isnan(one), other, one)

    p_column = "p" if "p" in table else "failure_probability"
    groups = list(zip(there.group, back.group, strict=True))
    refuse(np.array([bool(one and other) and one != other for one, other in groups]), "group")
    for status in read_statuses(arcs.columns):
        if (differ := status.out[first] != status.out[second]).any():
            rows = " and ".join(str(table.rows[each[differ.argmax()]]) for each in (first, second))
            raise InputError(
                f"{table.source}, rows {rows}, column {quoted(status.header)}: only one direction "
                "of this link is out of service. Use --rows links --one-way to keep them apart."
            )
    unless_denied = np.array([stated_oneway[row] is not False for row in first])
    oneway = (first == second) & np.where(directed[first], unless_denied, there.oneway)
    columns = dict(there.columns)
    if "id" in table and there.ids != back.ids:
        ids = zip(there.ids, back.ids, strict=True)
        columns[REVERSE_ID] = tuple("" if one == other else other for one, other in ids)
    no_way_back = oneway & ~np.isnan(there.capacity_forward)
    way_back = np.where(first == second, there.capacity_backward, back.capacity_forward)
    given_back = np.where(first == second, -1, back.given_rows[:, 0])
    links = replace(
        there,
        given_rows=np.column_stack([there.given_rows[:, 0], given_back]),
        p=shared(p_column, there.p, back.p),
        q=shared(p_column, there.q, back.q),
        length=np.fmin(there.length, back.length),
        capacity_backward=np.where(no_way_back, 0.0, way_back),
        cost=shared("cost", there.cost, back.cost),
        cost_increase=shared("cost_increase", there.cost_increase, back.cost_increase),
        grade=shared("grade", there.grade, back.grade),
        oneway=oneway,
        group=tuple(one or other for one, other in groups),
        p_source=tuple(map(max, there.p_source, back.p_source)),
        columns=columns,
        columns_back={
            header: cells for header, cells in back.columns.items() if cells != columns[header]
        },
    )
    return links, first.tolist()


def _pair(table: Table, arcs: Links, directed: Flags) -> Indices:
    """Each arc's opposite, or the arc itself if it has none.

    Where several roads join the same two nodes, the arcs that are most alike belong together.
    An arc marked one-way is a road of its own, as each side of a divided highway is, unless
    another runs back along the very same line.
    """
    ends = arcs.ends.tolist()
    lengths = np.nan_to_num(arcs.length, nan=-1).tolist()
    chances = np.nan_to_num(arcs.q, nan=-1).tolist()
    likenesses: list[Sequence[Hashable]] = [
        *([arcs.ids] if "id" in table else []),
        list(zip(lengths, chances, strict=True)),
        chances,
        lengths,
        [None] * len(arcs),
    ]
    opposite = list(range(len(arcs)))

    def pair(candidates: Flags, forward: Sequence[Hashable], backward: Sequence[Hashable]) -> None:
        waiting: dict[Hashable, deque[int]] = defaultdict(deque)
        for arc in np.flatnonzero(candidates & (opposite == np.arange(len(arcs)))).tolist():
            tail, head = ends[arc]
            if others := waiting.get((head, tail, backward[arc])):
                other = others.popleft()
                opposite[arc], opposite[other] = other, arc
            else:
                waiting[tail, head, forward[arc]].append(arc)

    if (drawn := directed & (arcs.geometry.counts > 0)).any():
        pair(drawn, *(match.tolist() for match in arcs.geometry.matches()))
    for likeness in likenesses:
        pair(directed & ~arcs.oneway, likeness, likeness)
    return np.array(opposite, dtype=np.intp)
