"""Crude sampling."""

from dataclasses import replace

from relnet import _core
from relnet.analysis.answers import Found, share_error, sides, value, wilson
from relnet.analysis.call import Call
from relnet.analysis.problem import Problem
from relnet.model.limits import Work

MOST_SAMPLES = 10**15
_PILOT_SAMPLES = 200_000


def pilot_seed(seed: int) -> int:
    """A seed that no user can give, so a pilot shares no draws with the answer."""
    return seed + 2**63


def monte_carlo(problem: Problem, work: Work, call: Call) -> Found:
    wanted = work.samples or _samples_needed(problem, call)
    control = call.fixed("Sampling") if work.samples else call.timed("Sampling")
    samples, connected = _core.monte_carlo(problem.core, wanted, call.limits.seed, control)
    if work.samples and samples < wanted:
        call.warnings.append(f"The time limit left room for {samples:,} of {wanted:,} samples.")
    failed = samples - connected
    found = sides(connected / samples, failed / samples)
    error, rarer = share_error(connected, samples), min(connected, failed) / samples
    answer = replace(
        value("monte-carlo", "estimate", found, {"connected": connected, "failed": failed}),
        standard_error=error,
        interval=wilson(connected, samples),
        unreliability_interval=wilson(failed, samples),
        relative_error=error / rarer if rarer else None,
    )
    return Found(answer, {"samples": samples})


def _samples_needed(problem: Problem, call: Call) -> int:
    """A pilot fixes the number: stopping once the error looks small would bias the answer."""
    if not call.limits.precision:
        return MOST_SAMPLES
    seed, control = pilot_seed(call.limits.seed), call.timed("Sampling", 0.05)
    samples, connected = _core.monte_carlo(problem.core, _PILOT_SAMPLES, seed, control)
    rarer = wilson(min(connected, samples - connected), samples)[0]
    needed = (1 - rarer) / max(rarer * call.limits.precision**2, 1 / MOST_SAMPLES)
    return max(1000, round(needed))
