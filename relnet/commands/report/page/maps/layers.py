"""What each of the page's maps shows. The script only draws it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from relnet.commands.delay.result import Delay
from relnet.commands.importance.result import gain_of
from relnet.commands.plan.result import Plan
from relnet.commands.report.page.context import PageContext
from relnet.commands.report.page.maps.labels import Label, place_labels
from relnet.commands.report.page.sections import trips
from relnet.commands.report.page.sections.areas import Area
from relnet.commands.report.page.sections.causes import Card
from relnet.commands.report.page.sections.plan import project_rows
from relnet.geo.geometry import node_points
from relnet.model.network import Flags, Floats
from relnet.render.lay_numbers import exact_percent, exactly
from relnet.render.maps.colours import (
    CLOSED,
    COOL,
    CUT_OFF,
    INK,
    MOST_CROSSES,
    REACHED,
    REMOTE,
    ROAD_ON_GROUND,
    WARM,
    WIDTHS,
    Shade,
    dot_sizes,
    shading,
)
from relnet.results.lazy_rows import numbers_of

RANKED = 5
"""So many links carry their rank on the first map."""
_STANDS_OUT = 2
_GAINS = ("people_saved", "loss_saved", "criticality")


@dataclass(frozen=True)
class Symbol:
    """One entry of the legend, and the links or nodes that are drawn so."""

    shape: Literal["line", "dot", "square", "cross", "area", "border"]
    label: str
    colour: str
    members: list[int]
    width: float = 0
    """Of a line. For a dot, a radius in place of the node's own."""
    letter: str = ""
    """Written on a square, so that kinds differ in more than colour."""
    least: float = 0
    """A dot's least radius, so that it stands out of a crowd."""


@dataclass(frozen=True)
class Layer:
    """Of the layers that are `optional`, one is shown at a time."""

    title: str
    symbols: list[Symbol]
    optional: bool = False
    badges: list[tuple[str, str]] = field(default_factory=list)
    """Features that carry a number."""


@dataclass(frozen=True)
class Map:
    layers: list[Layer]
    labels: list[Label] = field(default_factory=list)
    """They go before those of all maps."""
    focus: list[str] = field(default_factory=list)
    """The features to which it is zoomed at first; without any, it has the usual view."""
    small: bool = False
    """It stands beside a table, without a legend."""


def overview(page: PageContext, areas: list[Area]) -> Map:
    words, links = page.words, page.network.links
    fails = np.where(links.connector, np.nan, page.fails[: len(links)])
    best = [row for row in page.links[:RANKED] if gain_of(row) > 0]
    badges = [(page.feature(row), str(rank)) for rank, row in enumerate(best, 1)]
    layers = [_places(page)] if page.report.isolation else []
    if page.certain:
        badges += [(_middle(page, area), area.letter) for area in areas[:RANKED]]
        sure = Symbol("line", words("map.closed_by_event"), CLOSED, _where(fails > 0), WIDTHS[1])
        layers.append(Layer("", [sure] if (fails > links.closed).any() else [], badges=badges))
    else:
        if importance := page.report.importance:
            own = (numbers_of(importance.rows, name) for name in _GAINS)
            gains = np.nan_to_num(page.by_element(importance.rows, np.fmax.reduce([*own])))
            text = exactly if page.report.unit else exact_percent
            symbols = _shaded(page, "line", 0 * fails + gains[: len(links)], text)
            layers.append(Layer(page.unit_words("map.gain"), symbols, True, badges))
        symbols = _shaded(page, "line", fails, exact_percent)
        layers.append(Layer(words("map.fails"), symbols, bool(importance)))
    if closed := _where(links.closed):
        layers.append(Layer("", [Symbol("line", words("map.closed"), CLOSED, closed, WIDTHS[2])]))
    return Map([*layers, terminals(page)])


def _middle(page: PageContext, area: Area) -> str:
    """The place nearest to the middle of an area, as a feature."""
    nodes = [page.node_at[row.node] for row in area.places]
    points = np.nan_to_num(node_points(page.network)[nodes])
    return f"n{nodes[np.hypot(*(points - np.median(points, axis=0)).T).argmin()]}"


def what_if(page: PageContext) -> Map:
    """The script draws what is closed and who is cut off over this."""
    words = page.words
    symbols = [
        Symbol("line", words("what_if.closed"), CLOSED, [], WIDTHS[3]),
        Symbol("line", words("what_if.reopened"), REACHED, [], WIDTHS[3]),
        Symbol("dot", words("map.cut_off"), CUT_OFF, [], least=_STANDS_OUT),
        Symbol("dot", words("map.reached"), WARM[0], _where(page.counted & ~page.already)),
    ]
    return Map([Layer("", symbols + _already(page)), terminals(page)])


def causes(page: PageContext, card: Card) -> Map:
    """What fails carries the ranks of its sets. A link has the shade of the likeliest."""
    ranks: dict[str, list[int]] = {}
    for each in card.sets:
        for feature in page.features(each):
            ranks.setdefault(feature, []).append(each.rank)
    likeliest = {int(feature[1:]): own[0] for feature, own in ranks.items() if feature[0] == "l"}
    shades = COOL[:0:-1]
    symbols = [
        Symbol("line", "", shade, members, WIDTHS[-1])
        for at, shade in enumerate(shades, 1)
        if (members := [link for link, rank in likeliest.items() if min(rank, len(shades)) == at])
    ]
    badges = [(feature, ",".join(map(str, own))) for feature, own in ranks.items()]
    nodes = [page.node_at[id_] for id_ in card.places]
    shown = [
        Layer("", symbols, badges=badges),
        Layer("", [Symbol("dot", "", WARM[2], nodes, 6.5)]),
        terminals(page),
    ]
    focus = [*(f"n{node}" for node in nodes), *ranks]
    return Map(shown, place_labels(page, nodes), focus, small=True)


