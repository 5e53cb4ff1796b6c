"""The figures that are maps."""

import textwrap
from collections import Counter

import numpy as np

from relnet.model.answers import Info, Reliability
from relnet.model.decisions import Importance, Isolation
from relnet.model.names import file_name
from relnet.model.network import Network
from relnet.model.partition import Partition
from relnet.model.report import Report
from relnet.model.results import Result
from relnet.model.wording import counted
from relnet.render import phrases
from relnet.render.figures.canvas import NESTED, Map
from relnet.render.figures.sheet import Sheet
from relnet.render.reliability import sentence
from relnet.render.rounding import exact_percent, exactly, percent
from relnet.render.shading import DISTINCT, INK, dot_sizes
from relnet.render.terminal import named, some

_NAMED_LINKS = 5
_MARKERS = "osD^vP"


def probabilities(sheet: Sheet, result: Result, network: Network) -> None:
    """For a result with no figure of its own: each link's chance of failing."""
    drawn, fails = Map(sheet, network), network.links.q.copy()
    for row in getattr(result, "rows", ()):
        if hasattr(row, "p") and hasattr(row, "id"):
            fails[drawn.link_at[row.id]] = 1 - row.p
    answer = sentence(result) if isinstance(result, Reliability) else ""
    sheet.title(f"{file_name(network.source)}: each link's chance of failing", answer)
    drawn.shade_links(fails, "Chance of failing", exact_percent)
    finish(drawn)


def info(sheet: Sheet, result: Info, network: Network) -> None:
    drawn = Map(sheet, network)
    sheet.title(
        file_name(result.source), f"{phrases.size(result)}, {counted(result.components, 'piece')}"
    )
    cut = [drawn.link_at[id_] for id_ in result.cut_link_ids]
    drawn.links(cut, DISTINCT[1], 3, f"{counted(len(cut), 'cut link')}, with no detour")
    finish(drawn)


def importance(sheet: Sheet, result: Importance, network: Network) -> None:
    drawn = Map(sheet, network)
    sheet.title("The links that matter most", phrases.headline(result))
    _add_importance(drawn, result)
    finish(drawn)


def _add_importance(drawn: Map, result: Importance) -> None:
    gains = np.zeros(len(drawn.network.links))
    links = [row for row in result.rows if not row.node]
    for row in links:
        gains[drawn.link_at[row.id]] = (row.people_saved if result.unit else row.criticality) or 0
    if result.unit:
        drawn.shade_links(gains, f"Fewer {result.unit} cut off\nif the link is safe", exactly)
    else:
        drawn.shade_links(gains, "Share of the risk gone\nif the link is safe", exact_percent)
    names = drawn.names
    for rank, row in enumerate(links[:_NAMED_LINKS], 1):
        if gains[link := drawn.link_at[row.id]] > 0:
            name, where = names.link(link) or f"link {row.id}", names.place_of(link)
            drawn.number_link(link, rank, f"{name} ({where})" if where else name)


def isolation(sheet: Sheet, result: Isolation, network: Network) -> None:
    drawn = Map(sheet, network)
    if result.explained:
        _add_explanation(sheet, drawn, result, drawn.node_at[result.explained])
    _add_isolation(sheet, drawn, result)
    drawn.finish()


def _add_explanation(sheet: Sheet, drawn: Map, result: Isolation, place: int) -> None:
    drawn.heading("Likeliest causes for")
    drawn.ring(place, drawn.node_label(place))
    drawn.name_nodes([place])
    sets = result.explanation[: len(NESTED)]
    # A group has one name for several links, and so no one id.
    members = [
        list(zip(each.names, ids if len(ids) == len(each.names) else each.names, strict=True))
        for each in sets
        for ids in [(*each.links, *each.nodes)]
    ]
    uses = Counter(name for name, _ in set().union(*members))
    for each, own, (colour, width) in zip(sets, members, NESTED, strict=False):
        names = (named(name, id_) if uses[name] > 1 else name for name, id_ in own)
        words = sheet.label(" + ".join(names) or "cut off already", 80)
        label = textwrap.fill(f"{percent(each.probability)}: {words}", 28)
        drawn.links((drawn.link_at[id_] for id_ in each.links), colour, width, label)


def _add_isolation(sheet: Sheet, drawn: Map, result: Isolation) -> None:
    nodes = drawn.network.nodes
    number = phrases.measured(result.expected_isolated, result.standard_error)
    standing = phrases.standing(result.kind, result.standard_error)
    sheet.title(
        f"The chance of being cut off from {some(result.sources, 3)}",
        f"{number} {result.unit} are expected to be cut off ({standing}).",
    )
    chances = np.full(len(nodes), np.nan)
    places = [drawn.node_at[row.node] for row in result.rows]
    chances[places] = [row.isolation for row in result.rows]
    names = set(result.sources)
    sources = [
        node for node, name in enumerate(nodes.names) if name in names and not chances[node] > 0
    ]
    chances[sources] = np.nan
    drawn.shade_nodes(chances, dot_sizes(nodes.population), "Chance cut off", exact_percent)
    drawn.nodes(sources, INK, "source", marker="*", sizes=17)
    drawn.name_nodes(sources)
    # The worst junctions are mostly neighbours, and more labels would hide them or their causes.
    if not result.explained:
        drawn.label_nodes(drawn.node_at[r.node] for r in result.rows[:1] if r.roads and r.isolation)
    drawn.name_nodes(places)


def report(sheet: Sheet, result: Report, network: Network) -> None:
    drawn = Map(sheet, network)
    if result.importance:
        _add_importance(drawn, result.importance)
    if result.isolation:
        _add_isolation(sheet, drawn, result.isolation)
        drawn.finish()
    else:
        sheet.title("The links that matter most", phrases.headline(result))
        finish(drawn)


def partition(sheet: Sheet, result: Partition, network: Network) -> None:
    drawn, between = Map(sheet, network), counted(result.links_between_parts, "link")
    sheet.title(f"{len(result.sizes):,} parts, with {between} between them", result.method)
    drawn.links((drawn.link_at[id_] for id_ in result.link_ids), INK, 2.5, "between parts")
    parts: list[list[int]] = [[] for _ in result.sizes]
    for row in result.rows:
        parts[row.part - 1].append(drawn.node_at[row.node])
    for index, members in enumerate(parts):
        label = f"part {index + 1}: {counted(len(members), 'node')}" if len(parts) <= 12 else ""
        colour, marker = DISTINCT[index % len(DISTINCT)], _MARKERS[index % len(_MARKERS)]
        drawn.nodes(members, colour, label, marker=marker)
    drawn.name_nodes(range(len(network.nodes)))
    drawn.finish()


def finish(drawn: Map) -> None:
    """Name the places, the most populous first."""
    nodes = drawn.network.nodes
    order = np.argsort(-np.nan_to_num(nodes.population), kind="stable").tolist()
    drawn.nodes(drawn.nameable(order), "white", sizes=4)
    drawn.name_nodes(order)
    drawn.finish()
