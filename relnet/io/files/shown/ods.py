"""OpenDocument spreadsheets, whose cells say themselves that they are percentages."""

import io
import re
from collections.abc import Iterator
from itertools import product
from typing import Any
from zipfile import ZipFile

from relnet.io.files.shown.cells import Shown, formatted
from relnet.io.files.shown.xlsx import MAX_SHEET_CELLS
from relnet.model.errors import InputError
from relnet.model.extras import needs_extra

_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text")
)
_KIND = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def shown_in_ods(path: str, data: bytes, sheets: list[str]) -> dict[str, Shown]:
    with needs_extra("excel", "Reading a workbook"):
        from defusedxml.ElementTree import iterparse

    found, shown, top = {}, Shown(), 0
    with ZipFile(io.BytesIO(data)).open("content.xml") as content:
        for _, element in iterparse(content):
            if element.tag == f"{_TABLE}table-row":
                rows = range(top, top := top + int(element.get(f"{_TABLE}number-rows-repeated", 1)))
                for columns, text in _texts(element):
                    if len(shown) + len(rows) * len(columns) > MAX_SHEET_CELLS:
                        raise InputError(f"{path} has over {MAX_SHEET_CELLS:,} cells in a sheet.")
                    shown.update(dict.fromkeys(product(rows, columns), text))
                element.clear()
            elif element.tag == f"{_TABLE}table":
                found[element.get(f"{_TABLE}name")], shown, top = shown, Shown(), 0
    return found


def _texts(row: Any) -> Iterator[tuple[range, str]]:
    """Each run of equal cells whose value would mislead, with its text."""
    left = 0
    for cell in row:
        columns = range(left, left := left + int(cell.get(f"{_TABLE}number-columns-repeated", 1)))
        kind, text = cell.get(f"{_OFFICE}value-type"), cell.findtext(f"{_TEXT}p", "")
        if cell.get(_KIND) == "error":
            yield columns, text
        elif kind == "percentage":
            yield columns, formatted(float(cell.get(f"{_OFFICE}value")), "%") or text
        elif kind == "float" and re.fullmatch(r"0\d+", text):
            yield columns, text
