"""From a source and the options that describe it to the network that a call works on."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from relnet.api.extracts import extract_for
from relnet.api.hazard import set_aside, with_effect, with_intensities
from relnet.api.main_component import chosen_nodes, with_only_chosen
from relnet.api.options import FileOptions, NetworkOptions, Source
from relnet.geo.lengths import with_units
from relnet.io.attach.background import add_background
from relnet.io.attach.districts import add_districts
from relnet.io.attach.links.closed import close_links
from relnet.io.attach.links.p_table import add_p_table
from relnet.io.attach.links.scenarios import add_scenarios
from relnet.io.attach.links.values import add_link_probabilities, add_link_values
from relnet.io.attach.places.join import add_places
from relnet.io.attach.places.stated_crs import with_crs_overruled
from relnet.io.files.options import ReadOptions
from relnet.io.files.points import PointSource
from relnet.io.files.sources import TableSource, table_source, table_sources
from relnet.io.formats.nodes_file import add_nodes_file
from relnet.io.formats.osm.extract import Extract
from relnet.io.formats.osm.selections import with_layers
from relnet.io.load import collector_paused, load
from relnet.model.errors import InputError
from relnet.model.names import users_texts
from relnet.model.network import Network, with_notices
from relnet.model.notices import as_notice, with_flags
from relnet.model.wording.caller import keep_as_written
from relnet.prepare.building.closures import with_statuses
from relnet.prepare.building.labels import label_warnings
from relnet.prepare.costs import with_costs
from relnet.prepare.lines.duplicates import drop_duplicates
from relnet.prepare.lines.join_lines import join_lines, with_components_noted
from relnet.prepare.probabilities import (
    refilled,
    with_default_asset_p,
    with_failure_rate,
    with_probability,
)
from relnet.prepare.repair_days import with_repair_options
from relnet.prepare.travel.columns import with_travel_options
from relnet.tables.conditions import parse_conditions
from relnet.tables.frames import is_frame
from relnet.tables.headers import (
    ASSETS,
    DISTRICTS,
    FACILITIES,
    LINK_VALUES,
    NODES,
    P_TABLE,
    SETTLEMENTS,
    STATUS,
)
from relnet.tables.row_filter import NETWORK, RowFilter

_PLACES = ("settlements", "facilities", "assets")
_FILTERED = {
    "nodes": NODES,
    "links": LINK_VALUES,
    "p_table": P_TABLE,
    "settlements": SETTLEMENTS,
    "facilities": FACILITIES,
    "assets": ASSETS,
    "districts": DISTRICTS,
}
TABLES = (
    "nodes",
    "links",
    "p_table",
    "closed",
    "scenarios",
    "districts",
    "background",
    "hazard",
    "fragility",
    *_PLACES,
)


def side_options(options: Mapping[str, Any]) -> ReadOptions:
    """How to read the further tables of a call."""
    get = options.get
    where = get("where", RowFilter())
    return ReadOptions(get("columns", {}), None, get("encoding"), get("decimal"), where)


def row_filter(options: Mapping[str, Any]) -> RowFilter:
    """The conditions of `where`, which know how many tables of each kind there are."""
    files = {
        schema.option_prefix: len(table_sources(options.get(name, ())))
        for name, schema in _FILTERED.items()
    }
    files[NETWORK] = 1 + len(table_sources(options.get("add", ())))
    return RowFilter(parse_conditions(options["where"]), files)


def assemble(
    source: Source, options: Mapping[str, Any], on_read: Callable[[Network], None] | None = None
) -> Network:
    """Links and places come first, then the probabilities, from the most particular source down."""
    get, side = options.get, side_options(options)
    if isinstance(source, Network) and (made := with_flags(source.warnings)) != source.warnings:
        source = replace(source, warnings=made)
    earlier = source if isinstance(source, Network) else None
    changes = not earlier or not options.keys().isdisjoint(NetworkOptions.__annotations__)
    if earlier and changes:
        source = set_aside(earlier)
    given_places = {name: table_sources(options[name]) for name in _PLACES if name in options}
    network, places = _read_with_places(source, options, given_places)
    keep_as_written(partial(users_texts, network))
    if (
        "crs" in options
        and options.keys().isdisjoint(("nodes", "add"))
        and not isinstance(source, Network)
    ):
        network = with_crs_overruled(network, options["crs"], places, side)
    if on_read:
        on_read(network)
    network = _joined(network, options, fresh=not isinstance(source, Network))
    chosen = chosen_nodes(network, options)
    if options.get("join") in ("touching", "crossing"):
        network = _without_code(network, "routes_not_split")
    if places:
        if network.scenarios:
            raise InputError("Give places and structures before scenarios, or in the same call.")
        network = add_places(
            network,
            side,
            crs=get("crs"),
            snap_distance=get("snap_distance"),
            default_population=get("default_population"),
            chosen=chosen,
            **places,
        )
        keep_as_written(partial(users_texts, network))
    elif "snap_distance" in options:
        raise InputError("--snap-distance needs --settlements, --facilities or --assets.")
    if "default_population" in options and "settlements" not in options:
        raise InputError("--default-population needs --settlements.")
    if "districts" in options:
        network = add_districts(network, table_source(options["districts"]), side, get("crs"))
    if "background" in options:
        network = add_background(network, table_sources(options["background"]), side)

    for table in table_sources(get("links", ())):
        network = add_link_values(network, table, side)
    if by_link := is_frame(get("p")):
        network = add_link_probabilities(network, options["p"])
    if not isinstance(source, Network) or options.keys() & {"links", "assets"}:
        network = with_statuses(network, side.headers(STATUS))
    network = with_intensities(network, options, side, earlier)

    def filled(network: Network, option: str, fill: Callable[[Network], Network]) -> Network:
        return refilled(network, option, fill) if isinstance(source, Network) else fill(network)

    for table in table_sources(get("p_table", ())):
        network = filled(network, "--p-table", partial(add_p_table, source=table, options=side))
    if "failure_rate" in options:
        by_length = partial(with_failure_rate, rate=options["failure_rate"])
        network = filled(network, "--failure-rate", by_length)
    if "default_asset_p" in options:
        of_structures = partial(with_default_asset_p, p=options["default_asset_p"])
        network = filled(network, "--default-asset-p", of_structures)
    given = partial(with_probability, p=None if by_link else get("p"), default_p=get("default_p"))
    network = filled(network, "--default-p", given) if "default_p" in options else given(network)
    network = with_repair_options(with_travel_options(network, options), options)
    network = with_costs(network, get("cost_per_km"), get("default_cost"))
    if "closed" in options:
        network = close_links(network, table_source(options["closed"]), side)
    if "scenarios" in options:
        network = add_scenarios(network, table_source(options["scenarios"]), side)
    if changes:
        network = with_effect(network, options)
    new = (each for each in label_warnings(network) if each not in network.warnings)
    network = with_notices(network, *new)
    if get("one_way"):
        network = replace(_without_code(network, "backflow_allowed"), one_way=True)
    return with_only_chosen(network, options, chosen)


def _without_code(network: Network, code: str) -> Network:
    """The network without a warning that an option has dealt with."""
    kept = (each for each in network.warnings if as_notice(each).code != code)
    return replace(network, warnings=tuple(kept))


def _joined(as_read: Network, options: Mapping[str, Any], *, fresh: bool) -> Network:
    """The lines joined, and each stretch once. `fresh` says that this call read them."""
    network, get = as_read, options.get
    drop, joining = get("drop_duplicates"), options.keys() & {"join", "join_distance"}
    if joining:
        network = join_lines(network, get("join", "ends"), get("join_distance"), merge=not drop)
    if drop:
        statuses = side_options(options).headers(STATUS)
        network = drop_duplicates(network, as_read, get("join_distance"), statuses)
    if not joining and ("add" in options or (fresh and "lines" in network.understood)):
        network = with_components_noted(network)
    return network


def _read_with_places(
    source: Source, options: Mapping[str, Any], places: Mapping[str, Sequence[TableSource]]
) -> tuple[Network, Mapping[str, Sequence[PointSource]]]:
    """The network, and the places with those of an extract in place of their `osm:` names."""
    with collector_paused():
        if not (extract := extract_for(source, places, options.get("threads"))):
            return _read(source, options), places
        network = _read(source if isinstance(source, Network) else extract, options)
        where, defaulted = side_options(options).where, "default_population" in options
        return with_layers(network, extract, places, where, default_population=defaulted)


def _read(source: Source | Extract, options: Mapping[str, Any]) -> Network:
    files = {name: options[name] for name in FileOptions.__annotations__ if name in options}
    if "add" in files:
        more, threads = table_sources(files["add"]), options.get("threads")
        files["add"] = [extract_for(each, {}, threads) or each for each in more]
    if not isinstance(source, Network):
        return load(source, **files)
    if conditions := side_options(options).where.meant_for(NETWORK, list(source.links.columns)):
        raise InputError(f"{conditions[0]} chooses among a file's rows; give it to read().")
    if "add" in files:
        return load(source, **files)
    has_tables = any(name in options for name in TABLES)
    for name in ("rows",) if has_tables else ("rows", "columns", "encoding", "decimal"):
        if name in files:
            raise InputError(f"'{name}' is for reading a file; give it to read().")
    if "nodes" in files:
        source = add_nodes_file(
            source, table_source(files["nodes"]), side_options(options), files.get("crs")
        )
    if files.keys() & {"nodes", "crs", "length_unit"}:
        source = with_units(source, files.get("crs"), files.get("length_unit"))
    return source
