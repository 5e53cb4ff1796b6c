"""A kind of table: its columns, and how headers are matched to them."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from relnet.model.errors import InputError
from relnet.model.wording.messages import did_you_mean, listed, quoted

_UNIT = re.compile(r"[(\[][^(\[]*[)\]]\s*$")
_PUNCTUATION = re.compile(r"[\W_]+")
# What pandas and R write over a frame's index, and what pandas reads that back as.
_INDEX_HEADERS = ("", "Unnamed: 0")


class NamedHeader(str):
    """A header that the user named. It remembers whether any table had it."""

    found = False


@lru_cache(maxsize=4096)
def header_key(header: str) -> str:
    """A header without its letter case, character width, spaces and punctuation."""
    return _PUNCTUATION.sub("", unicodedata.normalize("NFKC", header).casefold())


def says_percent(header: str) -> bool:
    """Whether the numbers under a header are percentages."""
    return "%" in header or "％" in header


@dataclass(frozen=True)
class Schema:
    """The columns of one kind of table."""

    synonyms: Mapping[str, str]
    """Each column's name, with its other headers separated by spaces."""
    required: tuple[str, ...]
    numeric: tuple[str, ...]
    option_prefix: str = ""
    """What `--column` puts before these names, to tell them from the links' columns."""
    title: str = ""
    """The name by which its sheet is known among others in a workbook."""
    rare: Mapping[str, str] = field(default_factory=dict)
    """Further headers, which give way to those of `synonyms`."""
    kept: tuple[str, ...] = ()
    """The columns that stay among a table's other columns too."""
    named_elsewhere: tuple[str, ...] = ()
    """The headers that the user named for no table in particular."""
    otherwise: str = ""
    """The end of the message about a missing column, if there is another remedy."""

    @cached_property
    def _names(self) -> dict[str, str]:
        headers = {
            header: name
            for name, others in self.synonyms.items()
            for header in (name, *others.split())
        }
        # A Shapefile cuts the name of a field to ten letters.
        cut = {header_key(h[:10]): name for h, name in headers.items() if h[9:10].islower()}
        return cut | {header_key(header): name for header, name in headers.items()}

    @cached_property
    def _rare_names(self) -> dict[str, str]:
        return {header_key(h): name for name, others in self.rare.items() for h in others.split()}

    def recognise(self, header: str) -> str | None:
        """The column that a header stands for, if any."""
        if name := self._names.get(header_key(header)):
            return name
        bare = _UNIT.sub("", unicodedata.normalize("NFKC", header))
        name = self._names.get(header_key(bare))
        # Brackets usually hold a unit, but "p (closed)" is the very opposite of p.
        return None if name == "p" else name

    def candidates(self, header: Sequence[str], chosen: Mapping[str, str]) -> dict[str, list[int]]:
        """The positions that could hold each column. `chosen` maps names to the user's headers."""
        found: dict[str, list[int]] = {}
        for name, wanted in chosen.items():
            if wanted and (positions := _positions(header, wanted)):
                found[name] = positions
        taken = {position for positions in found.values() for position in positions}
        rare: dict[str, list[int]] = {}
        present = set(found)
        for position, text in enumerate(header):
            usual = self.recognise(text)
            known = usual or self._rare_names.get(header_key(_UNIT.sub("", text)))
            if known and chosen.get(known) == "":
                present.add(known)
            if known and known not in chosen and position not in taken:
                (found if usual else rare).setdefault(known, []).append(position)
        # Beside "from_bus" and "to_bus", a lone "source" is as likely to be something else.
        for name in ("from", "to") if {"from", "to"} - found.keys() else ():
            found |= {name: found.get(name, []) + rare[name]} if name in rare else {}
        found = {name: at[:1] for name, at in rare.items()} | found
        if "id" in self.required and "id" not in found and "id" not in chosen:
            of_links = not {"from", "source", "u"}.isdisjoint(map(header_key, header))
            if found and header[0] in _INDEX_HEADERS and 0 not in taken and not of_links:
                found["id"] = [0]
            elif "name" in found and {"x", "link"} & {*found, *chosen}:
                found["id"] = found.pop("name")
        named = [chosen[name] for name in present]
        for wanted in named + [each for each in self.named_elsewhere if _positions(header, each)]:
            if isinstance(wanted, NamedHeader):
                wanted.found = True
        return found

    def match(
        self, source: str, header: Sequence[str], chosen: Mapping[str, str]
    ) -> dict[str, int]:
        """The position of each column that is present, or an error if that is in doubt."""
        found = self.candidates(header, chosen)
        for name, wanted in chosen.items():
            if wanted and name not in found:
                raise InputError(
                    f"{source} has no column {quoted(wanted)} to read as {name}. "
                    f"Its columns are {listed(header, 12)}.{did_you_mean(wanted, header)}"
                )
        for name in self.required:
            if name not in found:
                raise InputError(
                    f"{source} has no '{name}' column among {listed(header, 12)}. "
                    f"Name it with {self.option(name)}{self.otherwise}."
                )
        matched = {name: self._choose(source, header, name, found[name]) for name in found}
        if len(set(matched.values())) < len(matched):
            raise InputError(f"{source}: --column gives the same header to two columns.")
        return matched

    def option(self, name: str, header: str = "HEADER") -> str:
        """The option that says which header holds a column."""
        return f"--column {self.option_prefix}{name}={header}"

    def _choose(self, source: str, header: Sequence[str], name: str, positions: list[int]) -> int:
        # Beside "from", a column called "source" says where the data came from.
        best = [i for i in positions if header_key(header[i]) == header_key(name)] or positions
        if len(best) > 1 and name not in self.kept:
            raise InputError(
                f"{source}: the columns {listed([header[i] for i in best])} could each be "
                f"'{name}'. Rename one, or choose with {self.option(name)}."
            )
        return best[0]


def _positions(header: Sequence[str], wanted: str) -> list[int]:
    exact = [i for i, text in enumerate(header) if text == wanted.strip()]
    key = header_key(wanted)
    if not exact and key == "column1" and list(header[:1]) == [""]:
        return [0]  # So `info` lists a first column that has no header.
    return exact or [i for i, text in enumerate(header) if key and header_key(text) == key]
