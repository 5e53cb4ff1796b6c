"""Estimating an objective: by cut trees or by crude sampling, whichever a pilot favours."""

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from relnet import _core
from relnet.engine.methods.sampling import MOST_SAMPLES
from relnet.engine.objectives.base import ObjectiveSpec
from relnet.engine.objectives.scenarios import (
    Evaluator,
    affordable_work,
    affords_trees,
    mean_over_scenarios,
)
from relnet.engine.runtime.budget import Share
from relnet.engine.runtime.call import Call, at_limit
from relnet.engine.runtime.tasks import run_batches, workers
from relnet.engine.stats.evaluation import Evaluation, ScenarioValue, weighted
from relnet.engine.stats.seeds import pilot_seed, replicate_seed
from relnet.model.errors import LimitError, NotApplicableError, TimeLimitError
from relnet.model.network import Floats

_PILOT_SAMPLES = 4096
_TREE_SAMPLES_A_SECOND = 1e6
# Their least pass may take so many times what it counts for, on a machine that is slow or busy.
_PATIENCE = 16
# A run of cut trees has to be so many times as long as their pilot to improve on it.
_WORTH_A_RUN = 3
# The mean q up to which cut trees are taken if their pilot's total is within the next figure.
_RARE = 0.04
_USABLE = 0.2
# Crude sampling can't match a pilot of cut trees whose rows are this precise.
_BEYOND_SAMPLING = 1e-3
# Otherwise they must lead by this factor, since the clock may cost them their whole last pass.
_LEAD = 2


class Estimate(NamedTuple):
    found: Evaluation
    replicates: int | None
    """The runs of cut trees that it is the mean of; None if it is by crude sampling."""


class _Pilot(NamedTuple):
    """A short run in the hardest scenario."""

    found: Evaluation
    seconds: float

    @property
    def rate(self) -> float:
        return self.found.samples / self.seconds

    def errors(self, sizes: Floats) -> Floats:
        """The median and the 99th percentile of the rows' relative errors after one second."""
        errors = np.sqrt(np.atleast_2d(self.found.variances)[-1] * self.seconds)
        relative = self.found.unscaled(errors)[sizes > 0] / sizes[sizes > 0]
        return np.quantile(relative, [0.5, 0.99]) if relative.size else np.zeros(2)

    @property
    def sizes(self) -> Floats:
        """Of the rows that have errors: the places' chances, or the links' gains."""
        rows = len(np.atleast_2d(self.found.variances))
        return self.found.unscaled(np.atleast_2d(self.found.values)[rows - 1])


