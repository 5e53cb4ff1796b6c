"""The probability that the network works."""

from dataclasses import asdict

import numpy as np

from relnet.analysis.call import Call
from relnet.analysis.methods import METHODS, solve
from relnet.analysis.problem import Problem, pose
from relnet.model.answers import Reliability
from relnet.model.components import pieces
from relnet.model.errors import LimitError, NotApplicableError
from relnet.model.limits import Limits, Work, flag
from relnet.model.network import Network
from relnet.model.question import Question
from relnet.model.wording import counted


def reliability(
    network: Network, question: Question, method: str, work: Work, limits: Limits
) -> Reliability:
    call = Call(limits)
    problem = pose(network, question)
    call.warnings += cautions(problem)
    try:
        found = solve(method, problem, work, call)
    except (LimitError, NotApplicableError) as error:
        instead = (
            "Raise the limit" if method == "auto" else "Use --method auto, which always answers"
        )
        raise type(error)(f"The method '{method}' has no answer: {error}. {instead}.") from None
    for name, given in asdict(work).items():
        if given is not None and name not in METHODS[method].options:
            call.warnings.append(f"{flag(name)} has no effect on the method '{method}'.")
    settings = {"method": found.answer.method, "seed": limits.seed, **found.settings}
    return Reliability(
        **call.common(network, settings), **vars(found.answer), question=question.phrase(network)
    )


def cautions(problem: Problem, *, zero: bool = True) -> list[str]:
    """What a user should know before they trust any answer to this problem.

    `zero` says that the answer is a reliability, which separate pieces make 0.
    """
    network, found = problem.network, []
    if not problem.core.joined:
        effect = "The answer is 0" if zero else "Some places are cut off"
        found.append(
            f"{effect} even if no link fails: the terminals lie in different pieces of the "
            f"network, which has {counted(pieces(network).max() + 1, 'piece')}. "
            "--largest-component keeps only the largest."
        )
    if (~np.isnan(network.nodes.p) & (network.nodes.p < 1)).any():
        found.append("The nodes' p is not used: only links fail.")
    if any(network.links.group):
        found.append("The column 'group' is not used: all links fail independently.")
    return found
