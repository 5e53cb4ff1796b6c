"""The map of who is cut off, and why."""

import textwrap
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from relnet.commands.isolation.result import Exceedance, Isolation, telling_points
from relnet.commands.isolation.terminal import (
    curve_kind,
    days_sentence,
    members,
    percentiles_phrase,
    sentence,
)
from relnet.model.network import Floats, Network
from relnet.render.figures.figure import Figure
from relnet.render.figures.map import NESTED, Map
from relnet.render.lay_numbers import exact_percent, exactly, percent
from relnet.render.maps.colours import DISTINCT, INK, MOST_CROSSES, REMOTE, dot_sizes
from relnet.render.terminal.phrases import a_year, route_sentences, unit_noun
from relnet.render.terminal.widgets import named, some
from relnet.results.lazy_rows import numbers_of

_ALREADY = "cut off with nothing failed"
_MOST_SOURCES = 20
_CURVE_INCHES = 2.3
_MOST_TICKS = 12


class _Place(Protocol):
    @property
    def node(self) -> str: ...
    @property
    def roads(self) -> str | None: ...
    @property
    def already_cut_off(self) -> bool: ...


def plot(figure: Figure, result: Isolation, network: Network) -> None:
    map_ = Map(figure, network)
    if result.explained:
        _add_explanation(figure, map_, result, map_.node_at[result.explained])
    add_isolation(figure, map_, result)
    add_curves(figure, result)
    map_.finish(places=False)


def _add_explanation(figure: Figure, map_: Map, result: Isolation, place: int) -> None:
    map_.heading("Likeliest causes for")
    map_.ring(place, map_.node_label(place))
    map_.name_nodes([place])
    sets = result.explanation[: len(NESTED)]
    uses = Counter(name for name, _ in {member for each in sets for member in members(each)})
    for each, (colour, width) in zip(sets, NESTED, strict=False):
        names = (named(name, id_) if uses[name] > 1 else name for name, id_ in members(each))
        words = figure.label(" + ".join(names) or "cut off already", 80)
        label = textwrap.fill(f"{percent(each.probability)}: {words}", 28)
        map_.links(each.links, colour, width, label)


def add_isolation(figure: Figure, map_: Map, result: Isolation) -> None:
    note = " ".join([sentence(result), *route_sentences(result)])
    if result.already_cut_off:
        note += f" Another {result.already_cut_off:,.0f} are cut off even with nothing failed."
    if result.scenarios and result.scenarios[0].return_period:
        note += " A return-period map is not one event: it closes a whole region at once."
    chance = f"chance{a_year(result.scenarios)}"
    figure.title(f"The {chance} of being cut off from {some(result.sources, 3)}", note)
    chances = numbers_of(result.rows, "isolation")
    legend = f"Chance{a_year(result.scenarios) or ' cut off'}"
    shade_places(
        map_, result.rows, result.sources, chances, (legend, exact_percent), bool(result.explained)
    )


def shade_places(
    map_: Map,
    rows: Sequence[_Place],
    source_names: Sequence[str],
    values: Floats,
    legend: tuple[str, Callable[[float], str]],
    crowded: bool = False,
) -> None:
    """Shade the places by their `values`, worst first, and mark the sources."""
    nodes, names = map_.network.nodes, set(source_names)
    shades = np.full(len(nodes), np.nan)
    shades[[map_.node_at[row.node] for row in rows]] = values
    sources = [
        node for node, name in enumerate(nodes.names) if name in names and not shades[node] > 0
    ]
    always = [map_.node_at[row.node] for row in rows if row.already_cut_off]
    shades[sources + always] = np.nan
    map_.shade_nodes(shades, dot_sizes(nodes.population), *legend)
    if len(always) > MOST_CROSSES:
        map_.nodes(always, REMOTE, _ALREADY, marker="s", sizes=2.5)
    elif always:
        map_.nodes(always, INK, _ALREADY, marker="X")
    map_.nodes(sources, INK, "source", marker="*", sizes=17)
    map_.labelled += sources[:_MOST_SOURCES]
    # The worst junctions are mostly neighbours, and more labels would hide them or their causes.
    rows = sorted(rows, key=lambda row: row.already_cut_off)
    if not crowded and rows and rows[0].roads and shades[map_.node_at[rows[0].node]] > 0:
        map_.labelled.append(map_.node_at[rows[0].node])
    map_.name_nodes(map_.node_at[row.node] for row in rows)


def add_curves(figure: Figure, result: Isolation) -> None:
    """How bad it could get and how long it lasts, below a map that is not finished yet."""
    points = telling_points(sorted(result.exceedance, key=lambda each: each.at_least))
    points = [each for each in points if each.probability]
    if not (count := bool(points) + bool(result.person_days)):
        return
    width, height = figure.canvas.get_size_inches()
    figure.resize(width, height + count * _CURVE_INCHES)
    heights = (height - 1, *[_CURVE_INCHES - 0.8] * count)
    panels = figure.add_panels(heights)
    if points:
        panels[0].set(xscale="log", yscale="log")
        _exceedance(panels[0], result, points)
    if result.person_days:
        _recovery(panels[-1], result)


def _recovery(axes: Axes, result: Isolation) -> None:
    days, people, errors = np.transpose(
        [(each.day, each.isolated, each.standard_error or 0) for each in result.recovery]
    )
    axes.step(days, people, where="post", color=DISTINCT[0])
    low, high = np.maximum(people - 2 * errors, 0), people + 2 * errors
    axes.fill_between(days, low, high, step="post", color=DISTINCT[0], alpha=0.25, lw=0)
    axes.set_title(f"How long it lasts\n{days_sentence(result)}", loc="left", size=9.5)
    still = f"{result.unit.capitalize()} still\ncut off{a_year(result.scenarios)}"
    axes.set(xlabel="Days after the event", ylabel=still, xlim=(0, None), ylim=(0, None))
    axes.grid(True)


def _exceedance(axes: Axes, result: Isolation, points: Sequence[Exceedance]) -> None:
    at_least, chances, errors = np.transpose(
        [(each.at_least, each.probability, each.standard_error or 0) for each in points]
    )
    # An interval that reaches 0 has no end on this scale.
    reach = np.minimum(2 * errors, [0.9 * chances, 1 - chances])
    axes.errorbar(at_least, chances, reach, color=DISTINCT[0], marker="o", ms=4, elinewidth=1)
    heading = f"How bad it could get ({curve_kind(result)})"
    note = textwrap.fill(f"Cut off at once: {percentiles_phrase(result)}.", 95)
    axes.set_title(f"{heading}\n{note}", loc="left", size=9.5)
    axes.set(
        xlabel=f"At least so many {unit_noun(result)} cut off",
        ylabel=f"Chance{a_year(result.scenarios)}",
    )
    ticks = at_least[:: -(-len(points) // _MOST_TICKS)]
    axes.set_xticks(ticks, map(exactly, ticks))
    if chances[0] < 3 * chances[-1]:
        axes.set_ylim(chances[-1] / 3, min(3 * chances[0], 1.05))
    axes.xaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_locator(
        LogLocator(subs=(1,) if chances[0] > 100 * chances[-1] else (1, 2, 5))
    )
    axes.yaxis.set_major_formatter(FuncFormatter(lambda chance, _: f"{100 * chance:.3g}%"))
    axes.yaxis.set_minor_locator(NullLocator())
    axes.grid(True)
