"""The names of intensity measures, and their units."""

import re
import unicodedata
from typing import NamedTuple

import numpy as np

from relnet.model.errors import InputError
from relnet.model.network import Floats
from relnet.model.wording.messages import quoted

DEPTH, PGA, PGV = "depth", "PGA", "PGV"
_GRAVITY = 9.80665
_SPECTRAL = re.compile(r"p?sa\(?(\d+\.\d*|\d+(?=\)))s?\)?|p?sa(\d+)p(\d+)|p?sa(\d)(\d)")
_NAMES = {"pga": PGA, "pgv": PGV, "pgd": "PGD", "mmi": "MMI"} | dict.fromkeys(
    ("depth", "waterdepth", "flooddepth", "inundationdepth", "浸水深"), DEPTH
)


class Unit(NamedTuple):
    name: str
    standard: str
    """The unit in which relnet keeps such values."""
    size: float
    """In the standard unit."""
    logarithmic: bool = False

    def converted(self, values: Floats) -> Floats:
        """Values of this unit in the standard one."""
        with np.errstate(over="ignore"):
            return (np.exp(values) if self.logarithmic else values) * self.size


_UNITS = {
    Unit("m", "m", 1): "meter meters metre metres メートル",
    Unit("cm", "m", 0.01): "centimeter centimeters centimetre centimetres",
    Unit("dm", "m", 0.1): "",
    Unit("mm", "m", 0.001): "millimeter millimeters millimetre millimetres",
    Unit("ft", "m", 0.3048): "foot feet",
    Unit("in", "m", 0.0254): "inch inches",
    Unit("g", "g", 1): "",
    Unit("%g", "g", 0.01): "pctg percentg percent-g",
    Unit("ln(g)", "g", 1, logarithmic=True): "lng ln-g",
    Unit("gal", "g", 0.01 / _GRAVITY): "cm/s2 cm/s^2 cm/s/s",
    Unit("m/s2", "g", 1 / _GRAVITY): "m/s^2 m/s/s",
    Unit("cm/s", "cm/s", 1): "cms cmps kine",
    Unit("m/s", "cm/s", 100): "mps",
    Unit("in/s", "cm/s", 2.54): "inps",
    Unit("ln(cm/s)", "cm/s", 1, logarithmic=True): "",
}
_SPELLINGS = {word: unit for unit, words in _UNITS.items() for word in (unit.name, *words.split())}


def measure_named(text: str) -> str:
    """The usual name of a measure, however a file writes it; empty if it is not known.

    >>> [measure_named(text) for text in ("PSA10", "gmv_SA(1.0)", "psa0p3", "Depth (cm)", "rank")]
    ['SA(1.0)', 'SA(1.0)', 'SA(0.3)', 'depth', '']
    """
    name = _split_header(text)[0].removeprefix("gmv_").replace("_", "")
    if period := _SPECTRAL.fullmatch(name):
        return f"SA({float('.'.join(filter(None, period.groups())))})"
    return _NAMES.get(name, "")


def usual_unit(measure: str) -> str:
    """The standard unit of a measure; empty if it has none, or is not known."""
    if measure == PGA or measure.startswith("SA("):
        return "g"
    return {DEPTH: "m", "PGD": "m", PGV: "cm/s"}.get(measure, "")


def intensity_unit(text: str) -> Unit | None:
    """The unit that a word such as `metres` or `pctg` stands for, if any."""
    return _SPELLINGS.get(_fold(text))


def intensity_unit_in_header(header: str) -> Unit | None:
    """The unit at the end of a header such as `depth_cm` or `PGA (%g)`, if any."""
    return _split_header(header)[1]


def option_unit(option: str, text: str) -> Unit:
    """The unit that an option names, or an error that lists the known ones."""
    if unit := intensity_unit(text):
        return unit
    known = ", ".join(each.name for each in _UNITS)
    raise InputError(f"{option}: found the unit {quoted(text)}, expected one of {known}.")


def rounded(values: Floats, digits: int = 14) -> Floats:
    """To so many significant digits, so that 35 cm is 0.35 m and not a little more."""
    with np.errstate(all="ignore"):
        scale = 10 ** (digits - 1 - np.floor(np.log10(np.abs(values))))
        return np.where((scale >= 1) & (scale <= 1e22), np.rint(values * scale) / scale, values)


def as_written(values: Floats) -> Floats:
    """Single-precision numbers as the short decimals that they stand for.

    Otherwise a cell of 0.3 would be 0.30000001, and so greater than 0.3.
    """
    found = values
    for digits in (8, 7, 6):
        short = rounded(values, digits)
        found = np.where(short.astype(np.float32) == values, short, found)
    return found


def _split_header(header: str) -> tuple[str, Unit | None]:
    text = _fold(re.sub(r"(?<=\S) (?=[^\s(\[]+$)", "_", header.strip()))
    ending = re.fullmatch(r"(.+?)_?[(\[](.+)[)\]]", text) or re.fullmatch(r"(.+)_(.+)", text)
    if ending and (unit := intensity_unit(ending[2])):
        return ending[1], unit
    return text, None


def _fold(text: str) -> str:
    return "".join(unicodedata.normalize("NFKC", text).lower().split())
