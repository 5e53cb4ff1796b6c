"""`--facilities`: the points that people need to reach."""

from collections.abc import Sequence
from dataclasses import replace

from relnet.io.attach.places.snapping import Located, read_located
from relnet.io.files.layer import Layer
from relnet.io.files.options import ReadOptions
from relnet.io.files.points import PointSource
from relnet.io.files.read_layer import is_layer
from relnet.model.notices import Notice
from relnet.tables.headers import FACILITIES


def read_facilities(
    sources: Sequence[PointSource], options: ReadOptions, crs: str | int | None
) -> list[Located]:
    """Those of a layer that has neither names nor ids are numbered."""
    found, before = [], 0
    for source in sources:
        # A table's row of headers is found by its names.
        is_table = not (isinstance(source, Layer) or is_layer(source))
        schema = FACILITIES if is_table else replace(FACILITIES, required=())
        located = read_located(source, schema, options, crs)
        table = located.table
        if "name" not in table and not any(located.labels):
            names = [f"facility {before + row + 1}" for row in range(len(table))]
            notices = (*table.warnings, Notice("facilities_numbered", source=table.source))
            table = replace(table.with_columns({"name": names}), warnings=notices)
        found.append(replace(located, table=table))
        before += len(table)
    return found
