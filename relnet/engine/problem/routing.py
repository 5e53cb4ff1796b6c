"""A network as one-way arcs from the sources, each of which needs one element to work."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from relnet import _core
from relnet.geo.lengths import require_lengths
from relnet.model.elements import failing_nodes, group_representatives
from relnet.model.network import Flags, Floats, Indices, Network
from relnet.model.notices import Notice
from relnet.model.question import Question
from relnet.prepare.travel.times import travel_times

# A route as long as the limit is within it, however its lengths add up.
_ROUNDING = 1 + 1e-12


class RouteLengths(NamedTuple):
    """What a question measures its routes by."""

    each_way: Floats | None
    """Shape (2, links): the minutes forward and back. None stands for the links' lengths."""
    limit: float | None
    notices: list[Notice]

    @property
    def travel_times(self) -> str | None:
        """The field of `RouteLimit`."""
        return None if self.each_way is None else "free-flow"


def route_lengths(
    network: Network, question: Question, *, needed: Flags | None = None, timed_for: str = ""
) -> RouteLengths:
    """It refuses if a `needed` link can't be measured, by default one that is not closed.

    `timed_for` names an analysis that needs minutes even without a limit.
    """
    needed = ~network.links.closed if needed is None else needed
    if question.max_distance is not None:
        require_lengths(network, needed & ~network.links.connector, "--max-distance")
        return RouteLengths(None, question.max_distance * _ROUNDING, [])
    if question.max_time is None and not timed_for:
        return RouteLengths(None, None, [])
    minutes, notices = travel_times(network, needed, timed_for or "--max-time")
    return RouteLengths(minutes, question.max_time and question.max_time * _ROUNDING, notices)


@dataclass(frozen=True)
class RoutingGraph:
    core: _core.RoutingGraph
    exits: Indices
    """The core's node for each node; for a failing one, the far end of an arc of its own."""

    def distances(self) -> Floats:
        """For each of the network's nodes, with nothing failed; infinite if there is no route."""
        distances: Floats = self.core.distances()[self.exits]
        return distances


def routing_graph(
    network: Network,
    sources: tuple[int, ...],
    elements: Indices | None = None,
    *,
    usable: Flags | None = None,
    lengths: Floats | None = None,
    numbers: tuple[Indices, int] | None = None,
    sure: Flags | None = None,
) -> RoutingGraph:
    """`elements` has the element of each link, by default the link itself.

    Only the `usable` links are taken, by default those that are not closed. A length that is not
    given counts as 0, and `lengths` are as in `RouteLengths`. `numbers` has another number for each
    element, and how many such numbers there are. Nodes that the `sure` elements join both ways
    become one, which keeps the cuts and not the distances.
    """
    links, count, failing = network.links, len(network.nodes), failing_nodes(network)
    exits = np.arange(count)
    exits[failing] = count + np.arange(len(failing))
    kept = np.flatnonzero(~links.closed if usable is None else usable)
    two_way = kept[~(links.oneway[kept] & network.one_way)]
    of_arc = np.append(kept, two_way)
    tails, heads = np.concatenate([links.ends[kept], links.ends[two_way, ::-1]]).T
    leads_on = ~network.nodes.zone
    leads_on[list(sources)] = True
    there, back = (links.length, links.length) if lengths is None else lengths
    arcs = (of_arc, tails, heads, np.fmax(np.append(there[kept], back[two_way]), 0))
    taken = leads_on[tails] & np.isfinite(arcs[-1])
    of_arc, tails, heads, arc_lengths = (column[taken] for column in arcs)

    ends = np.column_stack([np.append(exits[tails], failing), np.append(heads, exits[failing])])
    needs = np.append(of_arc if elements is None else elements[of_arc], len(links) + failing)
    needs, total = (numbers[0][needs], numbers[1]) if numbers else (needs, len(links) + count)
    arc_lengths = np.append(arc_lengths, np.zeros(len(failing)))
    size = count + len(failing)
    if sure is not None:
        parts = _arcs(size, ends[sure[needs]]).strong_components()
        ends, exits, sources = parts[ends], parts[exits], tuple(set(parts[list(sources)].tolist()))
        apart, size = ends[:, 0] != ends[:, 1], int(parts.max()) + 1
        ends, needs, arc_lengths = ends[apart], needs[apart], arc_lengths[apart]
    graph = _arcs(size, ends)
    core = _core.RoutingGraph(graph, needs.astype(np.uint32), arc_lengths, total, sources)
    return RoutingGraph(core, exits)


def _arcs(nodes: int, ends: Indices) -> _core.Graph:
    return _core.Graph(nodes, ends.astype(np.uint32), np.ones(len(ends), np.bool_))


def minutes_round(
    network: Network, minutes: Floats | None, links: Indices, control: _core.Control
) -> Floats:
    """For some links, the quickest way from `from` to `to` without the link and its group.

    It is infinite where there is none, and NaN for those that time did not allow.
    """
    every, groups = network.links, group_representatives(network)
    # The search for a way round a cut link would cover all of one side.
    open_ = np.flatnonzero(~every.closed)
    graph = _core.Graph(len(network.nodes), every.ends[open_], np.zeros(len(open_), np.bool_))
    searched = ~np.isin(links, open_[graph.cut_links()])
    routes, (starts, ends) = (
        routing_graph(network, (), groups, lengths=minutes),
        every.ends[links].T,
    )
    without = groups[links[searched]].astype(np.uint32)
    found = np.full(len(links), np.inf)
    found[searched] = routes.core.ways_round(starts[searched], ends[searched], without, control)
    return found
