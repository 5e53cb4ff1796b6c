"""The reliability between every two of some places."""

import itertools
from dataclasses import replace
from functools import partial

import numpy as np

from relnet.analysis.call import Call
from relnet.analysis.jobs import block_on, run_jobs
from relnet.analysis.methods import METHODS, solve
from relnet.analysis.problem import Problem, pose
from relnet.analysis.reliability import cautions
from relnet.model.components import keep_links
from relnet.model.decisions import Matrix, Pair
from relnet.model.errors import InputError, LimitError, NotApplicableError
from relnet.model.limits import Limits, Work, check_number
from relnet.model.network import Network
from relnet.model.probability import require_probabilities
from relnet.model.question import Question
from relnet.model.wording import choice, counted, listed

MOST_PLACES = 200
_LEAST_SECONDS = 0.2


def matrix(
    network: Network,
    places: tuple[int, ...],
    detour: float | None,
    method: str,
    work: Work,
    limits: Limits,
) -> Matrix:
    call = Call(limits)
    _check(network, places, detour, method)
    pairs = list(itertools.combinations(places, 2))

    def one(pair: tuple[int, int], own: Call) -> Pair:
        problem = pose(network, Question(pair))
        call.warnings += cautions(problem)
        problem = problem if detour is None else _reasonable(problem, detour)
        names, ids = (
            [labels[node] for node in pair] for labels in (network.nodes.names, network.nodes.ids)
        )
        try:
            found = solve(method, problem, work, own)
        except NotApplicableError as error:
            own.warnings.append(f"Some pairs use 'auto', since '{method}' doesn't apply: {error}.")
            found = solve("auto", problem, work, own)
        except LimitError as error:
            cause = f"The method '{method}' has no answer for {' and '.join(names)}: {error}."
            raise type(error)(f"{cause} Use --method auto, or --detour.") from None
        call.warnings += own.warnings
        return Pair(
            from_=ids[0],
            to=ids[1],
            from_name=names[0],
            to_name=names[1],
            **vars(found.answer),
            weakest=False,
            links=len(problem.links),
            settings={"method": found.answer.method, "seed": limits.seed, **found.settings},
        )

    # The pairs share the time limit, though an exact method has none unless the user sets one.
    rounds = -(-len(pairs) // limits.cores)
    each = replace(
        limits, time_limit=max(limits.seconds / rounds, min(_LEAST_SECONDS, limits.seconds))
    )
    unlimited = limits.time_limit is None and method != "auto" and METHODS[method].always_exact
    jobs = [partial(one, pair) for pair in pairs]
    call.timed("Solving the pairs")
    rows = block_on(lambda: run_jobs(jobs, limits if unlimited else each))
    weakest = max(rows, key=lambda row: (row.unreliability, -row.reliability))
    return Matrix(
        rows=tuple(replace(row, weakest=row is weakest) for row in rows),
        **call.common(network, {"method": method, "seed": limits.seed, "detour": detour}),
    )


def _check(network: Network, places: tuple[int, ...], detour: float | None, method: str) -> None:
    choice("--method", method, METHODS)
    check_number("detour", detour, least=1)
    require_probabilities(network)
    if not 2 <= len(places) <= MOST_PLACES:
        raise InputError(f"--places needs from 2 to {MOST_PLACES} different nodes.")
    links = network.links
    missing = [links.ids[link] for link in np.flatnonzero(np.isnan(links.length))]
    if detour is not None and missing:
        raise InputError(
            f"--detour needs lengths, and {network.source} gives none for "
            f"{counted(len(missing), 'link')}: {listed(missing)}. Fill in the column 'length', or "
            "name it with --column length=HEADER."
        )


def _reasonable(problem: Problem, detour: float) -> Problem:
    """Keeps a link if the shortest route through it is at most `detour` times the shortest."""
    links = problem.network.links
    lengths = np.where(links.p > 0, links.length, np.inf)[problem.links]
    through = np.array(problem.core.detours(lengths.tolist()))
    keep = np.zeros(len(links), dtype=np.bool_)
    keep[problem.links[through <= detour * through.min(initial=np.inf) * (1 + 1e-12)]] = True
    return pose(keep_links(problem.network, keep), problem.question)
