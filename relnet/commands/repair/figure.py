"""What each step of repair gains; with crews, who works where and when."""

import textwrap

import numpy as np
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from rich.cells import chop_cells

from relnet.commands.repair.result import Repair, RepairStep
from relnet.commands.repair.terminal import (
    cut_off_sentence,
    last_needed,
    never_back,
    schedule_sentence,
)
from relnet.model.network import Network
from relnet.render.figures.figure import Figure
from relnet.render.maps.colours import DISTINCT, INK, ROAD
from relnet.render.terminal.flow import route
from relnet.render.terminal.phrases import route_sentences, unit_noun
from relnet.render.terminal.widgets import some

_NAMED_STEPS = 25
_NAMED_CREWS = 20
# So many letters fit across the chart.
_LETTERS = 115
_FEWEST_LETTERS = 3
# The chart goes on for so many times the days until all are back.
_BEYOND = 1.3


def plot(figure: Figure, result: Repair, network: Network) -> None:
    if result.crews and result.rows:
        _schedule(figure, result)
        return
    axes, field = figure.axes, "isolated" if result.unit else "max_flow"
    values = [getattr(each, field) for each in (result, *result.rows)]
    measure = f"{unit_noun(result).capitalize()} cut off" if result.unit else "Maximum flow"
    where = f"from {some(result.sources, 3)}" if result.unit else route(result, 3)
    note = [f"{measure} {where}, after each repair.", *route_sentences(result)]
    figure.title("The order of repair", " ".join(note))
    few = len(result.rows) <= _NAMED_STEPS
    axes.plot(values, "-o" if few else "-", ds="steps-post", color=DISTINCT[0], clip_on=False)
    if result.intact_flow is not None:
        axes.axhline(result.intact_flow, color=INK, lw=0.8, ls=":", label="undamaged")
        axes.legend(loc="lower right")
    if few:
        names = ["now", *(figure.label(f"{row.name} ({row.id})", 30) for row in result.rows)]
        axes.set_xticks(range(len(names)), names, rotation=45, ha="right")
    else:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.set_xlabel("Repairs made")
    axes.set(ylabel=measure, ylim=(0, None))
    axes.grid(axis="y")


def _schedule(figure: Figure, result: Repair) -> None:
    rows, needed = result.rows, last_needed(result)
    crews, starts, ends = np.array([(r.crew, r.start_day, r.end_day) for r in rows], float).T
    last_day = min(ends[-1], _BEYOND * ends[needed - 1]) or ends[-1] or 1
    note = [cut_off_sentence(result), schedule_sentence(result)]
    note += [f"Other repairs go on until day {ends[-1]:,.5g}."] * bool(last_day < ends[-1])
    heading = f"Who works where and when, to reconnect all to {some(result.sources, 3)}"
    figure.title(heading, " ".join([*note, *route_sentences(result)]))

    count, chart = int(crews.max()), figure.axes
    inches = 0.5 + 0.45 * min(count, _NAMED_CREWS)
    figure.resize(9, 4 + inches)
    (curve,) = figure.add_panels((inches, 2.2))
    shown = np.flatnonzero(starts < last_day)
    colours = [DISTINCT[0] if rows[at].reconnected else ROAD for at in shown]
    thin = len(shown) > 10 * _LETTERS
    lengths = np.minimum(ends, last_day) - starts
    chart.barh(
        crews[shown],
        lengths[shown],
        0.8,
        starts[shown],
        color=colours,
        ec="white",
        lw=0 if thin else 0.6,
    )
    for at in shown if count <= _NAMED_CREWS else ():
        name = _fitted(figure, rows[at], int(_LETTERS * lengths[at] / last_day))
        middle, colour = starts[at] + lengths[at] / 2, "white" if rows[at].reconnected else INK
        chart.text(middle, crews[at], name, size=8, color=colour, ha="center", va="center")
    chart.set(ylabel="Crew", xlim=(0, last_day), ylim=(count + 0.6, 0.4))
    chart.yaxis.set_major_locator(MaxNLocator(_NAMED_CREWS, integer=True, min_n_ticks=1))

    curve.sharex(chart)
    if curve.figure is not chart.figure:
        chart.set_xlabel("Days")
    left = never_back(result)
    waiting = [(number or 0) - left for number in (result.isolated, *(r.isolated for r in rows))]
    curve.step([0, *ends], waiting, where="post", color=INK)
    curve.fill_between([0, *ends], waiting, step="post", color=DISTINCT[0], alpha=0.15, lw=0)
    state = "waiting for a repair" if left else "still cut off"
    curve.set(xlabel="Days", ylabel=f"{unit_noun(result).capitalize()} {state}", ylim=(0, None))
    curve.grid(True)
    kinds = {"a repair that reconnects some": DISTINCT[0], "any other": ROAD}
    handles = [Patch(color=colour, label=name) for name, colour in kinds.items()]
    figure.legend_below(chart, handles, 2)


def _fitted(figure: Figure, row: RepairStep, room: int) -> str:
    """Its name, or else its id, in two lines of so many letters. A narrow bar has none."""

    def lines(text: str) -> list[str]:
        words = figure.label(text, 60)
        return textwrap.wrap(words, room) if words.isascii() else chop_cells(words, room)

    if room < _FEWEST_LETTERS:
        return ""
    name = lines(row.name)
    fitting = next((each for each in (name, lines(row.id)) if len(each) <= 2), None)
    return "\n".join(name[:2]) + "…" if fitting is None else "\n".join(fitting)
