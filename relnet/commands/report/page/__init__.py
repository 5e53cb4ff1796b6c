"""A report as one HTML page that needs no other file. Importing this needs the extra `plot`."""

from pathlib import Path
from typing import Any

from jinja2 import Environment, FunctionLoader, StrictUndefined
from markupsafe import Markup

from relnet.commands.report.page.context import PageContext
from relnet.commands.report.page.i18n import resource
from relnet.commands.report.page.maps.content import map_content
from relnet.commands.report.page.maps.what_if import likeliest_causes
from relnet.commands.report.page.sections import (
    areas,
    assumptions,
    causes,
    districts,
    exceedance,
    links,
    money,
    places,
    plan,
    recovery,
    scenarios,
    summary,
    trips,
)
from relnet.commands.report.result import Report
from relnet.model.names import file_name
from relnet.model.network import Network

_MAP_SCRIPTS = (
    "shapes.js",
    "labels.js",
    "view.js",
    "map.js",
    "controls.js",
    "reach.js",
    "what_if.js",
)
"""They become one function, in this order."""


def write_page(report: Report, network: Network, path: Path) -> None:
    environment = Environment(
        loader=FunctionLoader(resource),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}
    page = PageContext(report, network)
    html = environment.get_template("page.html").render(
        _content(page),
        asset=lambda name: Markup(resource(name)),
        map_scripts=_MAP_SCRIPTS,
    )
    path.write_text(html, encoding="utf-8", errors="replace")


def _content(page: PageContext) -> dict[str, Any]:
    report, cards, cut_off = page.report, causes.cards(page), areas.find_areas(page)
    likeliest = likeliest_causes(page) if page.has_what_if else {}
    bought = page.plan if page.plan and page.plan.rows else None
    return {
        "page": page,
        "words": page.words,
        "unit_words": page.unit_words,
        "report": report,
        "title": report.title or page.unit_words("page.title"),
        "source": file_name(page.network.source),
        "made_up": page.network.source == "example:peninsula",
        "has_structures": bool(page.network.links.asset.any()),
        "tiles": list(summary.tiles(page)),
        "findings": list(summary.findings(page, cut_off)),
        "accuracy": summary.accuracy_note(page),
        "districts": districts.section(page),
        "areas": areas.section(page, cut_off),
        "places": None if areas.say_all(page, cut_off) else places.section(page, likeliest),
        "cards": cards,
        "scenarios": scenarios.section(page),
        "exceedance": exceedance.section(page),
        "trips": report.delay and trips.section(page, report.delay),
        "recovery": recovery.section(page),
        "links": links.section(page),
        "plan": bought and plan.section(page, bought),
        "budget_curve": report.plan and plan.budget_curve(page, report.plan),
        "pays": bought and money.section(page, bought),
        "assumptions": list(assumptions.assumptions(page)),
        "probabilities": assumptions.probabilities(page),
        "warnings": assumptions.warnings(page),
        "record": list(assumptions.record(page)),
        **(map_content(page, cards, cut_off, likeliest) if page.has_maps else {"maps": {}}),
    }
