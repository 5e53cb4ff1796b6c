"""The options that commands share. Each field is the keyword argument of the same name."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal, TypeAlias

from cyclopts import Group, Parameter

from relnet.model.errors import InputError
from relnet.model.wording import quoted

MANY = Parameter(consume_multiple=True, json_list=False)
Many: TypeAlias = Annotated[list[str] | None, MANY]
NetworkName: TypeAlias = Annotated[
    str, Parameter(help="A file, example:NAME (such as example:peninsula) or grid:RxC.")
]


def _group(title: str) -> Parameter:
    return Parameter(name="*", group=Group.create_ordered(title))


@_group("Terminals (without any: all nodes)")
@dataclass(frozen=True, kw_only=True)
class Terminals:
    between: Many = None
    """These nodes stay connected to each other."""
    sources: Annotated[Many, Parameter(name="--from")] = None
    """Every target is reached from at least one of these nodes."""
    targets: Annotated[Many, Parameter(name="--to")] = None
    """The targets. Default: every node."""


@_group("Network")
@dataclass(frozen=True, kw_only=True)
class Shape:
    default_p: str | None = None
    """The probability of working, for links that have none."""
    closed: str | None = None
    """A table of links that are out, by id or by from and to."""
    largest_component: bool = False
    """Keep only the largest connected piece."""
    one_way: bool = False
    """Use links marked oneway in their own direction only."""
    scenarios: str | None = None
    """A table of exclusive events: scenario, probability, id, p."""
    nodes: str | None = None
    """A table of the nodes: id, name, x, y, population."""
    columns: Annotated[list[str] | None, Parameter(name="--column"), MANY] = None
    """Which header holds a column, such as p=HEADER."""
    rows: Literal["links", "arcs"] | None = None
    """Whether rows a,b and b,a are two links, or the two arcs of one."""
    encoding: str | None = None
    """The files' text encoding. Default: detected."""
    decimal: str | None = None
    """The decimal mark, '.' or ','. Default: detected."""


@dataclass(frozen=True, kw_only=True)
class Reading(Shape):
    p: Annotated[str | None, Parameter(name=["-p", "--p"])] = None
    """Every link WORKS with this probability, whatever the file says."""


@_group("Work (without any: chosen from the limits)")
@dataclass(frozen=True, kw_only=True)
class Work:
    order_effort: int | None = None
    """The most that the sweep's order search may spend, in about a millisecond each."""
    states: int | None = None
    """About the most states that bounds and estimate keep."""
    replicates: int | None = None
    """The independent sweeps of estimate."""
    samples: int | None = None
    """The patterns to draw."""
    paths: int | None = None
    """The minimal paths to use."""
    cuts: int | None = None
    """The minimal cuts to use."""
    depth: int | None = None
    """The most sets in one of bonferroni's intersections. Default: 4."""
    parts: int | None = None
    """The parts for aggregation."""
    shorted: Many = None
    """The ids of the links that topology makes perfect."""


@_group("Limits")
@dataclass(frozen=True, kw_only=True)
class Limits:
    time_limit: float | None = None
    """Seconds. Default: 10 for whatever improves with time, otherwise none."""
    precision: float | None = None
    """The relative error at which to stop early; 0 uses all the time. Default: 1e-4."""
    memory_limit: str | None = None
    """Such as 2GB. Default: half of the machine's memory."""
    threads: int | None = None
    """Default: all cores."""
    seed: int | None = None
    """Default: 0."""
    cluster: str | None = None
    """Spread the work over a Dask cluster: its scheduler's address, or local."""


@_group("Output")
@dataclass(frozen=True, kw_only=True)
class Output:
    json: bool = False
    """Print one JSON object instead of the report."""
    out: str | None = None
    """Also write the result to this file, in the form that its extension names."""


def keywords(*groups: object) -> dict[str, Any]:
    """The keyword arguments that these groups of options stand for."""
    found = {name: value for group in groups for name, value in vars(group).items()}
    if pairs := found.get("columns"):
        if wrong := [pair for pair in pairs if "=" not in pair]:
            raise InputError(f"--column: found {quoted(wrong[0])}, expected NAME=HEADER.")
        found["columns"] = dict(pair.split("=", 1) for pair in pairs)
    return found
