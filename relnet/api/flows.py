"""How much still gets through: bottlenecks, repairs, random damage and design grades."""

from dataclasses import replace
from typing import Unpack

import numpy as np

from relnet.analysis.flows.cuts import cuts as _cuts
from relnet.analysis.flows.damage import damage as _damage
from relnet.analysis.flows.grade import Brief
from relnet.analysis.flows.grade import grade as _grade
from relnet.analysis.flows.repair import repair as _repair
from relnet.analysis.goal import counts_people
from relnet.analysis.reopening import reopen
from relnet.api.options import CommonOptions, File, Source, TerminalOptions
from relnet.api.request import Request
from relnet.io.damage import read_damage, read_grade_table
from relnet.io.sources import table_source
from relnet.model.errors import InputError
from relnet.model.flows import Cuts, Damage, Grading, Repair
from relnet.model.grades import STANDARD, Grades
from relnet.model.limits import check_number
from relnet.model.network import Network
from relnet.model.wording import choice

_REPAIRS = {"flow": _repair, "isolation": reopen}


class FlowOptions(CommonOptions, TerminalOptions, total=False):
    """The options of `cuts`, `repair`, `damage` and `grade`."""

    default_capacity: float | None


class RepairOptions(FlowOptions, total=False):
    """The options of `repair`."""

    damage: File | None


class HazardOptions(FlowOptions, total=False):
    """The options of `damage` and `grade`."""

    grades: File | None


def cuts(
    network: Source,
    *,
    top: int = 10,
    method: str | None = None,
    evaluations: int | None = None,
    **options: Unpack[FlowOptions],
) -> Cuts:
    """The maximum flow, and the `top` minimal cuts of least capacity.

    `method` is `exact` (the default) or `genetic`, which `evaluations` ends after so many splits.

    >>> result = cuts("example:capacity-23", between=(1, 23), top=3)
    >>> result.max_flow, [row.capacity for row in result.rows]
    (860.0, [860.0, 860.0, 880.0])
    """
    request = Request(network, options, FlowOptions)
    roads = _with_capacities(request, options)
    return request.deliver(_cuts(roads, request.question, top, method, evaluations, request.limits))


def repair(
    network: Source, *, objective: str | None = None, **options: Unpack[RepairOptions]
) -> Repair:
    """The order in which to repair damaged links.

    `damage` is a table of links, each with the capacity left or `destroyed` or `halved`. Without
    it, the links of `closed` are the ones to repair. `objective` is `flow`, or `isolation`, which
    reconnects people soonest and needs no capacities. That is the default without `damage`, if
    there are `sources`, and populations or no flow to measure.

    >>> result = repair("example:capacity-23", between=(1, 23), damage="example:capacity-23")
    >>> result.max_flow, [(row.id, row.max_flow) for row in result.rows[:2]]
    (355.0, [('3', 575.0), ('76', 640.0)])
    """
    request = Request(network, options, RepairOptions)
    roads, file = _with_capacities(request, options), options.get("damage")
    if file is None and options.get("closed") is None and not roads.links.closed.any():
        raise InputError("Say which links need repair, with --damage FILE or --closed FILE.")
    found = None
    if file is not None:
        found, warnings = read_damage(table_source(file), roads, request.side_files)
        request.warnings += warnings
    question = request.question
    no_flow = question.everywhere or np.isnan(roads.links.capacity).any()
    for_people = file is None and question.sources and (no_flow or counts_people(roads, question))
    name = choice("--objective", objective or ("isolation" if for_people else "flow"), _REPAIRS)
    return request.deliver(_REPAIRS[name](roads, question, found, request.limits))


def damage(
    network: Source,
    *,
    samples: int | None = None,
    grade: int | None = None,
    demand: float | None = None,
    **options: Unpack[HazardOptions],
) -> Damage:
    """The flow when each link is destroyed, halved or left intact at random, by its grade.

    Args:
        samples: The draws. The default is 10,000, if the time limit allows.
        grade: The grade of every link, whatever the network says.
        demand: A flow whose chance of getting through is wanted.
        options: `grades` is a table that replaces the three standard grades.

    >>> result = damage("example:capacity-23", between=(1, 23), grade=2)
    >>> round(result.mean_flow, -1), round(result.std_flow, -1)
    (430.0, 110.0)
    """
    request = Request(network, options, HazardOptions)
    roads, grades = _with_capacities(request, options), _grades(request, options)
    return request.deliver(
        _damage(roads, request.question, grades, grade, samples, demand, request.limits)
    )


def grade(
    network: Source,
    *,
    cost_tolerance: float | None = None,
    budget: float | None = None,
    method: str = "genetic",
    grade: int | None = None,
    samples: int | None = None,
    demand: float | None = None,
    rounds: int | None = None,
    evaluations: int | None = None,
    **options: Unpack[HazardOptions],
) -> Grading:
    """A design grade for every link, for the largest mean flow under random damage.

    Args:
        cost_tolerance: The share by which the cost may pass the uniform design's. Default: 0.05.
        budget: Instead, keep the network's own grades, and spend so much on upgrades.
        method: `genetic`, or `priority`, which raises the links most often repaired first.
        grade: The grade of every link in the baseline.
        samples: The fresh draws on which both designs are measured. Default: 10,000.
        demand: A flow whose chance of getting through is wanted.
        rounds: The rounds of marginal gains from which the genetic search starts.
        evaluations: The most designs that it compares.
        options: `grades` is a table that replaces the three standard grades.

    >>> result = grade("example:capacity-23", between=(1, 23), rounds=3, evaluations=0)
    >>> result.mean_flow > 1.1 * result.baseline_mean_flow, result.cost <= result.cost_limit
    (True, True)
    """
    request = Request(network, options, HazardOptions)
    brief = Brief(
        method=method,
        cost_tolerance=cost_tolerance,
        budget=budget,
        grade=grade,
        samples=samples,
        demand=demand,
        rounds=rounds,
        evaluations=evaluations,
    )
    roads, grades = _with_capacities(request, options), _grades(request, options)
    return request.deliver(_grade(roads, request.question, grades, brief, request.limits))


def _with_capacities(request: Request, options: FlowOptions) -> Network:
    network, default = request.network, options.get("default_capacity")
    if default is None:
        return network
    if default != np.inf:
        check_number("default_capacity", default, least=0)
    links = network.links
    missing = np.isnan(links.capacity) & ~links.connector
    forward = np.where(missing, default, links.capacity_forward)
    backward = np.where(missing, np.where(links.oneway, 0, default), links.capacity_backward)
    filled = replace(links, capacity_forward=forward, capacity_backward=backward)
    return replace(network, links=filled)


def _grades(request: Request, options: HazardOptions) -> Grades:
    if (file := options.get("grades")) is None:
        return STANDARD
    grades, warnings = read_grade_table(table_source(file), request.side_files)
    request.warnings += warnings
    return grades
