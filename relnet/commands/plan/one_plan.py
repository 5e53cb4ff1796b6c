"""One plan of upgrades, beside the plans of the other methods."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from relnet._core import ScheduledProject
from relnet.commands.isolation.analysis import place_columns
from relnet.commands.plan.ends import confirmed, doubt, estimated_ends, with_baselines
from relnet.commands.plan.money.budget_curve import curve_losses, curve_points
from relnet.commands.plan.money.prices import Gains, appraise
from relnet.commands.plan.progress import PlanLosses, Schedule
from relnet.commands.plan.result import Alternative, BudgetPoint, PlaceChange, Plan, Purchase
from relnet.commands.plan.search import PLANNERS, Planner, PlanOptions, cost_of
from relnet.engine.methods.sweep import order_effort
from relnet.engine.objectives.base import Objective, PlaceChances
from relnet.engine.problem.shrink import Shrink
from relnet.engine.runtime.call import Call
from relnet.engine.runtime.limits import MethodOptions
from relnet.hazards.fragility.upgrades import candidates_of
from relnet.model.errors import InputError
from relnet.model.network import Floats, Network
from relnet.model.notices import Notice
from relnet.model.structures import is_further_part
from relnet.model.wording.messages import choice, listed
from relnet.prepare.probabilities import require_probabilities
from relnet.prepare.upgrades import Candidates, upgraded
from relnet.results.lazy_rows import rows_of
from relnet.results.rows import link_fields

# The search has this many times as long as each fresh evaluation after it.
_SEARCH_WEIGHT = 6


class PlanRun(NamedTuple):
    """A plan, and the work that gives it again."""

    result: Plan
    work: MethodOptions
    evaluations: int


def make_plan(
    objective: Objective,
    options: PlanOptions,
    work: MethodOptions,
    call: Call,
    candidates: Candidates | None = None,
) -> PlanRun:
    """The `candidates` are by default those that the network's columns give."""
    network = objective.problem.network
    choice("--method", options.method, PLANNERS)
    require_probabilities(network)
    candidates = candidates or candidates_of(network)
    call.warnings += candidates.warnings
    budgets = options.budgets
    options = replace(options, budgets=budgets or (_ample_budget(candidates),))
    given, feasible = None, False
    if options.given is not None:
        given = _given(network, candidates, options.given)
        feasible = _is_feasible(given, candidates, options, call)
    parts = call.split([_SEARCH_WEIGHT, 1, 1])
    done = replace(work, order_effort=order_effort(work, call))
    # An evaluator may depend on links that never fail.
    searched = objective.shrunk(Shrink.NOT_AT_ALL) if options.evaluator else objective
    planner = Planner(searched, candidates, options, done, search := next(parts))
    plans = planner.plans(given, feasible=feasible)
    chosen, exact = plans[options.method], not planner.samples
    replicates = None if exact else planner.replicates(chosen)
    call.warnings += search.warnings

    afresh = MethodOptions(order_effort=work.order_effort, replicates=work.replicates)
    after = objective.on(upgraded(network, candidates, chosen.projects))
    today = final = after.assess(afresh, next(parts))
    # An exact search knows today's figure already, but not the places' and the scenarios'.
    if chosen.schedule and (objective.unit or network.scenarios or not exact):
        today = objective.assess(afresh, next(parts))
    final, error = with_baselines(objective, today, final), None
    losses = _losses(plans, exact=exact)
    if planner.curve:
        first, last = losses[options.method][[0, -1]]
        losses["curve"] = np.append(first, curve_losses(planner.curve, last))
    losses = {name: planner.for_year(each) for name, each in losses.items()}
    if exact:
        values = {method: planner.value_of(each).tolist() for method, each in losses.items()}
        final = confirmed(objective, final, values[options.method][-1])
        gains = Gains(np.maximum(-np.diff(losses[options.method]), 0) + 0.0, None, None)
        if not chosen.complete:
            call.warnings.append(Notice("plan_steps_interpolated"))
    else:
        ends = estimated_ends(objective, today, final, losses[options.method])
        values = {method: ends.values(each, objective).tolist() for method, each in losses.items()}
        error = max(planner.yearly_error(losses[options.method][-1]), doubt(today), doubt(final))
        gains = ends.gains(np.array(values[options.method]), replicates, error)
        call.warnings.append(Notice("plans_sampled", samples=planner.samples))
    best = min(PLANNERS, key=lambda method: losses[method][-1])
    if losses[best][-1] < losses[options.method][-1]:
        call.warnings.append(Notice("better_plan", better=best, method=options.method))
    alternatives = {
        method: _alternative(method, plan, values[method], objective, candidates)
        for method, plan in plans.items()
    }
    baseline, *steps = values[options.method]

    costs = np.array([cost_of([each], candidates) for each in chosen.schedule])
    years = np.array([each.year for each in chosen.schedule], np.intp)
    appraisals, whole = appraise(gains, costs, years, options.prices)
    fields = [
        {**objective.value_fields(value), "standard_error": error, **appraisal}
        for value, appraisal in zip(steps, appraisals, strict=True)
    ]
    curve: tuple[BudgetPoint, ...] = ()
    if planner.curve:
        curve = curve_points(objective, budgets, [*planner.curve], values["curve"][1:], error)
    done = replace(done, samples=planner.samples)
    settings = {"method": options.method, "seed": call.limits.seed, **done.given()}
    result = Plan(
        **objective.result_fields(final),
        places=_places(objective, today.places, final.places),
        method=options.method,
        baseline=baseline,
        years=alternatives[options.method].years,
        budgets=budgets,
        cost=alternatives[options.method].cost,
        alternatives=tuple(alternatives.values()),
        max_projects=options.max_projects,
        budget_curve=curve,
        rows=tuple(_purchases(network, candidates, chosen.schedule, fields)),
        **whole,
        **call.result_fields(
            network, {**settings, "evaluations": planner.evaluations}, timed=False
        ),
    )
    return PlanRun(result, done, planner.evaluations)