class Estimator:
    def __init__(self, spec: ObjectiveSpec, evaluator: Evaluator, call: Call) -> None:
        self._spec, self._evaluator, self._call = spec, evaluator, call
        self._problem = spec.objective.problem

    def repeat(self, samples: int, replicates: int | None) -> Estimate:
        """With this work, unless a time limit that the user gave ends it."""
        if replicates is None:
            return self._sampled(samples, self._call.to_completion("Sampling"))
        self._require_two_way()
        return self._by_trees(samples, replicates, self._call.to_completion("Branching"))

    def best(self, method: str, replicates: int | None) -> Estimate:
        """With the work that reaches the precision, or that there is time for."""
        if method == "cut-trees":
            self._require_two_way()
            control = self._call.time_boxed("Branching", Share.BEFORE_ROWS)
            return self._after(self._tree_pilot(control), replicates)
        ahead = self._trees_sample_faster
        share = Share.SAMPLING_TREES if ahead else Share.CUT_TREE_PILOT
        trees = self._affordable_trees(Share.FIRST_CUT_TREES, share) if method == "auto" else None
        if trees and (ahead or self._beats_sampling(trees)):
            return self._after(trees, None)
        samples = self._samples_needed()
        return self._sampled(samples, self._call.time_boxed("Sampling", Share.BEFORE_ROWS))

    def least_trees(self) -> tuple[ObjectiveSpec, float] | None:
        """Cut trees with their least work and its seconds, if they are the better method."""
        trees = self._affordable_trees(Share.PILOT, Share.CUT_TREE_PILOT, samples=1)
        return (self._trees(1), trees.seconds) if trees and self._beats_sampling(trees) else None

    def _beats_sampling(self, trees: _Pilot) -> bool:
        """Both for the typical row and for the worst."""
        (total,), worst = trees.found.totals, trees.errors(trees.sizes)[1]
        # There the trees gain far more from time than their pilot shows.
        if self._failures_are_rare and total.relative_error < _USABLE:
            return True
        # With no time for another pilot, a precise total has to do.
        if (total.relative_error if self._is_last(trees) else worst) < _BEYOND_SAMPLING:
            return True
        # Either method gives 0 for a row that it has not seen.
        sizes = np.fmax(trees.sizes, self._sampling_pilot.sizes)
        return bool((_LEAD * trees.errors(sizes) <= self._sampling_pilot.errors(sizes)).all())

    @property
    def _trees_sample_faster(self) -> bool:
        """The trees' own plain samples value repairs for 512 patterns at once, which a pilot is too
        short to show.
        """
        spec, problem = self._spec, self._problem
        independent = not (problem.has_scenarios or len(problem.common_causes.cause_elements))
        return spec.for_gradient and bool(spec.objective.unit) and independent

    @cached_property
    def _failures_are_rare(self) -> bool:
        return self._problem.mean_q() <= _RARE

    def _require_two_way(self) -> None:
        if self._problem.oneway.any():
            raise NotApplicableError(
                "Cut trees need two-way links, and no zones that routes must avoid. "
                "Use --method auto, without --replicates."
            )

    def _trees(self, samples: float, precision: float = 0) -> ObjectiveSpec:
        draws = _core.Draws(max(1, round(samples)), self._call.limits.seed)
        return replace(self._spec, draws=draws, trees=True, precision=precision)

    def _affordable_trees(
        self, at_most: Share, share: Share, samples: int | None = None
    ) -> _Pilot | None:
        """Their pilot, unless they don't apply, or failures are common and it needs more than this
        `share` of the time.
        """
        call = self._call
        if self._problem.oneway.any():
            return None
        # Each day needs a pass of its own, and where failures are common the least pass is long.
        if self._spec.objective.over_days and not self._failures_are_rare:
            return None
        try:
            least = self._trees(1).cut_trees(call.unlimited()).least_samples
            patience = _PATIENCE * least / _TREE_SAMPLES_A_SECOND / call.limits.cores
            seconds = max(patience, call.budget.portion(share))
            seconds = math.inf if self._failures_are_rare else seconds
            pilot = self._tree_pilot(call.time_boxed("Branching", at_most).within(seconds), samples)
        except (LimitError, NotApplicableError):
            return None
        if not self._problem.has_scenarios:
            return pilot
        work = self._affordable(pilot)
        return pilot if affords_trees(self._problem, self._evaluator, work, least) else None

    def _tree_pilot(self, control: _core.Control, samples: int | None = None) -> _Pilot:
        """It is the start of the run itself, and so may stand as the answer."""
        call = self._call
        seconds = call.budget.portion(Share.CUT_TREE_PILOT) * call.limits.cores
        spec = self._trees(samples or seconds * _TREE_SAMPLES_A_SECOND, call.limits.precision)
        with at_limit("Cut trees have no answer"):
            return self._pilot(spec, control)

    @cached_property
    def _sampling_pilot(self) -> _Pilot:
        draws = _core.Draws(MOST_SAMPLES, pilot_seed(self._call.limits.seed))
        if self._problem.has_scenarios or self._call.limits.precision > 1e-3:
            draws = _core.Draws(_PILOT_SAMPLES, draws.seed)
        spec = replace(self._spec, draws=draws)
        with at_limit("Sampling has no answer"):
            spec.core(self._call.unlimited())
            return self._pilot(spec, self._call.time_boxed("Sampling", Share.SAMPLING_PILOT))

    def _pilot(self, spec: ObjectiveSpec, control: _core.Control) -> _Pilot:
        spec.core(control)
        start = self._call.elapsed
        found = self._evaluator(spec, self._problem.hardest_scenario(), control)
        return _Pilot(found, self._call.elapsed - start)

    def _affordable(self, pilot: _Pilot) -> float:
        return affordable_work(self._problem, pilot.rate, self._call)

    def _is_last(self, pilot: _Pilot) -> bool:
        """Whether the pilot has to be the answer, for want of time."""
        short = self._call.budget.left < _WORTH_A_RUN * pilot.seconds
        return short and not self._problem.has_scenarios

    def _after(self, pilot: _Pilot, replicates: int | None) -> Estimate:
        """The run of cut trees that follows their pilot."""
        call = self._call
        control = call.time_boxed("Branching", Share.BEFORE_ROWS)
        if self._problem.has_scenarios:
            samples = min(self._affordable(pilot) / (replicates or 1), self._wanted(pilot))
            return self._by_trees(samples, replicates or 1, control)
        if (replicates or 1) == 1 and (self._is_last(pilot) or not pilot.found.samples):
            return Estimate(pilot.found, 1)
        if replicates or call.limits.cluster:
            runs = replicates or workers(call.limits)
            rate = (
                pilot.rate
                / call.limits.cores
                * min(workers(call.limits), max(runs, call.limits.cores))
            )
            samples = rate * call.budget.portion(Share.SAMPLED_SCENARIOS, runs)
            return self._by_trees(min(samples, self._wanted(pilot)), runs, control)
        try:
            found = self._evaluator(self._trees(MOST_SAMPLES, call.limits.precision), 0, control)
        except LimitError:
            if call.stopped:
                raise
            found = pilot.found
        return Estimate(max(found, pilot.found, key=lambda each: each.samples), 1)

    def _by_trees(self, samples: float, replicates: int, control: _core.Control) -> Estimate:
        spec, evaluator, call = self._trees(samples), self._evaluator, self._call
        with at_limit("Cut trees have no answer"):
            if self._problem.has_scenarios or replicates == 1:
                specs = [_replicate(spec, index) for index in range(replicates)]
                runs = [mean_over_scenarios(each, evaluator, call, control) for each in specs]
            else:
                runs = run_batches(_replicates, (spec, evaluator), replicates, call, control)
        # A run that the clock cut short counts only if it is the first, so that the settings hold.
        whole = next((at for at, run in enumerate(runs) if run.samples != runs[0].samples), None)
        return Estimate(_mean(runs[:whole]), len(runs[:whole]))

    def _sampled(self, samples: int, control: _core.Control) -> Estimate:
        spec = replace(self._spec, draws=_core.Draws(samples, self._call.limits.seed))
        return Estimate(mean_over_scenarios(spec, self._evaluator, self._call, control), None)

    def _samples_needed(self) -> int:
        """For each scenario. With just one, the clock may end the run before that."""
        several = self._problem.has_scenarios
        if not self._call.limits.precision and not several:
            return MOST_SAMPLES
        pilot = self._sampling_pilot
        wanted = max(_PILOT_SAMPLES, self._wanted(pilot))
        return max(1, round(min(wanted, self._affordable(pilot) if several else math.inf)))

    def _wanted(self, pilot: _Pilot) -> float:
        """The samples that would bring the total to the precision."""
        (total,) = pilot.found.totals
        ratio = min(total.relative_error / max(self._call.limits.precision, 1e-300), 1e5)
        return min(2 * total.samples * ratio**2, MOST_SAMPLES)


