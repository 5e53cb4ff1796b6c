"""The unbiased estimate from the sampled sweep."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

from relnet import _core
from relnet.engine.methods.bounds import Bounder
from relnet.engine.methods.sweep import Order, Sweep
from relnet.engine.problem.connectivity import Problem
from relnet.engine.runtime.budget import Share
from relnet.engine.runtime.call import Call
from relnet.engine.runtime.limits import MethodOptions
from relnet.engine.runtime.tasks import run_batches, workers
from relnet.engine.stats.answers import Doubt, Solution
from relnet.engine.stats.certified import checked
from relnet.engine.stats.replicates import replicated
from relnet.engine.stats.seeds import pilot_seed
from relnet.model.errors import InputError, LimitError, TimeLimitError
from relnet.model.notices import Notice

REPLICATES = 32
# With so many states, twice the states cut the error by far more than twice the replicates do.
_MANY_STATES = 256
_PILOT_REPLICATES = 8
_FIRST_STATES = 16
# A step costs as much as this many states, even with none.
_STEP_COST = 20
# Larger layers fall out of cache, and more replicates do better.
_MOST_STATES = 100_000
# The most for the bounds that check an estimate.
_CHECKING_STATES = 4096


@dataclass(frozen=True)
class Trial:
    """A pilot's result, and what it says of larger runs."""

    found: Solution
    states: int
    replicates: int
    seconds: float
    unseen: float = 0.0

    def error_in(self, seconds: float) -> float:
        """The relative error to expect from a run so long. More states usually do better."""
        error = self.found.relative_error
        return math.inf if error is None else error * math.sqrt(self.seconds / max(seconds, 1e-9))

    def states_in(self, seconds: float, replicates: int) -> float:
        return self.replicates_in(seconds, 0) / replicates * _STEP_COST - _STEP_COST

    def replicates_in(self, seconds: float, states: float) -> float:
        rate = self.replicates * (self.states + _STEP_COST) / self.seconds
        return rate * seconds / (states + _STEP_COST)


