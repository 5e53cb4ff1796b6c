"""Lengths and their units."""

import re

from relnet.model.errors import InputError
from relnet.model.network import Network
from relnet.model.wording.messages import quoted
from relnet.tables.units import folded_unit

METRES = {"m": 1.0, "km": 1000.0, "ft": 0.3048, "mi": 1609.344}
"""The metres in each unit."""

_SPELLINGS = {
    spelling: unit
    for unit, spellings in {
        "m": "m meter meters metre metres メートル",
        "km": "km kilometer kilometers kilometre kilometres キロ キロメートル",
        "ft": "ft foot feet",
        "mi": "mi mile miles",
    }.items()
    for spelling in spellings.split()
}
_LENGTH = re.compile(r"((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,2})?)\s*([^\W\d]*)")


def unit_named(text: str) -> str | None:
    """The unit that a word such as `miles` stands for, if any."""
    return _SPELLINGS.get(folded_unit(text))


def unit_in_header(header: str) -> str | None:
    """The unit at the end of a header such as `length_km` or `Length (m)`, if any."""
    words = re.findall(r"[^\W_]+", folded_unit(header))
    return unit_named(words[-1]) if words else None


def _parse_length(option: str, value: float | str) -> tuple[float, str | None]:
    """The number and the unit of a length such as `40km`. A bare number has no unit."""
    found = _LENGTH.fullmatch(folded_unit(str(value))[:100])
    if not found or (found[2] and not unit_named(found[2])):
        raise InputError(
            f"{option}: found {quoted(str(value))}, expected a length such as 500m or 40km "
            f"(the units are {', '.join(METRES)})."
        )
    return float(found[1]), unit_named(found[2])


def in_link_units(network: Network, option: str, value: float | str) -> float:
    """A length such as `40km` in the unit of `links.length`, which a bare number has already."""
    number, unit = _parse_length(option, value)
    return number if unit is None else number * METRES[unit] / metres_per_unit(network, option)


def metres_per_unit(network: Network, option: str) -> float:
    """The metres in one unit of `links.length`, or an error that asks for the unit."""
    if network.length_unit is None:
        drawn = network.crs and len(network.links.geometry.points)
        raise InputError(
            f"{option} needs the unit of the lengths in {network.source}. "
            f"Give it with --length-unit: {', '.join(METRES)}."
            + (" To have the lines measured instead, use --column length=" if drawn else "")
        )
    return METRES[network.length_unit]


def on_the_map(network: Network, option: str, value: float | str) -> float:
    """A distance in metres or, where the coordinate system is unknown, in the coordinates' unit."""
    number, unit = _parse_length(option, value)
    if unit is not None and network.crs is None:
        raise InputError(
            f"{option} {value} needs the coordinate system of {network.source}. Give it with "
            "--crs, or give a bare number in the unit of the coordinates."
        )
    return number * METRES[unit or "m"]


def map_distance_in_words(network: Network, distance: float) -> str:
    """`3.2 m`, `480 m` or `12.5 km`; a bare number where the coordinate system is unknown."""
    if network.crs is not None and distance >= 1000:
        return f"{distance / 1000:,.1f} km"
    digits = (
        f"{distance:,.0f}" if distance >= 10 else f"{round(distance, 2 if network.crs else 9):.2g}"
    )
    return f"{digits} {'m' if network.crs else 'map units'}"
