"""What scores the plans: the exact sweep if it fits, and else an estimate on common draws."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from relnet import _core
from relnet.engine.objectives.gradient import LINKS_IN_A_SAMPLE
from relnet.engine.objectives.run import ObjectiveRun
from relnet.engine.problem.shrink import is_certain
from relnet.engine.runtime.budget import Share
from relnet.engine.runtime.call import Call
from relnet.engine.stats.allocation import draw_scenarios
from relnet.engine.stats.seeds import pilot_seed
from relnet.model.errors import LimitError, NotApplicableError
from relnet.prepare.upgrades import Candidates

# A gradient takes this many times fewer samples than a plan's value does.
_FEWER_FOR_GRADIENT = 8
# Rather than give each scenario fewer samples than this, the search draws some of the scenarios.
_LEAST_SAMPLES = 2048
_LEAST_SCENARIOS = 16
# Cut trees do the estimating where a link fails less often than this, on average.
_RARE = 0.05
# On more links than this, their many passes would not fit in a search.
_MOST_LINKS_FOR_TREES = 50_000
# With cut trees a value takes this many times less work than a gradient.
_LESS_FOR_VALUE = 4


class Scorers:
    """Orders the links once, or ranks the nodes once, and evaluates every candidate so."""

    def __init__(
        self,
        run: ObjectiveRun,
        planner: _core.Planner,
        candidates: Candidates,
        samples: int | None,
        call: Call,
    ) -> None:
        self._planner, self._call, self._objective = planner, call, run.objective
        problem = run.problem
        fixed = np.ones(len(problem.common_causes.representatives), dtype=np.bool_)
        fixed[candidates.projects.links] = False
        shifted = candidates.in_scenarios.as_arrays()
        # Where nothing is left to chance, before or after, one traversal does at any width.
        certain = is_certain(problem) and not (candidates.q.any() or (shifted.p * shifted.q).any())
        self._spec = run.spec(fixed=None if certain else fixed)
        self._weights = np.array(problem.scenarios.weights)
        self.gradient_seconds = 0.0
        self.samples = 0 if certain else samples or 0
        """For each evaluation of the search, and scenario; 0 if they are exact."""
        self.search = (None if self.samples else self._exact()) or self._sampled()

    def afresh(self, more: int) -> tuple[_core.PlanSearch, float]:
        """A scorer with other draws and `more` times the samples, and the error of its values."""
        call, seed = self._call, self._call.limits.seed + 1
        (each, weights), risks, errors = self._scenarios(seed), [], []
        least = 0 if self._spec.trees else self._objective.sample_weight / (more * each)
        # With no time for one more gradient, the fresh evaluations have to tell the error.
        control = call.with_grace(call.time_boxed("Evaluating the plans", Share.PRUNING))
        for index, weight in weights if self.gradient_seconds < control.seconds_left else ():
            found = self._guide(each, seed).sensitivity(index, call.unlimited())
            ratio = _LESS_FOR_VALUE / more if self._spec.trees else found.samples / (more * each)
            errors.append(weight * max(float(found.error) * math.sqrt(ratio), least))
            risks.append(float(found.shortfall))
        if risks and len(weights) < len(self._weights):
            errors.append(float(np.std(risks)) / math.sqrt(len(risks)))
        return self._estimating(more, seed), math.hypot(*errors) or least

    def replicate(self, number: int) -> _core.PlanSearch:
        """A scorer with the search's samples, and with draws that no other has."""
        return self._estimating(1, self._call.limits.seed + 2 + number)

    @property
    def draws_scenarios(self) -> bool:
        """It evaluates only some of them, so more samples for each leave that error as it is."""
        return len(self._scenarios(0)[1]) < int(np.count_nonzero(self._weights))

    def _exact(self) -> _core.PlanSearch | None:
        call, count = self._call, len(self._weights)
        with suppress(LimitError, NotApplicableError):
            core = self._spec.core(call.with_grace(call.time_boxed("Sweeping", Share.EXACT_PLAN)))
            control = call.with_grace(call.time_boxed("Sweeping", Share.EXACT_GRADIENT))
            # Several scenarios are timed, since one pass may be too short for that.
            start, tried = call.elapsed, range(min(count, _LEAST_SCENARIOS) * (count > 1))
            for scenario in tried:
                core.sensitivity(scenario, call.unlimited())
            if (call.elapsed - start) * (count / max(len(tried), 1) - 1) <= control.seconds_left:
                return _core.PlanSearch(self._planner, core, None, list(enumerate(self._weights)))
        return None

    def _sampled(self) -> _core.PlanSearch:
        """With the samples that were given, or else as many as a gradient has time for."""
        call, count, given = self._call, len(self._weights), self.samples
        self.samples = given or -(-_LEAST_SAMPLES * min(count, _LEAST_SCENARIOS) // count)
        if self._trees_see_more():
            self._spec = replace(self._spec, trees=True)
            self._spec = replace(self._spec, trees=self._gradient_is_quick())
        search, start = self._estimating(1, call.limits.seed), call.elapsed
        search.gains(call.unlimited())
        self.gradient_seconds = call.elapsed - start
        times = round(2 * call.budget.portion(Share.GRADIENT) / self.gradient_seconds)
        if given or times < 2:
            return search
        self.samples, self.gradient_seconds = times * self.samples, times * self.gradient_seconds
        return self._estimating(1, call.limits.seed)

    def _trees_see_more(self) -> bool:
        """Whether cut trees apply, and would see more than crude samples."""
        problem = self._objective.problem
        applies = not problem.oneway.any() and len(problem.links) <= _MOST_LINKS_FOR_TREES
        return applies and not self._objective.by_routes and 0 < problem.mean_q() < _RARE

    def _gradient_is_quick(self) -> bool:
        """The least pass of cut trees can take far longer than the work that it is given."""
        call, problem = self._call, self._objective.problem
        with suppress(LimitError, NotApplicableError):
            guide = self._guide(_LEAST_SAMPLES, call.limits.seed)
            control = call.with_grace(call.time_boxed("Branching", Share.TIMING_RUN))
            guide.sensitivity(problem.hardest_scenario(), control)
            return control.seconds_left > 0
        return False

    def _estimating(self, more: int, seed: int) -> _core.PlanSearch:
        each, weights = self._scenarios(seed)
        fewer = _FEWER_FOR_GRADIENT * _LESS_FOR_VALUE if self._spec.trees else 1
        scorer = self._drawing(more * each / fewer, seed)
        return _core.PlanSearch(self._planner, scorer, self._guide(each, seed), weights)

    def _guide(self, samples: int, seed: int) -> _core.Objective:
        return self._drawing(samples / _FEWER_FOR_GRADIENT, seed)

    def _drawing(self, patterns: float, seed: int) -> _core.Objective:
        """Cut trees get the work that a gradient from so many patterns would take."""
        work = len(self._objective.problem.links) / LINKS_IN_A_SAMPLE if self._spec.trees else 1
        draws = _core.Draws(max(1, math.ceil(min(patterns * work, 1e18))), pilot_seed(seed))
        return replace(self._spec, draws=draws).core(self._call.unlimited())

    def _scenarios(self, seed: int) -> tuple[int, list[tuple[int, float]]]:
        """The samples for each scenario that is evaluated, and its number and weight."""
        total = self.samples * len(self._weights)
        each = max(self.samples, min(_LEAST_SAMPLES, total // _LEAST_SCENARIOS))
        drawn, weights = draw_scenarios(self._weights, total // each, seed)
        return each, list(zip(drawn.tolist(), weights.tolist(), strict=True))
