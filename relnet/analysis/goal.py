"""The objective of `importance`, `isolation` and `plan`: exact where that fits, else sampled."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from relnet import _core
from relnet.analysis.call import Call
from relnet.analysis.methods.sampling import MOST_SAMPLES, pilot_seed
from relnet.analysis.methods.sweep import order_effort
from relnet.analysis.problem import pose
from relnet.analysis.reliability import cautions
from relnet.model.errors import InputError, LimitError, NotApplicableError
from relnet.model.limits import Work
from relnet.model.network import Flags, Json, Network
from relnet.model.question import Question
from relnet.model.wording import choice, counted

T = TypeVar("T")

OBJECTIVES = ("reliability", "isolation")
_PILOT_SAMPLES = 4096


class Goal:
    def __init__(
        self, network: Network, question: Question, objective: str | None, work: Work, call: Call
    ) -> None:
        population = network.nodes.population[list(question.terminals)]
        peopled = not np.isnan(population).all()
        default = "isolation" if question.sources and peopled else "reliability"
        self.name = choice("--objective", objective or default, OBJECTIVES)
        self.isolation = self.name == "isolation"
        if self.isolation and not question.sources:
            raise InputError("Isolation needs --from, to say what places are cut off from.")
        self.unit = None if not self.isolation else "people" if peopled else "nodes"
        self.problem = pose(network, question)
        self.people = np.nan_to_num(population) if peopled else np.ones(len(population))
        """At each terminal."""
        self.settings: dict[str, Json] = {"seed": call.limits.seed}
        self._work, self._call = work, call
        call.warnings += cautions(self.problem, zero=not self.isolation)
        if self.isolation and peopled and (unknown := int(np.isnan(population).sum())):
            call.warnings.append(
                f"No population is given for {counted(unknown, 'node')}; they count as 0."
            )

    def build(
        self,
        control: _core.Control,
        draws: tuple[int, int] | None = None,
        *,
        for_slopes: bool = True,
        fixed: Flags | None = None,
    ) -> _core.Objective:
        """Exact unless `draws` gives samples and a seed. The `fixed` links never change their p."""
        problem, effort = self.problem, order_effort(self._work, self._call)
        self.settings["order_effort"] = effort
        if not self.isolation:
            flags = [] if fixed is None else fixed[problem.links].tolist()
            try:
                return _core.Objective.reliability(problem.core, flags, effort, draws, control)
            except NotApplicableError as error:
                raise LimitError(f"This is too large to be exact, and {error}.") from None
        source = int(problem.nodes[problem.question.sources[0]])
        targets = problem.nodes[list(problem.question.terminals)]
        people = np.bincount(targets, self.people, problem.size)
        people[source] = 0
        places = (source, sorted(set(targets.tolist()) - {source}))
        return _core.Objective.isolation(
            problem.core, places, people.tolist(), for_slopes, effort, draws, control
        )

    def answer(
        self,
        method: str,
        run: Callable[[_core.Objective, _core.Control], T],
        error: Callable[[T], tuple[float, int]],
        *,
        for_slopes: bool = True,
    ) -> T:
        """Run the objective by `method`. `error` gives a result's relative error and samples."""
        call, samples = self._call, self._work.samples
        method = choice("--method", method, ("auto", "exact", "monte-carlo"))
        if method == "exact" or (method == "auto" and not samples):
            control = call.fixed("Sweeping") if method == "exact" else call.timed("Sweeping", 0.5)
            try:
                found = run(self.build(control, for_slopes=for_slopes), control)
            except LimitError as cause:
                if method == "exact":
                    raise type(cause)(
                        f"There is no exact answer: {cause}. Use --method auto."
                    ) from None
            else:
                self.settings["method"] = "exact"
                return found

        def sample(count: int, seed: int, control: _core.Control) -> T:
            return run(self.build(control, (count, seed)), control)

        wanted = samples or MOST_SAMPLES
        if not samples and call.limits.precision:
            seed, control = pilot_seed(call.limits.seed), call.timed("Sampling", 0.02)
            relative, drawn = error(sample(_PILOT_SAMPLES, seed, control))
            needed = 2 * drawn * min(relative / call.limits.precision, 1e5) ** 2
            wanted = round(max(_PILOT_SAMPLES, needed))
        # The rest of the time is for making the rows.
        control = call.fixed("Sampling") if samples else call.timed("Sampling", 0.95)
        found = sample(wanted, call.limits.seed, control)
        self.settings |= {"method": "monte-carlo", "samples": error(found)[1]}
        return found
