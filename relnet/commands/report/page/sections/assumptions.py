"""What the figures rest on: the assumptions, the inputs and the settings."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from relnet.commands.report import correlation
from relnet.commands.report.page.context import PageContext
from relnet.commands.report.page.sections import money
from relnet.commands.report.page.sections.summary import route_limits
from relnet.commands.report.page.tables import Cell, Column, Table, number, table
from relnet.hazards.threshold import count_bridges, spared_bridges
from relnet.model.names import file_name
from relnet.model.network import Floats
from relnet.model.notices import Notice, as_notice
from relnet.prepare.probabilities import never_failing
from relnet.render.lay_numbers import exactly
from relnet.results.base import Result

_HAZUS = ("hazus_used", "hazus_pipes")


def assumptions(page: PageContext) -> Iterator[str]:
    report, network, words = page.report, page.network, page.words
    links = network.links
    yield words("assume.event", event=report.event) if report.event else words("assume.no_event")
    yield from _hazard(page)
    if page.has_field:
        yield words("assume.field")
    else:
        yield words("assume.together" if network.scenarios or page.groups else "assume.apart")
    if network.scenarios.return_periods:
        yield words("assume.return_periods")
    elif network.scenarios:
        yield words("assume.scenarios", n=len(network.scenarios))
    if page.groups:
        yield words("assume.groups", n=len(page.groups))
    mixed = replace(network, links=replace(links, q=page.fails[: len(links)]))
    if page.only_structures:
        yield words("assume.only_structures")
    elif not page.certain and (safe := never_failing(mixed)).links:
        key = "assume.safe_length" if safe.by_length else "assume.safe_number"
        yield words(key, n=safe.links, share=page.percent(safe.share))
    if {"settlement", "facility"} & set(network.nodes.role):
        yield words("assume.settlements")
    if closed := int(links.closed.sum()):
        yield words("assume.closed", n=closed)
    failing = int((network.nodes.p < 1).sum())
    yield words("assume.failing_nodes", n=failing) if failing else words("assume.safe_nodes")
    yield words("assume.one_way" if network.one_way else "assume.two_way")
    yield from route_limits(page)
    if report.travel_times or report.delay:
        cap = words("routes.cap", value=exactly(report.delay.delay_cap)) if report.delay else ""
        yield words("routes.free_flow") + cap
    if report.isolation and report.isolation.person_days is not None:
        yield words("assume.repairs")
        yield words("assume.routes_with_days")
    else:
        shortest = page.has_limit or report.delay
        yield words("assume.shortest_route" if shortest else "assume.any_route")
    if not report.cost_unit and not np.isnan(links.cost).all():
        yield words("assume.cost_unit")
    if report.plan:
        yield words("assume.plan")
        if (most := report.plan.max_projects) is not None:
            yield words("plan.most", n=most)
        if money.is_priced(report.plan):
            yield money.terms(page, report.plan)


def _hazard(page: PageContext) -> Iterator[str]:
    """The map, and how it closes links. The warnings say what it leaves uncovered."""
    words, hazard = page.words, page.network.hazard
    if not hazard:
        return
    files = words.series([file_name(file) for files in hazard.files.maps for file in files], most=6)
    measures = [
        each._replace(name=words.term("measure", each.name)).label for each in hazard.measures
    ]
    if any(measures):
        yield words("assume.hazard", files=files, measures=words.series(measures))
    else:
        yield words("assume.hazard_as_is", files=files)
    yield words("assume.hazard_overlay")
    yield from (
        words.notice(each) for each in map(as_notice, page.report.warnings) if each.code in _HAZUS
    )
    if hazard.threshold is not None:
        threshold = f"{exactly(hazard.threshold)} {hazard.measures[0].unit}".rstrip()
        spared = count_bridges(page.network.links, spared_bridges(page.network))
        yield words("assume.threshold", threshold=threshold, n=spared)


def probabilities(page: PageContext) -> Table:
    """The links by where their probabilities came from. A road in pieces counts once."""
    words, links = page.words, page.network.links
    origins = np.array(links.p_source)
    # A hazard of several maps is in the scenarios, and not in the links' own p.
    fails = page.fails[: len(links)] if page.network.hazard or page.yearly else links.q
    groups = [
        (name[0].upper() + name[1:], fails[own], round(links.share[own].sum()))
        for origin, name in page.origins.items()
        for own in [(origins == origin) & ~links.connector]
    ]

    def spread(chances: Floats) -> Cell:
        low, high = chances.min(), chances.max()
        return Cell(page.range(page.percent(low), page.percent(high)), high)

    return table(
        groups,
        [
            Column(words("column.origin"), lambda group: Cell(group[0]), False),
            Column(words("column.links"), lambda group: number(group[2], "{:,}".format)),
            Column(words("column.fails"), lambda group: spread(group[1])),
        ],
    )


def warnings(page: PageContext) -> dict[str, bool]:
    """Each warning, and whether it is in the page's language."""
    return {
        page.words.notice(_without_folders(notice)): notice.code != "stored_text"
        for notice in map(as_notice, page.report.warnings)
        # The assumptions and the findings say these.
        if notice.code not in ("roads_never_fail", *_HAZUS, *correlation.CODES)
    }


def _without_folders(notice: Notice) -> Notice:
    """They mean nothing to a reader, and may be private."""

    def shortened(name: str, value: object) -> object:
        if isinstance(value, Notice):
            return _without_folders(value)
        return file_name(value) if name == "source" and isinstance(value, str) else value

    return notice.with_values(**{k: shortened(k, value) for k, value in notice.values.items()})


def record(page: PageContext) -> Iterator[tuple[str, str]]:
    """The network, and the work that each analysis did."""
    report, network, words = page.report, page.network, page.words
    size = {"nodes": report.network.nodes, "links": report.network.links}
    yield words("record.network"), words("record.size", name=file_name(network.source), **size)
    if network.crs:
        yield words("record.crs"), network.crs[:80]
    parts: dict[str, Result | None] = {"delay": report.delay, "isolation": report.isolation}
    parts |= {"importance": report.importance, "plan": report.plan}
    for name, part in parts.items():
        if part:
            yield words(f"record.{name}"), _settings(page, part)
    if not (report.isolation or report.importance):
        yield words("record.reliability"), _settings(page, report)
    yield words("record.software"), f"relnet {report.version}"


def _settings(page: PageContext, part: Result) -> str:
    words = page.words
    return words("list.comma").join(
        words(
            "record.setting",
            name=words.term("setting", name),
            value=words.term("setting", value) if isinstance(value, str) else value,
        )
        for name, value in sorted(part.settings.items(), key=lambda item: item[0] != "method")
        if value is not None
    )
