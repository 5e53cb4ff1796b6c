"""`--closes-above`: a step for a curve, on every link but the bridges."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from relnet.geo.levels import marked_as, may_hold_approaches
from relnet.hazards.measures import DEPTH, option_unit, rounded, usual_unit
from relnet.model.errors import InputError
from relnet.model.hazard.curves import Curve, DamageState
from relnet.model.hazard.exposure import Hazard
from relnet.model.network import Flags, Links, Network
from relnet.model.notices import Notice
from relnet.tables.attributes import column_named
from relnet.tables.cells import option_amount

OPTION = "--closes-above"
_KIND_HEADERS = (
    "structure structure_type asset_type type kind category hazus_class 種別 種類 施設種別"
)
_BRIDGE_NAME = re.compile(r"(?i)(\b(bridge|viaduct)|橋梁?)$")
_OTHER = re.compile(r"(?i)(tunnel|slope|culvert|underpass|トンネル|斜面|法面)$")
_BRIDGE = re.compile(r"(?i)bridge|viaduct|^hwb|橋")


def parse_threshold(value: float | str, hazard: Hazard) -> float:
    """A number such as `0.3` or `30cm`, in the unit of the intensities."""
    parts = re.fullmatch(r"([\d.,]+(?:[eE][+-]?\d+)?+)\s*((?:%|[^\W\d])\S*)", str(value).strip())
    if not parts:
        return option_amount(OPTION, value, "an intensity")
    number, unit = option_amount(OPTION, parts[1], "an intensity"), option_unit(OPTION, parts[2])
    measure = hazard.measures[0]
    if (held := measure.unit or usual_unit(measure.name)) not in ("", unit.standard):
        raise InputError(f"{OPTION} {value} is not in a unit of the map, which is in {held}.")
    return float(rounded(unit.converted(np.array(number))))


def with_threshold(network: Network, threshold: float | None) -> Network:
    """Give the step to the links that have no other curve, in place of any earlier one."""
    links, hazard = network.links, network.hazard
    assert hazard
    if threshold is None and hazard.threshold is None:
        return network
    step = None if threshold is None else Curve(OPTION, (DamageState("closed", threshold, 0.0),))
    spared = (bridges(links) | links.connector).tolist()
    curves = tuple(
        curve if curve and curve.source != OPTION else None if safe else step
        for curve, safe in zip(links.curve, spared, strict=True)
    )
    hazard = replace(hazard, threshold=threshold)
    return replace(network, links=replace(links, curve=curves), hazard=hazard)


def bridges(links: Links) -> Flags:
    """The lines that are marked as bridges, and the structures that are or that stand on one."""
    marked = marked_as(links, "bridge")
    if links.asset.any():
        carried = {links.parent[link] for link in np.flatnonzero(marked & ~links.asset)} - {""}
        marked |= links.asset & [parent in carried for parent in links.parent]
    return marked | _structures_named(links, _BRIDGE, _BRIDGE_NAME)


def _structures_named(links: Links, kind: re.Pattern[str], name: re.Pattern[str]) -> Flags:
    """The structures whose stated kind fits one pattern, or whose name fits the other."""
    columns = filter(None, (column_named(links.columns, each) for each in _KIND_HEADERS.split()))
    kinds, found = list(columns), np.zeros(len(links), dtype=np.bool_)
    for link in np.flatnonzero(links.asset).tolist():
        found[link] = bool(name.search(links.names[link])) or any(
            kind.search(c[link]) for c in kinds
        )
    return found


def spared_bridges(network: Network) -> Flags:
    """The bridges that the threshold would have closed on some map."""
    links, hazard = network.links, network.hazard
    if not hazard or hazard.threshold is None:
        return np.zeros(len(links), dtype=np.bool_)
    above = (hazard.exposure.intensity > hazard.threshold).any(axis=0)
    spared: Flags = above & ~links.closed & [curve is None for curve in links.curve]
    return spared


def count_bridges(links: Links, chosen: Flags) -> int:
    """A line counts once, with all its pieces and any structure that stands on it."""
    lines = {links.road_id(at) for at in np.flatnonzero(chosen & ~links.asset)}
    alone = chosen & links.asset & (links.share > 0)
    return len(lines) + sum(links.parent[at] not in lines for at in np.flatnonzero(alone))


def threshold_notices(network: Network) -> Iterator[Notice]:
    """The bridges that were spared, those that may not have been, and a threshold that is off."""
    links, hazard = network.links, network.hazard
    if not hazard or (threshold := hazard.threshold) is None:
        return
    stepped = np.array([bool(curve and curve.source == OPTION) for curve in links.curve])
    greatest = np.fmax.reduce(hazard.exposure.intensity)
    closed, spared = stepped & (greatest > threshold), spared_bridges(network)
    if spared.any():
        yield Notice("bridges_spared", bridges=count_bridges(links, spared))
        if ids := _ids(links, spared & may_hold_approaches(links)):
            yield Notice("approaches_spared", ids=ids)
    if not stepped.any():
        yield Notice("no_effect", option=OPTION, reason=Notice("bridges_or_curves"))
    elif not (closed.any() or hazard.field) and (most := np.fmax.reduce(greatest[stepped])) >= 0:
        unit = f" {hazard.measures[0].unit}".rstrip()
        yield Notice("nothing_above_threshold", threshold=threshold, most=most, unit=unit)
    if ids := _ids(links, closed & marked_as(links, "tunnel")):
        yield Notice("tunnels_closed", ids=ids)
    measure = hazard.measures[0]
    if measure.name not in ("", DEPTH) or measure.unit not in ("", "m"):
        return
    if ids := _ids(links, closed & links.asset & ~_structures_named(links, _OTHER, _OTHER)):
        yield Notice("structures_flooded", ids=ids)
    elif closed.any() and not bridges(links).any():
        yield Notice("no_bridges_marked", source=network.source)
    if not (spared & links.asset).any():
        return
    on_road = np.isin(links.ends, links.ends[closed & ~links.asset]).any(axis=1)
    lines = set(np.array(links.parent)[spared & ~links.asset].tolist())
    alone = [parent not in lines for parent in links.parent]
    if ids := _ids(links, spared & links.asset & on_road & alone):
        yield Notice("bridges_at_a_point", ids=ids)


def _ids(links: Links, chosen: Flags) -> list[str]:
    return [links.ids[link] for link in np.flatnonzero(chosen & (links.share > 0))]
