"""The best answer that the limits allow."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from relnet.engine.methods.bounds import Bounder
from relnet.engine.methods.estimate import SweepEstimator, Trial
from relnet.engine.methods.sampling import Sampler, crude, narrowed
from relnet.engine.methods.sweep import Sweep
from relnet.engine.problem.connectivity import Problem
from relnet.engine.runtime.budget import Share
from relnet.engine.runtime.call import Call
from relnet.engine.runtime.limits import MethodOptions
from relnet.engine.stats.answers import Solution
from relnet.engine.stats.certified import checked, refutes, within
from relnet.model.errors import LimitError

# No count of some million patterns has a smaller relative error.
_BEYOND_SAMPLING = 1e-6


def auto(problem: Problem, work: MethodOptions, call: Call) -> Solution:
    sweep = Sweep(problem, work, call)
    with suppress(LimitError):
        return sweep.exact(call.time_boxed("Sweeping", Share.EXACT_RELIABILITY))

    bounder = Bounder(sweep, call)
    bounder.tighten(Share.BOUNDS, Share.BOUNDS_AT_MOST)
    gap = bounder.bounds.relative_error()
    if gap <= call.limits.precision:
        return bounder.found
    expected, finish = _best_estimator(problem, sweep, call)
    if gap < min(expected, 0.1):
        bounder.tighten()
        return bounder.found
    try:
        found = finish()
    except LimitError:
        return bounder.found

    if refutes(bounder.bounds, found):
        return bounder.found
    found, warnings = checked(bounder.bounds, found)
    error = math.inf if found.relative_error is None else found.relative_error
    # Bounds that are no wider than the 95 % interval are the better answer.
    if found.kind != "exact" and gap < 1 and gap <= 2 * error:
        return bounder.found
    call.warnings += warnings
    return within(bounder.bounds, found)


def _best_estimator(
    problem: Problem, sweep: Sweep, call: Call
) -> tuple[float, Callable[[], Solution]]:
    """Tries both briefly. Gives the better one's error in the time that is left, and its run."""
    swept = math.inf
    with suppress(LimitError):
        estimator = SweepEstimator(sweep, call)
        trial = estimator.pilot(Share.AUTO_PILOT)
        swept = trial.error_in(call.budget.left)
    if swept > max(_BEYOND_SAMPLING, call.limits.precision / 10):
        sampled, sampler = _sampler(problem, sweep, call)
        if sampled <= swept:
            return sampled, partial(sampler.run, MethodOptions(), call)
    return swept, partial(estimator.finish, trial, None)


def _sampler(problem: Problem, sweep: Sweep, call: Call) -> tuple[float, Sampler]:
    """Narrowed sampling if there is time to prepare it, with its error in the time that is left."""
    sampler = crude(problem)
    with suppress(LimitError):
        sampler = narrowed(sweep, call.time_boxed("Narrowing", Share.NARROWING))
    with suppress(LimitError):
        start, found = call.elapsed, sampler.pilot(call)
        return Trial(found, 0, 0, call.elapsed - start).error_in(call.budget.left), sampler
    return math.inf, sampler
