"""Crude and restricted sampling."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from relnet import _core
from relnet.analysis.answers import Found, share_error, sides, value, wilson, with_bounds
from relnet.analysis.call import Call
from relnet.analysis.methods.sets import counts_used
from relnet.analysis.problem import Problem
from relnet.model.answers import Answer, Range
from relnet.model.limits import Work

MOST_SAMPLES = 10**15
_PILOT_SAMPLES = 200_000


def pilot_seed(seed: int) -> int:
    """Another seed, so that a pilot shares no draws with the answer."""
    return seed ^ 2**62


@dataclass(frozen=True)
class Sampler:
    """Draws from the patterns that are `open`; the rest are known to work or to fail."""

    method: str
    draw: Callable[[int, int, _core.Control], tuple[int, int]]
    """From a number of samples and a seed, how many were drawn and how many work."""
    works: float = 0.0
    fails: float = 0.0
    open: float = 1.0

    def run(self, work: Work, call: Call) -> Found:
        wanted = work.samples or self._samples_needed(call)
        control = call.fixed("Sampling") if work.samples else call.timed("Sampling")
        samples, connected = self.draw(wanted, call.limits.seed, control)
        if work.samples and samples < wanted:
            call.warnings.append(f"The time limit left room for {samples:,} of {wanted:,} samples.")
        return Found(self.answer(samples, connected), {"samples": samples})

    def pilot(self, call: Call) -> tuple[int, int]:
        return self.draw(_PILOT_SAMPLES, pilot_seed(call.limits.seed), call.timed("Sampling", 0.02))

    def answer(self, samples: int, connected: int) -> Answer:
        failed = samples - connected
        works, fails = (
            self.works + self.open * connected / samples,
            self.fails + self.open * failed / samples,
        )
        error = self.open * share_error(connected, samples)
        details = {"connected": connected, "failed": failed}
        return replace(
            value(self.method, "estimate", sides(works, fails), details),
            standard_error=error,
            interval=self._interval(self.works, connected, samples),
            unreliability_interval=self._interval(self.fails, failed, samples),
            relative_error=error / min(works, fails) if min(works, fails) else None,
        )

    def _interval(self, known: float, count: int, samples: int) -> Range:
        low, high = wilson(count, samples)
        return known + self.open * low, min(1.0, known + self.open * high)

    def _samples_needed(self, call: Call) -> int:
        """A pilot fixes the number: stopping once the error looks small would bias the answer."""
        if not call.limits.precision:
            return MOST_SAMPLES
        samples, connected = self.pilot(call)
        error = self.answer(samples, connected).relative_error
        if error is None:
            return MOST_SAMPLES
        # The pilot's own error is allowed for by the count of the rarer outcome.
        margin = 1 + 2 / max(1, min(connected, samples - connected)) ** 0.5
        ratio = min(error / call.limits.precision, 1e8)
        return round(min(max(1000, margin * samples * ratio**2), MOST_SAMPLES))


def crude(problem: Problem) -> Sampler:
    return Sampler("monte-carlo", partial(_core.monte_carlo, problem.core))


def monte_carlo(problem: Problem, work: Work, call: Call) -> Found:
    return crude(problem).run(work, call)


def restricted_sampling(problem: Problem, work: Work, call: Call) -> Found:
    control = call.fixed("Choosing paths and cuts")
    region = _core.Restricted(problem.core, (work.paths, work.cuts), control)
    settings = counts_used(region.counts, work, call)
    sampler = Sampler("restricted-sampling", region.sample, *region.masses)
    if not sampler.open:
        found = sides(sampler.works, sampler.fails)
        return Found(value(sampler.method, "exact", found, {}), settings)
    sampled = sampler.run(work, call)
    return Found(with_bounds(sampled.answer, region.bounds), {**settings, **sampled.settings})
