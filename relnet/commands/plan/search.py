"""Making plans of upgrades, by each method."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from relnet import _core
from relnet.commands.plan.ends import Replicates
from relnet.commands.plan.money.budget_curve import ENDS, FACTORS, plans_by_factor
from relnet.commands.plan.money.prices import Prices
from relnet.commands.plan.progress import PlanLosses, Schedule
from relnet.commands.plan.scorers import Scorers
from relnet.engine.methods import METHODS, solve
from relnet.engine.objectives.base import Objective
from relnet.engine.objectives.run import ObjectiveRun
from relnet.engine.problem.connectivity import core_scenarios
from relnet.engine.runtime.budget import Share
from relnet.engine.runtime.call import Call
from relnet.engine.runtime.limits import MethodOptions
from relnet.model.errors import InputError, LimitError, NotApplicableError
from relnet.model.network import Floats
from relnet.model.notices import Notice
from relnet.model.wording.messages import choice, counted, listed
from relnet.prepare.upgrades import Candidates

PLANNERS = ("genetic", "yearly", "greedy", "ranking")
_MOST_EVALUATIONS = 25_000
# A search is run again with at most this many times the evaluations, while there is time.
_MOST_GROWTH = 16
# Plans are scored on up to this many times the samples of the search.
_MORE_FOR_SCORES = 16
# The errors of a plan's gains come from scoring it again on so many sets of draws.
_REPLICATES = 8
_LEAST_REPLICATES = 4
# The search at each other budget has a tenth of the evaluations, but is not cut below this.
_LEAST_CURVE_EVALUATIONS = 200


@dataclass(frozen=True)
class PlanOptions:
    """What the user asks of a plan."""

    budgets: tuple[float, ...]
    """Empty if money is no limit. The plan then takes one year."""
    carry_over: bool
    max_projects: int | None
    budget_curve: bool
    prices: Prices | None
    method: str = "genetic"
    evaluator: str | None = None
    evaluations: int | None = None
    given: Mapping[int, int] | None = None
    """Somebody else's plan: the year for each link."""


