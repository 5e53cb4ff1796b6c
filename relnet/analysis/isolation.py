"""Who is cut off from the sources."""

import math

from relnet import _core
from relnet.analysis.answers import share_error
from relnet.analysis.call import Call
from relnet.analysis.goal import Goal
from relnet.model.decisions import Isolation, NodeIsolation
from relnet.model.limits import Limits, Work
from relnet.model.network import Network
from relnet.model.question import Question


def isolation(
    network: Network, question: Question, method: str, work: Work, limits: Limits
) -> Isolation:
    call = Call(limits)
    goal = Goal(network, question, "isolation", work, call)
    chances, total, error, samples = goal.answer(
        method,
        _core.Objective.isolated,
        lambda found: (found[2] / found[1] if found[1] else math.inf, found[3]),
        for_slopes=False,
    )
    nodes, places = network.nodes, goal.problem.nodes.tolist()

    def row(node: int, people: float) -> NodeIsolation:
        chance = chances[places[node]]
        return NodeIsolation(
            node=nodes.ids[node],
            name=nodes.names[node],
            population=people if goal.unit == "people" else None,
            isolation=chance,
            standard_error=share_error(round(chance * samples), samples) if samples else None,
        )

    rows = map(row, question.terminals, goal.people.tolist())
    return Isolation(
        sources=tuple(nodes.names[node] for node in question.sources),
        unit=goal.unit or "",
        kind="estimate" if samples else "exact",
        expected_isolated=total,
        # If no sample cut anyone off, one that did is the scale of the doubt.
        standard_error=(error or float(goal.people.mean()) / samples) if samples else None,
        rows=tuple(sorted(rows, key=lambda each: -each.isolation)),
        **call.common(network, goal.settings),
    )
