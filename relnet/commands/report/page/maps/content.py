"""All the maps of a page, and the data from which its script draws them."""

import base64
import json
import zlib
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from relnet.commands.report.page.context import PageContext
from relnet.commands.report.page.maps import details, layers, view
from relnet.commands.report.page.maps.ground import ground
from relnet.commands.report.page.maps.labels import labels
from relnet.commands.report.page.maps.shapes import Sheet, network_shapes, steps
from relnet.commands.report.page.maps.what_if import what_if_data
from relnet.commands.report.page.sections.areas import Area
from relnet.commands.report.page.sections.causes import Card
from relnet.render.maps.drawing import Drawing, draw

_LARGEST_PLAIN = 2_000_000
"""Longer data are compressed, and their maps then appear a moment after the text."""


def map_content(
    page: PageContext,
    cards: Mapping[str, Card],
    areas: list[Area],
    causes: Mapping[str, str],
) -> dict[str, Any]:
    """For the template. `causes` has the features of each place's likeliest one."""
    report, drawing = page.report, draw(page.network)
    sheet, focus = Sheet(drawing), view.around_hazard(page, drawing)
    home = focus or view.around_roads(drawing)
    under = ground(page, sheet, home)
    maps = {"overview": layers.overview(page, areas)}
    maps |= {name: layers.causes(page, card) for name, card in cards.items()}
    if page.has_what_if:
        maps["what-if"] = layers.what_if(page)
    if report.delay:
        maps["trips"] = layers.delays(page, report.delay)
    if report.plan and report.plan.rows:
        maps["plan"] = layers.upgrades(page, report.plan)
    maps = {name: replace(each, layers=each.layers + under.legend) for name, each in maps.items()}
    data = {
        **network_shapes(page.network, sheet),
        "metres": 1 / sheet.scale if drawing.in_metres else None,
        "home": sheet.box(*home),
        "ground": under.shapes,
        "roadColour": layers.road_colour(page),
        "radii": layers.radii(page),
        "labels": labels(page, under.district_points),
        "nodes": details.node_details(page),
        "links": details.link_details(page),
        "maps": {name: _for_script(each) for name, each in maps.items()},
        "whatIf": what_if_data(page, causes) if page.has_what_if else None,
    }
    notes = [*_notes(page, drawing, zoomed=focus is not None), *under.notes]
    return {"maps": maps, "map_notes": notes, "credit": _credit(page), "data": _packed(data)}


def _for_script(map_: layers.Map) -> dict[str, Any]:
    def layer(each: layers.Layer) -> dict[str, Any]:
        symbols = [vars(one) | {"members": steps(one.members)} for one in each.symbols]
        return vars(each) | {"symbols": symbols}

    return vars(map_) | {"layers": list(map(layer, map_.layers))}


def _packed(data: dict[str, Any]) -> dict[str, Any] | str:
    text = json.dumps(data, ensure_ascii=False, separators=(",", ":")).encode(errors="replace")
    return base64.b64encode(zlib.compress(text)).decode() if len(text) > _LARGEST_PLAIN else data


def _notes(page: PageContext, drawing: Drawing, *, zoomed: bool) -> list[str]:
    words, nodes, notes = page.words, page.network.nodes, []
    if drawing.invented == len(nodes):
        notes.append(words("map.diagram"))
    elif drawing.invented:
        notes.append(words("map.invented", n=drawing.invented))
    if zoomed:
        notes.append(words("map.zoomed"))
    elif len(far := np.flatnonzero(~view.within(drawing.points, *view.around_roads(drawing)))):
        names = [page.names.node(nodes.ids[node]) for node in far.tolist()]
        notes.append(words("map.outside", names=words.series(names)))
    return notes


def _credit(page: PageContext) -> str:
    understood = page.network.understood
    from_osm = understood.get("made_by") == "OSMnx" or understood.get("format") == "OpenStreetMap"
    return page.words("map.openstreetmap") if from_osm else ""
