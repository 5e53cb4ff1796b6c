"""The options that several functions share, each with its type and its meaning.

The command line, `help()` and the reference are made from these declarations. In a meaning, an
option's name stands in backticks, so that the command line can show its flag instead.
"""

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import Annotated, TypeAlias, TypedDict

from relnet.engine.runtime.budget import DEFAULT_SECONDS
from relnet.engine.runtime.limits import Limits
from relnet.model.network import Network, Rows
from relnet.model.question import DELAY_CAP, Places
from relnet.prepare.building.networkx import NetworkxGraph
from relnet.tables.frames import Frame
from relnet.tables.plain import Plain, Shape

File: TypeAlias = str | PathLike[str]
Table: TypeAlias = File | Frame | Plain | Shape
Tables: TypeAlias = Table | Sequence[Table]
Amount: TypeAlias = float | str
"""A number, or a text such as "90%" or "40km"."""
Conditions: TypeAlias = str | Sequence[str] | Mapping[str, object]
Source: TypeAlias = Network | Table | NetworkxGraph

SOURCE_MEANING = (
    "A table, workbook, GIS layer, OpenStreetMap extract, GraphML, GML, TNTP or EPANET file, "
    "a GMNS folder, example:NAME (such as example:peninsula) or grid:RxC. Or a study file, "
    "NAME.toml, which names the network and holds options."
)


class TerminalOptions(TypedDict, total=False):
    between: Annotated[
        Places | None,
        "These nodes stay connected to each other. A node is an id, a name, or a coordinate @x,y.",
    ]
    sources: Annotated[Places | None, "Every target is reached from at least one of these nodes."]
    targets: Annotated[Places | None, "The targets. Default: the settlements, or else every node."]


class RouteLimitOptions(TypedDict, total=False):
    max_time: Annotated[
        Amount | None,
        "A route that takes longer counts as none, such as 30min. Free-flow times.",
    ]
    max_distance: Annotated[
        Amount | None,
        "A longer route counts as none, such as 40km. A bare number is in the unit of the links' "
        "lengths.",
    ]


class DelayCapOptions(TypedDict, total=False):
    delay_cap: Annotated[
        Amount | None,
        "The most extra time that counts as delay. Being cut off counts as this. "
        f"Default: {DELAY_CAP:g}min.",
    ]


class RouteOptions(RouteLimitOptions, DelayCapOptions):
    """What the length of a route means."""


class SourceAndSinkOptions(TypedDict, total=False):
    between: Annotated[Places | None, "The source and the sink."]
    sources: Annotated[Places | None, "Instead: the sources, which are pooled."]
    targets: Annotated[Places | None, "The sinks, which are pooled."]
    default_capacity: Annotated[float | None, "The capacity of links that have none."]


class PlaceOptions(TypedDict, total=False):
    settlements: Annotated[
        Tables | None,
        "The default targets: points or areas with name and population, a population raster, a "
        "table of Japanese mesh codes, or osm:places.",
    ]
    default_population: Annotated[Amount | None, "The people of a settlement that has no figure."]
    facilities: Annotated[
        Tables | None,
        "Points with name, and perhaps category and p: the default sources. From an extract: "
        "osm:hospital, osm:clinic, osm:fire_station or osm:KEY=VALUE.",
    ]
    assets: Annotated[
        Tables | None,
        "Bridges, tunnels and slopes: id, a location or link, p, and perhaps cost and upgraded_p. "
        "From an extract: osm:bridges and osm:tunnels.",
    ]
    districts: Annotated[
        Table | None, "A layer of named areas, for which isolation and report give totals."
    ]
    background: Annotated[
        Tables | None,
        "Layers of areas or lines, such as the land, to draw under the maps.",
    ]
    snap_distance: Annotated[
        Amount | None,
        "The farthest a point may be from a road. Default: 1km, and 100m for a structure.",
    ]


class _ProbabilityOptionsWithoutP(TypedDict, total=False):
    links: Annotated[
        Tables | None,
        "A table of values for the links, such as p and cost, by id or by from and to.",
    ]
    p_table: Annotated[
        Tables | None,
        "A table that gives p by other columns, such as the road class, to links that have none.",
    ]
    failure_rate: Annotated[
        Amount | None, "Failures per kilometre, for roads that have no p: p = exp(-rate * length)."
    ]
    default_asset_p: Annotated[
        Amount | None, "The probability of working, for structures that have none."
    ]
    default_p: Annotated[Amount | None, "The probability of working, for links that have none."]


