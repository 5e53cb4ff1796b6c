"""The nodes file: names, coordinates and populations for the nodes of a network."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from relnet.io.decoder import read_table
from relnet.io.options import ReadOptions
from relnet.model.errors import InputError
from relnet.model.network import Floats, Network, Nodes
from relnet.model.schema import NODES
from relnet.model.wording import counted, listed


def add_nodes_file(network: Network, path: str, options: ReadOptions) -> Network:
    """Join a table to the nodes by id. What it leaves empty stays as it was."""
    table = read_table(path, NODES, options)
    ids = table.ids("id", required=True)
    table.require_unique("id", ids, range(len(ids)))
    old = network.nodes
    row_of = {node: row for row, node in enumerate(ids)}
    linked = set(old.ids)
    unlinked = [node for node in ids if node not in linked]
    unlisted = [node for node in old.ids if node not in row_of]
    if len(unlisted) == len(old):
        raise InputError(
            f"{path} lists none of the nodes of {network.source}: found "
            f"{listed(ids) or 'no rows'}, expected ids such as {listed(old.ids)}."
        )

    all_ids = (*old.ids, *unlinked)
    # The row after the last stands for "not in the file".
    rows = [row_of.get(node, len(ids)) for node in all_ids]

    def numbers(new: Floats, before: Floats) -> Floats:
        new = np.append(new, np.nan)[rows]
        return np.where(np.isnan(new), np.append(before, np.full(len(unlinked), np.nan)), new)

    def texts(new: Sequence[str], before: Sequence[str]) -> tuple[str, ...]:
        new, before = [*new, ""], [*before, *[""] * (len(rows) - len(before))]
        return tuple(new[row] or kept for row, kept in zip(rows, before, strict=True))

    others = table.other_columns()
    nodes = Nodes(
        ids=all_ids,
        names=texts(table.text("name"), (*old.names, *unlinked)),
        zone=np.append(old.zone, np.zeros(len(unlinked), dtype=np.bool_)),
        x=numbers(table.numbers("x", signed=True), old.x),
        y=numbers(table.numbers("y", signed=True), old.y),
        population=numbers(table.numbers("population"), old.population),
        p=numbers(table.probabilities("p")[0], old.p),
        role=(*old.role, *[""] * len(unlinked)),
        category=(*old.category, *[""] * len(unlinked)),
        columns={
            name: texts(others.get(name, [""] * len(ids)), old.columns.get(name, ()))
            for name in {**old.columns, **others}
        },
    )
    return replace(
        network,
        nodes=nodes,
        understood={**network.understood, "nodes_file": {"source": path, **table.describe()}},
        warnings=(*network.warnings, *table.warnings, *_mismatches(path, unlinked, unlisted)),
    )


def _mismatches(path: str, unlinked: list[str], unlisted: list[str]) -> list[str]:
    warnings = []
    if unlinked:
        warnings.append(
            f"{path} lists {counted(len(unlinked), 'node')} that no link reaches: "
            f"{listed(unlinked)}. Such a node is always cut off; --largest-component drops it."
        )
    if unlisted:
        warnings.append(
            f"{path} has no row for {counted(len(unlisted), 'node')}: {listed(unlisted)}."
        )
    return warnings
