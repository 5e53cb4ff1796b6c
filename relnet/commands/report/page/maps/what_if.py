"""What the script needs to find who is cut off when the reader closes roads."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from relnet.commands.isolation.cut_sets import Explainer
from relnet.commands.report.page.context import PageContext
from relnet.commands.report.page.maps.shapes import steps
from relnet.commands.report.page.tables import MOST_ROWS
from relnet.engine.problem.routing import route_lengths
from relnet.engine.runtime.call import Call
from relnet.engine.runtime.limits import Limits
from relnet.model.question import Question
from relnet.model.structures import structure_parts

_SECONDS_FOR_CAUSES = 5
_PLACES_TIMES_LINKS = 20_000_000
"""A cause takes a maximum flow, so fewer places have theirs in a large network."""
_PHRASES = ("none", "same", "more", "close", "reopen", "undo", "cause", "no_match")
_COUNTING_PHRASES = ("cut_off", "change", "besides")


def likeliest_causes(page: PageContext) -> dict[str, str]:
    """For the places most at risk, by their ids: the features that fail."""
    report, node_at = page.report, page.node_at
    most = min(MOST_ROWS, _PLACES_TIMES_LINKS // len(page.network.links))
    if page.certain or not (places := [row.node for row in page.at_risk[:most]]):
        return {}
    call = Call(Limits(time_limit=_SECONDS_FOR_CAUSES, threads=1))
    explainer = Explainer(page.network, tuple(node_at[id_] for id_ in report.sources), call)
    found = explainer.sets([node_at[id_] for id_ in places], 1, call.time_boxed("Explaining"))
    causes = {id_: sets[0] for id_, sets in zip(places, found, strict=True) if sets}
    causes |= {each.place: each for each in report.causes if each.rank == 1}
    return {id_: " ".join(page.features(each)) for id_, each in causes.items()}


def what_if_data(page: PageContext, causes: Mapping[str, str]) -> dict[str, Any]:
    """It starts with what is closed now, and with what is sure to fail."""
    network, report, node_at = page.network, page.report, page.node_at
    links, counts_people = network.links, report.isolation and report.isolation.unit == "people"
    people = network.nodes.population if counts_people else np.ones(len(network.nodes))
    # With rates, a chance may be 1 to the last digit in a year, and still not in one event.
    sure = np.flatnonzero(links.closed if page.yearly else page.fails >= 1).tolist()
    unit = "people" if counts_people else "nodes"
    words = {name: page.words.template(f"what_if.{name}") for name in _PHRASES}
    words |= {name: page.words.template(f"what_if.{name}_{unit}") for name in _COUNTING_PHRASES}
    return {
        "sources": [node_at[id_] for id_ in report.sources],
        "places": steps(np.flatnonzero(page.counted)),
        "people": np.nan_to_num(people[page.counted]).round(3).tolist(),
        "already": steps(np.flatnonzero(page.already)),
        "zones": steps(np.flatnonzero(network.nodes.zone)),
        "oneWay": steps(np.flatnonzero(links.oneway & network.one_way)),
        "closed": [f"l{at}" if at < len(links) else f"n{at - len(links)}" for at in sure],
        "structures": list(structure_parts(links).values()),
        "causes": {node_at[id_]: features for id_, features in causes.items() if features},
        "suggested": [page.feature(row) for row in page.links[:5]],
        "countsPeople": bool(counts_people),
        "words": words,
        **_limit(page),
    }


def _limit(page: PageContext) -> dict[str, Any]:
    """The longest route that counts, and each link's length there and back; None if it has none."""
    if not page.has_limit:
        return {}
    report, links = page.report, page.network.links
    question = Question((), (), max_time=report.max_time, max_distance=report.max_distance)
    each_way, limit, _ = route_lengths(page.network, question)
    if each_way is None:
        each_way = np.array([links.length, links.length])
    there, back = np.where(np.isinf(each_way), np.array(None), np.fmax(each_way, 0)).tolist()
    return {"limit": limit, "there": there, "back": None if back == there else back}
