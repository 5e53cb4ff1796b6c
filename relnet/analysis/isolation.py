"""Who is cut off from the sources."""

import numpy as np

from relnet import _core
from relnet.analysis.answers import share_error
from relnet.analysis.call import Call
from relnet.analysis.goal import Goal, Recipe
from relnet.analysis.tally import Tally, Total
from relnet.model.decisions import Isolation, NodeIsolation
from relnet.model.limits import Limits, Work
from relnet.model.network import Network
from relnet.model.question import Question


def isolation(
    network: Network, question: Question, method: str, work: Work, limits: Limits
) -> Isolation:
    call = Call(limits)
    goal = Goal(network, question, "isolation", work, call)
    found = goal.answer(method, _measure, for_slopes=False)
    chances, errors = np.minimum(found.values, 1).tolist(), np.sqrt(found.variances).tolist()
    nodes, places = network.nodes, goal.problem.nodes.tolist()

    def row(node: int, people: float) -> NodeIsolation:
        return NodeIsolation(
            node=nodes.ids[node],
            name=nodes.names[node],
            population=people if goal.unit == "people" else None,
            isolation=chances[places[node]],
            standard_error=errors[places[node]] if found.samples else None,
        )

    rows = map(row, question.terminals, goal.people.tolist())
    return Isolation(
        sources=tuple(nodes.names[node] for node in question.sources),
        unit=goal.unit or "",
        **goal.outcome(found),
        rows=tuple(sorted(rows, key=lambda each: -each.isolation)),
        **call.common(network, goal.settings),
    )


def _measure(recipe: Recipe, scenario: int, control: _core.Control) -> Tally:
    chances, total, error, samples = recipe.objective(control).isolated(scenario, control)
    errors = [share_error(round(x * samples), samples) if samples else 0 for x in chances.tolist()]
    return Tally((Total((total, 0), (total, 0), (error, 0), samples),), chances, np.square(errors))
