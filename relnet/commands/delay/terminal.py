"""The terminal's report of delay."""

import numpy as np
from rich.console import RenderableType

from relnet.commands.delay.result import Delay, PlaceDelay
from relnet.engine.objectives.delay import DelayObjective
from relnet.engine.stats.ranking import is_noise
from relnet.model.network import Flags
from relnet.model.wording.messages import counted
from relnet.render import numbers
from relnet.render.terminal.phrases import (
    MOST_NAMES,
    TOP,
    a_year,
    accuracy_note,
    error_cell,
    error_header,
    footer,
    measured,
    noise_note,
    place_name,
    times_note,
    unit_noun,
)
from relnet.render.terminal.scenarios import scenario_table
from relnet.render.terminal.widgets import Columns, bold, paragraphs, some, text
from relnet.results.lazy_rows import first_rows, numbers_of


def render(result: Delay) -> RenderableType:
    opening: list[RenderableType] = [
        bold(sentence(result, f" on the way from {some(result.sources)}")),
        text(times_note(result.delay_cap)),
    ]
    already = numbers_of(result.rows, "already_cut_off") > 0
    sure = sure_to_be_cut_off(result)
    opening += _listed(result, already, "Cut off even with nothing failed, and left out")
    opening += _listed(result, sure, "Sure to be cut off, and counted at the cap")
    rows = first_rows(result.rows, np.flatnonzero(~already & ~sure), TOP)
    named = sum(min(int(each.sum()), MOST_NAMES) for each in (already, sure))
    return paragraphs(
        [*opening, *noise_note(is_noise(result.warnings))],
        _places(result, rows) if rows else [],
        footer(result, len(rows) + named, len(result.rows), "place"),
        scenario_table(result.scenarios, f"{unit_noun(result)} {DelayObjective.effect}"),
    )


def sure_to_be_cut_off(result: Delay) -> Flags:
    """The rows that failures are certain to cut off, which would crowd out those with a detour."""
    certain = (numbers_of(result.rows, "isolation") == 1) & (result.kind == "exact")
    sure: Flags = certain & (numbers_of(result.rows, "already_cut_off") == 0)
    return sure


def _listed(result: Delay, chosen: Flags, heading: str) -> list[RenderableType]:
    # One more than is shown, for the sign that there are more.
    if not (rows := first_rows(result.rows, np.flatnonzero(chosen), MOST_NAMES + 1)):
        return []
    people = numbers_of(result.rows, "population")[chosen].sum()
    places = counted(int(chosen.sum()), "place") + f" ({people:,.0f} people)" * bool(people >= 0)
    return [text(f"{heading}: {places}: {some(list(map(place_name, rows)), MOST_NAMES)}.")]


def sentence(result: Delay, where: str = "") -> str:
    amount = f"{measured(result.expected_loss, result.standard_error)} {unit_noun(result)}"
    accuracy = accuracy_note(result.kind, result.standard_error)
    return f"{amount}{a_year(result.scenarios)} are expected to be lost{where} ({accuracy})."


def _places(result: Delay, rows: list[PlaceDelay]) -> RenderableType:
    has_people, yearly = rows[0].population is not None, a_year(result.scenarios)
    header = ["minutes", f"extra{yearly}", *error_header(result.kind), f"chance cut off{yearly}"]
    table = Columns(("place",), [*header, *["population", result.unit] * has_people])
    for row in rows:
        cells = [
            f"{row.minutes:,.1f}",
            measured(row.extra_minutes, row.standard_error, 3),
            *error_cell(row.standard_error),
            measured(row.isolation, row.isolation_standard_error, 2),
        ]
        if has_people:
            people = row.population or 0
            cells += [f"{people:,.0f}", numbers.rough((row.extra_minutes or 0) * people, 2)]
        table.add(place_name(row), *cells)
    return table
