"""The result of `report`."""

from collections.abc import Sequence
from dataclasses import dataclass

from relnet.commands.delay.result import Delay, PlaceDelay
from relnet.commands.importance.result import Importance, LinkImportance
from relnet.commands.isolation.result import (
    DistrictIsolation,
    Exceedance,
    FailureSet,
    Isolation,
    NodeIsolation,
    Percentile,
)
from relnet.commands.plan.result import Plan
from relnet.results.objective import ObjectiveResult

LANGUAGES = ("en", "ja")


@dataclass(frozen=True)
class InputFile:
    """A file that was read, and the option that named it."""

    option: str
    name: str
    sha256: str


@dataclass(frozen=True, kw_only=True)
class Cause(FailureSet):
    """One of the likeliest sets of failures that cut a place off."""

    place: str
    """Its id."""


@dataclass(frozen=True, kw_only=True)
class Cover:
    """What a report says about itself."""

    title: str | None
    event: str | None
    """What the probabilities are the probabilities of."""
    lang: str
    cost_unit: str | None
    failure_rate: str | None
    """As it was given, per kilometre."""
    command: str
    """The command line that repeats it, without `--out`."""
    study: str = ""
    """The study file that does the same."""
    inputs: tuple[InputFile, ...]


@dataclass(frozen=True, kw_only=True)
class Report(Cover, ObjectiveResult):
    """Several analyses of one question. The objective's field holds today's value."""

    _forms = ("table", "layer", "figure", "page")

    unreliability: float | None
    """To its own full relative precision."""
    sources: tuple[str, ...]
    """Their ids."""
    terminals: tuple[str, ...]
    """Their ids; empty where every node is one."""
    isolation: Isolation | None
    """None for reliability."""
    delay: Delay | None = None
    """None unless that is the objective, or the links have speeds or times."""
    exceedance: tuple[Exceedance, ...] = ()
    percentiles: tuple[Percentile, ...] = ()
    districts: tuple[DistrictIsolation, ...] = ()
    """All three as in `isolation`."""
    causes: tuple[Cause, ...]
    """For a few places, one after another."""
    importance: Importance | None
    """None where the network works too rarely for samples to show it."""
    plan: Plan | None
    """None without a budget."""

    @property
    def rows(self) -> Sequence[PlaceDelay] | Sequence[NodeIsolation] | Sequence[LinkImportance]:
        """The main table: the places, or else the links."""
        main = self.delay if self.objective == "delay" else self.isolation or self.importance
        return main.rows if main else ()


def already_cut_off(report: Report) -> float:
    """The part of its figures that no failure causes, and that is shown apart."""
    counted = report.isolation if report.objective == "isolation" else None
    return counted.already_cut_off if counted else 0.0
