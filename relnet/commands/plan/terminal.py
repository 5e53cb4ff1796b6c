"""The terminal's report of a plan."""

from rich.console import RenderableType

from relnet.commands.plan.money.terminal import budget_curve, worth
from relnet.commands.plan.money.verdict import ratio_text, too_close
from relnet.commands.plan.result import Plan, Purchase, needs_later, with_whole_roads
from relnet.engine.objectives import effect_of
from relnet.model.scenarios import are_yearly
from relnet.model.wording.messages import counted
from relnet.render.lay_numbers import money
from relnet.render.numbers import headcount
from relnet.render.terminal.phrases import (
    TOP,
    a_year,
    footer,
    headline,
    measured,
    objective_value,
    place_name,
    route_notes,
    unit_noun,
)
from relnet.render.terminal.scenarios import scenario_table
from relnet.render.terminal.widgets import Columns, bold, facts, named, paragraphs, some, text
from relnet.results.lazy_rows import numbers_of
from relnet.results.objective import value_of

_MOST_ROWS = 40
_MOST_YEARS = 5


def render(result: Plan) -> RenderableType:
    effect, result = effect_of(result), with_whole_roads(result)
    upgrades, years = counted(len(result.rows), "upgrade"), counted(result.years, "year")
    spent = f"{upgrades} in {years}, for {money(result.cost)}"
    today = f"That is after {spent}. Today's figure is {_value(result, result.baseline)}."
    today += _always_cut_off(result)
    measure = (
        f"{unit_noun(result)} {effect}{a_year(result.scenarios)}" if result.unit else "reliability"
    )
    return paragraphs(
        [bold(headline(result, effect)), text(today), *route_notes(result)],
        _purchases(result, measure),
        worth(result),
        _alternatives(result, measure),
        budget_curve(result, measure),
        _places(result),
        _scales(result),
        footer(result, _MOST_ROWS, len(result.rows), "upgrade"),
        scenario_table(result.scenarios, effect),
    )


def _always_cut_off(result: Plan) -> str:
    """`isolation` and `report` give these apart, and so have smaller figures."""
    if result.unit != "people" or are_yearly(result.scenarios):
        return ""
    places = result.places
    sure = (numbers_of(places, "before") == 1) & (numbers_of(places, "after") == 1)
    people = numbers_of(places, "population")[sure].sum()
    return (
        f" Both include {people:,.0f} who are cut off with or without the plan." if people else ""
    )


def _purchases(result: Plan, measure: str) -> list[RenderableType]:
    dated, priced = result.years > 1, result.value is not None
    headers = (*["year"] * dated, "cost", measure, "gain", *["benefit/cost"] * priced)
    table, rows = Columns(("link", "id"), headers), result.rows[:_MOST_ROWS]
    for at, row in enumerate(rows):
        gain, ratio = measured(row.gain, row.gain_standard_error, 3), ratio_text(row) or "free"
        ratio += f" {_mark(row)}"
        if at and row.project and row.project == rows[at - 1].project:
            gain = ratio = ""
        cells = (money(row.cost), _value(result, value_of(row)), gain, *[ratio] * priced)
        table.add(row.name, row.project or row.id, *[row.year] * dated, *cells)
    marks = {_mark(row) for row in rows if priced}
    sampled = "gains and ratios" if priced else "gains"
    errors = (row.gain_standard_error for row in rows)
    notes = {
        "* It does not pay for itself.": "*" in marks,
        "? It is within two standard errors of just paying.": "?" in marks,
        "+ It gains nothing by itself: a later project needs it, or it is committed.": "+" in marks,
        f"The {sampled} are estimates, rounded by their errors.": any(errors),
    }
    return [table, *(text(note, "dim") for note, applies in notes.items() if applies)]


def _mark(row: Purchase) -> str:
    return "+" if needs_later(row) else "?" if too_close(row) else " " if row.pays else "*"


def _value(result: Plan, value: float | None) -> str:
    error = result.rows[0].standard_error if result.rows else None
    return objective_value(value, error, result.unit)


def _alternatives(result: Plan, measure: str) -> list[RenderableType]:
    horizon = len(result.budgets) or 1
    years = sorted({*range(min(horizon, _MOST_YEARS - 1)), horizon - 1})
    table = Columns(("method",), ("years", "cost", *(f"year {year + 1}" for year in years)))
    for each in result.alternatives:
        values = (_value(result, each.by_year[year]) for year in years)
        table.add(each.method, each.years, money(each.cost), *values)
    return [bold(f"The plans side by side: {measure} at the end of each year"), table]


def _places(result: Plan) -> list[RenderableType]:
    if not result.places or (result.expected_loss is not None and not result.places[0].before):
        return []
    has_people = result.places[0].population is not None
    table = Columns(("place",), [*["population"] * has_people, "before", "after"])
    for place in result.places[:TOP]:
        before = measured(place.before, place.before_standard_error, 3)
        after = measured(place.after, place.after_standard_error, 3)
        table.add(
            place_name(place),
            *[headcount(place.population or 0)] * has_people,
            before,
            after,
        )
    title = f"Each place's chance{a_year(result.scenarios)} of being cut off"
    if len(result.places) > TOP:
        title += f" (the {TOP} of {len(result.places):,} that gain most)"
    return [bold(title), table]


def _scales(result: Plan) -> list[RenderableType]:
    if not result.scales:
        return []
    table = Columns(("scale",), ("today", "with this plan", "with its own plan"))
    for each in result.scales:
        values = (each.baseline, each.with_main_plan, value_of(each))
        table.add(f"x {each.scale:g}", *(_value(result, value) for value in values))
    chosen: dict[str, list[str]] = {"Chosen at every scale": []}
    names = {k: v for each in result.scales for k, v in zip(each.ids, each.names, strict=True)}
    for id_, name in names.items():
        scales = [f"x {each.scale:g}" for each in result.scales if id_ in each.ids]
        where = "every scale" if len(scales) == len(result.scales) else f"{', '.join(scales)} only"
        chosen.setdefault(f"Chosen at {where}", []).append(named(name, id_))
    lists = facts((label, some(ids, _MOST_ROWS) or "none") for label, ids in chosen.items())
    return [bold("If the probabilities of failing are off by a factor"), paragraphs(table, lists)]
