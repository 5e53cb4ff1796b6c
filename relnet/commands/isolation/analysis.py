"""Who is cut off: from all the sources, from each category of them, and why."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relnet.commands.isolation.cut_sets import Explainer
from relnet.commands.isolation.days import Days, days_cut_off, days_if_given
from relnet.commands.isolation.districts import by_district
from relnet.commands.isolation.exceedance import cut_off_distribution
from relnet.commands.isolation.result import CategoryIsolation, FailureSet, Isolation, NodeIsolation
from relnet.engine.methods.sweep import order_effort
from relnet.engine.objectives.base import Assessment, Objective, PlaceChances
from relnet.engine.objectives.days import DaysObjective
from relnet.engine.objectives.isolation import IsolationObjective
from relnet.engine.objectives.people import counts_people
from relnet.engine.objectives.within_limit import isolation_objective
from relnet.engine.runtime.budget import Share
from relnet.engine.runtime.call import Call
from relnet.engine.runtime.limits import MethodOptions
from relnet.engine.stats.ranking import ranking_warnings
from relnet.model.names import junction_roads
from relnet.model.network import Network
from relnet.model.notices import Notice
from relnet.model.question import Question
from relnet.results.lazy_rows import Column, rows_of, texts

TOP = 10
# The same samples may take so many times as long from fewer sources.
_CATEGORY_WEIGHT = 1.3
# Days take the same samples, but an exact answer takes a pass for each distinct number of them.
_DAYS_WEIGHT = 1.5


@dataclass(frozen=True, kw_only=True)
class IsolationOptions:
    """What the user asks of `isolation`."""

    method: str = "auto"
    explain: int | None = None
    top: int = TOP
    at_least: Sequence[float] | None = None
    days: DaysObjective | None = None
    """If they are what is asked for. The assessment that comes with the result is then theirs."""


def isolation_by_category(
    objective: IsolationObjective, options: IsolationOptions, work: MethodOptions, call: Call
) -> tuple[Isolation, Assessment]:
    network, question = objective.problem.network, objective.problem.question
    if options.method == "exact":
        # It has no share of the time to keep to.
        work = replace(work, order_effort=order_effort(work, call))
    sets: tuple[FailureSet, ...] = ()
    if options.explain is not None:
        control = call.time_boxed("Explaining", Share.EXPLAINING)
        explainer = Explainer(network, question.sources, call)
        (sets,) = explainer.sets([options.explain], options.top, control)
        if question.limit_option:
            call.warnings.append(Notice("explanation_ignores_limit", option=question.limit_option))

    categories = _categories(network, question)
    others = [sources for sources in categories.values() if sources != question.sources]
    timed = options.days or days_if_given(objective, call)
    parts = call.split([1, *[_DAYS_WEIGHT] * bool(timed), *[_CATEGORY_WEIGHT] * len(others)])
    first = next(parts)
    if timed:
        # The days will do the same work, so that the settings repeat them too, and need more of it.
        finer = replace(call.limits, precision=call.limits.precision / timed.strata)
        first = call.child(finer, first.budget)
    whole = objective.assess(work, first, options.method)
    call.warnings[:0] = first.warnings
    days = None
    if timed:
        needed = bool(options.days)
        days = days_cut_off(timed, options.method, whole.work, next(parts), call, needed=needed)
    found = {question.sources: whole}
    for sources, part in zip(others, parts, strict=True):
        # Each does the same work, and all of its samples, so that the settings repeat it too.
        own = call.child(replace(call.limits, time_limit=None)) if whole.work.samples else part
        fewer = isolation_objective(network, replace(question, sources=sources))
        found[sources] = fewer.assess(whole.work, own, options.method)
    if whole.kind == "estimate":
        chances, errors, already = map(np.asarray, _places(whole)[:3])
        call.warnings += ranking_warnings(chances[~already], errors[~already])
    distribution = cut_off_distribution(objective, whole, call)

    def totals(sources: tuple[int, ...]) -> dict[str, Any]:
        each = found[sources]
        return {
            "sources": tuple(network.nodes.names[node] for node in sources),
            "kind": each.kind,
            "expected_isolated": each.value,
            "standard_error": each.standard_error,
            "already_cut_off": math.fsum(objective.people[_places(each).already_cut_off]),
        }

    by_category = {name: _places(found[sources]) for name, sources in categories.items()}
    rows = _rows(objective, _places(whole), by_category, days)
    result = Isolation(
        **totals(question.sources),
        unit=objective.unit,
        **days.result_fields(whole.scenarios) if days else {"scenarios": whole.scenarios},
        **objective.route_fields(),
        categories=tuple(
            CategoryIsolation(category=name, **totals(each)) for name, each in categories.items()
        ),
        explained=None if options.explain is None else network.nodes.ids[options.explain],
        explanation=sets,
        exceedance=distribution.exceedance(options.at_least),
        percentiles=distribution.percentiles(),
        districts=by_district(objective, whole, call),
        rows=rows,
        **call.result_fields(network, whole.settings),
    )
    return result, days.found if days and options.days else whole


def place_columns(objective: Objective) -> dict[str, NDArray[Any]]:
    """For the terminals, the fields that start a row about each."""
    network, question = objective.problem.network, objective.problem.question
    nodes, terminals = network.nodes, np.array(question.terminals, dtype=np.intp)
    people = np.nan_to_num(nodes.population[terminals])
    return {
        "node": texts(nodes.ids)[terminals],
        "name": texts(nodes.names)[terminals],
        "population": people if counts_people(network, question) else np.full(len(people), None),
        "roads": junction_roads(network)[terminals],
    }


def _categories(network: Network, question: Question) -> dict[str, tuple[int, ...]]:
    found: dict[str, tuple[int, ...]] = {}
    for source in question.sources:
        if category := network.nodes.category[source]:
            found[category] = (*found.get(category, ()), source)
    return found


def _places(found: Assessment) -> PlaceChances:
    assert found.places
    return found.places


def _rows(
    objective: IsolationObjective,
    places: PlaceChances,
    by_category: dict[str, PlaceChances],
    days: Days | None,
) -> Sequence[NodeIsolation]:
    """From the most likely to be cut off to the least."""
    network, terminals = objective.problem.network, objective.problem.question.terminals
    chances = np.asarray(places.chances)
    errors = {name: np.asarray(each.errors, np.float64) for name, each in by_category.items()}
    columns: dict[str, Column] = {
        **place_columns(objective),
        "isolation": chances,
        "standard_error": np.asarray(places.errors, np.float64),
        "already_cut_off": places.already_cut_off,
        "by_category": {name: np.asarray(each.chances) for name, each in by_category.items()},
        "by_category_standard_error": {k: x for k, x in errors.items() if not np.isnan(x).all()},
    }
    if days:
        columns |= days.place_columns()
    if objective.by_routes:
        columns["minutes" if objective.travel_times else "distance"] = objective.distances()
    elements = len(network.links) + np.array(terminals, dtype=np.intp)
    return rows_of(NodeIsolation, columns, elements, np.argsort(-chances, kind="stable"))
