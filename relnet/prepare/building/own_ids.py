"""Finding the ids that a file has of its own, where relnet has numbered its nodes or links."""

import re
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from relnet.model.network import Indices, Network
from relnet.model.notices import Notice
from relnet.tables.table import Table

_NODE_WORDS = re.compile("node|junction|jnct|manhole|vertex|ノード|節点|交差点", re.IGNORECASE)
_ID_WORDS = re.compile(r"(id|\bno|_no|code|number|番号|コード)\W*$", re.IGNORECASE)
_SAMPLE = 100
_MOST_COLUMNS = 40


def end_columns(table: Table, points: Indices) -> list[str]:
    """Two columns that seem to name the lines' ends, by their values or else by their headers.

    `points` has each line's two end points. Lines that meet have a name in common.
    """
    order = np.argsort(points.ravel(), kind="stable")
    meet = np.flatnonzero(np.diff(points.ravel()[order]) == 0)
    lines = np.c_[order[meet], order[meet + 1]] // 2
    lines = lines[lines[:, 0] != lines[:, 1]]
    lines = lines[:: len(lines) // _SAMPLE + 1]
    places = len(np.unique(points[lines]))
    others = [at for at in range(len(table.header)) if at not in table.positions.values()]
    samples = {}
    for at in others if len(lines) else ():
        cells = list(table.body[at].take(lines.ravel()))
        # Measurements agree where lines meet too.
        measured = any(re.fullmatch(r"-?\d+\.\d+", cell) for cell in cells)
        if not measured and 4 * len(set(cells) - {""}) >= places:
            samples[at] = np.reshape(cells, (-1, 2))
    for one, other in combinations(list(samples)[:_MOST_COLUMNS], 2):
        a, b = samples[one], samples[other]
        chained = ((a == b[:, ::-1]) & (a != "")).any(axis=1)
        agree = chained | (a[:, 0] == a[:, 1]) | (b[:, 0] == b[:, 1])
        distinct = len({*a.ravel(), *b.ravel()}) >= 0.7 * places
        if distinct and chained.any() and min(agree.mean(), (a != b).mean()) >= 0.7:
            return [table.header[one], table.header[other]]
    named = [table.header[at] for at in others if _NODE_WORDS.search(table.header[at])]
    named = [header for header in named if header.lower() not in ("junction", "nodes")]
    return named if len(named) == 2 else []


def row_number_notices(network: Network, source: str, ids: Sequence[str]) -> list[Notice]:
    """A warning if a table names links by their row numbers, and may mean a column's values."""
    links, known = network.links, network.understood.get("columns")
    if not isinstance(known, dict) or "id" in known:
        return []
    roads = links.road_ids()
    given = set(ids).intersection(roads)
    for header, cells in links.columns.items() if given else ():
        if _ID_WORDS.search(header) and given <= set(cells):
            pairs = {pair for pair in zip(cells, roads, strict=True) if pair[0]}
            unique = len(pairs) == len(set(cells) - {""})
            if unique and any(cell in given and cell != road for cell, road in pairs):
                return [Notice("ids_are_rows", source=source, other=network.source, header=header)]
    return []
