"""The terminal's few lines about a report."""

from dataclasses import replace
from itertools import islice

from rich.console import RenderableType

from relnet.commands.importance.result import gain_of
from relnet.commands.isolation.result import (
    already_counted,
    by_failures,
    longest_cut_off,
    telling_points,
)
from relnet.commands.isolation.terminal import (
    already_advice,
    curve_kind,
    district_table,
    percentiles_phrase,
    sentence,
)
from relnet.commands.plan.money.verdict import verdict
from relnet.commands.report.result import Report, already_cut_off
from relnet.engine.objectives import effect_of
from relnet.render.terminal.phrases import headline, place_name, route_notes
from relnet.render.terminal.scenarios import scenario_table
from relnet.render.terminal.widgets import OutAdvice, bold, facts, named, paragraphs, some
from relnet.results.objective import value_of

_NAMED = 3


def render(result: Report) -> RenderableType:
    rows = result.isolation.rows if result.isolation else ()
    places = list(islice((row for row in rows if not row.already_cut_off), _NAMED))
    reached = (row for row in (result.delay.rows if result.delay else ()) if row.isolation < 1)
    delayed = list(islice(reached, _NAMED))
    longest = longest_cut_off(result.isolation, _NAMED) if result.isolation else []
    links = result.importance.rows[:_NAMED] if result.importance else ()
    gaining = [row for row in links if gain_of(row)]
    effect = effect_of(result)
    today, plan, already = headline(result, effect), result.plan, None
    if result.isolation and (number := already_cut_off(result)):
        today = sentence(result.isolation)
        already = f"{number:,.0f} more, with nothing failed. {already_advice(result.isolation)}"
        number = already_counted(result.isolation, number)
        plan = plan and replace(plan, expected_isolated=by_failures(value_of(plan), number))
    findings = [
        ("Cut off already", already),
        ("Longest delays", some([place_name(row) for row in delayed if row.extra_minutes])),
        ("Cut off longest", some(list(map(place_name, longest)))),
        ("Most often cut off", some([place_name(row) for row in places if row.isolation])),
        ("Cut off at once", _at_once(result)),
        ("Most to gain", some([named(row.name, row.id) for row in gaining])),
        ("After the plan", headline(plan, effect) if plan else None),
        ("Whether it pays", verdict(plan) if plan else None),
    ]
    districts = district_table(result.isolation) if result.isolation else []
    end = OutAdvice("Add --out page.html to write the page.")
    scenarios = scenario_table(result.scenarios, effect)
    return paragraphs(
        [bold(today), *route_notes(result)], facts(findings), districts, scenarios, end
    )


def _at_once(result: Report) -> str | None:
    if not (result.isolation and telling_points(result.exceedance)):
        return None
    return f"{percentiles_phrase(result.isolation)} ({curve_kind(result.isolation)})"
