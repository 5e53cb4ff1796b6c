"""A network and a question, as the core takes them."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from relnet import _core
from relnet.engine.problem.common_causes import CommonCauses, common_causes
from relnet.engine.problem.dependence import core_dependence
from relnet.engine.runtime.tasks import Cache
from relnet.engine.stats.year import Year
from relnet.model import elements
from relnet.model.network import Flags, Floats, Indices, Network
from relnet.model.question import Question
from relnet.model.scenarios import Scenarios
from relnet.prepare.probabilities import require_probabilities


class Demand(NamedTuple):
    """Every target is reached from the source or, if it is backward, reaches it."""

    source: int
    targets: list[int]
    backward: bool = False


@dataclass(frozen=True)
class Problem:
    """The sources are merged into one node, and no route can pass through a zone."""

    network: Network
    question: Question
    nodes: Indices
    """The core's number for each of the network's nodes; -1 for a zone that plays no part."""
    links: Indices
    """The network's link for each of the core's first links. `common_causes` has the others."""
    size: int
    """The core's number of nodes."""
    ends: NDArray[np.uint32]
    oneway: Flags
    demands: list[Demand]
    stubs: dict[int, tuple[int, int]]
    """As a target, a source that can fail is a node of its own. This link leads there."""
    whole: "Problem | None" = None
    """If this is one scenario, the problem of them all, whose order of links it uses."""
    made: _core.Problem | None = None
    cache: Cache = field(default_factory=Cache)

    def __reduce__(self) -> tuple[Any, ...]:
        return build_problem, (self.network, self.question)

    @property
    def unshrunk(self) -> "Problem":
        return self

    @cached_property
    def common_causes(self) -> CommonCauses:
        if self.whole:
            return self.whole.common_causes
        return common_causes(self.network, self.links, self.ends, self.oneway, self.stubs)

    @cached_property
    def scenarios(self) -> Scenarios:
        """With the base, so there is at least one."""
        return elements.scenarios_with_base(self.network)

    @cached_property
    def probabilities(self) -> tuple[Floats, Floats]:
        """Each element's p and q, outside any scenario."""
        return elements.probabilities(self.network)

    @cached_property
    def year(self) -> Year | None:
        """What makes a year's figures of the means over `scenarios`, if those have rates."""
        return Year.of(self.scenarios) if self.has_scenarios else None

    @cached_property
    def works_intact(self) -> bool:
        """Whether the question holds with nothing failed. Closed links are out."""
        whole, closed = self.unshrunk, self.network.links.closed
        q = whole.common_causes.gather(np.append(closed, np.zeros(len(whole.nodes))), 0.0)
        return bool(whole.with_chances(1 - q, q).core.certain)

    @property
    def dependence(self) -> _core.Dependence:
        """What ties the elements' failures together, for a kernel that doesn't take `core`."""
        tied = self.unshrunk.correlated
        return core_dependence(self.network) if tied else _core.Dependence.none()

    @property
    def correlated(self) -> bool:
        """Whether some links fail together by a hazard's field. Then only sampling answers."""
        hazard = self.network.hazard
        return bool(hazard and hazard.field and self.core.correlated)

    @property
    def has_scenarios(self) -> bool:
        return bool(self.network.scenarios) and self.made is None

    @cached_property
    def core(self) -> _core.Problem:
        if self.made is not None:
            return self.made
        require_probabilities(self.network)
        causes, (p, q) = self.common_causes, self.probabilities
        core = self._core(causes.gather(p, 1.0), causes.gather(q, 0.0))
        if self.network.scenarios:
            core = core.under(core_scenarios(self.scenarios), causes.elements)
        return self._in_field(core)

    def in_scenario(self, index: int) -> "Problem":
        """The problem if one of `scenarios` comes about."""
        return replace(self, whole=self, made=self.core.given(index))

    def hardest_scenario(self) -> int:
        return self.scenarios.hardest(*self.probabilities)

    def mean_q(self) -> float:
        """Of the elements that are left to chance in the hardest scenario; 0 if none is."""
        _, q = self.scenarios.probabilities(self.hardest_scenario(), *self.probabilities)
        uncertain = q[(q > 0) & (q < 1)]
        return float(uncertain.mean()) if len(uncertain) else 0.0

    def with_chances(self, p: Floats, q: Floats) -> "Problem":
        """The same problem with other probabilities for the core's links, and no scenarios."""
        return replace(self, made=self._in_field(self._core(p, q)))

    def _in_field(self, core: _core.Problem) -> _core.Problem:
        if not (self.network.hazard and self.network.hazard.field):
            return core
        return core.in_field(core_dependence(self.network), self.common_causes.elements)

    def _core(self, p: Floats, q: Floats) -> _core.Problem:
        causes = self.common_causes
        graph = _core.Graph(self.size, causes.ends, causes.oneway)
        return _core.Problem(graph, p, q, self.demands, causes.needs)


