"""The terminal's report of a plan."""

from rich.console import Group, RenderableType

from relnet.model.decisions import Plan
from relnet.model.wording import counted
from relnet.render import numbers
from relnet.render.decisions import footer, headline, measured
from relnet.render.terminal import columns, text

_MOST_ROWS = 40
_MOST_YEARS = 5


def plan(result: Plan) -> RenderableType:
    error = next((row.standard_error for row in result.rows), None)

    def figure(value: float | None) -> str:
        if result.unit or value is None:
            return measured(value, error)
        return numbers.probability(value, numbers.digits(value, error, 6))

    rows = (
        [
            row.name,
            row.project or row.id,
            str(row.year),
            _money(row.cost),
            figure(row.expected_isolated if result.unit else row.reliability),
        ]
        for row in result.rows[:_MOST_ROWS]
    )
    after = f"{result.unit} cut off" if result.unit else "reliability"
    horizon = len(result.budgets)
    years = sorted({*range(min(horizon, _MOST_YEARS - 1)), horizon - 1})
    others = (
        [
            each.method,
            str(each.years),
            _money(each.cost),
            *(figure(each.by_year[year]) for year in years),
        ]
        for each in result.alternatives
    )
    upgrades, years_used = counted(len(result.rows), "upgrade"), counted(result.years, "year")
    spent = f"{upgrades} in {years_used}, for {_money(result.cost)}"
    return Group(
        text(headline(result), "bold"),
        text(f"That is after {spent}. Today's figure is {figure(result.baseline)}."),
        "",
        columns(("link", "id"), ("year", "cost", after), rows),
        "",
        text(f"The plans side by side: {after} at the end of each year", "bold"),
        columns(("method",), ("years", "cost", *(f"year {year + 1}" for year in years)), others),
        "",
        footer(result, _MOST_ROWS, len(result.rows), "upgrade"),
    )


def _money(amount: float) -> str:
    return f"{amount:,.10g}"
