"""Hourly rain: downloads from the Japan Meteorological Agency, or a table of time by station."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from functools import lru_cache
from importlib import import_module
from typing import Any

from relnet.commands.rain.result import Rainfall
from relnet.examples.rainfall import peninsula_rainfall
from relnet.io.files.csv import read_text_rows
from relnet.io.files.options import ReadOptions
from relnet.io.files.sources import TableSource, table_sources
from relnet.io.files.workbook import is_workbook, read_sheets
from relnet.model.errors import InputError
from relnet.model.notices import Notice
from relnet.model.wording.messages import quoted
from relnet.tables.cells import CellError, parse_id, parse_number
from relnet.tables.column import Records, as_text
from relnet.tables.frames import FRAME, frame_columns, is_frame
from relnet.tables.plain import is_series

_STAMP = re.compile(
    r"(\d{4})[-/.年 ]+(\d\d?)[-/.月 ]+(\d\d?)[日T ]+(\d\d?)"
    # Times that a spreadsheet's formula has added up drift to either side of the hour.
    r"(?:時|:00(?::00(?:\.\d+)?)?|(:59:59(?:\.\d+)?))?(?:Z|[+-]\d\d:?\d\d)?"
)
_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_EPOCH = date(1970, 1, 1).toordinal()
_HEADER_ROWS = 30
_MISSING = {"", "-", "--", "///", "×", "#", "na", "n/a", "nan", "null"}
# No hour has had half as many millimetres, and such figures often stand for a gap.
_IMPOSSIBLE = 999
# The agency's flags for a normal and a nearly normal value.
_GOOD_QUALITY = {"8", "5"}
_NO_RAIN = "--"


def rain_sources(given: Any) -> list[TableSource]:
    """Files and data frames. A Series, or a dict of them by station, is a frame."""
    if is_series(given):
        given = given.to_frame()
    elif isinstance(given, Mapping) and given and all(map(is_series, given.values())):
        given = import_module("pandas").DataFrame(given)
    elif isinstance(given, Mapping):
        raise InputError("--rainfall: a dict needs a Series by time for each station.")
    single = isinstance(given, str) or is_frame(given) or not isinstance(given, Iterable)
    return table_sources(given if single else list(given))


def read_rainfall(
    paths: Sequence[TableSource], options: ReadOptions
) -> tuple[Rainfall, list[Notice]]:
    """Join several files. A time marks the END of its hour."""
    if len(paths) == 1 and isinstance(paths[0], str) and paths[0] == "example:peninsula":
        return peninsula_rainfall(), []
    rainfall: Rainfall = {}
    notices = [notice for path in paths for notice in _add_file(path, options, rainfall)]
    return rainfall, notices


def _rows(path: TableSource, options: ReadOptions) -> tuple[list[list[str]], str]:
    """A file's cells, and its decimal mark."""
    if not isinstance(path, str):
        index: Any = getattr(path, "index", None)
        # An index with a name is among the columns, and one of whole numbers holds no times.
        timed = getattr(index, "names", ()) == [None] and index.dtype.kind != "i"
        columns = {"": list(map(as_text, index))} if timed else {}
        columns |= {name: list(cells) for name, cells in frame_columns(path).items()}
        return [list(columns), *map(list, zip(*columns.values(), strict=True))], "."
    if is_workbook(path):
        if len(sheets := read_sheets(path)) != 1:
            raise InputError(f"{path} has {len(sheets)} sheets. Choose one: {path}#SHEET")
        (sheet,) = sheets.values()
        rows = Records.of(sheet.rows).rows()
        # A workbook gives midnight as a bare date, so only other hours show that it is hourly.
        if any(":" in cell for row in rows[:_HEADER_ROWS] for cell in row[:1]):
            for row in rows:
                row[0] += " 0:00" if _DATE.fullmatch(row[0]) else ""
        return rows, "."
    rows, delimiter = read_text_rows(path, options, _HEADER_ROWS)
    commas = delimiter != "," and any(re.search(r"\d,\d", " ".join(row)) for row in rows)
    return rows, options.decimal or ("," if commas else ".")