def _ample_budget(candidates: Candidates) -> float:
    """As much as the dearest project for every one, so that no search prefers the cheap ones."""
    costs = candidates.projects.totals(candidates.cost)
    return float(costs.max(initial=0) * len(costs))


def _purchases(
    network: Network, candidates: Candidates, schedule: Schedule, fields: list[dict[str, Any]]
) -> Iterator[Purchase]:
    """A row for each link, with the `fields` of its project."""
    further = is_further_part(network.links)
    for bought, own in zip(schedule, fields, strict=True):
        project = candidates.projects[bought.project]
        summed = ("gain", "gain_standard_error", "benefit")
        later = own | {name: 0.0 for name in summed if own.get(name) is not None}
        for at, link in enumerate(link for link in project.links if not further[link]):
            yield Purchase(
                **link_fields(network, link),
                year=bought.year + 1,
                project=project.name or None,
                cost=candidates.cost_in(link, bought.year),
                **(later if at else own),
            )


def _losses(plans: dict[str, PlanLosses], *, exact: bool) -> dict[str, Floats]:
    """Along each plan. Ends that differ from the best only by rounding are made equal to it."""
    losses = {method: plan.losses(exact=exact) for method, plan in plans.items()}
    best = losses["genetic"][-1]
    return {k: np.where(np.isclose(v, best, 2e-12, 0), best, v) for k, v in losses.items()}


def _alternative(
    method: str, plan: PlanLosses, values: list[float], objective: Objective, candidates: Candidates
) -> Alternative:
    network = objective.problem.network
    ids, further = network.links.ids, is_further_part(network.links)
    links = [(s.year, link) for s in plan.schedule for link in candidates.projects[s.project].links]
    links, years = [each for each in links if not further[each[1]]], range(len(plan.year_ends))
    return Alternative(
        method=method,
        years=plan.years_used,
        cost=cost_of(plan.schedule, candidates),
        by_year=tuple(values[count] for count in plan.year_ends),
        ids=tuple(tuple(ids[link] for when, link in links if when == year) for year in years),
        **objective.value_fields(values[-1]),
    )


def _places(
    objective: Objective, before: PlaceChances | None, after: PlaceChances | None
) -> Sequence[PlaceChange]:
    """Each place before and after, from the one where most people gain."""
    if not (before and after):
        return ()
    new = np.asarray(after.chances)
    old = np.maximum(before.chances, new)
    columns = {
        **place_columns(objective),
        "before": old,
        "after": new,
        "before_standard_error": np.asarray(before.errors, np.float64),
        "after_standard_error": np.asarray(after.errors, np.float64),
    }
    people = np.nan_to_num(columns["population"].astype(np.float64), nan=1)
    problem = objective.problem
    nodes = len(problem.network.links) + np.array(problem.question.terminals, dtype=np.intp)
    return rows_of(PlaceChange, columns, nodes, np.lexsort((-old, (new - old) * people)))


def _given(network: Network, candidates: Candidates, given: Mapping[int, int]) -> Schedule:
    """Somebody else's plan, from the year for each link."""
    ids = network.links.ids
    schedule, left = [], set(given)
    projects = candidates.projects
    named = projects.totals(np.isin(np.arange(len(ids)), list(given)).astype(np.float64))
    for index in np.flatnonzero(named).tolist():
        project = projects[index]
        years = {given.get(link) for link in project.links}
        if len(years) > 1:
            raise InputError(
                f"--evaluate: all links of the project {listed([project.name])} need the same year."
            )
        if (year := years.pop()) is not None:
            schedule.append(ScheduledProject(year, index))
            left -= set(project.links)
    if left:
        raise InputError(
            f"--evaluate: {listed([ids[link] for link in sorted(left)])} can't be upgraded. Such a "
            "link is excluded, closed, or as good already as an upgrade would make it."
        )
    return sorted(schedule, key=lambda each: each.year)


def _is_feasible(
    schedule: Schedule, candidates: Candidates, options: PlanOptions, call: Call
) -> bool:
    """Whether the given plan keeps to the rules. It warns if that passes a limit."""
    given = options.given or {}
    years_given = range(max(given.values(), default=0) + 1)
    spare = [
        (options.budgets[year] if year < len(options.budgets) else 0)
        - math.fsum(candidates.cost_in(link, year) for link, when in given.items() if when == year)
        for year in years_given
    ]
    spare = list(itertools.accumulate(spare)) if options.carry_over else spare
    if over := [year + 1 for year in years_given if spare[year] < -1e-12 * max(options.budgets)]:
        call.warnings.append(Notice("given_plan_over_budget", years=over))
    too_many = options.max_projects is not None and len(schedule) > options.max_projects
    if too_many:
        call.warnings.append(Notice("given_plan_too_long", projects=len(schedule)))
    committed = set(np.flatnonzero(candidates.projects.committed).tolist())
    in_time = len(years_given) <= len(options.budgets)
    return not (over or too_many) and in_time and committed <= {each.project for each in schedule}
