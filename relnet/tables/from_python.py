"""Links given as Python objects, turned into the table that a file would give."""

from collections.abc import Iterable, Mapping

from relnet.model.errors import InputError
from relnet.model.wording.messages import quoted
from relnet.tables.attributes import attribute_table, by_column
from relnet.tables.column import Values
from relnet.tables.frames import frame_columns, is_frame, with_given
from relnet.tables.headers import LINKS
from relnet.tables.plain import PlainTable
from relnet.tables.table import Table

_SOURCE = "links"
_EXPECTED = "(from, to), (from, to, p) or a mapping of columns to values"


def link_table(links: object) -> Table:
    """The table of a data frame, or of an iterable of tuples or mappings."""
    frame = links if is_frame(links) else PlainTable(_SOURCE, _columns(links), links)
    columns = frame_columns(frame) or {"from": (), "to": ()}
    table = attribute_table(_SOURCE, LINKS, columns, {}, understood={"format": "python"})
    return with_given(table, frame)


def _columns(links: object) -> Mapping[str, Values]:
    if isinstance(links, str | bytes) or not isinstance(links, Iterable):
        raise InputError(
            f"{_SOURCE}: found {quoted(str(links))}, expected a list of links, each {_EXPECTED}."
        )
    return by_column(_SOURCE, [link_record(link, row) for row, link in enumerate(links, 1)])


def link_record(link: object, row: int) -> dict[str, object]:
    """The cells of a tuple or a mapping."""
    if isinstance(link, Mapping):
        return {str(key): value for key, value in link.items()}
    if isinstance(link, Iterable) and not isinstance(link, str | bytes):
        values = tuple(link)
        if len(values) in (2, 3):
            return dict(zip(("from", "to", "p"), values, strict=False))
    raise InputError(f"{_SOURCE}, row {row}: found {quoted(str(link))}, expected {_EXPECTED}.")