def _add_file(source: TableSource, options: ReadOptions, rainfall: Rainfall) -> list[Notice]:
    rows, decimal = _rows(source, options)
    path = source if isinstance(source, str) else FRAME
    first, width = _find_times(path, rows)
    columns = _stations(path, rows[:first], width)
    agency = _element_row(_header(rows[:first], width)) is not None
    dashes: Counter[str] = Counter()
    for number, row in enumerate(rows[first:], first + 1):
        if not any(row):
            continue
        if (hour := _hour(row[:width])) is None:
            raise InputError(
                f"{path}, row {number}: found {quoted(' '.join(row[:width]))}, expected a time on "
                "the hour, such as 2016/6/1 13:00."
            )
        cells = dict(enumerate(row))
        for station, (at, flag_at) in columns.items():
            if flag_at is not None and cells.get(flag_at) not in _GOOD_QUALITY:
                continue
            text = _without_mark(cells.get(at, ""))
            dashes[station] += text == _NO_RAIN and not agency
            amount = 0.0 if text == _NO_RAIN and agency else _millimetres(text, decimal)
            hours = rainfall.setdefault(station, {})
            if amount is None:
                expected = f"0 mm or more, and less than {_IMPOSSIBLE} (leave a gap empty)"
            elif math.isnan(amount) or hours.setdefault(hour, amount) == amount:
                continue
            else:
                expected = f"{hours[hour]:g}, as this hour's other record says"
            raise InputError(
                f"{path}, row {number}, column {quoted(station)}: found {quoted(cells[at])}, "
                f"expected {expected}."
            )
    # Most hours are dry, while few gauges are out for most of theirs.
    if 2 * max(dashes.values(), default=0) > len(rows) - first:
        return [Notice("dashes_are_gaps", source=path, hours=dashes.total())]
    return []


@lru_cache(maxsize=4096)
def _without_mark(text: str) -> str:
    """The agency marks a nearly normal value with `)`, and one not to be trusted with `]`."""
    text = unicodedata.normalize("NFKC", text)
    return "" if re.fullmatch(r"[-\d. ]+[\]#]", text) else text.removesuffix(")").strip()


def _find_times(path: str, rows: list[list[str]]) -> tuple[int, int]:
    """The first row of records, and how many cells its time takes."""
    for first, row in enumerate(rows[:_HEADER_ROWS]):
        header = [cell.casefold() for above in rows[:first] for cell in above[:4]]
        # A date followed by an amount would pass for a date and an hour.
        apart = ":" in "".join(row[1:2]) or {"時", "hour"} & set(header)
        for width in (1, 2, 4) if apart else (1,):
            if _hour(row[:width]) is not None:
                return first, width
    raise InputError(
        f"{path} has no hourly records: expected rows that start with a time such as "
        "2016/6/1 13:00. Daily values can't show whether an hourly limit was reached."
    )


def _header(rows: list[list[str]], width: int) -> list[list[str]]:
    """The rows that say something of the columns of values, all as long as the longest."""
    size = max(map(len, rows), default=0)
    return [row + [""] * (size - len(row)) for row in rows if any(row[width:])]


def _element_row(header: list[list[str]]) -> int | None:
    """The row under the stations in which the agency says what is measured."""
    found = (i for i, row in enumerate(header) if i and any(c.startswith("降水量") for c in row))
    return next(found, None)


def _stations(path: str, header: list[list[str]], width: int) -> dict[str, tuple[int, int | None]]:
    """For each station, the column of its values and that of their quality."""
    header = _header(header, width)
    if (element := _element_row(header)) is None:
        names = header[-1] if header else []
        named = [(parse_id(name), at) for at, name in enumerate(names) if name and at >= width]
        quality = {}
    else:
        names, found = header[element - 1], []
        for at in range(width, len(names)):
            names[at] = names[at] or names[at - 1]
            if header[element][at].startswith("降水量"):
                flag = "".join(row[at] for row in header[element + 1 :])
                found.append((parse_id(names[at]), at, flag))
        named = [(name, at) for name, at, flag in found if not flag]
        quality = {name: at for name, at, flag in found if flag == "品質情報"}
    if not named or len(dict(named)) < len(named):
        raise InputError(f"{path} needs a header that names each station once, above its column.")
    return {name: (at, quality.get(name)) for name, at in named}


def _hour(cells: list[str]) -> int | None:
    """The number of the hour that ends at this time. Hour 24 is 0:00 of the next day."""
    stamp = _STAMP.fullmatch(unicodedata.normalize("NFKC", " ".join(cells)))
    if not stamp or int(stamp[4]) > 24:
        return None
    try:
        day = date(int(stamp[1]), int(stamp[2]), int(stamp[3]))
    except ValueError:
        return None
    return 24 * (day.toordinal() - _EPOCH) + int(stamp[4]) + bool(stamp[5]) - 1


@lru_cache(maxsize=4096)
def _millimetres(text: str, decimal: str) -> float | None:
    """NaN for a gap, and None for what is not an amount of rain."""
    if text.casefold() in _MISSING:
        return math.nan
    try:
        amount = parse_number(text, decimal)
    except CellError:
        return None
    return None if amount < 0 or amount >= _IMPOSSIBLE else amount
