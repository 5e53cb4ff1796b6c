"""A result or a network as a data frame or a plot: what their own methods do."""

from dataclasses import fields
from importlib import import_module
from typing import Any, get_args

import numpy as np

from relnet.api.output import module_beside
from relnet.geo.geometry import node_points
from relnet.io.writers.frames import data_frame, geo_data_frame
from relnet.io.writers.tables import ResultTable, links_table, tables
from relnet.model.errors import InputError
from relnet.model.extras import needs_extra, needs_library
from relnet.model.network import Links, Network, Nodes
from relnet.results.base import Result

_NO_NETWORK = Network(Nodes.from_ids(()), Links.from_ends((), np.empty((0, 2), dtype=np.uint32)))


def to_pandas(result: Result) -> Any:
    if not hasattr(result, "rows"):
        raise InputError(f"{_kind(result)} has no rows. Its fields are in to_dict().")
    needs_library("pandas", "to_pandas")
    network = result._network or _NO_NETWORK
    return data_frame(_main_table(result, network), network)


def to_geopandas(result: Result) -> Any:
    if "layer" not in result._forms:
        instead = "to_pandas()" if hasattr(result, "rows") else "to_dict()"
        raise InputError(f"{_kind(result)} has no rows about links or nodes. Use {instead}.")
    network = _network_of(result, "to_geopandas")
    _require_shapes(network)
    return geo_data_frame(_main_table(result, network), network)


def network_to_geopandas(network: Network) -> Any:
    _require_shapes(network)
    return geo_data_frame(links_table(network), network)


def plot(result: Result, ax: Any) -> Any:
    network = _network_of(result, "plot")
    with needs_extra("plot", "plot"):
        import_module("matplotlib")
    from relnet.render.figures.figure import shown_figure

    with shown_figure(ax) as figure:
        module_beside(result, "figure").plot(figure, result, network)
    return figure.axes


def _kind(result: Result) -> str:
    return f"This result, of the class {type(result).__name__},"


def _network_of(result: Result, method: str) -> Network:
    if result._network is None:
        raise InputError(
            f"{method} needs the network, which this result doesn't hold: an earlier release "
            "stored it, or it is a changed copy. Run the analysis again."
        )
    return result._network


def _require_shapes(network: Network) -> None:
    if np.isnan(node_points(network)).all() and not len(network.links.geometry.points):
        raise InputError(
            f"to_geopandas needs coordinates, and {network.source} has none. Give its nodes an x "
            "and a y, or a table of them in nodes=."
        )
    needs_library("geopandas", "to_geopandas")


def _main_table(result: Result, network: Network) -> ResultTable:
    """That of `rows`, or else the first that can be mapped. Without a row it keeps its columns."""
    rows = getattr(result, "rows", None)
    parts = (each for each in vars(result).values() if isinstance(each, Result))
    holder = next((each for each in parts if getattr(each, "rows", ()) is rows), result)
    found = (each for each in tables(holder, network, typed=False) if rows or any(each.locations))
    if rows != () and (table := next(found, None)):
        return table
    hints = [each.type for each in fields(holder) if each.name == "rows"]
    names = [each.name.rstrip("_") for hint in hints for each in fields(get_args(hint)[0])]
    return ResultTable("results", {name: [] for name in names}, list)
