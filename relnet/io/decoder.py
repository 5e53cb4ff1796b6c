"""The table decoder: from delimited text, or a sheet's rows, to a `Table` of any schema."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from relnet.io.options import ReadOptions
from relnet.io.text import read_text
from relnet.model.errors import InputError
from relnet.model.schema import Schema
from relnet.model.table import Table
from relnet.model.wording import counted, listed, quoted

HEADER_SEARCH_ROWS = 100
MAX_COLUMNS = 2_000

_DELIMITERS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar", " ": "spaces"}
_BLANKS = re.compile(r"[^\S\n]+")


def read_table(path: str, schema: Schema, options: ReadOptions) -> Table:
    """Read a text table, finding its encoding, delimiter and header."""
    text, encoding = read_text(path, options.encoding)
    if not text.strip():
        raise InputError(f"{path} is empty.")
    chosen = options.headers(schema)
    start = text[:200_000]
    samples = {delimiter: _sample(start, delimiter) for delimiter in _DELIMITERS}
    delimiter, header_row = _find_layout(samples, schema, chosen)
    records = _split(path, text, delimiter, header_row or 0)
    table = tabulate(path, records, header_row, schema, options, pad=delimiter != " ")
    return replace(
        table,
        # Where semicolons separate the cells, 1.234 is as likely to be a thousand and more.
        usual_decimal=None if delimiter == ";" else ".",
        understood={
            "format": "table",
            "encoding": encoding,
            "delimiter": _DELIMITERS[delimiter],
            **table.understood,
        },
    )


def find_header(
    records: Sequence[Sequence[str]], schema: Schema, chosen: Mapping[str, str]
) -> int | None:
    """The position of the first record that names the required columns, and the most others."""
    best, most = None, 0
    for position, record in enumerate(records[:HEADER_SEARCH_ROWS]):
        found = schema.candidates([cell.strip() for cell in record[:MAX_COLUMNS]], chosen)
        if len(found) > most and all(name in found for name in schema.required):
            best, most = position, len(found)
    return best


def tabulate(
    source: str,
    records: Sequence[Sequence[str]],
    header_row: int | None,
    schema: Schema,
    options: ReadOptions,
    *,
    pad: bool = True,
) -> Table:
    """Make a table of the records below the header. `pad` lets a row omit its last cells."""
    chosen = options.headers(schema)
    if header_row is None:
        header = _numbered_header(source, records, schema, chosen)
    else:
        header = [cell.strip() for cell in records[header_row]]
        while not header[-1]:
            header.pop()
    if len(header) > MAX_COLUMNS:
        raise InputError(f"{source} has {len(header):,} columns; the limit is {MAX_COLUMNS:,}.")
    positions = schema.match(source, header, chosen)

    first = 0 if header_row is None else header_row + 1
    warnings = _title_warnings(source, records[: header_row or 0], header)
    repeat = None if header_row is None else records[header_row]
    width = len(header)
    rows: list[int] = []
    cells: list[str] = []
    for row, record in enumerate(islice(records, first, None), first + 1):
        if record == repeat:
            warnings.append(f"{source}, row {row} repeats the header, and was skipped.")
        elif "".join(record).strip() and not _is_comment(record, width):
            rows.append(row)
            cells.extend(record if len(record) == width else _fit(source, row, record, header, pad))
    return Table(
        source=source,
        schema=schema,
        header=header,
        body=[list(map(str.strip, cells[at::width])) for at in range(width)],
        rows=rows,
        positions=positions,
        stated_decimal=options.decimal,
        understood={"header_row": None if header_row is None else header_row + 1},
        warnings=tuple(warnings[:5]),
    )


def _reader(text: str, delimiter: str, *, strict: bool) -> Iterator[list[str]]:
    lines: Iterator[str] = io.StringIO(text)
    if delimiter == " ":
        lines = (_BLANKS.sub(" ", line).strip() for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _sample(text: str, delimiter: str) -> list[list[str]]:
    records: list[list[str]] = []
    # An error here is reported when the whole file is split, if this is the right delimiter.
    with suppress(csv.Error):
        records.extend(islice(_reader(text, delimiter, strict=False), HEADER_SEARCH_ROWS))
    return records


def _find_layout(
    samples: Mapping[str, list[list[str]]], schema: Schema, chosen: Mapping[str, str]
) -> tuple[str, int | None]:
    """The delimiter that reveals a header, or else the one that splits the most rows."""
    marks = [delimiter for delimiter in samples if delimiter != " "]
    marks.sort(key=lambda mark: -sum(len(record) > 1 for record in samples[mark]))
    for mark in marks:
        if (row := find_header(samples[mark], schema, chosen)) is not None:
            return mark, row

    # Split at spaces, the title "Roads from A to B" names both ends. Unlike a header, it is
    # seldom as wide as the rows, nor is it followed by a row that makes a better header.
    spaced = samples[" "]
    widths = [len(record) for record in spaced if record]
    plausible = [record if widths.count(len(record)) > 1 else [] for record in spaced]
    split_rows = sum(len(record) > 1 for record in samples[marks[0]])
    has_marks = 2 * split_rows > len(widths)
    for records in (plausible, [] if has_marks else spaced):
        if (row := find_header(records, schema, chosen)) is not None:
            return " ", row
    return marks[0] if has_marks else " ", None


def _split(path: str, text: str, delimiter: str, header_row: int) -> list[list[str]]:
    """Every record. Quotes are checked, since one left open would swallow the rows after it."""
    if '" ' in text and delimiter != " ":
        text = re.sub(f'" +(?=[{re.escape(delimiter)}\n]|$)', '"', text)
    reader = _reader(text, delimiter, strict=True)
    records: list[list[str]] = []
    while True:
        try:
            records.extend(reader)
        except csv.Error as error:
            if len(records) < header_row:
                records.append([])  # A title may be punctuated as it likes.
                continue
            raise InputError(
                f"{path}, row {len(records) + 1}: a quotation mark is not closed at the end of "
                f"its cell, or the cell is too long ({error})."
            ) from None
        if len(records) <= header_row or (not "".join(records[header_row]).strip() and header_row):
            raise InputError(f"{path}: a quotation mark above the header is not closed.")
        return records


def _numbered_header(
    source: str, records: Sequence[Sequence[str]], schema: Schema, chosen: Mapping[str, str]
) -> list[str]:
    """The header 1, 2, 3 ... of a table that has none, if the user named columns by number."""
    start = (record for record in records[:HEADER_SEARCH_ROWS] if not _is_comment(record, 0))
    widest = max(start, key=lambda record: sum(map(bool, record)), default=[])
    if all(chosen.get(name, "").isdecimal() for name in schema.required):
        return [str(number) for number in range(1, len(widest) + 1)]
    wanted = " and ".join(quoted(chosen.get(name) or name) for name in schema.required)
    by_header = " ".join(schema.option(name) for name in schema.required)
    by_number = " ".join(schema.option(name, str(n)) for n, name in enumerate(schema.required, 1))
    raise InputError(
        f"{source}: expected a header row with {wanted}, found {listed(widest, 12) or 'none'}. "
        f"Name the headers with {by_header} or, if the table has none, number the columns: "
        f"{by_number}."
    )


def _is_comment(record: Sequence[str], width: int) -> bool:
    # "#12" in a full row is an id.
    if not record or not record[0].startswith("#"):
        return False
    return record[0][:2] in ("#", "# ") or len(record) != width or not any(record[1:])


def _fit(source: str, row: int, record: Sequence[str], header: list[str], pad: bool) -> list[str]:
    width = len(header)
    if "".join(record[width:]).strip():
        advice = (
            "Give every column a header, and put quotes around a cell that holds the delimiter, "
            "as a decimal comma or a name may."
        )
    elif len(record) < width and not pad:
        advice = "Between spaces a gap can't be seen: write NA for a missing value."
    else:
        return [*record[:width], *[""] * (width - len(record))]
    raise InputError(
        f"{source}, row {row}: found {counted(len(record), 'cell')} ({listed(record, 8)}), "
        f"expected {width} ({listed(header, 8)}). {advice}"
    )


def _title_warnings(source: str, above: Sequence[Sequence[str]], header: list[str]) -> list[str]:
    """A full row above the header may be data, and the header a link between nodes u and v."""
    full = [row for row, record in enumerate(above, 1) if sum(map(bool, record)) == len(header) > 1]
    if not full:
        return []
    return [
        f"{source}: row {len(above) + 1} ({listed(header)}) was read as the header, "
        f"so row {full[0]} and any others above it were skipped."
    ]
