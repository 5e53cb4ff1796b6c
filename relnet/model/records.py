"""Links given as Python objects, turned into the table that a file would give."""

from collections.abc import Iterable, Mapping

from relnet.model.attributes import as_text
from relnet.model.errors import InputError
from relnet.model.frames import frame_columns, is_frame
from relnet.model.schema import LINKS
from relnet.model.table import Table
from relnet.model.wording import quoted

_SOURCE = "links"
_EXPECTED = "(from, to), (from, to, p) or a mapping of columns to values"


def link_table(links: object) -> Table:
    """The table of an iterable of tuples or mappings."""
    if is_frame(links):
        columns = frame_columns(links)
        links = [
            dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)
        ]
    if isinstance(links, str | bytes) or not isinstance(links, Iterable):
        raise InputError(
            f"{_SOURCE}: found {quoted(str(links))}, expected a list of links, each {_EXPECTED}."
        )
    records = [_record(link, row) for row, link in enumerate(links, 1)]
    header = list(dict.fromkeys(key for record in records for key in record)) or ["from", "to"]
    return Table(
        source=_SOURCE,
        schema=LINKS,
        header=header,
        body=[[as_text(record.get(key)) for record in records] for key in header],
        rows=range(1, len(records) + 1),
        positions=LINKS.match(_SOURCE, header, {}),
        stated_decimal=".",
        understood={"format": "python"},
    )


def _record(link: object, row: int) -> dict[str, object]:
    if isinstance(link, Mapping):
        return {str(key): value for key, value in link.items()}
    if isinstance(link, Iterable) and not isinstance(link, str | bytes):
        values = tuple(link)
        if len(values) in (2, 3):
            return dict(zip(("from", "to", "p"), values, strict=False))
    raise InputError(f"{_SOURCE}, row {row}: found {quoted(str(link))}, expected {_EXPECTED}.")
