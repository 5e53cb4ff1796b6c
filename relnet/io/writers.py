"""Writing a result in the form that a file's extension names."""

import csv
import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from relnet.model.results import Result

_FORMULA = re.compile(r"[=@\t\r]|[+-](?![\d.]+$)")


def to_json(result: Result) -> str:
    return json.dumps(result.to_dict(), allow_nan=False, indent=2)


def flat_rows(result: Result) -> list[dict[str, Any]]:
    """The result's table, or else its fields as one row, with one value in each cell."""
    found = result.to_dict()
    return [_flatten(row) for row in found.get("rows", [found])]


def _flatten(row: dict[str, Any]) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for name, cell in row.items():
        if name.endswith(("bounds", "interval")):
            flat[f"{name}_low"], flat[f"{name}_high"] = cell or (None, None)
        elif isinstance(cell, dict):
            flat[name] = json.dumps(cell, ensure_ascii=False)
        elif isinstance(cell, list):
            flat[name] = "; ".join(map(str, cell))
        else:
            flat[name] = cell
    return flat


def _write_json(result: Result, path: Path) -> None:
    path.write_text(to_json(result) + "\n", encoding="utf-8")


def _write_csv(result: Result, path: Path) -> None:
    def as_text(cell: object) -> object:
        return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell

    rows = flat_rows(result)
    # Excel takes a file for UTF-8 only if it starts with a byte order mark.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(rows[0] if rows else [])
        writer.writerows(map(as_text, row.values()) for row in rows)


WRITERS: dict[str, Callable[[Result, Path], None]] = {".csv": _write_csv, ".json": _write_json}
