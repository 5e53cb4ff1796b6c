"""The minutes that each link takes, in each direction."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from relnet.geo.lengths import in_kilometres
from relnet.geo.units import METRES
from relnet.model.errors import InputError
from relnet.model.network import Flags, Floats, Network
from relnet.model.notices import Notice, as_notice
from relnet.model.wording.messages import counted, listed
from relnet.prepare.travel.columns import TravelColumn, read_column, stated, travel_columns
from relnet.tables.attributes import column_named

CLASS_SPEEDS = {
    **{"motorway": 90, "trunk": 85, "primary": 65, "secondary": 55, "tertiary": 40},
    **{"motorway_link": 45, "trunk_link": 40, "primary_link": 30, "secondary_link": 25},
    **{"tertiary_link": 20, "unclassified": 25, "residential": 25, "living_street": 10},
    **{"service": 15, "road": 10},
}
"""In km/h, as in OSRM's car profile. A road of unknown class has that profile's default."""
# Speeds outside these, in km/h, are more likely a slip or another unit.
_SLOWEST, _FASTEST = 2, 200
_LONGEST_MINUTES = 24 * 60


class TravelTimes(NamedTuple):
    minutes: Floats
    """Shape (2, links): from `from` to `to`, and back. It is 0 for a link that was not needed,
    and infinite where there is no way through."""
    notices: list[Notice]


def has_travel_times(network: Network) -> bool:
    """Whether anything gives a time or a speed, though perhaps not for every link."""
    by_class = not np.isnan(_class_speeds(network)).all()
    return bool(by_class or stated(network).get("default_speed") or travel_columns(network))


def travel_times(network: Network, needed: Flags, asked_by: str) -> TravelTimes:
    """From a link's time; or else its length and its speed, limit, class or the default speed.

    A piece has its share of its road's time. A structure takes none, and nor does a connector that
    has no figure of its own.
    """
    links, notices = network.links, list[Notice]()
    minutes, speeds = np.full((2, 2, len(links)), np.nan)
    missing = needed & ~(links.asset & ~(links.length > 0))
    for column in travel_columns(network):
        wanted = missing if column.name == "travel_time" else missing & (links.length != 0)
        values = read_column(network, column, wanted)
        if not (given := ~np.isnan(values[0])).any():
            continue
        if column.name == "travel_time":
            minutes[:, given] = (values * links.share)[:, given]
            notices += _doubts_about_times(network, column, minutes, given)
        else:
            speeds[:, given] = values[:, given]
            notices += _doubts_about_speeds(network, column, values)
        missing = missing & ~given

    missing &= ~links.connector & (links.length != 0)
    by_class = _class_speeds(network)
    if (classed := missing & ~np.isnan(by_class)).any():
        speeds[:, classed] = by_class[classed]
        notices.append(Notice("class_speeds", roads=len(_roads(network, classed))))
    missing &= ~classed
    if default := stated(network).get("default_speed"):
        speeds[:, missing] = default
        notices += _notes_on_default(default, used=bool(missing.any()))
    elif missing.any():
        roads = _roads(network, missing)
        raise InputError(
            f"{asked_by} needs travel times, but {network.source} gives no speed or time for "
            f"{counted(len(roads), 'link')}: {listed(roads)}. Use --default-speed 40 (km/h), or "
            "fill in the column 'speed' (km/h) or 'travel_time' (minutes). Name another with "
            "--column speed=HEADER, or add a table of id and speed with --links FILE."
        )

    if (by_speed := ~np.isnan(speeds[0])).any():
        measured, kilometres = in_kilometres(network, by_speed, f"With speeds, {asked_by}")
        notices += map(as_notice, measured.warnings[len(network.warnings) :])
        with np.errstate(over="ignore"):
            minutes[:, by_speed] = (60 * kilometres / speeds)[:, by_speed]
    return TravelTimes(np.where(np.isnan(minutes), 0, minutes), notices)


def _class_speeds(network: Network) -> Floats:
    """A road that OSMnx merged from several classes has the speed of the slowest."""
    columns = {} if stated(network).get("speed") == "" else network.links.columns
    classes = column_named(columns, "highway", "fclass") or ()
    speeds = {
        text: np.min([CLASS_SPEEDS.get(each, np.nan) for each in re.findall(r"\w+", text) or [""]])
        for text in set(classes)
    }
    return np.array([speeds[text] for text in classes] or [np.nan] * len(network.links), float)


def _notes_on_default(speed: float, *, used: bool) -> Iterator[Notice]:
    if not used:
        yield Notice("no_effect", option="--default-speed", reason=Notice("all_have_one"))
    elif not _SLOWEST <= speed <= _FASTEST:
        yield Notice("odd_default_speed", speed=speed)


def _doubts_about_speeds(network: Network, column: TravelColumn, speeds: Floats) -> list[Notice]:
    odd = ((speeds < _SLOWEST) | (speeds > _FASTEST)) & ~network.links.connector
    notices = _odd_speeds(network, column, speeds, odd)
    if network.length_unit in ("mi", "ft") and not (column.has_unit or column.is_limit):
        notices.append(Notice("speed_unit_assumed", header=column.header))
    return notices


def _doubts_about_times(
    network: Network, column: TravelColumn, minutes: Floats, given: Flags
) -> Iterator[Notice]:
    """Times in the wrong unit show in the speeds that they imply, where lengths are known."""
    links = network.links
    if not column.has_unit and network.understood.get("format") == "tntp":
        yield Notice("time_unit_assumed", header=column.header)
    timed = (minutes > 0) & np.isfinite(minutes) & given & ~links.connector
    if network.length_unit and (measured := timed & (links.length > 0)).any():
        with np.errstate(all="ignore"):
            speeds = 60 * links.length * METRES[network.length_unit] / 1000 / minutes
        # A short link's time is often rounded, or holds the wait at a junction.
        odd = measured & ((speeds < _SLOWEST) | (speeds > _FASTEST))
        typical = _SLOWEST <= np.median(speeds[measured]) <= _FASTEST
        long = np.maximum(minutes, speeds * minutes / _FASTEST) > 5
        yield from _odd_speeds(network, column, speeds, odd & long if typical else odd)
    elif (long := timed & (minutes > _LONGEST_MINUTES)).any():
        yield Notice("odd_times", header=column.header, ids=_roads(network, long[0] | long[1]))


def _odd_speeds(network: Network, column: TravelColumn, speeds: Floats, odd: Flags) -> list[Notice]:
    if not odd.any():
        return []
    ids, speed = _roads(network, odd[0] | odd[1]), float(speeds.T[odd.T][0])
    return [Notice("odd_speeds", header=column.header, name=column.name, ids=ids, speed=speed)]


def _roads(network: Network, chosen: Flags) -> list[str]:
    links = network.links
    return list(dict.fromkeys(links.road_id(at) for at in np.flatnonzero(chosen)))
