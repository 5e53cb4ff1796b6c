"""The best answer that the limits allow."""

from relnet.analysis.answers import Found
from relnet.analysis.call import Call
from relnet.analysis.methods.sampling import monte_carlo
from relnet.analysis.methods.sweep import Sweep
from relnet.analysis.problem import Problem
from relnet.model.errors import LimitError
from relnet.model.limits import Work


def auto(problem: Problem, work: Work, call: Call) -> Found:
    try:
        return Sweep(problem, work, call).exact(call.timed("Sweeping", 0.8))
    except LimitError:
        return monte_carlo(problem, work, call)
