"""The objective year by year, under each plan."""

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from relnet.commands.plan.money.budget_curve import own_point
from relnet.commands.plan.money.verdict import verdict
from relnet.commands.plan.result import Plan
from relnet.engine.objectives import effect_of
from relnet.model.network import Network
from relnet.render.figures.charts import styles
from relnet.render.figures.figure import Figure
from relnet.render.lay_numbers import money
from relnet.render.maps.colours import DISTINCT
from relnet.render.terminal import phrases
from relnet.results.objective import value_of


def plot(figure: Figure, result: Plan, network: Network) -> None:
    axes, effect = figure.axes, effect_of(result)
    after = " ".join([phrases.headline(result, effect), *phrases.route_sentences(result)])
    after += f" {pays}" if (pays := verdict(result)) else ""
    spent = f"After upgrades that cost {money(result.cost)}"
    figure.title("The plan's progress, year by year", f"{spent}: {after}")
    ordered = sorted(result.alternatives, key=lambda each: each.method != result.method)
    for each, style in zip(ordered, styles(), strict=False):
        own = each.method == result.method
        axes.plot(
            [result.baseline, *each.by_year],
            label=f"{each.method} (this plan)" if own else each.method,
            lw=2.6 if own else 1.1,
            ls="-" if own else "--",
            zorder=3 if own else 2,
            clip_on=False,
            **style,
        )
    measure = f"Expected {phrases.unit_noun(result)} {effect}" if result.unit else "Reliability"
    measure += (phrases.a_year if result.unit else phrases.all_year)(result.scenarios)
    axes.set(xlabel="End of year (0 is today)")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend()
    for each_axes in (axes, *([_budget_curve(figure, result)] if result.budget_curve else ())):
        if result.unit:
            each_axes.set_ylim(bottom=0)
            each_axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
        each_axes.set(ylabel=measure)
        each_axes.grid(axis="y")


def _budget_curve(figure: Figure, result: Plan) -> Axes:
    """Below the years."""
    width, height = figure.canvas.get_size_inches()
    figure.resize(width, 1.6 * height)
    (axes,), points, own = figure.add_panels((1, 1)), result.budget_curve, own_point(result)
    budgets, values = [each.budget for each in points], [value_of(each) for each in points]
    reach = own.standard_error and 2 * own.standard_error
    axes.errorbar(budgets, values, reach, color=DISTINCT[0], marker="o", ms=4, elinewidth=1)
    axes.plot(own.budget, value_of(own), "o", ms=11, mfc="none", mew=2, label="this plan")
    estimates = " (estimates, with two standard errors)" if reach else ""
    axes.set_title(f"What other budgets would buy{estimates}", loc="left", size=9.5)
    axes.set(xlabel="Budget a year" if len(result.budgets) > 1 else "Budget")
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    axes.legend()
    return axes
