"""The bars that show a plan's effect year by year."""

import math
from dataclasses import dataclass

from relnet.model.decisions import Plan
from relnet.render.page import summary
from relnet.render.page.matter import Matter


@dataclass(frozen=True)
class Bar:
    label: str
    share: float
    """Of the longest bar."""
    figure: str
    note: str


def bars(matter: Matter, plan: Plan) -> list[Bar]:
    """The first and the last figure are the summary's, which rest on fresh samples."""
    say = matter.say
    own = next(each for each in plan.alternatives if each.method == plan.method)
    values = [plan.baseline, *own.by_year[: plan.years]]
    risks = values if plan.unit else [1 - value for value in values]
    shares = [risk / (max(risks) or 1) for risk in risks]
    found = [Bar(say("plan.today"), shares[0], summary.today(matter), "")]
    for year in range(1, plan.years + 1):
        rows = [row for row in plan.rows if row.year == year]
        cost, budget = math.fsum(row.cost for row in rows), plan.budgets[year - 1]
        note = say("plan.spent", n=len(rows), cost=matter.money(cost), budget=matter.money(budget))
        figure = matter.outcome(values[year], plan.rows[0].standard_error)
        figure = summary.afterwards(matter, plan) if year == plan.years else figure
        found.append(Bar(say("plan.year", n=year), shares[year], figure, note))
    return found
