"""The table of methods for `reliability`."""

from collections.abc import Callable
from dataclasses import dataclass

from relnet.analysis.answers import Found, sides, value
from relnet.analysis.call import Call
from relnet.analysis.methods.auto import auto
from relnet.analysis.methods.enumeration import enumeration
from relnet.analysis.methods.monte_carlo import monte_carlo
from relnet.analysis.methods.sweep import exact
from relnet.analysis.problem import Problem
from relnet.model.limits import Work
from relnet.model.wording import choice


@dataclass(frozen=True)
class Method:
    run: Callable[[Problem, Work, Call], Found]
    options: tuple[str, ...] = ()
    """The fields of `Work` that it reads."""
    always_exact: bool = False


METHODS = {
    "auto": Method(auto, ("order_effort", "samples"), always_exact=True),
    "exact": Method(exact, ("order_effort",), always_exact=True),
    "enumeration": Method(enumeration, always_exact=True),
    "monte-carlo": Method(monte_carlo, ("samples",)),
}


def solve(name: str, problem: Problem, work: Work, call: Call) -> Found:
    """Answer with the named method. Where there is no doubt, there is nothing to estimate."""
    method = METHODS[choice("--method", name, METHODS)]
    if not method.always_exact and (works := problem.core.certain) is not None:
        return Found(value(name, "exact", sides(float(works), float(not works)), {}), {})
    return method.run(problem, work, call)