def _replicate(spec: ObjectiveSpec, index: int) -> ObjectiveSpec:
    assert spec.draws
    seed = replicate_seed(spec.draws.seed, index)
    return replace(spec, draws=_core.Draws(spec.draws.samples, seed))


def _replicates(
    shared: tuple[ObjectiveSpec, Evaluator], some: range, control: _core.Control
) -> list[Evaluation]:
    spec, evaluator = shared
    found = []
    for index in some:
        try:
            found.append(evaluator(_replicate(spec, index), 0, control))
        except TimeLimitError:
            if not index:
                raise
            break
    return found


def _mean(runs: list[Evaluation]) -> Evaluation:
    """Of independent runs over the same scenarios."""

    def mean(same: tuple[ScenarioValue, ...]) -> ScenarioValue:
        zero, count = _core.Scaled(0), len(same)
        return ScenarioValue(
            sum((each.value for each in same), zero) / count,
            sum((each.risk for each in same), zero) / count,
            _core.Scaled.hypot([each.error for each in same]) / count,
            same[0].samples,
        )

    totals = tuple(map(mean, zip(*(run.totals for run in runs), strict=True)))
    found = weighted(runs, [1 / len(runs)] * len(runs))
    return replace(found, totals=totals, mean_samples=runs[0].mean_samples)
