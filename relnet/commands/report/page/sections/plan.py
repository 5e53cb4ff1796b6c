"""The page's account of a plan: year by year, upgrade by upgrade and place by place."""

import math
from dataclasses import dataclass

from relnet.commands.plan.money.budget_curve import own_point
from relnet.commands.plan.result import PlaceChange, Plan, Purchase, ScaledPlan, road_of
from relnet.commands.report.page.context import PageContext
from relnet.commands.report.page.sections import links, places
from relnet.commands.report.page.tables import MOST_ROWS, Bar, Cell, Column, Table, number, table
from relnet.engine.objectives import OBJECTIVES
from relnet.render.lay_numbers import exactly, money
from relnet.results.objective import value_of


@dataclass(frozen=True)
class Section:
    lead: str
    bars: list[Bar]
    note: str
    table: Table
    places: Table
    scales: Table


def section(page: PageContext, plan: Plan) -> Section:
    sampled = any(row.gain_standard_error for row in plan.rows)
    note = page.words("money.rows") + (page.words("money.rows_sampled") if sampled else "")
    tables = _purchases(page, plan), _places(page, plan), _scales(page, plan)
    return Section(sentence(page, plan), _bars(page, plan), note, *tables)


def afterwards(page: PageContext, plan: Plan) -> str:
    return page.outcome(value_of(plan), plan.standard_error)


def sentence(page: PageContext, plan: Plan) -> str:
    words = page.words
    if not plan.rows:
        return words("summary.empty_plan")
    return page.unit_words(
        "summary.plan",
        upgrades=words("summary.upgrades", n=len(plan.rows)),
        years=words("summary.years", n=plan.years),
        cost=page.money(plan.cost),
        before=page.risk(page.report),
        after=afterwards(page, plan),
    )


def project_name(row: Purchase) -> str:
    """Empty for a link on its own, and for the pieces of one road."""
    return "" if road_of(row) != row.id else row.project or ""


def project_numbers(plan: Plan) -> list[int]:
    """For each row. The links of one project share a number."""
    numbers: dict[tuple[bool, str], int] = {}
    keys = ((row.project is None, row.project or row.id) for row in plan.rows)
    return [numbers.setdefault(key, len(numbers) + 1) for key in keys]


def number_column(page: PageContext, plan: Plan) -> Column[Purchase]:
    numbers = dict(zip(map(id, plan.rows), project_numbers(plan), strict=True))
    return Column(page.words("column.number"), lambda row: number(numbers[id(row)], str))


def project_rows(plan: Plan) -> list[Purchase]:
    """One for each project. It has all of that project's gain and benefit."""
    firsts = dict(zip(project_numbers(plan)[::-1], plan.rows[::-1], strict=True))
    return [firsts[number] for number in sorted(firsts)]


def _bars(page: PageContext, plan: Plan) -> list[Bar]:
    """The first and the last figure are the summary's, which rest on fresh samples."""
    words = page.words
    own = next(each for each in plan.alternatives if each.method == plan.method)
    values = [plan.baseline, *own.by_year[: plan.years]]
    shares = _shares(page, values)
    found = [Bar(words("plan.today"), shares[0], page.risk(page.report))]
    for year in range(1, plan.years + 1):
        rows = [row for row in plan.rows if row.year == year]
        cost = page.money(math.fsum(row.cost for row in rows))
        budget = money(plan.budgets[year - 1]) if plan.budgets else None
        note = words("plan.spent" if budget else "plan.cost", n=len(rows), cost=cost, budget=budget)
        value = page.outcome(values[year], plan.rows[0].standard_error)
        value = afterwards(page, plan) if year == plan.years else value
        found.append(Bar(words("plan.year", n=year), shares[year], value, note))
    return found


def budget_curve(page: PageContext, plan: Plan) -> list[Bar]:
    """What is today's figure or the plan's reads as it does in the summary."""
    words, values = page.words, [value_of(point) for point in plan.budget_curve]
    known = {plan.baseline: page.risk(page.report), value_of(plan): afterwards(page, plan)}
    label = "plan.budget_a_year" if len(plan.budgets) > 1 else "plan.budget"
    return [
        Bar(
            words(label, value=page.money(point.budget)),
            share,
            known.get(value) or page.outcome(value, point.standard_error),
            words("plan.this") if point is own_point(plan) else "",
        )
        for point, value, share in zip(
            plan.budget_curve, values, _shares(page, values), strict=True
        )
    ]


