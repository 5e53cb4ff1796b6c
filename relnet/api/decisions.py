"""Where to act: critical links, isolated places, weak pairs and a plan."""

from collections.abc import Iterable
from os import fspath
from typing import TypedDict, Unpack

from relnet.analysis.importance import importance as _importance
from relnet.analysis.matrix import matrix as _matrix
from relnet.analysis.plan import plan as _plan
from relnet.analysis.planning import Terms
from relnet.analysis.robustness import plan_at_scales
from relnet.analysis.survey import TOP, Inquiry, survey
from relnet.api.options import (
    CommonOptions,
    File,
    Source,
    TerminalOptions,
    WorkOptions,
)
from relnet.api.request import Request
from relnet.io.plans import MOST_YEARS, read_plan
from relnet.model.decisions import Importance, Isolation, Matrix, Plan
from relnet.model.errors import InputError
from relnet.model.limits import check_count, check_number
from relnet.model.question import Place, Places, find_nodes
from relnet.model.units import in_link_units

_YEARS = 5
_MOST_SCALES = 20


class _Effort(TypedDict, total=False):
    order_effort: int | None
    samples: int | None


class GoalOptions(CommonOptions, TerminalOptions, _Effort, total=False):
    """The options of `importance`, `isolation` and `plan`."""


class MatrixOptions(CommonOptions, WorkOptions, total=False):
    """The options of `matrix`."""


def importance(
    network: Source,
    *,
    objective: str | None = None,
    method: str = "auto",
    **options: Unpack[GoalOptions],
) -> Importance:
    """How much each link matters, from one pass forward and one back.

    `objective` is `reliability` or `isolation`, which is the default if there are sources and
    populations. `method` is `auto`, `exact` or `monte-carlo`.

    >>> top = max(importance("example:upgrade-12").rows, key=lambda row: row.birnbaum)
    >>> top.id, round(top.birnbaum, 6)
    ('18', 0.253081)
    """
    request = Request(network, options, GoalOptions)
    return request.deliver(
        _importance(
            request.network, request.question, objective, method, request.work, request.limits
        )
    )


def isolation(
    network: Source,
    *,
    method: str = "auto",
    explain: Place | None = None,
    top: int | None = None,
    max_distance: float | str | None = None,
    **options: Unpack[GoalOptions],
) -> Isolation:
    """Each node's probability of being cut off from all the `sources`, and the number expected.

    Facilities are the default sources, and settlements the default `targets`. Sources with
    categories give the isolation from each category too.

    Args:
        method: `auto`, `exact` or `monte-carlo`.
        explain: A place, for which to list the likeliest sets of failures that cut it off.
        top: How many such sets. Default: 10.
        max_distance: A longer route counts as none. Such as `"40km"`; a bare number is in the
            unit of the links' lengths.

    >>> [row.isolation for row in isolation("grid:1x3", p=0.5, sources=1).rows]
    [0.75, 0.5, 0.0]
    """
    request = Request(network, options, GoalOptions)
    check_count("top", top, most=10_000)
    if top and explain is None:
        raise InputError("--top needs --explain.")
    roads = request.network
    inquiry = Inquiry(
        method=method,
        max_distance=None
        if max_distance is None
        else in_link_units(roads, "--max-distance", max_distance),
        explain=None
        if explain is None
        else find_nodes(roads, request.places([explain]), "--explain")[0],
        top=top or TOP,
    )
    return request.deliver(survey(roads, request.question, inquiry, request.work, request.limits))


def matrix(
    network: Source,
    *,
    places: Places,
    detour: float | None = None,
    method: str = "auto",
    **options: Unpack[MatrixOptions],
) -> Matrix:
    """The reliability between every two `places`, by any method of `reliability`.

    `detour` keeps, for each pair, the links of routes at most so many times the shortest.

    >>> [row.reliability for row in matrix("grid:1x3", p=0.5, places=(1, 2, 3)).rows]
    [0.5, 0.25, 0.5]
    """
    request = Request(network, options, MatrixOptions)
    nodes = find_nodes(request.network, request.places(places), "--places")
    return request.deliver(
        _matrix(request.network, nodes, detour, method, request.work, request.limits)
    )


def plan(
    network: Source,
    *,
    budget: float | Iterable[float],
    years: int | None = None,
    objective: str | None = None,
    method: str = "genetic",
    carry_over: bool = False,
    evaluate: File | None = None,
    evaluator: str | None = None,
    evaluations: int | None = None,
    failure_scale: float | Iterable[float] | None = None,
    **options: Unpack[GoalOptions],
) -> Plan:
    """Which links to upgrade in which year.

    Args:
        budget: For every year, or one for each year.
        years: The length of the plan. With one budget the default is 5.
        objective: As for `importance`.
        method: `genetic`, `yearly`, `greedy` or `ranking`. The others are shown beside it.
        carry_over: Keep what a year leaves unspent.
        evaluate: A table of `year` and `id`: somebody else's plan, to be scored too.
        evaluator: The method of `reliability` with which `yearly` scores its candidates.
        evaluations: The most candidates that each genetic search tries.
        failure_scale: Also plan with every probability of failing multiplied by each of these.

    >>> result = plan("example:upgrade-12", budget=4)
    >>> result.years, result.reliability
    (2, 1.0)
    """
    request = Request(network, options, GoalOptions, also_reads=[evaluate])
    check_count("evaluations", evaluations)
    given = None
    if evaluate is not None:
        given, warnings = read_plan(fspath(evaluate), request.network, request.side_files)
        request.warnings += warnings
    terms = Terms(budgets(budget, years), bool(carry_over), method, evaluator, evaluations, given)
    asked = (request.network, request.question, objective, terms)
    if failure_scale is None:
        return request.deliver(_plan(*asked, request.work, request.limits))
    scales = scale_factors(failure_scale)
    return request.deliver(plan_at_scales(*asked, scales, request.work, request.limits))


def scale_factors(given: float | Iterable[float]) -> list[float]:
    scales = list(given) if isinstance(given, Iterable) else [given]
    for scale in scales:
        check_number("failure_scale", "nothing" if scale is None else scale, above=0)
    if not 0 < len(scales) <= _MOST_SCALES:
        raise InputError(
            f"--failure-scale: found {len(scales)} factors, expected 1 to {_MOST_SCALES}."
        )
    return sorted(set(map(float, scales)))


def budgets(budget: float | Iterable[float], years: int | None) -> tuple[float, ...]:
    amounts = list(budget) if isinstance(budget, Iterable) else [budget]
    for amount in amounts:
        check_number("budget", "nothing" if amount is None else amount, least=0)
    check_count("years", years, most=MOST_YEARS)
    if len(amounts) == 1:
        amounts *= years or _YEARS
    if not 0 < len(amounts) <= MOST_YEARS or years not in (None, len(amounts)):
        raise InputError(
            f"--budget: found {len(amounts)} amounts, expected one, or one for each year."
        )
    return tuple(map(float, amounts))
