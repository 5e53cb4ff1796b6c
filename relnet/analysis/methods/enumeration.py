"""Every pattern of working links (Ando, Takayama, Nakayama and Kita, 2014)."""

from relnet import _core
from relnet.analysis.answers import Found, sides, value
from relnet.analysis.call import Call
from relnet.analysis.problem import Problem
from relnet.model.limits import Work


def enumeration(problem: Problem, work: Work, call: Call) -> Found:
    works, fails, counts = _core.enumeration(problem.core, call.fixed("Enumerating"))
    details = dict(zip(("skipped", "screened", "connected"), counts, strict=True))
    details["patterns"] = 2 ** len(problem.wiring.elements)
    return Found(value("enumeration", "exact", sides(works, fails), details), {})
