"""The meaning of one cell's text. A cell that has none raises `CellError`."""

import math
import re
import unicodedata
from collections.abc import Sequence
from decimal import Context, Decimal

from relnet.model.errors import InputError
from relnet.model.wording.messages import quoted

_MISSING = frozenset({"", "-", "–", "—", "na", "n/a", "#n/a", "<na>", "nan", "null", "none"})
_TRUE = frozenset({"true", "t", "yes", "y", "1", "1.0", "はい"})
_FALSE = frozenset({"false", "f", "no", "n", "0", "0.0", "いいえ"})

# Not NFKC, which would also make one name of two, such as "①" and "1".
_NARROW = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
_ID_CHARACTERS = _NARROW | _INVISIBLE

_CURRENCY = "$€£¥￥円 "
_WHOLE = re.compile(r"(-?(?:0|[1-9]\d*))[.,]0{1,2}|(-?(?:0|[1-9]\d*))\.0+|=\"(.*)\"")
_MAY_CHANGE_ID = re.compile("[.,=\uff01-\uff5e]")
_ROUNDED_ID = re.compile(r"\d[.,]\d{1,5}E\+\d\d")
_PLAIN = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d{1,4})?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
EITHER_MARK = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
"""A number such as 1,234, whose mark may be decimal or may set off thousands."""
_LAST_MARK = re.compile(r"([.,])\d+(?:[eE][+-]?\d+)? ?%?$")
DEGREE_SIGNS = "°º度"
_ANGLE = re.compile(
    r"(-|[nsew]|北緯|南緯|東経|西経)?(\d{1,3}(?:\.\d+)?)[°º度]"
    r"(?:([0-5]?\d(?:\.\d+)?)['′’分])?(?:([0-5]?\d(?:\.\d+)?)(?:[\"″”秒]|''|′′)?)?([nsew])?"
)
_QUOTED = re.compile(r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\"""")
_LIST = re.compile(rf"\[ ?(?:(?:{_QUOTED.pattern}|nan|None),?\s*)++\]")
_ESCAPE = re.compile(r"\\(?:x([0-9a-f]{2})|u(?!d[89a-f])([0-9a-f]{4})|(['\"\\/]))", re.IGNORECASE)

# The caller's own decimal context must not change a result.
_EXACT = Context(prec=40)


class CellError(ValueError):
    """Its text is what was expected in the cell."""


def parse_id(text: str) -> str:
    """An id stays text, but for stray spaces, character width and a spreadsheet's `12.0`."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_ID_CHARACTERS)
    elif text.isalnum():
        return text
    text = " ".join(text.split())
    if whole := _WHOLE.fullmatch(text):
        return whole[1] or whole[2] or whole[3]
    if _ROUNDED_ID.fullmatch(text):
        raise CellError("an id in full: a spreadsheet has rounded this one, so save it as text")
    return text


def are_plain_ids(texts: Sequence[str]) -> bool:
    """A quick test that `parse_id` would change none of these cells."""
    together = "/".join(texts)
    return (
        together.isprintable()
        and "  " not in together
        and not _MAY_CHANGE_ID.search(together)
        and unicodedata.is_normalized("NFC", together)
    )


def parse_flag(text: str) -> bool | None:
    """True or false, or None for an empty cell."""
    text = _fold(text)
    if text in _MISSING:
        return None
    if text not in _TRUE and text not in _FALSE:
        raise CellError("true or false (or yes or no, 1 or 0)")
    return text in _TRUE


def parse_number(text: str, decimal: str | None) -> float:
    """A number, or NaN for an empty cell. `decimal` is the file's decimal mark, if known."""
    text = _fold(text)
    if text in _MISSING:
        return math.nan
    if text in ("inf", "+inf", "infinity", "+infinity", "∞"):
        return math.inf
    text = text.strip(_CURRENCY)
    if EITHER_MARK.fullmatch(text):
        if decimal is None:
            raise CellError(
                "a number that reads one way only: say which mark is the decimal one, "
                "with --decimal . or --decimal ,"
            )
        if decimal not in text:
            text = text.replace(text[-4], "")
    elif grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    text = text.replace(",", ".")
    if not _PLAIN.fullmatch(text):
        raise CellError("a number")
    return float(text)


def shows_decimal(text: str, mark: str) -> bool:
    """Whether a number has this mark where it can only be the decimal one."""
    if text.count(mark) != 1 or EITHER_MARK.fullmatch(text):
        return False
    last = _LAST_MARK.search(text.rstrip("€円 "))
    return last is not None and last[1] == mark


def parse_angle(text: str, decimal: str | None) -> float:
    """Degrees, from a number or from text such as `36°12'34.5"N`; NaN for an empty cell."""
    if set(text).isdisjoint(DEGREE_SIGNS):
        return parse_number(text, decimal)
    found = _ANGLE.fullmatch(_fold(text).replace(" ", "").replace(",", "."))
    if not found or (found[4] and not found[3]):
        raise CellError("degrees, such as 36.2096 or 36°12′34.5″")
    before, degrees, minutes, seconds, after = found.groups("0")
    negative = {before, after} & {"-", "s", "w", "南緯", "西経"}
    return (float(degrees) + float(minutes) / 60 + float(seconds) / 3600) * (-1 if negative else 1)


def parse_probability(text: str, percent: bool = False) -> tuple[float, float]:
    """A probability and its complement, each rounded once; NaN for an empty cell."""
    if not _PLAIN.fullmatch(text):
        text = _fold(text).replace(",", ".")
        if text in _MISSING:
            return math.nan, math.nan
        if text.endswith("%"):
            text, percent = text[:-1].rstrip(), True
    if _PLAIN.fullmatch(text):
        value = Decimal(text).scaleb(-2, _EXACT) if percent else Decimal(text)
        if 0 <= value <= 1:
            return abs(float(value)), float(_EXACT.subtract(1, value))
    raise CellError("a probability from 0 to 1, such as 0.9 or 90%")


def parse_list(text: str) -> list[str]:
    """The items of `['A St', 'B St']`, which OSMnx writes for a merged road; none in other text."""
    if not _LIST.fullmatch(text):
        return []
    return [_ESCAPE.sub(_unescaped, item[1:-1]) for item in _QUOTED.findall(text)]


def _unescaped(escape: re.Match[str]) -> str:
    code = escape[1] or escape[2]
    return chr(int(code, 16)) if code else escape[3]


def _fold(text: str) -> str:
    if not text.isascii():
        text = " ".join(text.translate(_ID_CHARACTERS).replace("−", "-").split())
    return text.strip().lower()


def option_amount(option: str, value: float | str, meaning: str) -> float:
    """An option's number, which is finite and not negative."""
    try:
        number = parse_number(str(value), None if "," in str(value) else ".")
    except CellError:
        number = math.nan
    if not 0 <= number < math.inf:
        raise InputError(f"{option}: found {quoted(str(value))}, expected {meaning}, 0 or more.")
    return number
