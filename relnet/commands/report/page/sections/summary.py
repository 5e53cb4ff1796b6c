"""The page's opening: its key figures, and its findings in plain words."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from relnet.commands.importance.result import gain_of
from relnet.commands.isolation.result import Isolation, already_counted, by_failures, telling_points
from relnet.commands.report import correlation
from relnet.commands.report.page.context import PageContext
from relnet.commands.report.page.sections import money, plan, recovery, trips
from relnet.commands.report.page.sections.areas import Area, whereabouts
from relnet.model.notices import as_notice
from relnet.prepare.repair_days import default_days
from relnet.render.lay_numbers import exactly

_NAMED = 3


@dataclass(frozen=True)
class Tile:
    label: str
    value: str
    unit: str
    note: str


def tiles(page: PageContext) -> Iterator[Tile]:
    words, unit_words, unit = page.words, page.unit_words, page.unit_words("tile.unit")
    today = page.risk(page.report)
    yield Tile(unit_words("tile.today"), today, unit, unit_words("tile.of", n=page.total))
    yield from _worst(page)
    if page.links and gain_of(top := page.links[0]):
        yield Tile(unit_words("tile.link"), page.gain_text(top), unit, page.names.full_row(top))
    if (planned := page.plan) and planned.rows:
        note = words("tile.spent", n=planned.years, cost=page.money(planned.cost))
        yield Tile(unit_words("tile.plan"), plan.afterwards(page, planned), unit, note)
        if money.is_priced(planned):
            note = words(f"money.tile_{money.outcome(planned)}")
            yield Tile(words("money.tile"), money.ratio(page, planned), "", note)


def _worst(page: PageContext) -> Iterator[Tile]:
    """The place that fares worst by the objective, or else the roads that are sure to close."""
    report, words, name = page.report, page.words, page.names.node
    if page.counts_time:
        label, time = page.unit_words("tile.worst"), words.term(report.objective, "time")
        if report.objective == "delay" and report.delay:
            for slow in trips.delayed(page, report.delay, 1):
                yield Tile(label, trips.minutes(page, slow), time, name(slow.node))
        elif report.isolation:
            for row in recovery.longest(report.isolation)[:1]:
                yield Tile(label, recovery.days(page, row), time, name(row.node))
    elif page.certain:
        links = page.network.links
        roads = {links.whole(at): False for at in np.flatnonzero(~links.connector).tolist()}
        roads |= {links.whole(at): True for at in np.flatnonzero(page.fails[: len(links)]).tolist()}
        closed = f"{sum(roads.values()):,}"
        yield Tile(
            words("tile.closed"), closed, words("tile.roads"), words("tile.of_roads", n=len(roads))
        )
    elif page.at_risk:
        row = page.at_risk[0]
        yield Tile(words("tile.worst"), page.isolation(row), "", name(row.node))


def findings(page: PageContext, areas: list[Area]) -> Iterator[str]:
    """In the order of the page's questions."""
    report, words = page.report, page.words
    opening = words("summary.event" if report.event else "summary.no_event", event=report.event)
    if isolation := report.isolation:
        yield words.sentences([_cut_off(page, isolation, opening), *route_limits(page)])
        yield from _already(page)
        if page.categories:
            yield _categories(page, isolation)
        yield from _areas(page, areas) if page.certain else _places(page)
    else:
        chance = page.works(report.reliability, report.standard_error)
        works = page.percent(chance, report.standard_error, report.unreliability)
        values = {"question": _question(page), "works": works, "fails": page.risk(report)}
        yield words("summary.today_risk", opening=opening, **values)
        yield from route_limits(page)
    yield from _how_bad(page)
    if report.delay:
        yield trips.sentence(page, report.delay)
    if isolation and isolation.person_days:
        yield recovery.sentence(page, isolation)
    yield from _best_links(page)
    if planned := page.plan:
        pays = money.sentence(page, planned) if money.is_priced(planned) else ""
        yield words.sentences([plan.sentence(page, planned), pays])


def route_limits(page: PageContext) -> Iterator[str]:
    report, words = page.report, page.words
    if report.max_time is not None:
        yield words("routes.max_time", value=exactly(report.max_time))
    if report.max_distance is not None:
        distance = f"{exactly(report.max_distance)} {report.length_unit or ''}".rstrip()
        yield words("routes.max_distance", value=distance)


def _cut_off(page: PageContext, isolation: Isolation, opening: str) -> str:
    already = already_counted(isolation, isolation.already_cut_off)
    value, error = by_failures(isolation.expected_isolated, already), isolation.standard_error
    total = max(page.total, 1)
    return page.unit_words(
        "summary.today",
        opening=opening,
        n=page.total,
        value=page.people(value, error),
        sources=page.sources,
        share=page.percent(min(value / total, 1), (error or 0) / total),
    )


def _how_bad(page: PageContext) -> Iterator[str]:
    report, words = page.report, page.words
    parts = []
    if report.isolation and telling_points(report.exceedance):
        most = next(each.isolated for each in report.percentiles if each.percent == 95)
        already = report.isolation.already_cut_off
        if round(most) == page.total:
            parts.append(words("summary.rare_all"))
        elif most > already:
            text = page.unit_words("summary.rare", value=exactly(round(most, 1)))
            parts.append(text + (words("summary.with_already") if already else ""))
    for notice in map(as_notice, report.warnings):
        if notice.code in correlation.CODES:
            parts.append(words("summary.correlated") + words.notice(notice))
    if page.network.scenarios.return_periods:
        parts.append(words("summary.return_periods"))
    if parts:
        yield words.sentences(parts)


