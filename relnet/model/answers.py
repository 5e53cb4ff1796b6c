"""The results of `reliability` and `info`."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from relnet.model.network import Json
from relnet.model.results import Result
from relnet.model.scenarios import ScenarioResult

Kind: TypeAlias = Literal["exact", "bounds", "estimate", "approximation"]
Range: TypeAlias = tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class Answer:
    """One method's word on one question."""

    method: str
    kind: Kind
    reliability: float
    unreliability: float
    """To its own full relative precision, which `1 - reliability` would lose."""
    log10_reliability: float | None
    """Valid below 1e-308 too; None when the reliability is 0."""
    bounds: Range | None = None
    """Certified, and rounded outward."""
    unreliability_bounds: Range | None = None
    log10_bounds: tuple[float | None, float | None] | None = None
    standard_error: float | None = None
    interval: Range | None = None
    """95 %."""
    unreliability_interval: Range | None = None
    relative_error: float | None = None
    """The standard error, or half the gap, over the smaller of reliability and unreliability."""
    details: Mapping[str, Json] = field(default_factory=dict)
    scenarios: tuple[ScenarioResult, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Reliability(Answer, Result):
    """The probability that the network works."""

    question: str
    """What "works" means here, in words."""


@dataclass(frozen=True)
class NearMiss:
    """A dead end that lies on another link, or nearly, without joining it."""

    node: str
    link: str
    distance: float
    """In metres or, without a coordinate system, in the coordinates' unit."""
    x: float
    y: float


@dataclass(frozen=True, kw_only=True)
class Info(Result):
    """The shape of a network, and how its file was understood."""

    source: str
    components: int
    component_sizes: tuple[int, ...]
    """The nodes in each piece, the largest first."""
    cut_links: int
    """How many links split the network if they alone are lost."""
    cut_link_ids: tuple[str, ...]
    zones: int
    loops: int
    parallel_links: int
    """Links that join the same two nodes as an earlier one."""
    oneway_links: int
    links_without_p: int
    p_range: Range | None
    p_sources: Mapping[str, int]
    """How many links have their p from the file, and from each option."""
    never_failing_share: float
    """The roads with p = 1: by length if all lengths are known, otherwise by number."""
    settlements: int
    facilities: int
    assets: int
    crs: str | None
    length_unit: str | None
    total_length: float | None
    near_misses: tuple[NearMiss, ...]
    duplicate_links: tuple[tuple[str, ...], ...]
    """Sets of parallel links that look like one link, entered more than once."""
    understood: Mapping[str, Json]


@dataclass(frozen=True)
class LinkSet:
    """A minimal path or cut."""

    links: tuple[str, ...]
    """Their ids; in the order of travel for a route."""
    probability: float
    """That all of them work, for a path; that all of them fail, for a cut."""
