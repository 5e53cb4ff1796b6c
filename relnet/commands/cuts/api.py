"""The bottlenecks of a flow."""

from typing import Unpack

from relnet.api.options import FlowOptions, Source
from relnet.api.public import public
from relnet.api.request import Request
from relnet.api.unused import COSTS, PROBABILITIES
from relnet.commands.cuts import analysis
from relnet.commands.cuts.result import Cuts
from relnet.prepare.capacities import with_capacities


@public()
def cuts(
    network: Source,
    *,
    top: int = 10,
    method: str | None = None,
    evaluations: int | None = None,
    **options: Unpack[FlowOptions],
) -> Cuts:
    """The maximum flow, and the bottlenecks that limit it.

    Example: relnet cuts example:capacity-23 --between 1 23

    Args:
        top: How many of the smallest minimal cuts.
        method: exact (the default) or genetic.
        evaluations: The most splits that the genetic search tries.

    >>> result = cuts("example:capacity-23", between=(1, 23), top=3)
    >>> result.max_flow, [row.capacity for row in result.rows]
    (860.0, [860.0, 860.0, 880.0])
    """
    request = Request(network, options, FlowOptions, ignores=(*PROBABILITIES, *COSTS))
    roads = with_capacities(request.network, options.get("default_capacity"))
    return request.deliver(
        analysis.cuts(roads, request.question, top, method, evaluations, request.start())
    )
