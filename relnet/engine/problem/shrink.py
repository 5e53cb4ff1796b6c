"""A smaller problem with the same answer: what never fails is contracted, and the like."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relnet import _core
from relnet.engine.problem.chains import chain_numbers
from relnet.engine.problem.connectivity import Demand, Problem
from relnet.model.elements import failing_nodes, group_representatives
from relnet.model.network import Flags, Indices

# Enumeration is for a problem with so many certain links that they would widen a sweep,
_MANY_CERTAIN = 64
# and may look at this many links in all, which takes a second or two.
_MOST_VISITS = 5e7


class Shrink(Enum):
    """What must stay the same, from the least to the most."""

    FOR_VALUE = auto()
    """The answer. What never fails is contracted, and what always fails is deleted."""
    FOR_GAINS = auto()
    """The answer with any links made better, so what always fails stays."""
    FOR_LOSSES = auto()
    """The answer with any one link gone too. A sure link stays unless a sure loop holds it."""
    NOT_AT_ALL = auto()


@dataclass(frozen=True, kw_only=True)
class _Shrunk(Problem):
    """Many of the network's nodes may have one number, and `links` leaves out the loops."""

    origin: Problem
    level: Shrink

    def __reduce__(self) -> tuple[Any, ...]:
        return shrink, (self.origin, self.level)

    @property
    def unshrunk(self) -> Problem:
        return self.origin


def shrink(problem: Problem, level: Shrink) -> Problem:
    """The problem made smaller. One with no link that is certain stays as it is."""
    if isinstance(problem, _Shrunk) and problem.level is level:
        return problem
    full = problem.unshrunk
    if level is Shrink.NOT_AT_ALL:
        return full
    sure, possible = _certainties(full, level)
    if possible.all() and not sure.any():
        return full

    if level is Shrink.FOR_LOSSES:
        sure &= ~full.oneway
        sure[np.flatnonzero(sure)[_graph(full, sure).cut_links()]] = False
        parts = _graph(full, sure).strong_components()
    else:
        parts = _parts(full, sure)
        if full.oneway.any() and _has_one_source(full):
            reach = _parts(full, possible)
            possible &= (reach[full.ends] == reach[full.demands[0].source]).all(axis=1)
    return _contracted(full, parts, possible, level)


def with_one_link_a_chain(problem: Problem) -> tuple[Problem, Indices]:
    """A problem that was shrunk `FOR_LOSSES`, with fewer sure links, and for each element the one
    whose loss is the same as its own.

    Without any sure link of a chain the whole chain is lost, and a dead end loses nothing.
    """
    stand_ins = np.arange(len(problem.probabilities[0]))
    if problem.oneway.any() or len(problem.demands) != 1:
        return problem, stand_ins
    source, targets, _ = problem.demands[0]
    chain = chain_numbers(problem.size, problem.ends, [source, *targets])
    sure = np.flatnonzero(_certainties(problem, Shrink.FOR_LOSSES)[0] & (chain >= 0))
    _, first, own = np.unique(chain[sure], return_index=True, return_inverse=True)
    stand_ins[problem.links[sure]] = problem.links[sure[first[own]]]
    spare = chain < 0
    spare[np.delete(sure, first)] = True
    parts = _graph(problem, spare).strong_components()
    return _contracted(problem, parts, ~spare, Shrink.FOR_LOSSES), stand_ins


def _contracted(full: Problem, parts: Indices, possible: Flags, level: Shrink) -> Problem:
    """With each part as one node, and the `possible` links between parts."""
    ends = parts[full.ends]
    kept = possible & (ends[:, 0] != ends[:, 1])
    oneway, demands = full.oneway[kept], [_renamed(each, parts) for each in full.demands]
    return _Shrunk(
        network=full.network,
        question=full.question,
        nodes=np.where(full.nodes < 0, -1, parts[full.nodes]),
        links=full.links[kept],
        size=int(parts.max()) + 1,
        ends=ends[kept].astype(np.uint32),
        oneway=oneway,
        demands=demands[:1] if _has_one_source(full) and not oneway.any() else demands,
        stubs={node: (int(parts[a]), int(parts[b])) for node, (a, b) in full.stubs.items()},
        origin=full.unshrunk,
        level=level,
    )


def never_fail(problem: Problem) -> Flags:
    """For each element, whether it works in every scenario, if its ends do."""
    _, highest_q = problem.scenarios.highest(*problem.probabilities)
    never: Flags = highest_q == 0
    return never


def is_certain(problem: Problem) -> bool:
    """Whether each scenario has just one pattern."""
    (p, q), changes = problem.probabilities, problem.scenarios.as_arrays()
    return bool(((p == 0) | (q == 0)).all() and ((changes.p == 0) | (changes.q == 0)).all())


def is_enumerable(problem: Problem) -> bool:
    """Whether to try every pattern, and not to sweep."""
    causes, (p, q) = problem.common_causes, problem.probabilities
    changes = problem.scenarios.as_arrays()
    open_ = causes.gather((p > 0) & (q > 0), False).astype(np.bool_)
    added = np.bincount(changes.scenario[(changes.p > 0) & (changes.q > 0)]).max(initial=0)
    if not (uncertain := int(open_.sum() + added)):
        return True
    searches = len(problem.demands) * (1 + int((q[causes.cause_elements] == 0).sum()))
    visits = 2.0 ** min(uncertain, 99) * len(problem.scenarios) * searches * len(open_)
    return len(open_) - uncertain > _MANY_CERTAIN and visits <= _MOST_VISITS


def _certainties(problem: Problem, level: Shrink) -> tuple[Flags, Flags]:
    """For each of the problem's links, whether it may be contracted, and whether it must stay."""
    network = problem.network
    highest_p, highest_q = problem.scenarios.highest(*problem.probabilities)
    count = len(network.links)
    sure, lost = highest_q[:count] == 0, highest_p[:count] == 0
    if sure.any() or lost.any():
        leader = group_representatives(network)
        sure, lost = sure[leader], lost[leader]
        if level is Shrink.FOR_LOSSES:
            sure &= np.bincount(leader)[leader] == 1
    if len(failing_nodes(network)):
        sure &= (highest_q[count:] == 0)[network.links.ends].all(axis=1)
        lost |= (highest_p[count:] == 0)[network.links.ends].any(axis=1)
    return sure[problem.links], ~lost[problem.links] | (level is not Shrink.FOR_VALUE)


def _has_one_source(problem: Problem) -> bool:
    """Whether there is one demand, or the same one both ways."""
    demands = problem.demands
    return len(demands) == 1 or (len(demands) == 2 and demands[0][:2] == demands[1][:2])


def _parts(problem: Problem, links: Flags) -> Indices:
    """The strong components over some links. With one demand, the source's is all it reaches."""
    if len(problem.demands) != 1 or not problem.oneway.any():
        return _graph(problem, links).strong_components()
    source = np.full(problem.size, problem.demands[0].source)
    returns = np.column_stack([np.arange(problem.size), source]).astype(np.uint32)
    return _graph(problem, links, returns).strong_components()


def _graph(problem: Problem, links: Flags, *arcs: NDArray[np.uint32]) -> _core.Graph:
    ends = np.concatenate([problem.ends[links], *arcs])
    oneway = np.ones(len(ends), dtype=np.bool_)
    oneway[: links.sum()] = problem.oneway[links]
    return _core.Graph(problem.size, ends, oneway)


def _renamed(demand: Demand, parts: Indices) -> Demand:
    source, targets = int(parts[demand.source]), np.unique(parts[demand.targets])
    return Demand(source, targets[targets != source].tolist(), demand.backward)
