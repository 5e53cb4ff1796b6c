"""From maps to the `Hazard` of a network."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from relnet.geo.units import METRES
from relnet.hazards import checks
from relnet.hazards.maps import MOST_VALUES, HazardMap
from relnet.hazards.measures import measure_named
from relnet.hazards.overlay import overlay
from relnet.hazards.segments import Segments
from relnet.model.errors import InputError
from relnet.model.hazard.exposure import HAZARD, Exposure, Hazard, MapFiles, Measure
from relnet.model.names import file_name
from relnet.model.network import Flags, Floats, Indices, Network, with_notices
from relnet.model.notices import Notice
from relnet.tables.column import as_text

MapReader: TypeAlias = Callable[[int, str], Sequence[HazardMap]]
"""It takes a map's number and the measure that is wanted, if any, and reads the map's files."""

_POINTS_AT_ONCE, _VALUES_AT_ONCE = 100_000, 1_000_000


def with_exposure(network: Network, files: MapFiles, read: MapReader) -> Network:
    """Lay the maps over the links. This sets the column `hazard`, and changes no probability."""
    links = network.links
    wanted = wanted_measures(network)
    measures: dict[Measure, int] = {}
    notices: list[Notice] = []
    exposure, events = None, tuple[str, ...]()
    for name, chosen in wanted.items():
        segments = Segments.of(network, chosen)
        metres = _metres(network, segments)
        found = []
        for number in range(len(files.maps)):
            maps = read(number, name)
            if events := next((each.events for each in maps if each.events), ()):
                _check_fields(maps, files, len(links))
            maps, doubts = checks.placed(maps, network)
            laid = overlay(maps, segments, len(links))
            exposure = exposure or _blank(len(events) or len(files.maps), len(links))
            rows = slice(None) if events else slice(number, number + 1)
            np.copyto(exposure.intensity[rows], laid.intensity, where=chosen)
            np.copyto(exposure.exposed[rows], laid.exposed * metres, where=chosen)
            np.minimum(exposure.covered, laid.covered, out=exposure.covered, where=chosen)
            for kept, values in zip(exposure[-3:], laid.deviations, strict=True):
                np.fmax(kept, values, out=kept)
            found += maps
            notices += [*doubts, *(notice for each in maps for notice in each.notices)]
            notices += checks.coverage(maps, laid, network, chosen, metres)
            notices += checks.magnitudes(maps, laid.intensity)
        assert exposure
        measure = checks.one_measure(found)
        exposure.measure[chosen] = measures.setdefault(measure, len(measures))
    assert exposure
    names = events or tuple(", ".join(map(file_name, each)) for each in files.maps)
    weights = (1 / len(names),) * len(names)
    hazard = Hazard(files, tuple(measures), names, weights, bool(events), links.ids, exposure)
    if HAZARD in links.columns and not network.hazard:
        notices.append(Notice("hazard_column_replaced", source=network.source))
    new = checks.each_once(notices)
    network = replace(network, hazard=replace(hazard, notices=new, crs=network.crs or found[0].crs))
    return with_notices(with_hazard_column(network, hazard.shown), *new)


def intensities_at(points: Floats, network: Network, read: MapReader) -> Floats:
    """What `Hazard.shown` would be at these points of a network, in its commonest measure."""
    assert network.hazard
    measure, found = next(iter(wanted_measures(network))), []
    at_once = min(_POINTS_AT_ONCE, _VALUES_AT_ONCE // len(network.hazard) + 1)
    batches = np.array_split(points, len(points) // at_once + 1)
    for number in range(len(network.hazard.files.maps)):
        maps = checks.placed(read(number, measure), network)[0]
        laid = (overlay(maps, Segments.at(some, network.crs), len(some)) for some in batches)
        found.append(np.hstack([each.intensity for each in laid]))
    return network.hazard.as_one(np.concatenate(found))


def wanted_measures(network: Network) -> dict[str, Flags]:
    """The links by the measure that their curve names. The rest go with the commonest one."""
    links = network.links
    counts = Counter(links.curve)
    names = {c: measure_named(c.measure) or c.measure for c in counts if c and c.measure}
    usual = names[max(names, key=counts.__getitem__)] if names else ""
    if len(set(names.values())) < 2:
        return {usual: ~links.connector}
    own = np.array([names.get(curve, usual) if curve else usual for curve in links.curve])
    return {
        name: (own == name) & ~links.connector for name in dict.fromkeys((usual, *names.values()))
    }


def with_hazard_column(network: Network, intensity: Floats) -> Network:
    """The network with these intensities in the links' column `hazard`."""
    values, rows = np.unique(intensity, return_inverse=True)
    texts = np.array(list(map(as_text, values.tolist())), dtype=object)
    columns = {**network.links.columns, HAZARD: tuple(texts[rows])}
    return replace(network, links=replace(network.links, columns=columns))


def _metres(network: Network, segments: Segments) -> Floats:
    """Each link's own length, or else that of its line."""
    links = network.links
    own = links.length * METRES.get(network.length_unit or "", np.nan)
    drawn = np.bincount(segments.link, segments.length, len(links)) if network.crs else np.nan
    return np.where(np.isnan(own), drawn, own)


def _blank(maps: int, links: int) -> Exposure:
    intensity, deviations = np.full((maps, links), np.nan), np.full((3, links), np.nan)
    measure: Indices = np.zeros(links, dtype=np.intp)
    return Exposure(intensity, np.zeros((maps, links)), np.ones(links), measure, *deviations)


def _check_fields(maps: Sequence[HazardMap], files: MapFiles, links: int) -> None:
    fields = next(each for each in maps if each.events)
    if len(maps) > 1 or len(files.maps) > 1:
        raise InputError(
            f"{fields.source} holds fields, each of which is an event, so it can't be joined with "
            "another map or have a return period. Give it alone, with its sites."
        )
    if len(fields.events) * links > MOST_VALUES:
        raise InputError(
            f"{fields.source} has {len(fields.events):,} fields, and with {links:,} links the "
            f"limit is {MOST_VALUES // links:,}. Export fewer."
        )
