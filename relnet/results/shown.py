"""A result as a prompt and a notebook show it: its warnings, its figures and its first rows."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, is_dataclass
from html import escape
from typing import Any

_NO_FACTS = ("schema", "version", "warnings", "rows")
_LONGEST = 300
# With these classes, Jupyter doesn't take a text between dollar signs for a formula.
_FRAME = '<div class="tex2jax_ignore mathjax_ignore">{}</div>'
_WARNING = '<p style="border-left: 4px solid #e69f00; padding-left: 0.6em"><b>Warning:</b> {}</p>'


@dataclass(frozen=True)
class Shown:
    title: str
    fields: Mapping[str, Any]
    first_rows: Sequence[Mapping[str, object]]
    rows: int

    def text(self) -> str:
        lines = [f"  {name}: {value}" for name, value in self._facts()]
        lines += [f"  rows: {self.rows:,}"] if self.rows else []
        lines += [f"Warning: {each}" for each in self.fields["warnings"]]
        # A user's text must not command the terminal.
        safe = ("".join(c if c.isprintable() else " " for c in line) for line in lines)
        return "\n".join([self.title, *safe])

    def html(self) -> str:
        page = "".join(_WARNING.format(escape(each)) for each in self.fields["warnings"])
        page += _table([self.title, ""], self._facts())
        filled = [
            name
            for name in (self.first_rows[0] if self.first_rows else ())
            if any(row[name] not in (None, "", [], {}) for row in self.first_rows)
        ]
        if filled:
            page += _table(filled, ([row[name] for name in filled] for row in self.first_rows))
        if self.rows > len(self.first_rows):
            page += f"<p>The first {len(self.first_rows)} of {self.rows:,} rows.</p>"
        return _FRAME.format(page)

    def _facts(self) -> Iterator[tuple[str, str]]:
        for name, value in self.fields.items():
            if name in _NO_FACTS or value is None or value in ((), {}, ""):
                continue
            if name == "network":
                yield name, f"{value.nodes:,} nodes, {value.links:,} links"
            elif is_dataclass(value):
                yield name, f"<{type(value).__name__}>"
            elif isinstance(value, Sequence) and is_dataclass(value[0]):
                yield name, f"<{len(value):,} of {type(value[0]).__name__}>"
            else:
                yield name, _short(value)


def _short(value: object) -> str:
    text = "" if value is None else str(value)
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST]}..."


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def line(cells: Sequence[object], tag: str) -> str:
        texts = (escape(_short(cell)) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"

    return f"<table>{line(header, 'th')}{''.join(line(row, 'td') for row in rows)}</table>"
