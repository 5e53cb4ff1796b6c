"""The results of `cuts`, `repair`, `damage` and `grade`."""

from dataclasses import dataclass

from relnet.model.answers import Kind
from relnet.model.decisions import LinkRow
from relnet.model.results import Result


@dataclass(frozen=True, kw_only=True)
class FlowResult(Result):
    """A result about the flow between some places, which are given by name."""

    sources: tuple[str, ...]
    targets: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Cut:
    """Links without which nothing gets through, and none of which is needless for that."""

    rank: int
    capacity: float
    links: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Cuts(FlowResult):
    """The smallest minimal cuts, from the smallest up."""

    method: str
    kind: Kind
    """Of the ranking: a search may have missed a cut. Every capacity is exact."""
    max_flow: float
    """Infinite, and null in JSON, if links without a limit join the places."""
    reached_minimum: bool
    """Whether the first cut's capacity is the maximum flow."""
    generations: int | None
    rows: tuple[Cut, ...]


@dataclass(frozen=True, kw_only=True)
class RepairStep(LinkRow):
    """One repair, and the state after it. The fields of the other objective are None."""

    step: int
    max_flow: float | None = None
    isolated: float | None = None
    """The people, or places, still cut off."""
    gain: float
    """The flow added, or the people reconnected."""
    closable: tuple[str, ...] | None = None
    reconnected: tuple[str, ...] | None = None
    """The names of the places."""
    links: tuple[str, ...] | None = None
    """If the step reopens several: a group, or the pieces of one road."""


@dataclass(frozen=True, kw_only=True)
class Repair(FlowResult):
    """Every damaged link, in the order of repair. The fields of the other objective are None.

    For isolation, the `targets` are the places that are cut off before any repair.
    """

    objective: str
    max_flow: float | None = None
    """Before any repair."""
    intact_flow: float | None = None
    closable: tuple[str, ...] | None = None
    """The links that can each be shut, alone, without lowering the flow before any repair."""
    unit: str | None = None
    """What `isolated` counts: "people" or "nodes"."""
    isolated: float | None = None
    """Before any repair."""
    optimal: bool | None = None
    """Whether it is proved that no order keeps fewer people waiting, summed over the steps."""
    rows: tuple[RepairStep, ...]


@dataclass(frozen=True, kw_only=True)
class Bin:
    """The draws that lose `low` or more, but less than `high`. The last bin has its `high` too."""

    low: float
    high: float
    count: int
    share: float


@dataclass(frozen=True, kw_only=True)
class Simulated(FlowResult):
    """The flow under random damage."""

    kind: Kind = "estimate"
    max_flow: float
    """With nothing damaged."""
    mean_flow: float
    standard_error: float
    """Of `mean_flow`."""
    std_flow: float
    std_flow_standard_error: float
    demand: float | None
    demand_met: float | None
    """The probability that the flow is `demand` or more."""
    demand_met_standard_error: float | None
    histogram: tuple[Bin, ...]
    """Of the flow that is lost."""


@dataclass(frozen=True, kw_only=True)
class FirstRepair(LinkRow):
    capacity: float
    grade: int
    """0 for a link that is never damaged."""
    first_repair_share: float
    """Of all draws. Links that tie share the draw equally."""
    standard_error: float


@dataclass(frozen=True, kw_only=True)
class Damage(Simulated):
    """Every link, from the one most often repaired first."""

    mean_flow_after_repair: float
    mean_flow_after_repair_standard_error: float
    no_repair_share: float
    """The draws in which no single repair helps. With the links' shares it adds up to 1."""
    no_repair_share_standard_error: float
    rows: tuple[FirstRepair, ...]


@dataclass(frozen=True, kw_only=True)
class GradedLink(LinkRow):
    """A row of a links file, with the new grade."""

    capacity: float
    grade: int
    """0 for a link that is never damaged."""
    baseline_grade: int
    oneway: bool
    group: str


@dataclass(frozen=True, kw_only=True)
class Grading(Simulated):
    """A grade for every link. Both designs are measured on the same draws, which chose neither."""

    method: str
    cost: float
    cost_limit: float
    baseline_cost: float
    baseline_mean_flow: float
    baseline_standard_error: float
    baseline_std_flow: float
    baseline_std_flow_standard_error: float
    baseline_demand_met: float | None
    baseline_demand_met_standard_error: float | None
    baseline_histogram: tuple[Bin, ...]
    gain: float
    """The rise in the mean flow."""
    gain_standard_error: float
    raised: int
    """The links that are built to a higher standard than in the baseline."""
    lowered: int
    rows: tuple[GradedLink, ...]
