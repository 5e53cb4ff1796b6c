"""The page's opening: its key figures, and its findings in plain words."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from relnet.model.decisions import Isolation, NodeIsolation, Plan
from relnet.render.page.matter import Matter

_NAMED = 3


@dataclass(frozen=True)
class Tile:
    label: str
    figure: str
    unit: str
    note: str


def today(matter: Matter) -> str:
    report = matter.report
    if report.unit:
        return matter.people(report.expected_isolated or 0.0, report.standard_error)
    works = matter.works(report.reliability, report.standard_error)
    return matter.percent(report.unreliability or 0.0, report.standard_error, works)


def afterwards(matter: Matter, plan: Plan) -> str:
    value = plan.expected_isolated if plan.unit else plan.reliability
    return matter.outcome(value or 0.0, plan.standard_error)


def tiles(matter: Matter) -> Iterator[Tile]:
    say, counted, unit = matter.say, matter.counted, matter.counted("tile.unit")
    yield Tile(counted("tile.today"), today(matter), unit, counted("tile.of", n=_total(matter)))
    if worst := next((row for row in matter.places if _at_risk(row)), None):
        chance = matter.percent(worst.isolation, worst.standard_error)
        yield Tile(say("tile.worst"), chance, "", matter.node_name(worst.node))
    if matter.links and matter.gain(top := matter.links[0]):
        yield Tile(counted("tile.link"), matter.gain_text(top), unit, matter.full_name(top))
    if plan := matter.report.plan:
        note = say("tile.spent", n=plan.years, cost=matter.money(plan.cost))
        yield Tile(counted("tile.plan"), afterwards(matter, plan), unit, note)


def findings(matter: Matter) -> Iterator[str]:
    report, say = matter.report, matter.say
    opening = say("summary.event", event=report.event) if report.event else say("summary.no_event")
    if report.unit:
        total = _total(matter)
        share = min((report.expected_isolated or 0) / max(total, 1), 1)
        doubt = (report.standard_error or 0) / max(total, 1)
        values = {"n": total, "share": matter.percent(share, doubt)}
        yield matter.counted(
            "summary.today", opening=opening, value=today(matter), sources=matter.sources, **values
        )
        if matter.categories and report.isolation:
            yield _categories(matter, report.isolation)
        yield from _places(matter)
    else:
        chance = matter.works(report.reliability, report.standard_error)
        works = matter.percent(chance, report.standard_error, report.unreliability)
        values = {"question": _question(matter), "works": works, "fails": today(matter)}
        yield say("summary.today_risk", opening=opening, **values)
    if best := [row for row in matter.links[:_NAMED] if matter.gain(row) > 0]:
        words = matter.counted(
            "summary.link", name=matter.full_name(best[0]), value=matter.gain_text(best[0])
        )
        if others := [matter.full_name(row) for row in best[1:]]:
            words += say("summary.next_links", n=len(others), names=say.series(others))
        yield words
    if report.plan:
        yield plan_sentence(matter, report.plan)


def plan_sentence(matter: Matter, plan: Plan) -> str:
    say = matter.say
    if not plan.rows:
        return say("summary.empty_plan")
    return matter.counted(
        "summary.plan",
        upgrades=say("summary.upgrades", n=len(plan.rows)),
        years=say("summary.years", n=plan.years),
        cost=matter.money(plan.cost),
        before=today(matter),
        after=afterwards(matter, plan),
    )


def _question(matter: Matter) -> str:
    """What "works" means, as a clause."""
    names = matter.say.series([matter.node_name(id_) for id_ in matter.report.terminals])
    key = ("reached" if matter.report.sources else "joined") + ("" if names else "_all")
    return matter.say(f"question.{key}", names=names, sources=matter.sources)


def standing(matter: Matter) -> str:
    """How far the figures can be trusted."""
    report, say = matter.report, matter.say
    error = 1.96 * (report.standard_error or 0)
    margin = matter.people(error) if report.unit else matter.percent(error)
    kinds = {part.kind for part in (report, report.importance, report.plan) if part}
    words = say(f"standing.{report.kind}", margin=matter.counted("standing.margin", value=margin))
    if report.kind == "exact" and kinds != {"exact"}:
        words += say("standing.partly")
    shared = matter.network.scenarios or any(matter.network.links.group)
    links = matter.network.links
    used = {origin for origin, fails in zip(links.p_source, links.q, strict=True) if fails}
    origins = [text for origin, text in matter.origins.items() if origin in used or not used]
    words += say("standing.inputs", origins=say.series(origins, most=8))
    words += say("standing.only_structures") if matter.only_structures else ""
    return words + ("" if shared else say("standing.apart"))


def _total(matter: Matter) -> int:
    rows = matter.report.isolation.rows if matter.report.isolation else ()
    return round(math.fsum(1 if row.population is None else row.population for row in rows))


def _at_risk(row: NodeIsolation) -> bool:
    return row.isolation > 0 and not row.already_cut_off


def _categories(matter: Matter, isolation: Isolation) -> str:
    parts = [
        matter.counted(
            "summary.category",
            name=each.category,
            value=matter.people(each.expected_isolated, each.standard_error),
        )
        for each in isolation.categories
    ]
    return matter.say("summary.categories", parts=matter.say.series(parts, most=8))


def _places(matter: Matter) -> Iterator[str]:
    say = matter.say
    if always := [matter.node_name(row.node) for row in matter.places if row.already_cut_off]:
        yield say("summary.always", n=len(always), names=say.series(always))
    exposed = [row for row in matter.places if _at_risk(row)]
    if not exposed:
        return
    chances = [
        say(
            "name.bracketed",
            name=matter.node_name(row.node),
            note=matter.percent(row.isolation, row.standard_error),
        )
        for row in exposed[:_NAMED]
    ]
    words = say("summary.places", n=len(chances), names=say.series(chances))
    largest = max(exposed, key=lambda row: row.isolation * (row.population or 0))
    if largest.population and largest is not exposed[0]:
        words += say(
            "summary.largest",
            name=matter.node_name(largest.node),
            n=round(largest.population),
            chance=matter.percent(largest.isolation, largest.standard_error),
        )
    yield words
