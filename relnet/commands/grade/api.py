"""Choosing design grades."""

from typing import Unpack

from relnet.api.options import Source
from relnet.api.public import public
from relnet.api.request import Request
from relnet.api.unused import COSTS, PROBABILITIES
from relnet.commands.damage.api import DamageOptions, grade_table
from relnet.commands.grade import analysis
from relnet.commands.grade.result import Grading
from relnet.prepare.capacities import with_capacities


@public()
def grade(
    network: Source,
    *,
    cost_tolerance: float | None = None,
    budget: float | None = None,
    method: str = "genetic",
    samples: int | None = None,
    rounds: int | None = None,
    evaluations: int | None = None,
    **options: Unpack[DamageOptions],
) -> Grading:
    """Which links deserve a higher design grade, for the largest mean flow under damage.

    Example: relnet grade example:capacity-23 --between 1 23 --time-limit 2

    Args:
        cost_tolerance: The share by which the cost may pass the uniform design's. Default: 0.05.
        budget: Instead, keep the network's own grades, and spend so much on upgrades.
        method: genetic, or priority, which raises the links most often repaired first.
        samples: The fresh draws on which both designs are measured. Default: 10,000.
        rounds: The rounds of marginal gains from which the genetic search starts. Default: 30.
        evaluations: The most designs that the genetic search compares.

    >>> result = grade("example:capacity-23", between=(1, 23), rounds=3, evaluations=0)
    >>> result.mean_flow > 1.1 * result.baseline_mean_flow, result.cost <= result.cost_limit
    (True, True)
    """
    request = Request(network, options, DamageOptions, ignores=(*PROBABILITIES, *COSTS))
    asked = analysis.GradeOptions(
        method=method,
        cost_tolerance=cost_tolerance,
        budget=budget,
        grade=options.get("grade"),
        samples=samples,
        demand=options.get("demand"),
        rounds=rounds,
        evaluations=evaluations,
    )
    roads = with_capacities(request.network, options.get("default_capacity"))
    grades = grade_table(request, options)
    return request.deliver(analysis.grade(roads, request.question, grades, asked, request.start()))
