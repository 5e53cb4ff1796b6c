"""What `repair` prints."""

import math

from rich.console import RenderableType

from relnet.commands.isolation.result import days_unit
from relnet.commands.repair.result import Repair
from relnet.model.wording.messages import counted
from relnet.render.numbers import exact
from relnet.render.terminal.flow import MOST_ROWS, route
from relnet.render.terminal.phrases import MOST_NAMES, footer, route_notes, unit_noun
from relnet.render.terminal.widgets import Columns, bold, facts, paragraphs, some, text

_NAMED = 2


def render(result: Repair) -> RenderableType:
    if result.crews:
        return _schedule(result)
    return _reopening(result) if result.objective == "isolation" else _flow_repair(result)


def schedule_sentence(result: Repair) -> str:
    total, least = result.person_days or 0, result.lower_bound or 0
    scale, proof = 1 if total >= 1000 else 100, "No schedule is better."
    if not result.optimal:
        gap, bound = math.ceil(1000 * (1 - least / total)) / 10, math.floor(scale * least) / scale
        proof = f"No schedule has under {exact(bound)}, so the best saves at most {gap:g} %."
    amount = f"{exact(round(scale * total) / scale)} {days_unit(unit_noun(result))}"
    return f"With {counted(result.crews or 0, 'crew')} they wait {amount}. {proof}"


def last_needed(result: Repair) -> int:
    """The step after which all are back who can be reached."""
    return max((row.step for row in result.rows if row.reconnected), default=0)


def cut_off_sentence(result: Repair, where: str = "") -> str:
    isolated = f"{exact(result.isolated or 0)} {unit_noun(result)} are cut off{where}"
    if not ((left := never_back(result)) and last_needed(result)):
        return f"{isolated}."
    return f"{isolated}, of whom the repairs reconnect {exact((result.isolated or 0) - left)}."


def never_back(result: Repair) -> float:
    """Those who are still cut off after the last repair."""
    return (result.rows[-1].isolated if result.rows else result.isolated) or 0


def _cut_off(result: Repair) -> RenderableType:
    return bold(cut_off_sentence(result, f" from {some(result.sources)}"))


def _schedule(result: Repair) -> RenderableType:
    needed = last_needed(result)
    table = Columns(("reopen", "id"), ("crew", "from day", "to day", "still cut off"), "reconnects")
    for row in result.rows[:MOST_ROWS]:
        days = (f"{day:,.5g}" for day in (row.start_day, row.end_day))
        back = row.reconnected or ()
        places = some(back) if len(back) <= _NAMED else counted(len(back), "place")
        table.add(row.name, row.id, row.crew or 0, *days, exact(row.isolated or 0), places)
    lines = ["No reopening reconnects anybody."]
    if needed:
        day, end = result.rows[needed - 1].end_day, result.rows[-1].end_day
        lines = [
            schedule_sentence(result),
            f"All who can be reached are back on day {day:,.5g}, and the last of "
            f"{counted(len(result.rows), 'repair')} ends on day {end:,.5g}. A crew can work "
            "anywhere, even beyond another closure.",
        ]
    return paragraphs(
        [_cut_off(result), *map(text, lines), *route_notes(result)],
        table,
        footer(result, MOST_ROWS, len(result.rows), "repair"),
    )


def _reopening(result: Repair) -> RenderableType:
    needed = last_needed(result)
    table = Columns(("reopen", "id"), ("step", "still cut off"), "reconnects")
    for row in result.rows[:MOST_ROWS]:
        back = some(row.reconnected or (), 4) or "(opens the way)" * (row.step < needed)
        table.add(row.name, row.id, row.step, exact(row.isolated or 0), back)
    proof = (
        "No order is better, counting steps and not days"
        if result.optimal
        else "A better order may exist, and this one counts steps and not days"
    )
    outlook = (
        f"All who can be reached are back after {needed:,} of "
        f"{counted(len(result.rows), 'reopening')}. {proof}."
    )
    return paragraphs(
        [
            _cut_off(result),
            text(outlook if needed else "No reopening reconnects anybody."),
            *route_notes(result),
        ],
        table,
        footer(result, MOST_ROWS, len(result.rows), "reopening"),
    )


def _flow_repair(result: Repair) -> RenderableType:
    flow, intact = result.max_flow or 0, result.intact_flow or 0
    needed = max((row.step for row in result.rows if row.gain), default=0)
    table = Columns(("repair", "id"), ("step", "flow after", "gain", "closable"))
    for row in result.rows[:MOST_ROWS]:
        gain = f"+{exact(row.gain)}" if row.gain else "opens the way" * (row.step < needed)
        count = "" if row.closable is None else f"{len(row.closable):,}"
        table.add(row.name, row.id, row.step, exact(row.max_flow or 0), gain, count)
    outlook = (
        f"All of it is back after {needed:,} of {counted(len(result.rows), 'repair')}."
        if needed
        else "The damage costs no flow."
    )
    if result.rows and not math.isclose(last := result.rows[-1].max_flow or 0, intact):
        outlook = f"It is {exact(last)} after the first {counted(len(result.rows), 'repair')}."
    closable, none = result.closable or (), "not found" if result.closable is None else "none"
    listed = f"{counted(len(closable), 'link')}, each alone: {some(closable, MOST_NAMES)}"
    title = f"The flow {route(result)} is {exact(flow)} of {exact(intact)} (exact)."
    return paragraphs(
        [bold(title), text(outlook)],
        table,
        facts([("Closable now", listed if closable else none)]),
        footer(result, MOST_ROWS, len(result.rows), "repair"),
    )
