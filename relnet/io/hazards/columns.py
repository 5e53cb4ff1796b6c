"""Which of a file's columns holds the intensities."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from relnet.hazards.measures import (
    PGA,
    Unit,
    intensity_unit,
    intensity_unit_in_header,
    measure_named,
)
from relnet.model.errors import InputError
from relnet.model.network import Floats
from relnet.model.notices import Notice
from relnet.model.wording.messages import did_you_mean, listed, quoted
from relnet.tables.schema import header_key
from relnet.tables.table import Table

_PLAIN = re.compile(r"(?i)(hazard|intensity|value)(\W.*|_[a-z]{1,2})?$")
# Ids, sizes and drawing styles.
_NO_INTENSITY = re.compile(
    r"(?i)_|(.*[_ ]|f|g|object)?id$|(shape_)?(area|len|perimeter)|fill|stroke"
    r"|(no|index|unnamed: 0)$"
)
_RANK = re.compile(r"(?i)a31|rank|ランク")


class Wanted(NamedTuple):
    column: str | None
    """That which the user named. It goes first."""
    measure: str
    """That which the links' curves name, if any."""


class Values(NamedTuple):
    numbers: Floats
    measure: str
    unit: Unit | None
    notices: tuple[Notice, ...]


def named_header(
    source: str, headers: Sequence[str], wanted: Wanted
) -> tuple[str | None, tuple[Notice, ...]]:
    """The header that is wanted, or else the one whose name shows that it holds intensities."""
    if (column := wanted.column) is not None:
        for key in (str, header_key, measure_named):
            if found := [each for each in headers if key(column) and key(each) == key(column)]:
                return found[0], ()
        raise InputError(
            f"--hazard-column: {source} has no column {quoted(column)}. Its columns are "
            f"{listed(headers, 12) or 'none'}.{did_you_mean(column, headers)}"
        )
    known = [each for each in headers if measure_named(each)]
    fitting = [each for each in known if measure_named(each) == wanted.measure]
    known = fitting or known or [each for each in headers if _PLAIN.match(each)]
    if len(known) < 2:
        return next(iter(known), None), ()
    if wanted.measure and not fitting:
        raise InputError(
            f"The curves are for {wanted.measure}, but {source} has only {listed(known, 12)}."
        )
    if len(usual := [each for each in known if measure_named(each) == PGA]) != 1:
        raise ambiguous(source, known)
    return usual[0], (
        Notice("hazard_column_chosen", source=source, header=usual[0], headers=known),
    )


def table_values(table: Table, headers: Sequence[str], wanted: Wanted) -> Values | None:
    """The intensities under one of these headers. None if it is not plain which that is."""
    header, notices = named_header(table.source, headers, wanted)
    if header is None:
        if len(numeric := numeric_headers(table, headers)) != 1:
            return None
        header = numeric[0]
        notices = (Notice("hazard_only_column", source=table.source, header=header),)
    if _RANK.search(header):
        notices += (Notice("hazard_ranks", source=table.source, header=header),)
    schema, at = replace(table.schema, numeric=("value",)), table.header.index(header)
    table = replace(table, schema=schema, positions={"value": at})
    numbers = table.numbers("value", signed=True)
    unit = intensity_unit(max(table.units("value"), default="")) or intensity_unit_in_header(header)
    return Values(numbers, measure_named(header), unit, notices)


def numeric_headers(table: Table, headers: Sequence[str]) -> list[str]:
    """Those over columns that are mostly numbers, and that could be intensities."""

    def is_numeric(header: str) -> bool:
        cells = table.body[table.header.index(header)][:1000]
        numbers = np.fmax(cells.numbers("."), cells.numbers(","))
        return 2 * int((~np.isnan(numbers)).sum()) > sum(map(bool, cells))

    return [each for each in headers if not _NO_INTENSITY.match(each) and is_numeric(each)]


def ambiguous(source: str, headers: Sequence[str]) -> InputError:
    """The error for a file in which no one column holds the intensities."""
    if not headers:
        return InputError(f"{source} has no column of numbers that could be the intensities.")
    return InputError(
        f"{source}: the intensities could be in any of {listed(headers, 12)}. Choose one: "
        f"--hazard-column {quoted(headers[0])}"
    )