class Planner:
    """The searches for one plan, within the time of one call."""

    def __init__(
        self,
        objective: Objective,
        candidates: Candidates,
        options: PlanOptions,
        work: MethodOptions,
        call: Call,
    ) -> None:
        run = ObjectiveRun(objective, work, call)
        self._objective, self._candidates, self._options = objective, candidates, options
        self._work, self._call = work, call
        year, causes = objective.problem.year, objective.problem.common_causes
        self._year = year if year and (objective.unit or objective.problem.works_intact) else None
        projects = candidates.projects
        offers = _core.Projects(
            links=projects.links,
            starts=projects.starts,
            costs=projects.totals(candidates.cost),
            increases=projects.totals(candidates.increase),
            committed=projects.committed,
        )
        self._core = _core.Planner(
            offers,
            candidates.p,
            candidates.q,
            core_scenarios(candidates.in_scenarios),
            causes.elements,
            options.budgets,
            options.carry_over,
            options.max_projects,
        )
        self._scorers = Scorers(run, self._core, candidates, work.samples, call)
        self._search = self._scorer = self._scorers.search
        self.samples = self._scorers.samples or None
        """For each evaluation of the search, and scenario; None if they are exact."""
        self.error: float | None = None
        """The standard error of a value."""
        self.evaluations = options.evaluations or 1
        """The most that each search tried."""
        self.curve: dict[float, float] = {}
        """The last loss for other multiples of the budget, if those are asked for."""
        self._more = 1
        self._check_budgets()

    def plans(self, given: Schedule | None, *, feasible: bool) -> dict[str, PlanLosses]:
        """The plans of all four methods, and the given one. That of `genetic` is the best.

        A given plan that is `feasible` is a candidate too.
        """
        call, shown = self._call, self._options.method
        made = {"ranking": self._make("ranking", call.unlimited()).schedule}
        greedy = self._make("greedy", self._searching("Planning (greedy)", Share.GREEDY))
        if greedy.hurried:
            call.warnings.append(Notice("plan_search_cut_short", method="greedy"))
        made = {"greedy": greedy.schedule, **made}
        made |= {"given": given} if given is not None and feasible else {}
        made = {**self._bred(list(made.values())), **made}
        by_factor = self._other_budgets(made[shown]) if self._options.budget_curve else {}
        made |= self._cheaper(by_factor, made["genetic"])
        if self.samples:
            self._score_afresh(max(map(len, made.values())) + len(by_factor))
        self._score_curve(by_factor)

        # The plan that is shown must be pruned, and the others are while there is time.
        control, pruned = self._control("Checking purchases", Share.PRUNING), set()
        for method in made:
            if control.seconds_left or method == shown != "genetic":
                made[method] = self._search.pruned(made[method], call.with_grace(control))
                pruned.add(method)
        found = {method: self._progress(schedule) for method, schedule in made.items()}
        others = {} if given is None else {"given": self._progress(given)}
        control = self._control("Evaluating the plans", Share.PLAN_STEPS)
        for each in (found | others).values():
            each.evaluate(each.year_ends, control)
        while (best := min(found, key=lambda method: self._rank(found[method]))) not in pruned:
            schedule = self._search.pruned(made[best], call.with_grace(control))
            found[best] = self._progress(schedule)
            pruned.add(best)
        found["genetic"] = found[best]
        found[shown].evaluate(range(len(found[shown].schedule)), control)
        return {method: found[method] for method in PLANNERS} | others

    def replicates(self, plan: PlanLosses) -> Replicates | None:
        """The plan on further sets of samples. None if time is short."""
        control, falls = self._control("Evaluating the plans", Share.GAIN_ERRORS), []
        sets = [plan.projects[:count] for count in range(len(plan.projects) + 1)]
        for number in range(_REPLICATES if plan.complete else 0):
            found = self._scorers.replicate(number).values(sets, control)
            if len(found) < len(sets):
                break
            falls.append(-np.diff(self.for_year(np.array([each.loss for each in found]))))
        if len(falls) < _LEAST_REPLICATES:
            return None
        return Replicates(np.array(falls), 1 if self._scorers.draws_scenarios else self._more)

    def for_year(self, losses: Floats) -> Floats:
        """A year's losses in place of the means over the scenarios, if those have rates."""
        if not (year := self._year):
            return losses
        if self._objective.unit:
            return year.loss(losses, self._objective.intact_loss())
        return year.chance(np.clip(losses + 1 - self._value_at_no_loss(), 0, 1))

    def yearly_error(self, least_loss: float) -> float:
        """`error` in the terms of `for_year`. A chance's is greatest where the chance is least."""
        error, year = self.error or 0, self._year
        return (
            error * year.rate * (1 if self._objective.unit else 1 - least_loss) if year else error
        )

    def value_of(self, losses: Floats) -> Floats:
        """The objective as it is reported, from losses that `for_year` gave."""
        if self._objective.unit:
            return losses
        return np.minimum((1 if self._year else self._value_at_no_loss()) - losses, 1)

    def _value_at_no_loss(self) -> int:
        """A loss is the unreliability or, where that is near 1, minus the reliability."""
        (today,) = self._scorer.values([[]], self._call.unlimited())
        return round(today.value + today.loss)

    def _control(self, stage: str, share: Share) -> _core.Control:
        call = self._call
        start = call.to_completion if self._options.evaluations else call.time_boxed
        return call.with_grace(start(stage, share))

    def _searching(self, stage: str, share: Share) -> _core.Control:
        """A gradient that has begun is finished, so none may begin just before the deadline."""
        control = self._control(stage, share)
        return control.within(control.seconds_left - self._scorers.gradient_seconds)

    def _make(
        self,
        method: str,
        control: _core.Control,
        starts: Sequence[Schedule] = (),
        evaluations: int = 1,
        search: _core.PlanSearch | None = None,
    ) -> _core.MadePlan:
        judge, seed = self._judge() if method == "yearly" else None, self._call.limits.seed
        return (search or self._search).make(method, starts, evaluations, seed, judge, control)

    def _bred(self, starts: list[Schedule]) -> dict[str, Schedule]:
        """The two genetic searches, run again with ever more evaluations while there is time.

        A run that the clock ends is dropped, so the last number of evaluations repeats the plans.
        """
        call, count = self._call, self.evaluations
        share = Share.BREEDING_BEFORE_CURVE if self._options.budget_curve else Share.BREEDING
        control = self._searching("Planning (genetic)", share)
        found: dict[str, Schedule] = {}
        while True:
            start = call.elapsed
            yearly = self._make("yearly", control, evaluations=count)
            genetic = yearly
            if not yearly.hurried:
                genetic = self._make("genetic", control, [*starts, yearly.schedule], count)
            if genetic.hurried and found:
                return found
            found = {"genetic": genetic.schedule, "yearly": yearly.schedule}
            self.evaluations = count
            if genetic.hurried:
                call.warnings.append(Notice("plan_search_cut_short", method="genetic"))
                return found | ({"genetic": starts[0]} if yearly.hurried else {})
            room = 0.8 * control.seconds_left / (call.elapsed - start)
            if self._options.evaluations or count == _MOST_EVALUATIONS or room < 1:
                return found
            count = min(round(count * min(max(room, 2), _MOST_GROWTH)), _MOST_EVALUATIONS)

    def _other_budgets(self, plan: Schedule) -> dict[float, Schedule]:
        """The plans of the method that is shown, for other multiples of the budget."""
        method, count = self._options.method, self.evaluations
        count = max(count // len(FACTORS), min(count, _LEAST_CURVE_EVALUATIONS))

        def make(
            search: _core.PlanSearch, starts: list[Schedule], control: _core.Control
        ) -> _core.MadePlan:
            if method != "genetic":
                return self._make(method, control, (), count, search)
            greedy = self._make("greedy", control, search=search)
            if greedy.hurried:
                return greedy
            return self._make(method, control, [greedy.schedule, *starts], count, search)

        control = self._searching("Planning for other budgets", Share.BUDGET_CURVE)
        found, hurried = plans_by_factor(self._search, self._options.budgets, plan, make, control)
        if hurried:
            self._call.warnings.append(Notice("budget_curve_cut_short"))
        return found

    def _cheaper(self, by_factor: dict[float, Schedule], best: Schedule) -> dict[str, Schedule]:
        """A plan for less money that ends better than `best`, if the search came upon one."""
        plans = [best, *(plan for factor, plan in by_factor.items() if factor < 1 and plan)]
        if len(plans) == 1:
            return {}
        sets = [[each.project for each in plan] for plan in plans]
        found = self._search.values(sets, self._control("Evaluating the plans", Share.PRUNING))
        at = min(range(len(found)), key=lambda at: found[at].loss, default=0)
        return {"cheaper": plans[at]} if at else {}

    def _score_curve(self, by_factor: dict[float, Schedule]) -> None:
        control = self._control("Evaluating the plans", Share.PRUNING)
        for factor, schedule in by_factor.items():
            if factor in ENDS or control.seconds_left:
                self.curve[factor] = self._progress(schedule).losses(exact=not self.samples)[-1]
        if len(self.curve) < len(by_factor):
            self._call.warnings.append(Notice("budget_curve_cut_short"))

    def _progress(self, schedule: Schedule) -> PlanLosses:
        years, control = len(self._options.budgets), self._call.unlimited()
        gains = self._search.gains(control)

        def place(each: _core.ScheduledProject) -> tuple[int, float]:
            return each.year, -gains[each.project] / (cost_of([each], self._candidates) or 1e-100)

        # Whoever asks for the best few reads the rows as a ranking.
        if self._options.max_projects is not None:
            schedule = sorted(schedule, key=place)
        return PlanLosses(schedule, years, self._scorer, gains, control)

    def _rank(self, plan: PlanLosses) -> tuple[float, int, float, float]:
        """The best end, then the soonest, then the earliest gains, then the least money."""
        losses = [float(f"{x:.12e}") for x in plan.losses(exact=not self.samples)[plan.year_ends]]
        cost = cost_of(plan.schedule, self._candidates)
        return losses[-1], losses.index(losses[-1]), math.fsum(losses), cost

    def _score_afresh(self, purchases: int) -> None:
        """A search favours what its own samples flatter, so values now come from others."""
        years = len(self._options.budgets)
        scores = purchases + years * len(PLANNERS)
        self._more = min(max(1, self.evaluations * years // (8 * scores)), _MORE_FOR_SCORES)
        self._scorer, self.error = self._scorers.afresh(self._more)

    def _check_budgets(self) -> None:
        def name(index: int) -> str:
            project = self._candidates.projects[index]
            return project.name or self._objective.problem.network.links.ids[project.links[0]]

        committed, most = int(self._candidates.projects.committed.sum()), self._options.max_projects
        if most is not None and committed > most:
            raise InputError(
                f"--max-projects: found {most}, but that is fewer than the "
                f"{counted(committed, 'committed project')}."
            )
        if (index := self._search.overcommitted()) is not None:
            raise InputError(
                f"{listed([name(index)])} is committed, but no year's budget has room for it. "
                "Raise --budget or --years, or use --carry-over."
            )
        if never := [name(index) for index in self._core.unaffordable()]:
            self._call.warnings.append(
                Notice(
                    "unaffordable" if self._options.carry_over else "unaffordable_in_a_year",
                    projects=never,
                )
            )

    def _judge(self) -> Callable[[list[float], list[float]], float] | None:
        """The loss by the method that `yearly` is to use, if that is not the sweep."""
        name, problem = self._options.evaluator, self._objective.problem
        if name is None or choice("--evaluator", name, METHODS) in ("auto", "exact"):
            return None
        if self._objective.unit:
            raise InputError(
                f"--evaluator names a method for reliability, not for {self._objective.name}."
            )
        limits = replace(self._call.limits, threads=1, time_limit=0.5, precision=0.01, cluster=None)

        def loss(p: list[float], q: list[float]) -> float:
            changed = problem.with_chances(np.array(p), np.array(q))
            try:
                return -solve(name, changed, self._work, Call(limits)).answer.reliability
            except (LimitError, NotApplicableError) as error:
                raise type(error)(f"The evaluator '{name}' has no answer: {error}.") from None

        return loss


def cost_of(schedule: Schedule, candidates: Candidates) -> float:
    links = ((each.year, candidates.projects[each.project].links) for each in schedule)
    costs = (candidates.cost_in(link, year) for year, some in links for link in some)
    return float(f"{math.fsum(costs):.12g}")
