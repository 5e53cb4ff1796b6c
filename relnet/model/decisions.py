"""The results of `importance`, `isolation`, `matrix` and `plan`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from relnet.model.answers import Answer, Kind, Range
from relnet.model.network import Flags, Json, Network
from relnet.model.results import Result
from relnet.model.scenarios import ScenarioResult


@dataclass(frozen=True, kw_only=True)
class LinkRow:
    """The start of a row about a link. `from_` is the JSON field `from`."""

    id: str
    from_: str
    to: str
    name: str
    """Its own name, or else those of its ends; for a structure, or else its id."""


def listed_links(network: Network) -> Flags:
    """The links that a result lists: all but those made to tie settlements and facilities on."""
    places = np.isin(network.nodes.role, ("settlement", "facility"))
    listed: Flags = ~(places[network.links.ends].any(axis=1) & network.links.connector)
    return listed


def link_fields(network: Network, link: int) -> dict[str, Any]:
    """The fields of `LinkRow`."""
    links, nodes, (a, b) = network.links, network.nodes, network.links.ends[link].tolist()
    # The nodes at which a road was cut have no names that a user would know.
    made = links.asset[link] or "waypoint" in (nodes.role[a], nodes.role[b])
    name = links.names[link] or (
        links.ids[link] if made else f"{nodes.names[a]} - {nodes.names[b]}"
    )
    return {"id": links.ids[link], "from_": nodes.ids[a], "to": nodes.ids[b], "name": name}


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """The value of an objective. The field of the other objective is None."""

    reliability: float | None = None
    expected_isolated: float | None = None


@dataclass(frozen=True, kw_only=True)
class Judged(Outcome, Result):
    """A result about one objective."""

    objective: str
    question: str
    unit: str | None
    """What isolation counts: "people" or "nodes"."""
    kind: Kind
    standard_error: float | None
    scenarios: tuple[ScenarioResult, ...] = ()
    bounds: Range | None = None
    """Certified, if the kind is `bounds`."""


@dataclass(frozen=True, kw_only=True)
class LinkImportance(LinkRow):
    """R1 and R0 are the reliability R with the link perfect and gone."""

    node: str | None = None
    """Its id, if the row is about a failing node. `id`, `from` and `to` then hold that too."""
    p: float
    birnbaum: float | None = None
    """R1 - R0."""
    improvement: float | None = None
    """R1 - R."""
    criticality: float | None = None
    """(R1 - R) / (1 - R)."""
    ratio: float | None = None
    """R / R0; None where R0 is 0."""
    people_saved: float | None = None
    people_cut_off: float | None = None
    people_per_cost: float | None = None
    standard_error: float | None = None
    """Of `birnbaum`, or of `people_saved`."""


@dataclass(frozen=True, kw_only=True)
class Importance(Judged):
    """Every link and failing node, from the most to gain to the least."""

    rows: tuple[LinkImportance, ...]


@dataclass(frozen=True, kw_only=True)
class NodeIsolation:
    node: str
    name: str
    population: float | None
    isolation: float
    """The probability that no source reaches it."""
    standard_error: float | None
    already_cut_off: bool = False
    """Even with nothing failed. Closed links are out."""
    distance: float | None = None
    """To the nearest source with nothing failed, if `max_distance` was given."""
    by_category: Mapping[str, float] = field(default_factory=dict)
    """The probability that no source of that category reaches it."""
    by_category_standard_error: Mapping[str, float] = field(default_factory=dict)
    roads: str | None = None
    """Up to two roads that meet at a junction without a name, such as "Oak Road / Elm Lane"."""


@dataclass(frozen=True, kw_only=True)
class CategoryIsolation:
    """Isolation from the sources of one category."""

    category: str
    sources: tuple[str, ...]
    kind: Kind
    expected_isolated: float
    standard_error: float | None
    already_cut_off: float


@dataclass(frozen=True, kw_only=True)
class FailureSet:
    """Failures that together cut a place off, and none of which is needless for that."""

    rank: int
    probability: float
    """That they all fail, whatever else does. Sets overlap, so these don't add up."""
    links: tuple[str, ...]
    nodes: tuple[str, ...]
    names: tuple[str, ...]
    """One for each link, group or node."""


@dataclass(frozen=True, kw_only=True)
class Isolation(Result):
    """Every node, from the most likely to be cut off to the least."""

    sources: tuple[str, ...]
    """Their names."""
    unit: str
    """What `expected_isolated` counts: "people" or "nodes"."""
    kind: Kind
    expected_isolated: float
    standard_error: float | None
    scenarios: tuple[ScenarioResult, ...] = ()
    already_cut_off: float = 0.0
    """The part of `expected_isolated` that is cut off even with nothing failed."""
    max_distance: float | None = None
    length_unit: str | None = None
    """Of `max_distance` and the rows' `distance`, if it is known."""
    categories: tuple[CategoryIsolation, ...] = ()
    explained: str | None = None
    """The id of the node that `explanation` is about."""
    explanation: tuple[FailureSet, ...] = ()
    rows: tuple[NodeIsolation, ...]


@dataclass(frozen=True, kw_only=True)
class _Ends:
    from_: str
    to: str
    from_name: str
    to_name: str


@dataclass(frozen=True, kw_only=True)
class Pair(Answer, _Ends):
    """The reliability between two places."""

    weakest: bool
    links: int
    """The links that were kept for this pair."""
    settings: Mapping[str, Json]


@dataclass(frozen=True, kw_only=True)
class Matrix(Result):
    """Every pair of some places."""

    rows: tuple[Pair, ...]


@dataclass(frozen=True, kw_only=True)
class Purchase(Outcome, LinkRow):
    """One link's upgrade, and the objective once its project is done."""

    year: int
    project: str | None
    cost: float
    standard_error: float | None
    chosen_at: tuple[float, ...] | None = None
    """The failure scales whose plans buy it too."""
    robust: bool | None = None
    """Whether all of them do."""


@dataclass(frozen=True, kw_only=True)
class PlaceChange:
    """A place's probability of being cut off, before a plan and after it."""

    node: str
    name: str
    population: float | None
    before: float
    after: float
    before_standard_error: float | None
    after_standard_error: float | None
    roads: str | None = None
    """As in a row of `Isolation`."""


@dataclass(frozen=True, kw_only=True)
class ScaledPlan(Outcome):
    """The plan if every probability of failing is `scale` times as large."""

    scale: float
    kind: Kind
    standard_error: float | None
    baseline: float
    with_main_plan: float
    """The objective at this scale if the plan for the given probabilities is followed."""
    cost: float
    ids: tuple[str, ...]
    names: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Alternative(Outcome):
    """One method's plan, or the plan that was `given`."""

    method: str
    years: int
    cost: float
    by_year: tuple[float, ...]
    """The objective at the end of each year."""
    ids: tuple[tuple[str, ...], ...]
    """The links bought in each year."""


@dataclass(frozen=True, kw_only=True)
class Plan(Judged):
    """Upgrades year by year. The objective's field holds its value at the end."""

    method: str
    baseline: float
    years: int
    """The years that are used."""
    budgets: tuple[float, ...]
    cost: float
    alternatives: tuple[Alternative, ...]
    places: tuple[PlaceChange, ...] = ()
    """For isolation."""
    scales: tuple[ScaledPlan, ...] = ()
    rows: tuple[Purchase, ...]