def delays(page: PageContext, delay: Delay) -> Map:
    extra = page.by_element(delay.rows, trips.extra_minutes(page, delay))[len(page.network.links) :]
    extra[~page.counted] = np.nan
    symbols = _shaded(page, "dot", extra, exactly)
    if cut_off := [page.node_at[row.node] for row in page.at_risk if page.certain]:
        symbols.insert(0, Symbol("dot", page.words("map.cut_off"), REMOTE, sorted(cut_off)))
    worst = [page.node_at[row.node] for row in trips.delayed(page, delay, RANKED)]
    known = [node for node in worst if node not in page.names.plain.cells]
    layer = Layer(page.words("trips.extra").replace("\n", page.words("list.space")), symbols)
    return Map([layer, terminals(page)], place_labels(page, known))


def upgrades(page: PageContext, plan: Plan) -> Map:
    """The first years are the darkest, and each project carries its number in the table."""
    bought = [(page.network.links.positions[row.id], row.year) for row in plan.rows]
    shades = np.linspace(len(COOL) - 1, 1, plan.years).round().astype(int)
    symbols = [
        Symbol("line", page.words("plan.year", n=year), COOL[shade], members, WIDTHS[-1])
        for year, shade in enumerate(shades.tolist(), 1)
        if (members := [link for link, when in bought if when == year])
    ]
    features = [page.feature(row) for row in plan.rows]
    badges = [(page.feature(row), str(number)) for number, row in enumerate(project_rows(plan), 1)]
    layer = Layer(page.words("map.upgrades"), symbols, badges=badges)
    return Map([layer, terminals(page)], focus=features)


def terminals(page: PageContext) -> Layer:
    """The sources, by their kinds; and the places that must stay connected."""
    report, nodes = page.report, page.network.nodes
    sources = [page.node_at[id_] for id_ in report.sources]
    kinds = dict.fromkeys(nodes.category[node] for node in sources)
    colours = (INK, "#007a5a", "#a3427c", "#6b7684")
    symbols = [
        Symbol(
            "square",
            kind or page.words("map.source"),
            colours[min(at, len(colours) - 1)],
            [node for node in sources if nodes.category[node] == kind],
            letter=kind[:1].upper(),
        )
        for at, kind in enumerate(kinds)
    ]
    if report.terminals and not report.unit:
        named = [page.node_at[id_] for id_ in report.terminals]
        symbols.append(Symbol("dot", page.words("map.terminal"), WARM[2], named, 6))
    return Layer("", symbols)


def radii(page: PageContext) -> list[float]:
    """Each node's dot, in pixels. Dots shrink as they grow many."""
    crowd = float(np.clip((80 / max(page.counted.sum(), 1)) ** 0.3, 0.2, 1))
    crowd *= 0.65 if len(page.network.links) > 300 else 0.8
    people = page.network.nodes.population
    # Where all places are alike, none is the largest.
    alike = len(np.unique(people[page.counted])) < 2
    sizes: list[float] = (crowd * dot_sizes(0 * people if alike else people)).round(1).tolist()
    return sizes


def road_colour(page: PageContext) -> str:
    return ROAD_ON_GROUND if page.network.hazard else REMOTE


def class_label(page: PageContext, shade: Shade, text: Callable[[float], str]) -> str:
    low, high = shade.low, shade.high
    key = "all" if low == high else "under" if not low else "over" if high is None else "range"
    return page.words(f"map.{key}", low=text(low or 0), high=text(high or 0))


def _places(page: PageContext) -> Layer:
    words, chances = page.words, page.of_places("isolation")
    chances[~page.counted | page.already] = np.nan
    if not page.certain:
        symbols = _shaded(page, "dot", chances, exact_percent)
        return Layer(words("map.isolation"), symbols + _already(page))
    symbols = [
        Symbol("dot", words("map.cut_off"), CUT_OFF, _where(chances > 0), least=_STANDS_OUT),
        Symbol("dot", words("map.reached"), WARM[0], _where(chances == 0)),
    ]
    return Layer("", symbols + _already(page))


def _already(page: PageContext) -> list[Symbol]:
    nodes = _where(page.counted & page.already)
    many, label = len(nodes) > MOST_CROSSES, page.words("map.always")
    symbol = Symbol("dot" if many else "cross", label, REMOTE if many else INK, nodes)
    return [symbol] if nodes else []


def _shaded(
    page: PageContext, shape: Literal["line", "dot"], values: Floats, text: Callable[[float], str]
) -> list[Symbol]:
    """The largest class first."""
    ramp: Sequence[str] = (road_colour(page), *COOL[1:]) if shape == "line" else WARM
    return [
        Symbol(
            shape,
            class_label(page, each, text),
            ramp[each.step],
            each.members.tolist(),
            WIDTHS[each.step] if shape == "line" else 0,
            least=_STANDS_OUT * each.step / (len(ramp) - 1),
        )
        for each in shading(values)[::-1]
    ]


def _where(chosen: Flags) -> list[int]:
    positions: list[int] = np.flatnonzero(chosen).tolist()
    return positions
