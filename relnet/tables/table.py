"""A table with named columns, from which checked values are read.

Every reader produces one of these, so values mean the same, and errors read the same, whatever
the format.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from relnet.model.errors import InputError
from relnet.model.network import Flags, Floats, Indices, Json, constant
from relnet.model.notices import Notice
from relnet.model.wording.messages import quoted
from relnet.tables import cells
from relnet.tables.column import Column, Positions, Values
from relnet.tables.given import Given
from relnet.tables.schema import Schema, says_percent
from relnet.tables.units import split_unit

T = TypeVar("T")


@dataclass(frozen=True)
class Table:
    """Cells column by column. A column that is absent reads as empty cells."""

    source: str
    schema: Schema
    header: Sequence[str]
    body: Sequence[Column]
    """One for each header."""
    rows: Sequence[int | str]
    """The number that each row has in the user's file."""
    positions: Mapping[str, int]
    """Where each of the schema's columns is, if present."""
    stated_decimal: str | None = None
    usual_decimal: str | None = "."
    """The decimal mark to assume where no number shows it."""
    understood: Mapping[str, Json] = field(default_factory=dict)
    warnings: tuple[Notice, ...] = ()
    ordinals: Indices | None = None
    """Each row's position in the whole table, if `--where` has left some out."""
    given: Given | None = None
    """The ids as they were, if it comes from Python."""

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, name: str) -> bool:
        return name in self.positions

    @cached_property
    def decimal(self) -> str | None:
        """The decimal mark, or None if the table leaves it in doubt."""
        if self.stated_decimal:
            return self.stated_decimal
        columns = [self.text(name) for name in self.schema.numeric if name in self]
        marks = {
            mark
            for mark in ".,"
            if any(
                cells.shows_decimal(split_unit(text)[0], mark)
                for column in columns
                for text in column.take(column.containing(mark))
            )
        }
        if marks:
            return marks.pop() if len(marks) == 1 else None
        has_comma = any(column.containing(mark).any() for column in columns for mark in ",，")
        return None if has_comma else self.usual_decimal

    @property
    def headers(self) -> dict[str, str]:
        """The user's header for each of the schema's columns that is present."""
        return {name: self.header[at] for name, at in self.positions.items()}

    def describe(self) -> dict[str, Json]:
        """How the table was understood."""
        return {
            **self.understood,
            "decimal": self.decimal,
            "columns": self.headers,
            "other_columns": list(self._others()),
        }

    def error(self, row: int, name: str, expected: str) -> InputError:
        """An error about one cell; `row` counts from 0 within the table."""
        text = self.text(name)[row]
        return InputError(
            f"{self.source}, row {self.rows[row]}, column {quoted(self.headers.get(name, name))}: "
            f"found {quoted(text) if text else 'nothing'}, expected {expected}."
        )

    def reject(self, wrong: Flags, name: str, expected: str) -> None:
        """Raise the error for the first row that is marked wrong, if any is."""
        if wrong.any():
            raise self.error(int(wrong.argmax()), name, expected)

    def require_unique(self, name: str, ids: Sequence[str], rows: Sequence[int]) -> None:
        """Raise an error for the first repeated id; `rows` says where each id stands."""
        # Sorted hashes take a fraction of the memory of a set.
        hashes = np.fromiter(map(hash, ids), np.int64, len(ids))
        hashes.sort()
        if (hashes[1:] != hashes[:-1]).all():
            return
        seen: dict[str, int] = {}
        for each, row in zip(ids, rows, strict=True):
            if seen.setdefault(each, row) != row:
                other = self.rows[seen[each]]
                raise self.error(row, name, f"an id of its own: row {other} is {quoted(each)} too")

    def take(self, rows: Sequence[int] | Indices) -> "Table":
        """The table of these rows, in this order."""
        rows = np.asarray(rows, dtype=np.intp)
        body = [column.take(rows) for column in self.body]
        numbers = [self.rows[row] for row in rows.tolist()]
        ordinals = None if self.ordinals is None else self.ordinals[rows]
        return replace(
            self, body=body, rows=numbers, stated_decimal=self.decimal, ordinals=ordinals
        )

    def with_columns(self, columns: Mapping[str, Values]) -> "Table":
        """The table with these of the schema's columns replaced or added, never as percentages."""
        header, body, positions = list(self.header), list(self.body), dict(self.positions)
        for name, values in columns.items():
            if name in self:
                header[positions[name]] = re.sub("[%％]", "", header[positions[name]])
                body[positions[name]] = Column.of(values)
            else:
                positions[name] = len(body)
                header.append(name)
                body.append(Column.of(values))
        return replace(
            self, header=header, body=body, positions=positions, stated_decimal=self.decimal
        )

    def text(self, name: str) -> Column:
        """A column as it was written."""
        return self.body[self.positions[name]] if name in self else Column.blank(len(self))

    def given_values(self, values: Sequence[T]) -> list[T]:
        """Of one of the sequences in `given`, the value of each row."""
        return [values[int(row) - 1] for row in self.rows]

    def given_ids(self) -> list[object]:
        """Each row's `id` as it was in Python; no list for a file."""
        ids = self.given.ids.get("id") if self.given else None
        return self.given_values(ids) if ids else []

    def other_columns(self) -> dict[str, tuple[str, ...]]:
        """The columns that the schema doesn't know, each under a header of its own."""
        return {header: tuple(column) for header, column in self._others().items()}

    def ids(self, name: str, *, required: bool = False) -> list[str]:
        """A column of ids, with empty text where there is none."""
        ids = list(self.text(name)) if name in self else [""] * len(self)
        if not cells.are_plain_ids(ids):
            ids = self.parse(name, cells.parse_id)
        if required and "" in ids:
            raise self.error(ids.index(""), name, "an id")
        return ids

    def end_nodes(self, *, required: bool = True) -> tuple[list[str], Positions]:
        """The ids in `from` and `to` as they first appear, and each row's two among them."""
        ids, codes = self.text("from").interleaved(self.text("to")).distinct()
        try:
            if not cells.are_plain_ids(ids):
                ids = list(map(cells.parse_id, ids))
                ids, merged = Column.of(ids).distinct()
                codes = merged[codes]
            faulty = required and "" in ids
        except cells.CellError:
            faulty = True
        for end in ("from", "to") if faulty else ():
            self.ids(end, required=required)  # It raises the error, with the row.
        return ids, codes.reshape(-1, 2)

    def flags(self, name: str) -> list[bool | None]:
        """A column of true and false, with None where neither is given."""
        return self.parse(name, cells.parse_flag) if name in self else [None] * len(self)

    def numbers(self, name: str, *, signed: bool = False, infinite: bool = False) -> Floats:
        """A column of numbers: finite and not negative, unless that is allowed."""
        if name not in self:
            return constant(np.nan, len(self))
        values = self.text(name).numbers(self.decimal)
        rest = np.flatnonzero(np.isnan(values))
        values[rest] = self.parse(
            name, lambda text: cells.parse_number(split_unit(text)[0], self.decimal), rest
        )
        # Only lengths are converted.
        if name != "length" and len(rest) and len(set(units := self.units(name)) - {""}) > 1:
            first = next(filter(None, units))
            self.reject(~np.isin(units, ("", first)), name, f"a number in {first}, as above")
        if not signed:
            self.reject(values < 0, name, "a number that is 0 or more")
        if not infinite:
            self.reject(np.isinf(values), name, "a finite number")
        return values

    def units(self, name: str) -> list[str]:
        """The unit after each number of a column, or empty text; no list if none has one."""
        column = self.text(name)
        rest = np.flatnonzero(np.isnan(column.numbers(self.decimal)))
        if not any(split_unit(text)[1] for text in column.take(rest).distinct()[0]):
            return []
        return self.parse(name, lambda text: split_unit(text)[1])

    def coordinates(self, name: str) -> Floats:
        """A column of x or y: numbers, or degrees, minutes and seconds."""
        if not any(self.text(name).containing(sign).any() for sign in cells.DEGREE_SIGNS):
            values = self.numbers(name, signed=True)
        else:
            values = np.array(self.parse(name, lambda text: cells.parse_angle(text, self.decimal)))
        self.reject(np.abs(values) > 1e15, name, "a coordinate")
        return values

    def probabilities(self, name: str) -> tuple[Floats, Floats]:
        """A column of probabilities, and their complements."""
        if name not in self:
            return self.numbers(name), self.numbers(name)
        percent = says_percent(self.headers[name])
        p, q = self.text(name).probabilities(percent)
        rest = np.flatnonzero(np.isnan(p))
        pairs = self.parse(name, lambda text: cells.parse_probability(text, percent), rest)
        p[rest], q[rest] = np.array(pairs).reshape(-1, 2).T
        return p, q

    def parse(self, name: str, parse: Callable[[str], T], rows: Indices | None = None) -> list[T]:
        """The meanings of a column, or of some rows. `parse` raises `CellError` for none."""
        rows = np.arange(len(self)) if rows is None else rows
        texts, codes = self.text(name).take(rows).distinct()
        meanings: list[T] = []
        try:
            meanings.extend(map(parse, texts))
        except cells.CellError as expected:
            row = rows[np.argmax(codes == len(meanings))]
            raise self.error(int(row), name, str(expected)) from None
        return list(map(meanings.__getitem__, codes.tolist()))

    def _others(self) -> dict[str, Column]:
        others: dict[str, Column] = {}
        read = {at for name, at in self.positions.items() if name not in self.schema.kept}
        for at, (header, column) in enumerate(zip(self.header, self.body, strict=True)):
            if at not in read and (header or any(column)):
                usable = header and header not in others
                others[header if usable else f"{header or 'column'} {at + 1}"] = column
        return others
