"""The frontier sweep."""

from functools import cached_property

from relnet import _core
from relnet.engine.problem.connectivity import Problem
from relnet.engine.runtime.call import Call
from relnet.engine.runtime.limits import MethodOptions
from relnet.engine.runtime.tasks import Cache
from relnet.engine.stats.answers import Solution
from relnet.model.network import Json


def order_effort(work: MethodOptions, call: Call) -> int:
    """A unit of effort takes a millisecond or so, and the default about a twentieth of the time."""
    # A share of the time that is left differs a little from run to run, and the order should not.
    seconds = float(f"{min(call.budget.seconds, 120):.1g}")
    return work.order_effort or max(5, round(50 * seconds))


class Order:
    """The orders of a problem's links. Its scenarios share them, and so do a worker's tasks."""

    def __init__(self, problem: Problem, effort: int) -> None:
        self._problem, self._effort = problem, effort
        self._cache = problem.whole.cache if problem.whole else Cache()

    def plain(self, control: _core.Control) -> _core.Prepared:
        return self._for_all(control).with_chances(self._problem.core)

    def focused(self, control: _core.Control) -> _core.Prepared:
        """The order for a sampled sweep."""
        found = self._cache.get(
            ("focused", self._effort), lambda: self._for_all(control).focused(self._effort, control)
        )
        return found.with_chances(self._problem.core)

    def _for_all(self, control: _core.Control) -> _core.Prepared:
        core = (self._problem.whole or self._problem).core
        return self._cache.get(
            ("plain", self._effort), lambda: _core.Prepared(core, self._effort, control)
        )


class Sweep:
    """A problem that is reduced and ordered once, to be swept in any way."""

    def __init__(self, problem: Problem, work: MethodOptions, call: Call) -> None:
        self.effort = order_effort(work, call)
        self.order = Order(problem, self.effort)
        self.core = self.order.plain(call.to_completion("Ordering the links"))
        self.work = MethodOptions(order_effort=self.effort)
        self.details: dict[str, Json] = {
            "reduced_links": self.core.links,
            "frontier": self.core.frontier,
        }

    @cached_property
    def bounder(self) -> _core.Bounder:
        """It keeps the narrowed networks that it has found."""
        return _core.Bounder(self.core, 2 * self.effort)

    def exact(self, control: _core.Control) -> Solution:
        found = self.core.exact(control)
        details = {**self.details, "largest_layer": found.states}
        return Solution("exact", "exact", found.chance, details, self.work)


def exact(problem: Problem, work: MethodOptions, call: Call) -> Solution:
    return Sweep(problem, work, call).exact(call.to_completion("Sweeping"))
