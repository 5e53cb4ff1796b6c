"""The options that changed nothing. Each says so, since its user believes that it did."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np

from relnet.api.options import HazardOptions, ProbabilityOptions
from relnet.geo.crs import crs_name
from relnet.io.files.options import COLUMNS
from relnet.io.formats.added_lines import ADDED
from relnet.model.errors import InputError
from relnet.model.network import Network
from relnet.model.notices import Notice, as_notice
from relnet.model.wording.checks import flag
from relnet.model.wording.messages import did_you_mean, listed, quoted
from relnet.results.base import Result
from relnet.tables.headers import LINKS, NODES, ROAD_CLASS, STATUS
from relnet.tables.schema import NamedHeader

# What a command may have no use for. A table of `links` can give anything.
HAZARD_OPTIONS = tuple(HazardOptions.__annotations__)
PROBABILITIES = (
    *(name for name in ProbabilityOptions.__annotations__ if name != "links"),
    *HAZARD_OPTIONS,
)
COSTS = ("cost_per_km", "default_cost")
SAMPLING = ("seed", "precision")

# A graph or a layer has these of its own, whatever its attributes are called.
_BUILT_IN = ("from", "to", "id", "x", "y", "geometry")


def no_effect(option: str, reason: Notice) -> Notice:
    return Notice("no_effect", option=flag(option), reason=reason)


def ignored_by_command(options: Mapping[str, Any], ignored: Collection[str]) -> list[Notice]:
    """Probabilities and costs are still written beside the rows of `out`."""
    names = [name for name in ignored if name in options]
    written = COSTS if "out" in options else ()
    return [no_effect(name, Notice("not_in_this_command")) for name in names if name not in written]


def unused_in_travel(options: Mapping[str, Any], result: Result) -> Iterator[Notice]:
    parts = (result, getattr(result, "delay", None))
    if "default_speed" in options and not any(getattr(e, "travel_times", None) for e in parts):
        yield no_effect("default_speed", Notice("no_times_used"))
    if "delay_cap" in options and not any(getattr(each, "delay_cap", None) for each in parts):
        yield no_effect("delay_cap", Notice("not_delay"))


def unused_in_days(options: Mapping[str, Any], result: Result) -> Iterator[Notice]:
    parts = (result, getattr(result, "isolation", None))
    counted = any(getattr(each, "person_days", None) is not None for each in parts)
    tried = any(as_notice(each).code == "days_left_empty" for each in result.warnings)
    if "default_repair_days" in options and not (
        counted or tried or getattr(result, "objective", None) == "days"
    ):
        yield no_effect("default_repair_days", Notice("no_days_used"))


def unused_columns(network: Network, options: Mapping[str, Any], *, read: bool) -> list[Notice]:
    """The headers that were named for no table. `read` says that this call read the network."""
    notices = []
    for name, header in options.get("columns", {}).items():
        if not isinstance(header, NamedHeader) or header.found:
            continue
        schema, column = COLUMNS[name]
        # Many columns can show that a line is no road, and an empty header turns them all off.
        if schema is ROAD_CLASS and not header and "lines" in network.understood:
            continue
        option = f"--column {name}={header}"
        if read and header and schema in (LINKS, NODES, STATUS) and column not in _BUILT_IN:
            kind = "nodes" if schema is NODES else "links"
            others = list(getattr(network, kind).columns)
            raise InputError(
                f"{option}: the {kind} of {network.source} have no column {quoted(header)}. "
                + (f"Their other columns are {listed(others, 12)}." if others else "")
                + ("" if others or kind == "links" else "Give a table of them with --nodes.")
                + did_you_mean(header, others)
            )
        notices.append(Notice("no_effect", option=option, reason=Notice("no_such_column")))
    return notices


def _has_other_crs(network: Network, given: str) -> bool:
    added: Any = network.understood.get(ADDED, ())
    return network.crs not in (None, given) and all(file["crs"] != given for file in added)


def unused_in_reading(
    network: Network, options: Mapping[str, Any], *, alone: bool
) -> Iterator[Notice]:
    """`alone` says that the call reads no file but the network's."""
    understood, links = network.understood, network.links
    if "rows" in options and understood.get("rows") != options["rows"]:
        yield no_effect("rows", Notice("format_decides"))
    for name in ("encoding", "decimal"):
        if alone and name in options and understood.keys().isdisjoint((name, ADDED)):
            yield no_effect(name, Notice("format_decides"))
    if "crs" in options and np.isnan(network.nodes.x).all() and not len(links.geometry.points):
        yield no_effect("crs", Notice("no_points"))
    elif "crs" in options and alone and _has_other_crs(network, crs_name(str(options["crs"]))):
        yield no_effect("crs", Notice("has_own_crs"))
    if "length_unit" in options and np.isnan(links.length).all():
        yield no_effect("length_unit", Notice("no_lengths"))
    if "default_capacity" in options and not np.isnan(links.capacity[~links.connector]).any():
        yield no_effect("default_capacity", Notice("all_have_one"))
    directed = links.oneway | (
        links.capacity > np.fmin(links.capacity_forward, links.capacity_backward)
    )
    if options.get("one_way") and not directed.any():
        yield Notice("unused_one_way")
    if "p" in options:
        for name in ("p_table", "failure_rate", "default_p"):
            if name in options and flag(name) not in links.p_source:
                yield no_effect(name, Notice("p_overrides"))
