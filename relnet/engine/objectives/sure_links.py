"""What the loss of each link that never fails would do. Shrinking leaves these links out."""

from contextlib import suppress
from copy import copy
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from relnet import _core
from relnet.engine.objectives.base import Assessment, Objective
from relnet.engine.objectives.gradient import link_gradient
from relnet.engine.objectives.run import ObjectiveRun
from relnet.engine.problem.connectivity import Problem
from relnet.engine.problem.shrink import Shrink, never_fail, with_one_link_a_chain
from relnet.engine.runtime.budget import Budget, Share
from relnet.engine.runtime.call import Call
from relnet.engine.runtime.limits import MethodOptions
from relnet.engine.stats.seeds import pilot_seed
from relnet.model.errors import LimitError, NotApplicableError
from relnet.model.network import Flags, Floats

# The clock doesn't set the number of samples, so that the settings repeat them. A unit of effort
# takes about a millisecond.
_VISITS_PER_EFFORT = 40_000
_FEWEST_SAMPLES, _MOST_SAMPLES = 32, 65_536
_MORE_EFFORT = 5


class Measures(NamedTuple):
    """The fields of `LinkImportance` for every element."""

    columns: dict[str, Floats]
    sure: Flags
    """The links that never fail."""
    sampled: Flags
    """Those of them whose loss is an estimate."""


def with_sure_links(
    objective: Objective, columns: dict[str, Floats], found: Assessment, call: Call
) -> Measures:
    """Complete the `link_measures` of the shrunk problem, whose value was `found`."""
    problem, exact = objective.problem, found.kind == "exact"
    causes = problem.common_causes
    sure = never_fail(problem)[causes.representatives]
    sure[len(problem.network.links) :] = False
    if objective.by_routes:
        errors = np.where(exact, np.nan, columns["standard_error"])
        return Measures({**columns, "standard_error": errors}, sure, sure & (not exact))
    kept, none = _present(problem), np.zeros_like(sure)
    columns["standard_error"] = np.where(
        exact, np.nan, np.where(kept & ~sure, columns["standard_error"], 0)
    )
    # A group that is still there may have lost some of its links.
    grouped = np.isin(causes.representatives, causes.cause_elements)
    if not (wanted := sure & ~(kept & exact & ~grouped)).any():
        return Measures(columns, sure, none)

    firm = objective.shrunk(Shrink.FOR_LOSSES)
    open_ = wanted & _present(firm.problem)
    _fill(columns, objective.loss_measures(np.zeros(len(sure)), found), wanted)
    if not open_.any():
        return Measures(columns, sure, none)
    if exact:
        with suppress(LimitError, NotApplicableError):
            _fill(columns, _exact(firm, found, call), open_)
            return Measures(columns, sure, none)
    _fill(columns, _sampled(firm, found, call), open_)
    return Measures(columns, sure, open_)


def _present(problem: Problem) -> Flags:
    """For each element, whether the problem has it."""
    causes = problem.common_causes
    return causes.scatter_sum(np.ones(len(causes.elements))) > 0


def _fill(columns: dict[str, Floats], values: dict[str, Floats], where: Flags) -> None:
    for name, column in values.items():
        columns[name] = np.where(where, column, columns[name])


def _effort(found: Assessment) -> int:
    """An exact answer leaves time over. A part that was contracted has thousands of links, so each
    order is costly to find."""
    return (found.work.order_effort or 1) * (_MORE_EFFORT if found.kind == "exact" else 1)


def _exact(firm: Objective, found: Assessment, call: Call) -> dict[str, Floats]:
    budget = Budget(call.budget.portion(Share.EXACT_OBJECTIVE), binding=True)
    own = call.child(replace(call.limits, cluster=None), budget)
    firm, stand_ins = copy(firm), np.arange(len(firm.problem.probabilities[0]))
    # A sweep for a gradient keeps a layer for each link. Over days, each has a loss of its own.
    if not firm.over_days:
        firm.problem, stand_ins = with_one_link_a_chain(firm.problem)
    run = ObjectiveRun(firm, MethodOptions(order_effort=_effort(found)), own)
    columns = firm.link_measures(run.evaluate("exact", link_gradient))
    return {name: columns[name][stand_ins] for name in firm.loss_measures(np.zeros(0), found)}


def _sampled(firm: Objective, found: Assessment, call: Call) -> dict[str, Floats]:
    problem, causes = firm.problem, firm.problem.common_causes
    groups = int(never_fail(problem)[causes.cause_elements].sum())
    visits = (len(causes.elements) + problem.size) * len(problem.demands) * (1 + groups)
    affordable = _effort(found) * _VISITS_PER_EFFORT // visits
    samples = max(_FEWEST_SAMPLES, min(affordable, found.work.samples or _MOST_SAMPLES))
    draws = _core.Draws(min(samples, _MOST_SAMPLES), pilot_seed(call.limits.seed))
    if firm.over_days:
        return _by_gradient(firm, found, draws.samples, call)
    drawn = _core.sample_losses(problem.core, firm.core_people(), draws, call.unlimited())

    # What no sample saw may be as large as any loss of that link can be.
    unseen = causes.scatter_sum(_largest_losses(firm, call)) / drawn.samples
    errors = np.hypot(causes.scatter_sum(drawn.gradient_errors(0)), unseen)
    losses = causes.scatter_sum(drawn.gradient(0))
    if not firm.unit:
        # A link matters only in a pattern that works, and how many do is known better.
        works = float(drawn.value)
        scale = found.value and (found.value / works if works else np.nan)
        losses, errors = scale * losses, scale * errors
        errors = np.hypot(errors, losses / (found.value or 1) * (found.standard_error or 0))
    return {**firm.loss_measures(losses, found), "standard_error": errors}


def _by_gradient(firm: Objective, found: Assessment, samples: int, call: Call) -> dict[str, Floats]:
    """From so many samples in all the scenarios together."""
    own = call.child(replace(call.limits, cluster=None), Budget(call.budget.left, binding=False))
    work = MethodOptions(order_effort=1, samples=-(-samples // len(firm.problem.scenarios)))
    evaluation = ObjectiveRun(firm, work, own).evaluate("monte-carlo", link_gradient)
    errors = np.sqrt(evaluation.variances[0])
    return {**firm.loss_measures(evaluation.values[2], found), "standard_error": errors}


def _largest_losses(firm: Objective, call: Call) -> Floats:
    """For each of the core's links, the most that its loss can add in any pattern."""
    problem, causes, people = firm.problem, firm.problem.common_causes, firm.core_people()
    ones = np.ones(len(causes.elements))
    intact = _core.enumerated_objective(problem.with_chances(ones, 0 * ones).core, people)
    largest = ones * (people[1].sum() if people else 1)
    cut_links = _core.Graph(problem.size, causes.ends, causes.oneway).cut_links()
    largest[cut_links] = intact.sensitivity(0, call.unlimited()).gradient(0)[cut_links]
    return largest
