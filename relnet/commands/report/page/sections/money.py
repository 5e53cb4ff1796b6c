"""The page's account of whether a plan pays."""

import math
from dataclasses import dataclass

import numpy as np

from relnet.commands.plan.money.verdict import benefit_error, ratio_text, too_close
from relnet.commands.plan.result import Appraisal, Plan, Purchase, needs_later
from relnet.commands.report.page.context import PageContext
from relnet.commands.report.page.sections import links
from relnet.commands.report.page.sections.plan import (
    number_column,
    project_name,
    project_numbers,
    project_rows,
)
from relnet.commands.report.page.tables import Cell, Column, Table, number, table
from relnet.render.lay_numbers import amount, exact_percent, exactly, money


@dataclass(frozen=True)
class Section:
    sentence: str
    terms: str
    table: Table


def section(page: PageContext, plan: Plan) -> Section | None:
    """None without a value."""
    if not is_priced(plan):
        return None
    together = page.words("money.together") if any(map(needs_later, plan.rows)) else ""
    lead = page.words.sentences([terms(page, plan), together])
    return Section(sentence(page, plan), lead, _projects(page, plan))


def is_priced(plan: Plan) -> bool:
    return plan.benefit is not None and bool(plan.rows)


def outcome(found: Appraisal) -> str:
    """The name of the phrases that say whether it pays."""
    if found.benefit_cost_ratio is None:
        return "free"
    if needs_later(found):
        return "needed"
    return "close" if too_close(found) else "pays" if found.pays else "loses"


def ratio(page: PageContext, found: Appraisal) -> str:
    return page.worded(ratio_text(found)) or "–"


def sentence(page: PageContext, plan: Plan) -> str:
    words, rate = page.words, plan.discount_rate or 0
    cost = math.fsum(row.cost * (1 + rate) ** (1 - row.year) for row in plan.rows)
    discounted = plan.years > 1 and rate and cost
    spent = page.priced(page.worded(amount(cost, most=3))) if discounted else page.money(plan.cost)
    values = {"benefit": page.priced(_benefit(page, plan)), "cost": spent}
    text = words(f"money.plan_{outcome(plan)}", ratio=ratio(page, plan), **values)
    if discounted:
        text += words("money.discounted")
    if error := plan.benefit_cost_ratio_standard_error:
        text += words("money.margin", margin=page.worded(amount(1.96 * error, most=1)))
    elif plan.gain_standard_error:
        text += words("money.estimate")
    outcomes = list(map(outcome, project_rows(plan)))
    losing = outcomes.count("loses") if len(outcomes) > 1 else 0
    key = "money.all_losing" if losing == len(outcomes) else "money.losing"
    return text + (words(key, n=losing) if losing else "")


def terms(page: PageContext, plan: Plan) -> str:
    """What the benefits rest on."""
    words, chance = page.words, plan.annual_probability
    price, one = page.priced(exactly(plan.value or 0)), words.term("one", plan.unit or "")
    value = page.unit_words("money.value", value=price, one=one)
    often = words("money.chance", chance=exact_percent(chance)) if chance else words("money.rates")
    life = words("money.life", n=plan.life, rate=exact_percent(plan.discount_rate or 0))
    return value + often + life


def _projects(page: PageContext, plan: Plan) -> Table:
    words, unit = page.words, page.report.cost_unit
    sums = np.bincount(project_numbers(plan), [row.cost for row in plan.rows])[1:].tolist()
    costs = dict(zip(map(id, project_rows(plan)), sums, strict=True))

    def name(row: Purchase) -> Cell:
        text, where = (own, "") if (own := project_name(row)) else page.names.row(row)
        return Cell(text, note=where, feature=page.feature(row))

    def quotient(row: Purchase) -> Cell:
        return number(row.benefit_cost_ratio, lambda _: ratio(page, row))

    benefit = words("money.benefit_in", unit=unit) if unit else words("money.benefit")
    columns: list[Column[Purchase]] = [
        number_column(page, plan),
        Column(words("column.project"), name, False),
        Column(links.cost_heading(page), lambda row: number(costs[id(row)], money)),
        Column(benefit, lambda row: number(row.benefit, lambda _: _benefit(page, row))),
        Column(words("money.ratio"), quotient),
        Column(words("money.whether"), lambda row: Cell(words(f"money.row_{outcome(row)}")), False),
    ]
    return table(project_rows(plan), columns, shown=60)


def _benefit(page: PageContext, found: Appraisal) -> str:
    return page.worded(amount(found.benefit or 0, benefit_error(found), 3))
