"""The chains and the dead ends of a graph of two-way links."""

import numpy as np
from numpy.typing import NDArray

from relnet import _core
from relnet.model.network import Flags, Indices


def chain_numbers(nodes: int, ends: NDArray[np.uint32], terminals: list[int]) -> Indices:
    """For each link, a number that those in series with it share; -1 on a dead end.

    A terminal ends a chain, and no dead end has one.
    """
    free = np.ones(nodes, dtype=np.bool_)
    free[terminals] = False
    dead = _on_dead_ends(ends, free)
    at, link = ends[~dead].ravel(), np.repeat(np.flatnonzero(~dead), 2)
    passing = (free & (np.bincount(at, minlength=nodes) == 2))[at]
    pairs = link[passing][np.argsort(at[passing])].reshape(-1, 2).astype(np.uint32)
    neighbours = _core.Graph(len(ends), pairs, np.zeros(len(pairs), dtype=np.bool_))
    return np.where(dead, -1, neighbours.strong_components())


def _on_dead_ends(ends: NDArray[np.uint32], free: Flags) -> Flags:
    at, dead = ends.ravel(), np.zeros(len(ends), dtype=np.bool_)
    degrees = np.bincount(at, minlength=len(free))
    # With one link left at a node, the sum of its links' numbers is that link.
    sums = np.zeros(len(free), dtype=np.intp)
    np.add.at(sums, at, np.arange(len(at)) // 2)
    leaves = np.flatnonzero(free & (degrees == 1)).tolist()
    for leaf in leaves:
        if degrees[leaf] == 1:
            dead[link := sums[leaf]] = True
            for node in ends[link].tolist():
                degrees[node] -= 1
                sums[node] -= link
                if free[node] and degrees[node] == 1:
                    leaves.append(node)
    return dead
