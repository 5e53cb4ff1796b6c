"""Units that stand in a table: after a number, or in a row under the header."""

import re
import unicodedata

# None has a multiplier, as "1.2k" or "3万人" has: such a cell is an error.
_UNITS = """m km ft mi meter meters metre metres kilometer kilometers kilometre kilometres foot feet
    mile miles メートル キロ キロメートル mm mm/h veh/h veh/hr veh/day vph pcu/h 台/時 台/h 台/日 台
    kw mw kva mva l/s m3/s m3/h m3/d gpm mbps gbps people persons 人 名 usd eur jpy yen"""
_KNOWN = frozenset(_UNITS.split())
_IN_ROW_ONLY = frozenset(
    {"%", "deg", "degrees", "°", "度", "円", "千円", "万円", "百万円", "$", "€"}
)
_AFTER_NUMBER = re.compile(r"(.*?\d) ?([^\W\d].*)")


def split_unit(text: str) -> tuple[str, str]:
    """The number and the unit of `7.5 km`. Other text stays whole, and has no unit."""
    found = _AFTER_NUMBER.fullmatch(folded_unit(text)) if len(text) < 50 else None
    return (found[1], found[2]) if found and found[2] in _KNOWN else (text, "")


def unit_alone(text: str) -> str:
    """The unit in a cell such as `km` or `[veh/h]`; empty for anything else."""
    bare = folded_unit(text).strip("[]() ")
    return bare if bare in _KNOWN or bare in _IN_ROW_ONLY else ""


def folded_unit(text: str) -> str:
    return unicodedata.normalize("NFKC", text).strip().lower()