class ProbabilityOptions(_ProbabilityOptionsWithoutP, total=False):
    p: Annotated[
        Amount | Plain | None, "Every link WORKS with this probability, whatever the file says."
    ]


class HazardOptions(TypedDict, total=False):
    hazard: Annotated[
        Tables | None,
        "A map of intensities: a raster, areas, points, a ShakeMap's grid.xml, OpenQuake's "
        "gmf-data.csv, or a table of mesh codes. Of several files, the greatest value counts.",
    ]
    hazard_column: Annotated[str | int | None, "The map's field or band, if it has several."]
    hazard_unit: Annotated[
        str | None,
        "The map's unit, such as cm, ft, %g or ln(g), if it doesn't say. Its values are then "
        "converted to m, g or cm/s.",
    ]
    closes_above: Annotated[
        Amount | None,
        "A road is closed where the intensity is greater than this. Bridges are spared.",
    ]
    fragility: Annotated[
        Table | None,
        "A table of lognormal curves, with median, beta and columns that pick links; or hazus, "
        "for structures with a hazus_class or from the US bridge inventory.",
    ]
    closing_state: Annotated[
        str | None,
        "The least damage that closes, with hazus: slight, moderate, extensive (the default) or "
        "complete.",
    ]
    return_periods: Annotated[
        Sequence[float] | None,
        "In years, one for each file of `hazard`. Results are then a year's.",
    ]
    catalogue_years: Annotated[
        float | None, "The fields are a catalogue of so many years. Results are then a year's."
    ]
    hazard_sigma: Annotated[
        Sequence[float] | None,
        "TAU PHI, the deviations of ln(intensity): one draw for the whole event, and a field. "
        "Links then fail together. Default: those of a ShakeMap's uncertainty.xml, or none.",
    ]
    correlation_range: Annotated[
        Amount | None,
        "The field's correlation at a distance h is exp(-3 h / range). Such as 25km. Default, for "
        "shaking only: Jayaram and Baker's.",
    ]


class LinkOptions(TypedDict, total=False):
    cost_per_km: Annotated[Amount | None, "The cost of upgrading a kilometre, for roads with none."]
    default_cost: Annotated[Amount | None, "The cost of an upgrade, for links that have none."]
    default_speed: Annotated[
        Amount | None, "In km/h, or such as 25mph: for links that have no speed or travel time."
    ]
    default_repair_days: Annotated[
        Amount | None, "In days, or such as 12h or 2weeks: for what has no repair_days."
    ]
    closed: Annotated[Table | None, "A table of links that are out, by id or by from and to."]
    drop_duplicates: Annotated[bool, "Keep one link for a stretch that is drawn twice."]
    largest_component: Annotated[
        bool, "Keep only the largest component. Places within `snap_distance` of it join it."
    ]
    strongly_connected: Annotated[
        bool, "With `one_way`, keep only the largest component in which each node reaches each."
    ]
    one_way: Annotated[bool, "Use links marked oneway in their own direction only."]
    scenarios: Annotated[
        Table | None, "A table of events: scenario, probability or a yearly rate, id, p."
    ]
    join: Annotated[str | None, "Where GIS lines join: ends (the default), touching or crossing."]
    join_distance: Annotated[
        Amount | None, "Lines this close count as meeting. Default: 1m for touching and crossing."
    ]


class FileOptions(TypedDict, total=False):
    nodes: Annotated[Table | None, "A table of the nodes: id, name, x, y, population, p."]
    add: Annotated[
        Table | Iterable[Table] | None,
        "More files of lines, in any coordinate system, which are joined as `join` says.",
    ]
    where: Annotated[
        Conditions | None,
        "Keep the rows with COLUMN=A,B or COLUMN!=A or COLUMN=5.., and repeat it for 'and'. "
        "For another table, use its prefix: facility_category=hospital.",
    ]
    crs: Annotated[
        str | int | None,
        "The coordinate system of files that state none or a wrong one, such as EPSG:6675.",
    ]
    length_unit: Annotated[str | None, "The unit of the links' lengths: m, km, ft or mi."]
    columns: Annotated[Mapping[str, str] | None, "Which header holds a column, such as p=HEADER."]
    rows: Annotated[Rows | None, "Whether rows a,b and b,a are two links, or the two arcs of one."]
    encoding: Annotated[str | None, "The files' text encoding. Default: detected."]
    decimal: Annotated[str | None, "The decimal mark, '.' or ','. Default: detected."]


