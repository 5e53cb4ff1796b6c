"""Which links to upgrade, and when."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Unpack

from relnet.api.options import MoneyOptions, PlanningOptions, Source, Table
from relnet.api.public import public
from relnet.api.request import Request
from relnet.commands.plan.analysis import plan_at_scales
from relnet.commands.plan.money.prices import prices_of
from relnet.commands.plan.read import MOST_YEARS, read_plan
from relnet.commands.plan.result import Plan
from relnet.commands.plan.search import PlanOptions
from relnet.engine.objectives import choose_objective
from relnet.io.files.sources import table_source
from relnet.model.errors import InputError
from relnet.model.wording.checks import check_count, check_number

_YEARS = 5
_MOST_SCALES = 20


@public()
def plan(
    network: Source,
    *,
    budget: float | Iterable[float] | None = None,
    years: int | None = None,
    objective: str | None = None,
    method: str = "genetic",
    carry_over: bool = False,
    evaluate: Table | None = None,
    evaluator: str | None = None,
    evaluations: int | None = None,
    failure_scale: float | Iterable[float] | None = None,
    **options: Unpack[PlanningOptions],
) -> Plan:
    """Which links to upgrade in which year.

    Example: relnet plan example:peninsula --from Minato --budget 600 --years 3

    Args:
        budget: For every year, or one for each year. It is needed unless there is `max_projects`.
        years: The length of the plan. Default: 5, or as many as there are budgets.
        objective: reliability, isolation (the default with `sources` and populations), delay
            or days.
        method: genetic, yearly, greedy or ranking. The others are shown beside it.
        carry_over: Keep what a year leaves unspent.
        evaluate: A table of year and id: somebody else's plan, to be scored too.
        evaluator: The method of reliability with which yearly scores. Default: the sweep.
        evaluations: The most candidates that each genetic search tries.
        failure_scale: Also plan with every probability of failing multiplied by each of these,
            such as 0.5 1 2, and show which projects are always chosen.

    >>> result = plan("example:upgrade-12", budget=4)
    >>> result.years, result.reliability
    (2, 1.0)
    """
    request = Request(network, options, PlanningOptions, also_reads=[evaluate])
    check_count("evaluations", evaluations)
    given = None
    if evaluate is not None:
        given, warnings = read_plan(table_source(evaluate), request.network, request.side_files)
        request.warnings += warnings
    asked = plan_options(request, budget, years, carry_over, options)
    asked = replace(asked, method=method, evaluator=evaluator, evaluations=evaluations, given=given)
    scales = [] if failure_scale is None else scale_factors(failure_scale)
    call, chosen = request.start(), choose_objective(objective, request.network, request.question)
    return request.deliver(plan_at_scales(chosen, asked, scales, request.work, call))


def plan_options(
    request: Request,
    budget: float | Iterable[float] | None,
    years: int | None,
    carry_over: bool,
    options: MoneyOptions,
) -> PlanOptions:
    """Check the options that `plan` and `report` share."""
    most, curve = options.get("max_projects"), bool(options.get("budget_curve"))
    check_count("max_projects", most, least=0)
    if budget is None and (years is not None or carry_over or curve):
        raise InputError("--years, --carry-over and --budget-curve need --budget.")
    if budget is None and most is None:
        raise InputError("A plan needs --budget, or --max-projects, or both.")
    amounts = () if budget is None else _budgets(budget, years)
    prices, notices = prices_of(options, yearly=bool(request.network.scenarios.rates))
    request.warnings += notices
    return PlanOptions(amounts, bool(carry_over), most and int(most), curve, prices)


def scale_factors(given: float | Iterable[float]) -> list[float]:
    scales = list(given) if isinstance(given, Iterable) else [given]
    for scale in scales:
        check_number("failure_scale", "nothing" if scale is None else scale, above=0)
    if not 0 < len(scales) <= _MOST_SCALES:
        raise InputError(
            f"--failure-scale: found {len(scales)} factors, expected 1 to {_MOST_SCALES}."
        )
    return sorted(set(map(float, scales)))


def _budgets(budget: float | Iterable[float], years: int | None) -> tuple[float, ...]:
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
