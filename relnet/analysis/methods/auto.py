"""The best answer that the limits allow."""

import math
from contextlib import suppress
from dataclasses import replace

from relnet.analysis.answers import Found, with_bounds
from relnet.analysis.call import Call
from relnet.analysis.methods.bounds import Bounder
from relnet.analysis.methods.estimate import Estimator, Trial
from relnet.analysis.methods.sampling import crude
from relnet.analysis.methods.sweep import Sweep
from relnet.analysis.problem import Problem
from relnet.model.errors import LimitError
from relnet.model.limits import Work

# Of the time that is left at each point.
_EXACT_SHARE = 0.7
_BOUNDS_SHARE = 0.17
_PILOT_SHARE = 0.08
# The sweep's error falls faster with its states than a small pilot can show.
_PROMISE = 0.6


def auto(problem: Problem, work: Work, call: Call) -> Found:
    sweep = Sweep(problem, work, call)
    with suppress(LimitError):
        return sweep.exact(call.timed("Sweeping", _EXACT_SHARE))

    bounder = Bounder(sweep, call)
    bounder.tighten(_BOUNDS_SHARE)
    gap = bounder.found.answer.relative_error or 0
    if gap <= call.limits.precision:
        return bounder.found
    try:
        found = _best_estimate(problem, sweep, call)
    except LimitError:
        return bounder.found

    answer = with_bounds(found.answer, bounder.ends)
    error = math.inf if answer.relative_error is None else answer.relative_error
    ranges = (
        (answer.reliability, answer.bounds),
        (answer.unreliability, answer.unreliability_bounds),
    )
    inside = all(ends and ends[0] <= side <= ends[1] for side, ends in ranges)
    # Bounds that allow no more than the 95 % interval does are the better answer.
    if answer.kind != "exact" and gap < 1 and (gap <= 2 * error or not inside):
        return bounder.found
    return replace(found, answer=answer)


def _best_estimate(problem: Problem, sweep: Sweep, call: Call) -> Found:
    """Tries both estimators briefly, and gives the rest of the time to the better."""
    sampler, start = crude(problem), call.elapsed
    samples, connected = sampler.pilot(call)
    sampled = Trial(Found(sampler.answer(samples, connected), {}), 0, 0, call.elapsed - start)
    with suppress(LimitError):
        estimator = Estimator(sweep, call)
        swept = estimator.pilot(_PILOT_SHARE)
        if _PROMISE * swept.error_in(1) < sampled.error_in(1):
            return estimator.finish(swept, None)
    return sampler.run(Work(), call)