class EvaluationOptions(TypedDict, total=False):
    order_effort: Annotated[
        int | None, "The most that the sweep's order search may spend, in about a millisecond each."
    ]
    samples: Annotated[int | None, "The patterns to draw, by a sampler or in place of a sweep."]
    replicates: Annotated[int | None, "The independent sweeps of estimate, or runs of cut trees."]


class WorkOptions(EvaluationOptions, total=False):
    states: Annotated[int | None, "About the most states that bounds and estimate keep."]
    paths: Annotated[int | None, "The minimal paths to use."]
    cuts: Annotated[int | None, "The minimal cuts to use."]
    depth: Annotated[int | None, "The most sets in one of bonferroni's intersections. Default: 4."]
    parts: Annotated[int | None, "The parts for aggregation."]
    shorted: Annotated[Sequence[str | int] | None, "The ids of links that topology makes perfect."]


class LimitOptions(TypedDict, total=False):
    time_limit: Annotated[
        float | None,
        f"Seconds. Default: {DEFAULT_SECONDS:g} for whatever improves with time, otherwise none.",
    ]
    precision: Annotated[
        float, f"The relative error to stop at; 0 uses all the time. Default: {Limits.precision}."
    ]
    memory_limit: Annotated[str | int | None, "Such as 2GB. Default: half of the machine's memory."]
    threads: Annotated[int | None, "At most 1,024. Default: all cores."]
    seed: Annotated[int, f"Of the random numbers. Default: {Limits.seed}."]
    cluster: Annotated[
        str | None, "Spread the work over a Dask cluster: its scheduler's address, or local."
    ]
    client: Annotated[object, "A Dask client, in place of `cluster`."]


class MoneyOptions(TypedDict, total=False):
    value: Annotated[
        float | None,
        "Money for each unit of the objective, in the unit of the costs: for a person cut off, a "
        "person-minute, a person-day, or the whole of a probability. Adds benefits and their "
        "ratios to the costs.",
    ]
    annual_probability: Annotated[
        Amount | None, "The event's chance in a year. `value` needs it, unless events have rates."
    ]
    discount_rate: Annotated[Amount | None, "A year, such as 0.03 or 3%. Default: 0.04."]
    life: Annotated[int | None, "The years for which an upgrade serves. Default: 50."]
    max_projects: Annotated[int | None, "Buy at most so many projects, in all years together."]
    budget_curve: Annotated[bool, "Also plan for other budgets, from nothing to twice as much."]


class OutOptions(TypedDict, total=False):
    out: Annotated[
        File | Sequence[File] | None,
        "Also write the result to this file, in the form that its extension names. Repeat it for "
        "several.",
    ]


GROUPS: dict[str, type] = {
    "Terminals (without any: all nodes)": TerminalOptions,
    "Long routes": RouteOptions,
    "What a plan is worth": MoneyOptions,
    "The flow": SourceAndSinkOptions,
    "Probabilities": ProbabilityOptions,
    "Hazard": HazardOptions,
    "Places and structures": PlaceOptions,
    "Network": LinkOptions,
    "Reading the files": FileOptions,
    "Work (without any: chosen from the limits)": WorkOptions,
    "Limits": LimitOptions,
    "Output": OutOptions,
}
"""The headings under which the options are shown, in order."""


class NetworkOptionsWithoutP(
    PlaceOptions, _ProbabilityOptionsWithoutP, HazardOptions, LinkOptions, FileOptions
):
    """For a function that has a `p` of its own."""


class NetworkOptions(NetworkOptionsWithoutP, ProbabilityOptions):
    """All that `read` takes."""


class CommonOptions(NetworkOptions, LimitOptions, OutOptions):
    """What every command on a network takes."""


class _EvaluatingOptions(TerminalOptions, NetworkOptions, EvaluationOptions, CommonOptions):
    """For a command that evaluates an objective."""


class IsolationOptions(_EvaluatingOptions, RouteLimitOptions):
    """For `isolation`."""


class DelayOptions(_EvaluatingOptions, DelayCapOptions):
    """For `delay`."""


class ObjectiveOptions(_EvaluatingOptions, RouteOptions):
    """For a command that takes any objective."""


class PlanningOptions(ObjectiveOptions, MoneyOptions):
    """For a command that makes a plan."""


class FlowOptions(SourceAndSinkOptions, CommonOptions):
    """For a command about a flow."""


class RepairOptions(FlowOptions, RouteLimitOptions):
    """For `repair`."""
