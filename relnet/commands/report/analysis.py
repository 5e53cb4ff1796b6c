"""The analyses that make up a report."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from relnet.commands.delay.analysis import place_delays
from relnet.commands.importance.analysis import rank_links
from relnet.commands.isolation.analysis import IsolationOptions, isolation_by_category
from relnet.commands.isolation.cut_sets import Explainer
from relnet.commands.isolation.result import FailureSet, Isolation
from relnet.commands.plan.analysis import plan_at_scales
from relnet.commands.plan.search import PlanOptions
from relnet.commands.report.correlation import if_independent
from relnet.commands.report.delays import delays_if_timed
from relnet.commands.report.result import Cause, Cover, Report
from relnet.engine.objectives import choose_objective
from relnet.engine.objectives.base import Objective
from relnet.engine.objectives.days import DaysObjective
from relnet.engine.objectives.delay import DelayObjective
from relnet.engine.objectives.isolation import IsolationObjective
from relnet.engine.objectives.people import require_sources
from relnet.engine.objectives.within_limit import isolation_objective
from relnet.engine.problem.warnings import problem_warnings
from relnet.engine.runtime.budget import Budget, Share
from relnet.engine.runtime.call import Call
from relnet.engine.runtime.limits import MethodOptions
from relnet.model.errors import LimitError, NotApplicableError
from relnet.model.network import Network
from relnet.model.notices import Notice, as_notice
from relnet.model.question import Question
from relnet.prepare.terminals import with_supplies
from relnet.results.lazy_rows import numbers_of

_STORIES = 3
"""Neighbours often have the same causes, so places are explained until so many differ."""
_MOST_PLACES = 8
_SETS = 5


@dataclass(frozen=True, kw_only=True)
class ReportOptions:
    """What the user asks of `report`."""

    objective: str | None
    plan: PlanOptions | None
    scales: Sequence[float]
    explain: Sequence[int] | None
    """None leaves the choice to the result."""


def report(
    network: Network,
    question: Question,
    options: ReportOptions,
    cover: Cover,
    work: MethodOptions,
    call: Call,
) -> Report:
    """Each analysis has the limits to itself."""
    objective = choose_objective(options.objective, network, question, nodes_count=True)
    if objective.unit:
        question = with_supplies(network, question)
    if options.explain:
        require_sources(question)
    # The plan goes first, since it has the most input to find fault with.
    planned, links, places = None, None, None
    if options.plan:
        budget = Budget(
            call.budget.seconds * len({1, *options.scales}), binding=call.budget.binding
        )
        planning = call.child(call.limits, budget)
        planned = plan_at_scales(objective, options.plan, options.scales, work, planning)
    try:
        links, today = rank_links(objective, "auto", work, call.child(call.limits))
    except LimitError as error:
        call.warnings.append(Notice("links_not_ranked", error=str(error)))
        call.warnings += problem_warnings(objective.problem, zero=not objective.unit)
        today = objective.assess(work, call.child(call.limits))
    # A sample that values every link's detour is worth hundreds of those for the places.
    samples = today.work.samples if links and not (work.samples or objective.by_routes) else None
    if samples and not _places_are_exact(objective, work, call):
        # With the same samples, one setting repeats both tables.
        runs = None if work.replicates else today.work.replicates
        work = replace(work, samples=samples, replicates=today.work.replicates)
        if not planned:
            flags = f"--samples {samples}" + (f" --replicates {runs}" if runs else "")
            cover = replace(cover, command=f"{cover.command} {flags}")
    delays = None
    if isinstance(objective, DelayObjective):
        delays, today = place_delays(objective, "auto", work, call.child(call.limits))
    elif objective.unit:
        delays = delays_if_timed(network, question, work, call)
    if objective.unit:
        isolation = isolation_objective(network, question)
        asked = IsolationOptions(days=objective if isinstance(objective, DaysObjective) else None)
        places, total = isolation_by_category(isolation, asked, work, call.child(call.limits))
        # A headline that the table of places also gives must be the sum of its rows.
        today = total if asked.days or objective.name == isolation.name else today
    call.warnings += if_independent(objective, today, places, work, call.child(call.limits))
    explaining = call.child(call.limits)
    explained = options.explain or _most_at_risk(network, places)
    stories = len(options.explain) if options.explain else _STORIES
    causes = tuple(_causes(network, question, explained, stories, explaining))
    if causes and question.limit_option:
        call.warnings.append(Notice("explanation_ignores_limit", option=question.limit_option))
    for part in (places, delays, links, planned, explaining):
        call.warnings += map(as_notice, part.warnings if part else ())
    ids = network.nodes.ids
    return Report(
        **objective.result_fields(today),
        unreliability=None if objective.unit else today.risk,
        sources=tuple(ids[node] for node in question.sources),
        terminals=() if question.everywhere else tuple(ids[node] for node in question.terminals),
        isolation=places,
        delay=delays,
        exceedance=places.exceedance if places else (),
        percentiles=places.percentiles if places else (),
        districts=places.districts if places else (),
        causes=causes,
        importance=links,
        plan=planned,
        **vars(cover),
        **call.result_fields(network, today.settings, timed=False),
    )


def _places_are_exact(objective: Objective, work: MethodOptions, call: Call) -> bool:
    """Their network shrinks further than that of the links, and may fit where that did not."""
    if not isinstance(objective, IsolationObjective) or work.replicates:
        return False
    brief = call.child(call.limits, Budget(Share.PILOT * call.budget.seconds, binding=True))
    try:
        objective.assess(work, brief, "exact")
    except (LimitError, NotApplicableError):
        return False
    return True


def _most_at_risk(network: Network, places: Isolation | None) -> list[int]:
    """The places that add most to the expected number, apart from those cut off already."""
    rows = places.rows if places else ()
    risks = numbers_of(rows, "isolation") * np.nan_to_num(numbers_of(rows, "population"), nan=1)
    risks[numbers_of(rows, "already_cut_off") > 0] = 0
    worst = np.argsort(-risks, kind="stable")[:_MOST_PLACES].tolist()
    return [network.nodes.ids.index(rows[at].node) for at in worst if risks[at] > 0]


def _causes(
    network: Network, question: Question, places: Sequence[int], stories: int, call: Call
) -> Iterator[Cause]:
    if not places:
        return
    explainer, told = Explainer(network, question.sources, call), set[tuple[FailureSet, ...]]()
    for place in places:
        if len(told) == stories:
            return
        control = call.time_boxed("Explaining", among=stories - len(told) + 1)
        told.add(sets := explainer.sets([place], _SETS, control)[0])
        yield from (Cause(place=network.nodes.ids[place], **vars(each)) for each in sets)
