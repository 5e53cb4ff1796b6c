"""A report as one HTML page that needs no other file. Importing this needs the extra `plot`."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from relnet.model.names import file_name
from relnet.model.network import Network
from relnet.model.report import Report
from relnet.render.drawing import Drawing, draw
from relnet.render.page import basis, causes, maps, planning, summary, tables
from relnet.render.page.geography import first_view, geography, within
from relnet.render.page.matter import Matter
from relnet.render.page.words import Words, resource

_SCRIPTS = ("geometry.js", "map.js", "controls.js", "tables.js")
"""They become one script, in this order."""


def write_page(report: Report, network: Network, path: Path) -> None:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}
    page = environment.from_string(resource("page.html")).render(
        _content(Matter(report, network, Words(report.lang))),
        style=Markup(resource("page.css")),
        script=Markup("\n".join(map(resource, _SCRIPTS))),
    )
    path.write_text(page, encoding="utf-8", errors="replace")


def _content(matter: Matter) -> dict[str, Any]:
    report, say, drawing = matter.report, matter.say, draw(matter.network)
    plan = report.plan if report.plan and report.plan.rows else None
    cards = causes.cards(matter)
    drawn = {"overview": maps.overview(matter)} | {name: card.map for name, card in cards.items()}
    if plan:
        drawn["plan"] = maps.upgrades(matter, plan)
    return {
        "say": say,
        "counted": matter.counted,
        "report": report,
        "title": report.title or matter.counted("page.title"),
        "source": file_name(matter.network.source),
        "made_up": matter.network.source == "example:peninsula",
        "tiles": list(summary.tiles(matter)),
        "findings": list(summary.findings(matter)),
        "standing": summary.standing(matter),
        "maps": drawn,
        "map_notes": _map_notes(matter, drawing),
        "has_structures": bool(matter.network.links.asset.any()),
        "only_structures": matter.only_structures,
        "cards": cards,
        "scenarios": tables.scenarios(matter),
        "places": tables.places(matter),
        "links": tables.links(matter),
        "plan": plan
        and {
            "sentence": summary.plan_sentence(matter, plan),
            "bars": planning.bars(matter, plan),
            "table": planning.purchases(matter, plan),
            "places": planning.places(matter, plan),
            "scales": planning.scales(matter, plan),
        },
        "assumptions": list(basis.assumptions(matter)),
        "probabilities": basis.probabilities(matter),
        "warnings": basis.warnings(matter),
        "record": list(basis.record(matter)),
        "data": {
            **geography(matter, drawing),
            "radii": maps.radii(matter),
            "maps": {name: asdict(each) for name, each in drawn.items()},
        },
    }


def _map_notes(matter: Matter, drawing: Drawing) -> list[str]:
    say, notes = matter.say, []
    if drawing.invented == len(matter.network.nodes):
        notes.append(say("map.diagram"))
    elif drawing.invented:
        notes.append(say("map.invented", n=drawing.invented))
    if len(far := np.flatnonzero(~within(drawing.points, *first_view(drawing)))):
        names = [matter.names.node(node) for node in far.tolist()]
        notes.append(say("map.outside", names=say.series(names)))
    if matter.network.understood.get("made_by") == "OSMnx":
        notes.append(say("map.openstreetmap"))
    return notes