class SweepEstimator:
    def __init__(self, sweep: Sweep, call: Call) -> None:
        self._sweep, self._call = sweep, call
        self._core = sweep.order.focused(call.to_completion("Ordering the links"))
        self._most_states = _MOST_STATES

    def run(
        self, states: int, replicates: int, seed: int, control: _core.Control, pilot: bool = False
    ) -> Trial:
        """A pilot always runs here, and not on a cluster."""
        start, given = self._call.elapsed, (self._sweep.order, states, seed)
        if pilot:
            runs = _replicates(given, range(replicates), control)
        else:
            runs = run_batches(_replicates, given, replicates, self._call, control)
        if len(runs) < 2:
            raise TimeLimitError("it cannot finish two replicates within the time limit")
        details = {**self._sweep.details, "frontier": self._core.frontier}
        done = replace(self._sweep.work, states=states, replicates=len(runs))
        found = Solution("estimate", "exact", runs[0].chance, details, done, seed=seed)
        if unseen := max(run.largest_share for run in runs) / len(runs):
            chance, error, doubt = replicated(runs, rounding=1e-16 * (self._core.links + 10))
            found = replace(found, kind="estimate", chance=chance, error=error, doubt=doubt)
        return Trial(found, states, len(runs), self._call.elapsed - start, unseen)

    def pilot(self, share: Share) -> Trial:
        """Ever larger trials within a share of the time, until one shows the work needed."""
        call, seed = self._call, pilot_seed(self._call.limits.seed)
        control = call.time_boxed("Estimating", share)
        trial = self.run(
            _FIRST_STATES,
            _PILOT_REPLICATES,
            seed,
            call.time_boxed("Estimating", Share.FIRST_REPLICATES),
            pilot=True,
        )
        while trial.states < self._most_states and self._needed(trial) > 8 * trial.seconds:
            room = trial.states_in(0.8 * control.seconds_left, _PILOT_REPLICATES)
            states = round(min(room, 12 * trial.states, self._most_states))
            if states < 2 * trial.states:
                break
            try:
                trial = self.run(states, _PILOT_REPLICATES, seed, control, pilot=True)
            except LimitError:
                self._most_states = trial.states if control.seconds_left else self._most_states
                break
        return trial

    def finish(self, trial: Trial, replicates: int | None) -> Solution:
        """Fresh runs, sized by the pilot: stopping once the error looks small would be biased."""
        call = self._call
        if trial.found.kind == "exact":
            return trial.found
        seconds = min(self._needed(trial), call.budget.left)
        rate, planned = trial, replicates or max(REPLICATES, workers(call.limits))
        if seconds >= call.budget.left / 2:
            rate = self._timed(trial, trial.states_in(seconds, planned))
            seconds = min(seconds, call.budget.left)
        rate = replace(rate, seconds=rate.seconds * call.limits.cores / workers(call.limits))
        fewer = max(REPLICATES // 2, workers(call.limits))
        if not replicates and rate.states_in(seconds, fewer) >= _MANY_STATES:
            planned = fewer
        states = min(max(rate.states_in(0.95 * seconds, planned), _FIRST_STATES), self._most_states)
        # The clock ends the run, so replicates take up any error in the forecast of its time.
        spare = 2 if seconds >= call.budget.left / 2 else 1
        count = replicates or spare * max(planned, round(rate.replicates_in(seconds, states)))
        while True:
            try:
                return self.run(
                    round(states), count, call.limits.seed, call.time_boxed("Estimating")
                ).found
            except LimitError:
                if (states := states / 4) < trial.states or not call.budget.left:
                    return trial.found

    def _timed(self, trial: Trial, states: float) -> Trial:
        """One round with more states, if the pilot was too small to show what a state costs."""
        call, states = self._call, round(min(states / 2, self._most_states))
        if states > 2 * trial.states:
            count, seed = max(2, call.limits.cores), pilot_seed(call.limits.seed)
            with suppress(LimitError):
                return self.run(
                    states, count, seed, call.time_boxed("Estimating", Share.TIMING_RUN), pilot=True
                )
        return trial

    def _needed(self, trial: Trial) -> float:
        """The seconds in which to reach the precision, with a margin for the pilot's own error."""
        precision, error = self._call.limits.precision, trial.error_in(1)
        if max(error, trial.unseen) <= 2e-16 * (self._core.links + 10):
            return trial.seconds
        if not precision:
            return math.inf
        return max(3 * min(error / precision, 1e9) ** 2, trial.seconds * trial.unseen / precision)


def _replicates(
    given: tuple[Order, int, int], some: range, control: _core.Control
) -> list[_core.Replicate]:
    order, states, seed = given
    return order.focused(control).estimate(states, some, seed, control)


def estimate(problem: Problem, work: MethodOptions, call: Call) -> Solution:
    if work.replicates == 1:
        raise InputError("--replicates: a standard error needs at least 2.")
    sweep = Sweep(problem, work, call)
    estimator, bounder = SweepEstimator(sweep, call), Bounder(sweep, call)
    if work.states:
        wanted, control = work.replicates or REPLICATES, call.to_completion("Estimating")
        done = estimator.run(work.states, wanted, call.limits.seed, control)
        if done.replicates < wanted:
            call.warnings.append(Notice("few_replicates", done=done.replicates, wanted=wanted))
        if (found := done.found).doubt is not Doubt.NONE:
            states = min(work.states * done.replicates // 2, _CHECKING_STATES)
            with suppress(LimitError):
                bounder.run(states, call.to_completion("Bounding"))
    else:
        # The estimate takes all the time that is left, so the bounds go first.
        if (trial := estimator.pilot(Share.PILOT)).found.doubt is not Doubt.NONE:
            bounder.tighten(Share.PILOT, Share.BOUNDS, _CHECKING_STATES)
        found = estimator.finish(trial, work.replicates)
    found, warnings = checked(bounder.bounds, found)
    call.warnings += warnings
    return found