def core_scenarios(scenarios: Scenarios) -> _core.Scenarios:
    """The one place that knows how scenarios reach the core."""
    return _core.Scenarios(scenarios.weights, *scenarios.as_arrays())


def build_problem(network: Network, question: Question) -> Problem:
    """Translate a question for the core."""
    zone = network.nodes.zone
    terminals = list(question.terminals)
    sources = list(question.sources) or terminals[: len(terminals) == 1]
    used = ~zone
    used[sources + terminals] = True
    merged = np.arange(len(zone))
    merged[sources] = sources[:1]
    nodes = np.full(len(zone), -1)
    nodes[used] = np.unique(merged[used], return_inverse=True)[1]
    links = np.flatnonzero(used[network.links.ends].all(axis=1))
    ends, size = nodes[network.links.ends[links]], int(nodes.max(initial=-1)) + 1
    oneway = network.links.oneway[links] & network.one_way
    start = nodes[sources[:1]].tolist()

    barred = np.zeros(size, dtype=np.bool_)
    barred[nodes[used & zone]] = True
    barred[start] = False
    barred &= np.bincount(ends.ravel(), minlength=size) > 1
    apart = np.array(
        sorted({*sources} & {*elements.failing_nodes(network).tolist()}), dtype=np.intp
    )
    nodes[apart] = size + np.arange(len(apart))
    stubs = {node: (start[0], int(nodes[node])) for node in apart.tolist()}
    size, barred = size + len(apart), np.append(barred, np.zeros(len(apart), dtype=np.bool_))

    # A junction goes first if there is one: then all routes can start or end there.
    named = sorted(terminals, key=lambda node: bool(zone[node]))
    places: list[int] = list(dict.fromkeys(start + nodes[named].tolist()))
    both_ways = bool(oneway.any()) and not sources
    demands = [Demand(places[0], places[1:])] if places else []
    if both_ways:
        demands += [demands[0]._replace(backward=True)]

    # A route between just two places gains nothing by passing through either.
    if len(places) > 2 and barred.any():
        if not sources and zone[named[0]]:
            demands = [
                Demand(place, places[i + 1 :] + (places[:i] if both_ways else []))
                for i, place in enumerate(places)
            ]
        # Routes leave a zone from a copy of it that nothing enters.
        exit_of = np.arange(size)
        exit_of[barred] = size + np.arange(barred.sum())
        size += int(barred.sum())
        demands = [
            each._replace(targets=exit_of[each.targets].tolist())
            if each.backward
            else each._replace(source=int(exit_of[each.source]))
            for each in demands
        ]
        split = barred[ends].any(axis=1)
        arcs = np.concatenate([ends[split], ends[split & ~oneway, ::-1]])
        arcs[:, 0] = exit_of[arcs[:, 0]]
        links = np.concatenate([links[~split], links[split], links[split & ~oneway]])
        ends = np.concatenate([ends[~split], arcs])
        oneway = np.append(oneway[~split], np.ones(len(arcs), dtype=np.bool_))
    return Problem(
        network, question, nodes, links, size, ends.astype(np.uint32), oneway, demands, stubs
    )
