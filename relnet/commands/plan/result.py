"""The result of `plan`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from relnet.results.answer import Kind
from relnet.results.objective import ObjectiveResult, ObjectiveValue
from relnet.results.rows import LinkRow, PlaceRow


@dataclass(frozen=True, kw_only=True)
class Appraisal:
    """What a purchase or a plan gains and, given a `value`, what that is worth."""

    gain: float | None = None
    """By how much the objective improves."""
    gain_standard_error: float | None = None
    benefit: float | None = None
    """Discounted to the plan's first year."""
    benefit_cost_ratio: float | None = None
    """None for what is free."""
    benefit_cost_ratio_standard_error: float | None = None
    pays: bool | None = None
    """Whether the benefit covers the cost."""


@dataclass(frozen=True, kw_only=True)
class _Upgrade(ObjectiveValue, LinkRow):
    year: int
    project: str | None
    cost: float
    standard_error: float | None
    chosen_at: tuple[float, ...] | None = None
    """The failure scales whose plans buy it too."""
    robust: bool | None = None
    """Whether all of them do."""


@dataclass(frozen=True, kw_only=True)
class Purchase(Appraisal, _Upgrade):
    """One link's upgrade, and the objective once its project is done.

    A project's first row has all of its gain and benefit. Each of its rows has its ratio.
    """


@dataclass(frozen=True, kw_only=True)
class BudgetPoint(ObjectiveValue):
    """The objective at the end of the plan for another budget."""

    budget: float
    """For each year; the mean, if the years differ."""
    standard_error: float | None


@dataclass(frozen=True, kw_only=True)
class PlaceChange(PlaceRow):
    """A place's probability of being cut off, before a plan and after it."""

    node: str
    name: str
    population: float | None
    before: float
    after: float
    before_standard_error: float | None
    after_standard_error: float | None
    roads: str | None = None
    """As in a row of `Isolation`."""


@dataclass(frozen=True, kw_only=True)
class ScaledPlan(ObjectiveValue):
    """The plan if every probability of failing is `scale` times as large."""

    scale: float
    kind: Kind
    standard_error: float | None
    baseline: float
    with_main_plan: float
    """The objective at this scale if the plan for the given probabilities is followed."""
    cost: float
    ids: tuple[str, ...]
    names: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Alternative(ObjectiveValue):
    """One method's plan, or the plan that was `given`."""

    method: str
    years: int
    cost: float
    by_year: tuple[float, ...]
    """The objective at the end of each year."""
    ids: tuple[tuple[str, ...], ...]
    """The links bought in each year."""


@dataclass(frozen=True, kw_only=True)
class Plan(Appraisal, ObjectiveResult):
    """Upgrades year by year. The objective's field holds its value at the end."""

    method: str
    baseline: float
    years: int
    """The years that are used."""
    budgets: tuple[float, ...]
    """Empty if only `max_projects` limits the plan."""
    cost: float
    alternatives: tuple[Alternative, ...]
    places: Sequence[PlaceChange] = ()
    """For isolation."""
    scales: tuple[ScaledPlan, ...] = ()
    max_projects: int | None = None
    value: float | None = None
    """The money for each unit of the objective. It and the next three give the benefits."""
    annual_probability: float | None = None
    """None where events have rates."""
    discount_rate: float | None = None
    life: int | None = None
    budget_curve: tuple[BudgetPoint, ...] = ()
    rows: tuple[Purchase, ...]


def road_of(row: Purchase) -> str:
    """The id of the road of which this is a piece, or else its own."""
    return row.project if row.project and row.id.startswith(f"{row.project}/") else row.id


def with_whole_roads(plan: Plan) -> Plan:
    """To be shown: the first piece of a split road stands for them all, at their whole cost."""
    roads = (list(pieces) for _, pieces in groupby(plan.rows, road_of))
    rows = (replace(each[0], cost=math.fsum(row.cost for row in each)) for each in roads)
    return replace(plan, rows=tuple(rows))


def needs_later(row: Appraisal) -> bool:
    """Such a project is bought because a later one needs it, or because it is committed."""
    return isinstance(row, Purchase) and row.benefit_cost_ratio == 0
