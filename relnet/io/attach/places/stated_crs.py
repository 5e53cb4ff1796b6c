"""`--crs` against the coordinate system that a network's file states."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from relnet.geo.crs import DEGREES, could_be_degrees, crs_name, is_geographic
from relnet.geo.geometry import node_points
from relnet.geo.lengths import measure, with_units
from relnet.io.attach.places.facilities import read_facilities
from relnet.io.attach.places.settlements import read_settlements
from relnet.io.attach.places.snapping import read_located, rows_on_the_map
from relnet.io.files.options import ReadOptions
from relnet.io.files.points import PointSource
from relnet.io.files.raster import is_raster
from relnet.model.network import Network, with_notices
from relnet.model.notices import Notice
from relnet.tables.headers import ASSETS


def with_crs_overruled(
    network: Network,
    crs: str | int,
    places: Mapping[str, Sequence[PointSource]],
    options: ReadOptions,
) -> Network:
    """The network in the user's system, unless its points belie that or the places need it.

    With places, the option may be meant for them: the reading that puts more on the map wins.
    """
    given, stated = crs_name(str(crs)), network.crs
    if not stated or not given or given == stated or {given, stated} <= DEGREES:
        return network
    if is_geographic(given) != could_be_degrees(node_points(network)):
        return network
    relabelled = replace(network, crs=given)
    # A raster is read only around the roads, which is what is in question.
    homes = [file for file in places.get("settlements", ()) if not is_raster(file)]
    tables = read_settlements(homes, network, options, crs=crs, default_population=1)
    tables += read_facilities(places.get("facilities", ()), options, crs)
    tables += [read_located(each, ASSETS, options, crs) for each in places.get("assets", ())]
    located = [each for each in tables if not np.isnan(each.points).all()]
    before, after = (sum(rows_on_the_map(t, n) for t in located) for n in (network, relabelled))
    if located and after <= before:
        return network
    links = network.links
    measured = links.length == measure(network, stated)
    links = replace(links, length=np.where(measured, np.nan, links.length))
    notice = Notice("crs_overruled", source=network.source, stated=stated[:40], crs=given[:40])
    return with_units(with_notices(replace(relabelled, links=links), notice), None, None)
