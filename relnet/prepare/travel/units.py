"""Units of speed and of time: in a header, after a number, or in an option."""

import math
import re
import unicodedata
from collections.abc import Mapping
from datetime import timedelta

from relnet.model.errors import InputError
from relnet.model.wording.messages import quoted
from relnet.tables.cells import CellError, parse_number
from relnet.tables.schema import header_key

Units = Mapping[str, float]
"""The size of each unit, by the `header_key` of its name."""


def _units(sizes: Mapping[float, str]) -> Units:
    return {header_key(name): size for size, names in sizes.items() for name in names.split()}


SPEEDS = _units(
    {
        1.0: "km/h km/hr kph kmph km/hour kilometers/hour kilometres/hour km/時 キロ",
        1.609344: "mph mi/h mi/hr miles/hour miles_per_hour",
        3.6: "m/s mps m/sec",
        1.852: "knots knot kn",
    }
)
"""In km/h."""
TIMES = _units(
    {
        1.0: "min mins minute minutes 分",
        1 / 60: "s sec secs second seconds 秒",
        60.0: "h hr hrs hour hours 時間",
    }
)
"""In minutes."""
DAYS = _units(
    {
        1.0: "d day days 日 日間 日数",
        1 / 1440: "mins minutes 分",
        1 / 24: "h hr hrs hour hours 時間",
        7.0: "wk wks week weeks 週 週間",
        365.25 / 12: "months か月 ヶ月 カ月",
        365.25: "years",
    }
)
"""In days. `repair_min` may be a least value, and `repair_year` a date, so neither is a unit."""

_BRACKETS = re.compile(r"(.*?)\s*[(\[（]([^(\[（]*)[)\]）]\s*")
_AMOUNT = re.compile(r"(.*\d\.?)\s*([^\W\d].*)")


def parse_amount(text: str, units: Units, size: float, decimal: str | None) -> float:
    """A number such as `30 mph`, or NaN for an empty cell. A bare one is in units of `size`."""
    found = _AMOUNT.fullmatch(unicodedata.normalize("NFKC", text[:100]).strip())
    if found and (unit := header_key(found[2])) in units:
        return parse_number(found[1], decimal) * units[unit]
    return parse_number(text, decimal) * size


def split_header_unit(header: str, units: Units) -> tuple[str, str]:
    """The keys of a header without its unit, and of that unit. Brackets always hold a unit."""
    if found := _BRACKETS.fullmatch(header):
        return header_key(found[1]), header_key(found[2])
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))
    for at in range(1, len(words)):
        if (unit := header_key("".join(words[at:]))) in units:
            return header_key("".join(words[:at])).removesuffix("in"), unit
    return header_key(header), ""


def option_days(option: str, value: float | str | timedelta) -> float:
    value = value / timedelta(days=1) if isinstance(value, timedelta) else value
    return _option(option, value, DAYS, True, "a number of days, or such as 12h or 2weeks")


def option_minutes(option: str, value: float | str | timedelta, *, zero: bool = True) -> float:
    if isinstance(value, timedelta):
        value = value.total_seconds() / 60
    least = "" if zero else " above 0"
    return _option(option, value, TIMES, zero, f"a time{least}, such as 30min, 1.5h or 90s")


def option_speed(option: str, value: float | str) -> float:
    """In km/h."""
    return _option(option, value, SPEEDS, False, "a speed above 0, such as 40 (km/h) or 25mph")


def _option(option: str, value: float | str, units: Units, zero: bool, expected: str) -> float:
    try:
        number = parse_amount(str(value), units, 1, None if "," in str(value) else ".")
    except CellError:
        number = math.nan
    if not (1e-9 <= number <= 1e15 or (zero and number == 0)):
        raise InputError(f"{option}: found {quoted(str(value))}, expected {expected}.")
    return number