def _shares(page: PageContext, values: list[float]) -> list[float]:
    risks = [page.by_failures(value) if page.report.unit else 1 - value for value in values]
    return [risk / (max(risks) or 1) for risk in risks]


def _purchases(page: PageContext, plan: Plan) -> Table:
    words, firsts = page.words, set(map(id, project_rows(plan)))

    def after(row: Purchase) -> Cell:
        # One upgrade's step is often smaller than the error of the search's few samples.
        return number(None if row.standard_error else value_of(row), page.outcome)

    def gain(row: Purchase) -> Cell:
        if id(row) not in firsts or row.gain is None:
            return Cell("")
        text = page.amount if plan.unit else page.percent
        return Cell(text(row.gain, row.gain_standard_error), row.gain)

    def chosen(row: Purchase) -> Cell:
        if row.chosen_at is None or row.robust:
            return Cell(words("plan.always") if row.robust else "")
        scales = [words("plan.times", value=exactly(scale)) for scale in row.chosen_at]
        return Cell(words("list.comma").join(scales) or words("plan.never"))

    columns: list[Column[Purchase]] = [
        number_column(page, plan),
        Column(words("column.year"), lambda row: number(row.year if plan.years > 1 else None, str)),
        links.naming(page)[0],
        Column(words("column.id"), lambda row: Cell(road_of(row), is_id=True), False),
        Column(words("column.project"), lambda row: Cell(project_name(row)), False),
        Column(links.cost_heading(page), lambda row: number(row.cost, money)),
        Column(page.unit_words("column.after"), after),
        Column(page.unit_words("money.gain"), gain),
        Column(words("column.chosen"), chosen, False),
    ]
    return table(plan.rows, columns, shown=60)


def _places(page: PageContext, plan: Plan) -> Table:
    """From the place that gains most. Today's figures are those of the table of places."""
    words, today = page.words, {row.node: row for row in page.places}

    def before(row: PlaceChange) -> Cell:
        if row.node not in today:
            return Cell(page.percent(row.before, row.before_standard_error), row.before)
        return Cell(page.isolation(today[row.node]), today[row.node].isolation)

    def after(row: PlaceChange) -> Cell:
        if row.after == row.before:
            return before(row)
        return Cell(page.percent(row.after, row.after_standard_error), row.after)

    if page.lists_all:
        rows = [row for row in plan.places if row.node in today]
    else:
        rows = [row for row in plan.places[:MOST_ROWS] if row.population != 0]
    rows = [row for row in rows if row.before or not (page.counts_time or page.certain)]
    rows.sort(key=lambda row: (row.after - row.before) * (row.population or 1))
    columns: list[Column[PlaceChange]] = [
        places.naming(page),
        places.population(page),
        Column(words("column.before"), before),
        Column(words("column.afterwards"), after),
    ]
    return table(rows, columns, shown=10)


def _scales(page: PageContext, plan: Plan) -> Table:
    """How the plan fares if the probabilities are off."""
    words = page.words

    def column(heading: str, field: str, as_given: str) -> Column[ScaledPlan]:
        def cell(row: ScaledPlan) -> Cell:
            value = getattr(row, field)
            text = as_given if row.scale == 1 else page.outcome(value, row.standard_error)
            return Cell(text, value)

        return Column(words(heading), cell)

    def scale(row: ScaledPlan) -> Cell:
        return Cell(words("plan.times", value=exactly(row.scale)))

    today, after = page.risk(page.report), afterwards(page, plan)
    columns = [
        Column(words("column.scale"), scale, False),
        column("column.no_plan", "baseline", today),
        column("column.this_plan", "with_main_plan", after),
        column("column.own_plan", OBJECTIVES[plan.objective].value_field, after),
    ]
    return table(plan.scales, columns)
