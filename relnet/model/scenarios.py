"""Exclusive events, such as an earthquake or a storm, each of which changes some links' p."""

from collections.abc import Mapping
from dataclasses import dataclass

BASE = "(none)"
"""The name of what is left over: the network as given."""


@dataclass(frozen=True)
class Scenario:
    name: str
    probability: float
    chances: Mapping[str, tuple[float, float]]
    """For each link that it changes, by id, the probabilities that it works and that it fails."""


@dataclass(frozen=True, kw_only=True)
class ScenarioResult:
    """The result if one scenario comes about. The field of the other objective is None."""

    scenario: str
    probability: float
    kind: str
    reliability: float | None = None
    unreliability: float | None = None
    expected_isolated: float | None = None
    standard_error: float | None = None
    baseline: float | None = None
    """In a plan, the objective before any upgrade."""
    share: float | None = None
    """Its part of the total unreliability or isolation; None if that is 0."""
