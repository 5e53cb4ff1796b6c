"""The result of `compare`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Literal, Self, TypeAlias

from relnet.model.network import Json
from relnet.model.scenarios import ScenarioResult
from relnet.results.answer import Answer, Kind, Range
from relnet.results.base import Result

Status: TypeAlias = Literal["ok", "skipped", "timeout", "failed"]


@dataclass(frozen=True, kw_only=True)
class Run:
    """One run of one method. The fields that it shares with `Answer` are None without one."""

    method: str
    p: float | None = None
    """The probability that was given to every link, if one was."""
    draw: int | None = None
    """Which random set of probabilities the links had, from 1."""
    status: Status
    reason: str | None = None
    """Why there is no answer."""
    kind: Kind | None = None
    reliability: float | None = None
    unreliability: float | None = None
    log10_reliability: float | None = None
    bounds: Range | None = None
    unreliability_bounds: Range | None = None
    log10_bounds: tuple[float | None, float | None] | None = None
    standard_error: float | None = None
    interval: Range | None = None
    unreliability_interval: Range | None = None
    relative_error: float | None = None
    is_reference: bool = False
    """It is the best answer for these probabilities."""
    error: float | None = None
    """Its reliability minus the reference's."""
    error_resolved: bool | None = None
    """False where the error is smaller than the reference's own."""
    seconds: float
    """Without the wait for its turn."""
    settings: Mapping[str, Json] = field(default_factory=dict)
    details: Mapping[str, Json] | None = None
    scenarios: tuple[ScenarioResult, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Summary:
    """One method's record over the repeats and the random draws."""

    method: str
    p: float | None
    runs: int
    answered: int
    bias: float | None
    """The mean error."""
    bias_resolved: bool | None
    """False where the bias is smaller than the references' own mean error."""
    spread: float | None
    """The standard deviation of the errors."""
    coverage: float | None
    """The share of its bounds or intervals that hold the reference."""
    seconds: float
    """The mean for a run."""


@dataclass(frozen=True, kw_only=True)
class Comparison(Result):
    """What each method says, how far off that is, and what it cost."""

    _forms = ("table", "figure")

    question: str
    """What "works" means here, in words."""
    reference: Run | None
    """The best answer. None if there is none, or one for each of several sets of probabilities."""
    rows: tuple[Run, ...]
    summary: tuple[Summary, ...]
    """Empty without `repeat` or `random_p`."""

    def _reworded(self, reword: Callable[[str], str]) -> Self:
        rows = (replace(run, reason=reword(run.reason)) if run.reason else run for run in self.rows)
        return replace(super()._reworded(reword), rows=tuple(rows))


def answer_of(run: Run) -> Answer | None:
    if run.status != "ok":
        return None
    return Answer(**{each.name: getattr(run, each.name) for each in fields(Answer)})
