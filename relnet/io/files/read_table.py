"""A table from any source: delimited text, a workbook, a layer or a data frame."""

from relnet.io.files.csv import read_text_table
from relnet.io.files.options import ReadOptions
from relnet.io.files.read_layer import is_layer, read_layer
from relnet.io.files.sources import TableSource
from relnet.io.files.workbook import is_workbook, read_sheet
from relnet.tables.attributes import attribute_table
from relnet.tables.frames import FRAME, frame_columns, frame_name, with_given
from relnet.tables.japan import with_codes_in_words
from relnet.tables.schema import Schema
from relnet.tables.table import Table


def read_table(source: TableSource, schema: Schema, options: ReadOptions) -> Table:
    """Read a text table, a workbook's sheet, a layer's attributes or a data frame.

    A side file has only the rows that `--where` keeps. A network's reader selects its own.
    """
    table = _whole_table(source, schema, options)
    return selected_rows(table, options) if schema.option_prefix else table


def selected_rows(table: Table, options: ReadOptions) -> Table:
    """The rows that `--where` keeps. `ordinals` then says which they are."""
    return options.where.applied(with_codes_in_words(table))


def _whole_table(source: TableSource, schema: Schema, options: ReadOptions) -> Table:
    if is_layer(source):
        return read_layer(source, options).table(schema, options)
    if not isinstance(source, str):
        columns = frame_columns(source)
        chosen = options.headers(schema)
        name, understood = frame_name(source), {"format": FRAME}
        table = attribute_table(name, schema, columns, chosen, understood=understood)
        return with_given(table, source)
    if is_workbook(source):
        return read_sheet(source, schema, options)
    return read_text_table(source, schema, options)
