"""Which of the links' columns hold times and speeds, in what unit, and their values."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from relnet.model.errors import InputError
from relnet.model.network import Flags, Floats, Network
from relnet.model.wording.messages import did_you_mean, listed, quoted
from relnet.prepare.travel.units import SPEEDS, TIMES, option_speed, parse_amount, split_header_unit
from relnet.tables.cells import CellError
from relnet.tables.headers import TRAVEL
from relnet.tables.schema import NamedHeader, header_key

_UNITS = {"travel_time": TIMES, "speed": SPEEDS}
_LIMITS = ("maxspeed", "speedlimit", "制限速度", "規制速度")
# OpenStreetMap separates several limits so, and OSMnx lists those of a merged road.
_SEVERAL = re.compile(r"[;|]|', '|, ")


class TravelColumn(NamedTuple):
    header: str
    name: str
    """`travel_time` or `speed`."""
    size: float
    """Of its unit, in minutes or km/h."""
    has_unit: bool
    """The header, the format or the user says what the unit is."""
    is_limit: bool = False
    """It holds speed limits, among which a word or 0 means that there is no figure."""


def with_travel_options(network: Network, options: Mapping[str, Any]) -> Network:
    """Keep `default_speed` and the headers that the user named, for a call that needs times."""
    given: dict[str, Any] = {}
    if "default_speed" in options:
        given["default_speed"] = option_speed("--default-speed", options["default_speed"])
    for name in _UNITS.keys() & options.get("columns", {}).keys():
        header = options["columns"][name]
        given[name] = str(header)
        if header:
            _named(network, name, str(header))
        if isinstance(header, NamedHeader):
            header.found = True
    if not given:
        return network
    travel = {**stated(network), **dict(sorted(given.items()))}
    return replace(network, understood={**network.understood, "travel": travel})


def stated(network: Network) -> Mapping[str, Any]:
    """What the user, or the format's own settings, said about times and speeds."""
    found = network.understood.get("travel")
    return found if isinstance(found, Mapping) else {}


def travel_columns(network: Network) -> list[TravelColumn]:
    """The first that has a value for a link counts: a named one, then times, speeds and limits."""
    chosen = stated(network)
    named = [_named(network, name, chosen[name]) for name in _UNITS if chosen.get(name)]
    taken = [each.header for each in named]
    found = [each for name in _UNITS if name not in chosen for each in _usual(network, name)]
    return named + [each for each in found if each.header not in taken]


def is_time_header(header: str) -> bool:
    usual = ("travel_time", *TRAVEL.synonyms["travel_time"].split())
    return split_header_unit(header, TIMES)[0] in map(header_key, usual)


def read_column(network: Network, column: TravelColumn, wanted: Flags) -> Floats:
    """Shape (2, links): the values forward and back, in minutes or km/h; NaN where there is none.

    Only the `wanted` links' cells are checked. One direction's value serves for both.
    """
    links = network.links
    there = _numbers(network, column, links.columns[column.header], wanted)
    if column.header not in links.columns_back:
        return np.stack([there, there])
    back = _numbers(network, column, links.columns_back[column.header], wanted)
    return np.stack([np.where(np.isnan(there), back, there), np.where(np.isnan(back), there, back)])


def _usual(network: Network, name: str) -> Iterator[TravelColumn]:
    # TNTP's speeds have no fixed unit or meaning, and its own results use only the times.
    if name == "speed" and network.understood.get("format") == "tntp":
        return
    vague = ("time",) if name == "travel_time" else ()
    for usual in map(header_key, (name, *TRAVEL.synonyms[name].split(), *vague)):
        # A column that --links added goes before the network's own.
        for header in reversed(list(network.links.columns)):
            stem, unit = split_header_unit(header, _UNITS[name])
            if stem == usual and (usual not in vague or unit in TIMES):
                yield _column(network, header, name, unit)._replace(is_limit=usual in _LIMITS)


def _named(network: Network, name: str, wanted: str) -> TravelColumn:
    """The column `wanted`, which may be a header followed by its unit in brackets."""
    headers = list(network.links.columns)
    by_key = {header_key(header): header for header in reversed(headers)}
    stem, unit = split_header_unit(wanted, _UNITS[name])
    header = wanted if wanted in headers else by_key.get(header_key(wanted))
    header = header or (by_key.get(stem) if unit else None)
    if header is None:
        raise InputError(
            f"--column {name}={wanted}: the links of {network.source} have no column "
            f"{quoted(wanted)}."
            + (f" Their other columns are {listed(headers, 12)}." if headers else "")
            + did_you_mean(wanted, headers)
        )
    return _column(network, header, name, unit)._replace(is_limit=stem in _LIMITS)


def _column(network: Network, header: str, name: str, unit: str) -> TravelColumn:
    units = _UNITS[name]
    unit = unit or _unit_of_format(network, header, name)
    if unit and unit not in units:
        known = "min, s or h" if units is TIMES else "km/h, mph or m/s"
        raise InputError(
            f"{network.source}, column {quoted(header)}: its unit should be {known}. Say which "
            f"with --column '{name}={header} (UNIT)', or leave it out with --column {name}="
        )
    return TravelColumn(header, name, units[unit] if unit else 1.0, bool(unit))


def _unit_of_format(network: Network, header: str, name: str) -> str:
    keys = set(map(header_key, network.links.columns))
    if name == "travel_time":
        by_osmnx = network.understood.get("made_by") == "OSMnx" or {"speedkph", "osmid"} <= keys
        return "s" if by_osmnx and header == "travel_time" else ""
    return header_key(stated(network).get("speed_unit", "")) if header == "free_speed" else ""


def _numbers(network: Network, column: TravelColumn, cells: Sequence[str], wanted: Flags) -> Floats:
    units, decimal = _UNITS[column.name], network.understood.get("decimal", ".")
    mark = decimal if isinstance(decimal, str) else None

    def number(text: str) -> float:
        """-1 for anything that is refused."""
        try:
            value = parse_amount(text, units, column.size, mark)
        except CellError:
            return -1
        if units is TIMES:
            return -1 if value < 0 or 1e15 < value < math.inf else value
        return -1 if value < 1e-9 or value > 1e15 else value

    def lowest(text: str) -> float:
        values = (number(each.strip("[]' ")) for each in _SEVERAL.split(text))
        return min((value for value in values if value > 0), default=math.nan)

    known = {text: lowest(text) if column.is_limit else number(text) for text in set(cells)}
    values = np.fromiter(map(known.__getitem__, cells), np.float64, len(cells))
    if (wrong := wanted & (values < 0)).any():
        link, links = int(wrong.argmax()), network.links
        expected = "a time, 0 or more" if units is TIMES else "a speed above 0"
        raise InputError(
            f"{network.source}, link {quoted(links.road_id(link))}, column "
            f"{quoted(column.header)}: found {quoted(cells[link])}, expected {expected}, or "
            f"nothing. If the column means something else, use --column {column.name}="
        )
    return np.where(wanted, values, np.nan)
