"""The table of objectives: what `importance` ranks by, and what `plan` improves."""

from relnet.engine.objectives.base import Objective
from relnet.engine.objectives.days import DaysObjective, DaysWithinLimit
from relnet.engine.objectives.delay import DelayObjective
from relnet.engine.objectives.isolation import IsolationObjective
from relnet.engine.objectives.people import PeopleObjective, counts_people
from relnet.engine.objectives.reliability import ReliabilityObjective
from relnet.engine.objectives.within_limit import IsolationWithinLimit, ReliabilityWithinLimit
from relnet.model.network import Network
from relnet.model.question import Question
from relnet.model.wording.messages import choice
from relnet.prepare.terminals import with_supplies
from relnet.results.objective import ObjectiveResult

OBJECTIVES: dict[str, type[Objective]] = {
    each.name: each
    for each in (ReliabilityObjective, IsolationObjective, DelayObjective, DaysObjective)
}
_WITHIN_LIMIT: dict[str, type[Objective]] = {
    each.name: each
    for each in (ReliabilityWithinLimit, IsolationWithinLimit, DelayObjective, DaysWithinLimit)
}
"""Those that can count a long route as none."""


def choose_objective(
    name: str | None, network: Network, question: Question, *, nodes_count: bool = False
) -> Objective:
    """The named objective. The default is isolation if there are sources and people to count.

    With `nodes_count`, or with settlements, sources are enough for that.
    """
    supplied = with_supplies(network, question)
    nodes_count = nodes_count or "settlement" in network.nodes.role
    counted = counts_people(network, supplied) or (nodes_count and question.sources)
    default = IsolationObjective if counted else ReliabilityObjective
    name = choice("--objective", name or default.name, OBJECTIVES)
    chosen = (_WITHIN_LIMIT if question.limit_option else OBJECTIVES)[name]
    return chosen(network, supplied if issubclass(chosen, PeopleObjective) else question)


def effect_of(result: ObjectiveResult) -> str:
    return OBJECTIVES[result.objective].effect