def _best_links(page: PageContext) -> Iterator[str]:
    words, best = page.words, [row for row in page.links[:_NAMED] if gain_of(row) > 0]
    names = [page.names.full_row(row) for row in best]
    if page.has_maps:
        names = [words("name.ranked", name=name, n=rank) for rank, name in enumerate(names, 1)]
    if best:
        text = page.unit_words("summary.link", name=names[0], value=page.gain_text(best[0]))
        others = words("summary.next_links", n=len(names) - 1, names=words.series(names[1:]))
        yield text + (others if names[1:] else "")


def _areas(page: PageContext, areas: list[Area]) -> Iterator[str]:
    words = page.words

    def described(area: Area) -> str:
        size = page.unit_words("areas.size", n=round(area.people))
        notes = words("list.semicolon").join(filter(None, (whereabouts(page, area), size)))
        return page.names.bracketed(area.letter, notes)

    if names := list(map(described, areas[:_NAMED])):
        yield words("summary.areas", n=len(names), names=words.series(names))
    elif names := [page.names.node(row.node) for row in page.at_risk]:
        yield words("summary.cut_off", names=words.series(names))


def _question(page: PageContext) -> str:
    """What "works" means, as a clause."""
    names = page.words.series([page.names.node(id_) for id_ in page.report.terminals])
    key = ("reached" if page.report.sources else "joined") + ("" if names else "_all")
    return page.words(f"question.{key}", names=names, sources=page.sources)


def accuracy_note(page: PageContext) -> str:
    """How far the figures can be trusted."""
    report, words = page.report, page.words
    error = 1.96 * (report.standard_error or 0)
    # "Within about" needs a figure, and not "under" one.
    margin = page.amount(max(error, 0.01)) if report.unit else page.percent(max(error, 1e-6))
    kinds = {part.kind for part in (report, report.delay, report.importance, report.plan) if part}
    errors = [each.standard_error for each in report.exceedance]
    errors.append(report.isolation.person_days_standard_error if report.isolation else None)
    text = words(f"accuracy.{report.kind}", margin=page.unit_words("accuracy.margin", value=margin))
    if report.kind == "exact" and (kinds != {"exact"} or any(errors)):
        text += words("accuracy.partly")
    links = page.network.links
    shared = page.network.scenarios or page.groups or page.has_field or page.certain
    chances = page.fails[: len(links)] if page.network.hazard else links.q
    used = {origin for origin, fails in zip(links.p_source, chances, strict=True) if fails}
    origins = [origin for origin in page.origins if origin in used or not used]
    text += words("accuracy.inputs", origins=page.origin_words(origins))
    text += words("accuracy.only_structures") if page.only_structures else ""
    text += "" if shared else words("accuracy.apart")
    return words.sentences([text, *_assumed(page)])


def _assumed(page: PageContext) -> Iterator[str]:
    """What would read as a fact, and is one figure given for many, or not modelled at all."""
    words, isolation = page.words, page.report.isolation
    notices = map(as_notice, page.report.warnings)
    if given := [each.values for each in notices if each.code == "default_population_used"]:
        people, places = exactly(given[0]["people"]), sum(each["places"] for each in given)
        yield words("accuracy.population", n=places, value=people)
    if isolation and isolation.person_days and (days := default_days(page.network)) is not None:
        yield words("accuracy.days", value=exactly(days))
    if page.network.hazard and page.report.sources:
        yield words("accuracy.facilities")


def _categories(page: PageContext, isolation: Isolation) -> str:
    parts = []
    for each in isolation.categories:
        # Those who reach only another kind, even with nothing failed, still count.
        own = by_failures(
            each.expected_isolated, already_counted(isolation, isolation.already_cut_off)
        )
        value = page.people(own, each.standard_error)
        parts.append(page.unit_words("summary.category", name=each.category, value=value))
    return page.words("summary.categories", parts=page.words.series(parts, most=8))


def _already(page: PageContext) -> Iterator[str]:
    """Those who are cut off with nothing failed: a matter of the data, and not of the event."""
    already = page.report.isolation
    if already and (rows := [row for row in page.places if row.already_cut_off]):
        rows.sort(key=lambda row: -(row.population or 0))
        names = page.words.series([page.names.node(row.node) for row in rows])
        if page.node_at[rows[0].node] in page.names.plain.cells:
            names = page.words("summary.some_places", n=len(rows))
        text = page.unit_words("summary.always", n=round(already.already_cut_off), names=names)
        cause = "summary.closed" if page.network.links.closed.any() else "summary.gaps"
        yield text + page.words("summary.too_far" if page.has_limit else cause)


def _places(page: PageContext) -> Iterator[str]:
    words = page.words
    if not (exposed := page.at_risk):
        return
    names, first = page.names, exposed[:_NAMED]
    chances = [names.bracketed(names.node(row.node), page.isolation(row)) for row in first]
    text = words("summary.places", n=len(chances), names=words.series(chances))
    largest = max(exposed, key=lambda row: row.isolation * (row.population or 0))
    if largest.population and largest is not exposed[0]:
        text += words(
            "summary.largest",
            name=page.names.node(largest.node),
            n=round(largest.population),
            chance=page.isolation(largest),
        )
    yield text
