"""What a user can say about how to read their files."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from relnet.model.errors import InputError
from relnet.model.network import Rows
from relnet.model.schema import LINKS, NODES, Schema
from relnet.model.wording import did_you_mean, quoted

# A node column needs its prefix only where the links have a column of the same name.
_COLUMNS = (
    {name: (NODES, name) for name in NODES.synonyms}
    | {NODES.option_prefix + name: (NODES, name) for name in NODES.synonyms}
    | {name: (LINKS, name) for name in LINKS.synonyms}
)


@dataclass(frozen=True)
class ReadOptions:
    """The options of `load`, checked. None leaves a choice to the reader."""

    columns: Mapping[str, str] = field(default_factory=dict)
    rows: Rows | None = None
    encoding: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"--decimal: found {self.decimal!r}, expected '.' or ','.")
        if not isinstance(self.columns, Mapping):
            raise InputError("columns: expected a mapping, such as {'p': 'HEADER'}.")
        for name in self.columns:
            if name not in _COLUMNS:
                hint = did_you_mean(str(name), _COLUMNS)
                raise InputError(
                    f"--column: found {quoted(str(name))} before the '=', expected one of "
                    f"{', '.join(sorted(_COLUMNS))}.{hint}"
                )

    def headers(self, schema: Schema) -> dict[str, str]:
        """The headers that the user chose for this kind of table, by column."""
        return {
            _COLUMNS[name][1]: str(header)
            for name, header in self.columns.items()
            if _COLUMNS[name][0] is schema
        }
