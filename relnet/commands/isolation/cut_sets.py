"""Why a place is cut off: the likeliest minimal sets of failures."""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from relnet import _core
from relnet.commands.isolation.result import FailureSet
from relnet.engine.problem.connectivity import core_scenarios
from relnet.engine.problem.dependence import all_fail
from relnet.engine.problem.routing import routing_graph
from relnet.engine.runtime.call import Call
from relnet.engine.stats.year import Year
from relnet.model import elements
from relnet.model.network import Network
from relnet.model.notices import Notice
from relnet.model.structures import stated_group
from relnet.prepare.probabilities import require_probabilities
from relnet.results.rows import link_fields

_MORE_UNDER_FIELD = 4


class Explainer:
    def __init__(self, network: Network, sources: tuple[int, ...], call: Call) -> None:
        require_probabilities(network)
        self._network, self._call = network, call
        self._representatives = elements.group_representatives(network)
        _, most = elements.scenarios_with_base(network).highest(*elements.probabilities(network))
        self._routes = routing_graph(network, sources, self._representatives, sure=most == 0)
        count = len(network.links) + len(network.nodes)
        self._roads = np.maximum(np.bincount(self._representatives, minlength=count), 1).tolist()

    def sets(
        self, places: Sequence[int], top: int, control: _core.Control
    ) -> list[tuple[FailureSet, ...]]:
        """The likeliest for each place. Those that time does not allow have fewer, or none."""
        network, (_, q) = self._network, elements.probabilities(self._network)
        scenarios = core_scenarios(elements.scenarios_with_base(network))
        # Under a field, a set of near links can overtake one that would be likelier without it.
        wanted = top * (_MORE_UNDER_FIELD if network.hazard and network.hazard.field else 1)
        found: list[list[_core.FailureSet]] = []
        by_end: dict[int, _core.FailureSets] = {}
        search = self._routes.core.failure_sets
        for place in places:
            if found and control.seconds_left <= 0:
                break
            if (end := int(self._routes.exits[place])) not in by_end:
                by_end[end] = search(end, q, self._roads, scenarios, wanted, control)
            own = by_end[end]
            if not own.complete and len(own.sets) < top:
                name = network.nodes.names[place]
                self._call.warnings.append(Notice("few_causes", place=name, sets=len(own.sets)))
            found.append(own.sets)
        every = [each for own in found for each in own]
        members, apart = [each.elements for each in every], [each.probability for each in every]
        pairs = zip(all_fail(network, members, apart, self._call), members, strict=True)
        ranked = (
            sorted(islice(pairs, len(own)), key=lambda each: (-each[0], each[1]))[:top]
            for own in found
        )
        rows = [
            tuple(self._row(place, rank, *each) for rank, each in enumerate(own, 1))
            for place, own in zip(places, ranked, strict=False)
        ]
        return rows + [()] * (len(places) - len(rows))

    def _row(self, place: int, rank: int, probability: float, members: list[int]) -> FailureSet:
        links, nodes = self._network.links, self._network.nodes
        failed = np.flatnonzero(np.isin(self._representatives, members))
        year = Year.of(self._network.scenarios)
        # An empty set takes an event too, unless the place is cut off with nothing failed.
        if year and (members or np.isfinite(self._routes.distances()[place])):
            probability = year.chance(probability)
        return FailureSet(
            rank=rank,
            probability=probability,
            links=tuple(links.ids[link] for link in failed),
            nodes=tuple(nodes.ids[each - len(links)] for each in members if each >= len(links)),
            names=tuple(map(self._name, members)),
        )

    def _name(self, element: int) -> str:
        links = self._network.links
        if element >= len(links):
            return self._network.nodes.names[element - len(links)]
        group = stated_group(links, element) if self._roads[element] > 1 else ""
        return group or link_fields(self._network, element)["name"]
